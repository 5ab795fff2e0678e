/** Where the bookmarklet lands. Another site can open this page, so it never posts unasked. */
import { openPostDialog } from "../../community/post-dialog.js";
import { reporting } from "../../lib/feedback.js";
import { go } from "../../lib/router.js";

export default function mount(main) {
  const query = new URLSearchParams(location.search);
  const [link, page] = [query.get("url") ?? "", query.get("page")];
  const found = page ? { ctx: "bk", src: { id: page, name: query.get("title") } } : {};
  const open = reporting(async () => (await openPostDialog({ link, ...found })) && go("/community"));
  main.querySelector("button").onclick = open;
  if (link) open();
}
