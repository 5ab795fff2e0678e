import { get } from "../../lib/api.js";
import { h, twoLines } from "../../lib/dom.js";
import { emptyState } from "../../lib/feedback.js";
import { count } from "../../lib/format.js";
import { onSubmit } from "../../lib/forms.js";
import { coverOf } from "../../player/tracks.js";
import { DateRange } from "../../reports/date-range.js";
import { chartView } from "../../reports/top-30.js";
import { download } from "../../studio/api.js";
import { categoryBadges } from "../../studio/categories.js";
import { addDays, momentOf } from "../../studio/time.js";

export default function mount(main, signal) {
  const range = new DateRange(main.querySelector("#range"), "Last 7 days", signal);

  function offer(id, path, name) {
    const form = main.querySelector(id);
    if (!form) return;
    onSubmit(form, async (filters) => {
      const { start, end } = range.days;
      if (range.reportValidity()) await download(`${path}?${range.query(filters)}`, name && `${name}-${start}-to-${end}.csv`);
    });
  }

  offer("#playlist-report", "/studio/api/playlist/report", "playlist");
  offer("#traffic-report", "/studio/api/traffic-log/report", "traffic-log");
  offer("#chart-report", "/api/v1/reports/top-30");
  range.shows(main.querySelector("#chart"), async (options) => chartView(await get(`/api/v1/top-30?end=${range.days.end}`, options)));
  range.shows(main.querySelector("#rotation"), async (options) => {
    const { start, end } = range.days;
    const span = new URLSearchParams({ start: momentOf(`${start}T00:00`), end: momentOf(`${addDays(end, 1)}T00:00`) });
    return tallies(await get(`/api/v1/rotation-plays?${span}`, options));
  });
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
