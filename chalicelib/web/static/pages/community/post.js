import { mountCommunity } from "../../community/page.js";
import { personLink } from "../../community/people.js";
import { postCard } from "../../community/post-card.js";
import { read } from "../../community/social.js";
import { fill, h } from "../../lib/dom.js";
import { reporting } from "../../lib/feedback.js";
import { go } from "../../lib/router.js";
import { station } from "../../lib/station.js";

export default function mount(main, signal) {
  mountCommunity(main, signal);
  const post = JSON.parse(main.querySelector("#post").dataset.post);
  const list = { posts: [post], signal, removed: () => go("/community") };
  fill(main.querySelector("#card"), postCard(post, list, { talking: true }));

  const named = (label, people) => people.length > 0 && h("p", label, people.map(({ id, name }, at) => [at > 0 && ", ", personLink(id, name)]));
  const showFans = reporting(async () => {
    const likers = station.me && post.lov.length ? await read("/api/post", { action: "lovers", pId: post._id }, { signal }) : [];
    fill(main.querySelector("#fans"), named("Liked by ", likers), named("Re-added by ", post.reposts));
  });
  showFans();
}
