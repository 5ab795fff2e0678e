/** Handing a link to the station, and choosing from it if it is a list. */
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { toast } from "../lib/feedback.js";
import { count } from "../lib/format.js";
import { checkbox, field, formDialog } from "../lib/forms.js";

/** Resolves to the station's answer. People leave out the https://. */
export const check = (link) => api("POST", "/api/fetch", { url: link.includes("://") ? link : `https://${link.trim()}` });

/** Resolves to true if some of the list was queued. */
export async function chooseFrom({ title, items, truncated }) {
  const boxes = items.map((item, at) => checkbox(h("span.truncate", item.title), { name: "item", value: at, checked: true }));
  const tickAll = ({ target }) => boxes.forEach((box) => (box.control.checked = target.checked));
  const queued = await formDialog({
    title: "Import this list?",
    body: [
      field("Name of the new playlist", { name: "playlistTitle", value: title, maxlength: 200, required: true }),
      h(
        "div",
        checkbox(h("strong", truncated ? `The first ${items.length}` : `All ${count(items.length, "track")}`), { checked: true, onchange: tickAll }),
        h(".offered", { role: "group", "aria-label": "Tracks to import" }, boxes),
      ),
      h("small", "One is fetched every three minutes, so that the site does not turn the station away. You can close this page meanwhile."),
    ],
    action: "Import",
    submit({ playlistTitle }, data) {
      if (!data.has("item")) throw new Error("Tick at least one track.");
      return api("POST", "/api/fetch/confirm", { playlistTitle, items: data.getAll("item").map((at) => items[at]) });
    },
  });
  if (queued) toast(`Queued ${count(queued.items.length, "track")}. It will take about ${queued.estimatedTime}.`);
  return Boolean(queued);
}
