/** The library beside a room: find a track, queue it or hear it alone, and add more. */
import { api, get } from "../lib/api.js";
import { fill, h, iconButton, twoLines, whenChanged } from "../lib/dom.js";
import { emptyState, load, reporting, toast } from "../lib/feedback.js";
import { LongList } from "../lib/long-list.js";
import { can } from "../lib/station.js";
import { mountUploader } from "../library/uploader.js";
import { player } from "../player/player.js";
import { coverOf, creditsOf, titleOf } from "../player/tracks.js";

const RELOAD_PAUSE_MS = 1000;

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export function mountLibrary({ main, signal, mayControl }) {
  const container = main.querySelector("#library");
  const filter = main.querySelector("#library-filter");
  const list = new LongList("Library tracks", row);
  let all = [];
  let found = [];

  function row(index) {
    const track = found[index];
    const title = titleOf(track);
    const enqueue = reporting(async () => {
      await api("PATCH", `/api/channels/${player.room.id}/queue`, { add: [track.id] });
      toast(`Queued ${title}`);
    });
    return h(
      "li.row",
      coverOf(track),
      twoLines(title, creditsOf(track)),
      iconButton("headphones", `Listen to ${title} alone`, () => player.playPrivately(found, index), { "data-control": "alone" }),
      mayControl() && iconButton("plus", `Queue ${title}`, enqueue, { "data-control": "queue" }),
    );
  }

  function results() {
    const words = folded(filter.value).split(" ");
    found = all.filter(({ text }) => words.every((word) => text.includes(word)));
    filter.hidden = !all.length;
    list.update(found.length);
    if (found.length) return list.element;
    if (all.length) return emptyState("search", "Nothing matches that.");
    return emptyState("upload", can("upload") ? "Drop music files anywhere on this page." : "The library is empty.");
  }

  const reload = () =>
    load(container, async () => {
      const tracks = await get("/api/library", { signal });
      all = tracks.reverse().map((track) => ({ ...track, text: folded(`${titleOf(track)} ${creditsOf(track)}`) }));
      return results();
    });

  let reloading;
  const reloadSoon = () => {
    // The larger the library, the less often it is worth fetching again during an import.
    reloading ??= setTimeout(() => reload().then(() => (reloading = null)), RELOAD_PAUSE_MS * (0.2 + all.length / 500));
  };
  filter.addEventListener("input", () => fill(container, results()));
  document.addEventListener("library-changed", reloadSoon, { signal });
  player.addEventListener("message", ({ detail }) => detail.type === "scan_progress" && reloadSoon(), { signal });
  if (can("upload")) offerUploads(main, signal);
  reload();
  return whenChanged(mayControl, () => list.update());
}

function offerUploads(main, signal) {
  const fileInput = main.querySelector("#music-files");
  main.querySelector("#add-music").onclick = () => fileInput.click();
  mountUploader({ dropZone: main, fileInput, list: main.querySelector("#uploads"), signal });
}
