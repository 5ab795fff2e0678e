import { artwork } from "../../lib/dom.js";

/** The page is whole without this. It colours each cover, and drops a picture that is gone. */
export default function mount(main) {
  for (const cover of main.querySelectorAll(".art[data-name]")) {
    cover.replaceWith(artwork(cover.querySelector("img")?.src, cover.dataset.name));
  }
}
