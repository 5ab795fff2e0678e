import { fill, h } from "../../lib/dom.js";
import { emptyState, load } from "../../lib/feedback.js";
import { setAddress } from "../../lib/router.js";
import { albumView } from "../../music/album.js";
import { mountShelves } from "../../music/shelves.js";

export default function mount(main, signal) {
  const [frame, panel] = [main.querySelector("#music"), main.querySelector("#album")];
  const { shelf = "", q = "", album = "" } = Object.fromEntries(new URLSearchParams(location.search));
  const place = { shelf, q, album };
  const shelves = mountShelves({ main, signal, place, onMove: noteAddress, onChoose: open });
  let opening;

  function noteAddress() {
    const query = String(new URLSearchParams(Object.entries(place).filter(([, value]) => value)));
    setAddress(`/studio/music${query && `?${query}`}`);
  }

  function open(albumId) {
    const left = place.album;
    place.album = albumId;
    noteAddress();
    show();
    shelves.markChosen();
    if (albumId) panel.focus();
    else shelves.focusOn(left);
  }

  function show() {
    opening?.abort();
    opening = new AbortController();
    frame.toggleAttribute("data-open", Boolean(place.album));
    if (!place.album) return fill(panel, emptyState("disc", "Choose an album to hear it, tag it or write about it."));
    const content = h(".stack.loose");
    fill(panel, h("button.small.music-back", { onclick: () => open("") }, "Back to the albums"), content);
    const options = { signal: AbortSignal.any([signal, opening.signal]), onChange: shelves.reload };
    load(content, () => albumView(place.album, options));
  }

  show();
}
