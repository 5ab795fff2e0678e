import { get } from "../../lib/api.js";
import { fill, h, twoLines } from "../../lib/dom.js";
import { emptyState, load } from "../../lib/feedback.js";
import { count } from "../../lib/format.js";
import { onSubmit } from "../../lib/forms.js";
import { coverOf } from "../../player/tracks.js";
import { download } from "../../studio/api.js";
import { categoryBadges } from "../../studio/categories.js";
import { addDays, momentOf, wallClock } from "../../studio/time.js";

function presets() {
  const today = wallClock(Date.now()).slice(0, 10);
  const first = (day) => `${day.slice(0, 8)}01`;
  const endOfLast = addDays(first(today), -1);
  return {
    Today: [today, today],
    "Last 7 days": [addDays(today, -6), today],
    "This month": [first(today), today],
    "Last month": [first(endOfLast), endOfLast],
  };
}

export default function mount(main, signal) {
  const range = main.querySelector("#range");
  const { start, end } = range.elements;
  let asking = new AbortController();

  function showRotation() {
    asking.abort();
    asking = new AbortController();
    load(main.querySelector("#rotation"), async () => {
      if (!range.checkValidity() || end.value < start.value) return emptyState("calendar", "Choose a first day, and a last day that is not before it.");
      const span = new URLSearchParams({ start: momentOf(`${start.value}T00:00`), end: momentOf(`${addDays(end.value, 1)}T00:00`) });
      return tallies(await get(`/api/v1/rotation-plays?${span}`, { signal: AbortSignal.any([signal, asking.signal]) }));
    });
  }

  function choose(days) {
    [start.value, end.value] = days;
    showRotation();
  }

  function offer(id, path, name) {
    const form = main.querySelector(id);
    if (!form) return;
    onSubmit(form, async (filters) => {
      if (!range.reportValidity()) return;
      const query = new URLSearchParams({ ...filters, start: start.value, end: end.value });
      await download(`${path}?${query}`, `${name}-${start.value}-to-${end.value}.csv`);
    });
  }

  const buttons = Object.entries(presets()).map(([name, days]) => h("button.small", { type: "button", onclick: () => choose(days) }, name));
  fill(main.querySelector("#presets"), buttons);
  range.addEventListener("change", showRotation);
  range.addEventListener("submit", (event) => event.preventDefault());
  offer("#playlist-report", "/playlist/report", "playlist");
  offer("#traffic-report", "/traffic-log/report", "traffic-log");
  choose(presets()["Last 7 days"]);
}

function tallies(albums) {
  if (!albums.length) return emptyState("disc", "No album is in rotation, and none was played as one on these days.");
  const row = (album) =>
    h(
      "li.row",
      coverOf(album),
      twoLines(album.title, [album.artist, album.label].filter(Boolean).join(" · ")),
      h("span.cluster.wide-only", categoryBadges(album.tags)),
      h("progress.wide-only", { max: albums[0].plays || 1, value: album.plays, "aria-hidden": "true" }),
      h("span.plays.numeric", count(album.plays, "play")),
    );
  return h("ol.rows", albums.map(row));
}
