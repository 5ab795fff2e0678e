import { showFeed } from "../../community/feed.js";
import { mountCommunity } from "../../community/page.js";
import { read } from "../../community/social.js";
import { emptyState } from "../../lib/feedback.js";

export default function mount(main, signal) {
  mountCommunity(main, signal);
  let skip = 0;

  async function nextPage() {
    const { tracks, hasMore } = await read("/hot", { format: "json", skip });
    // Here `nbR` adds posts to re-adds, which would mislead beside the button.
    const posts = tracks.map((track, at) => ({ ...track, nbR: 0, rank: skip + at + 1 }));
    skip = hasMore.skip;
    return { posts, hasMore: Boolean(hasMore) };
  }

  const empty = () => emptyState("flame", "Nothing was posted this week.");
  showFeed(main.querySelector("#posts"), { nextPage, empty, signal, ctx: "hot" });
}
