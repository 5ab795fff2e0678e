/** A list of posts, read a page at a time. */
import { fill, h } from "../lib/dom.js";
import { load, reporting } from "../lib/feedback.js";
import { postCard } from "./post-card.js";
import { read } from "./social.js";

const PAGE = 20;

/** The `nextPage` of one of Openwhyd's lists. */
export function pagesOf(path, cursorOf = (post) => post._id) {
  return async (last) => {
    const posts = await read(path, { format: "json", details: 1, limit: PAGE, after: last && cursorOf(last) });
    return { posts, hasMore: posts.length === PAGE };
  };
}

/**
 * `nextPage(last)` resolves to { posts, hasMore }, and `empty()` to what to show for none.
 * Resolves to the list, for playing.
 */
export async function showFeed(container, { nextPage, empty, signal, ctx }) {
  const rows = h("ul.posts");
  const moreButton = h("button", { hidden: true }, "Show more");
  const list = { posts: [], signal, ctx, removed, more: reporting(() => (reading ??= readOn().finally(() => (reading = null)))) };
  let hasMore = true;
  let reading, last;

  async function readOn() {
    if (!hasMore) return;
    const page = await nextPage(last);
    const fresh = page.posts.filter((post) => !list.posts.some((shown) => shown._id === post._id));
    list.posts.push(...fresh);
    rows.append(...fresh.map((post) => h("li", postCard(post, list))));
    [last, hasMore] = [page.posts.at(-1), page.hasMore];
    moreButton.hidden = !hasMore;
  }

  async function removed(post, card) {
    list.posts.splice(list.posts.indexOf(post), 1);
    card.parentNode.remove();
    if (!list.posts.length && !hasMore) fill(container, await empty());
  }

  moreButton.onclick = list.more;
  await load(container, async () => {
    await readOn();
    return list.posts.length || hasMore ? [rows, moreButton] : empty();
  });
  return list;
}
