/** What every view of a playlist shares. */
import { artwork, fill, h, twoLines } from "../lib/dom.js";
import { field } from "../lib/forms.js";
import { coverUrl } from "../player/tracks.js";

/** Four covers if its first tracks have that many, else the first. */
export function playlistArt({ name, covers }, size = "small") {
  const art = artwork(coverUrl({ cover: covers[0] }, size), name, size === "large" ? ".large" : "", "list");
  if (covers.length < 4) return art;
  art.classList.add("mosaic");
  return fill(art, covers.map((cover) => h("img", { alt: "", loading: "lazy", src: coverUrl({ cover }, size) })));
}

export function visibilityOf({ isPublic, shareToken }) {
  if (isPublic) return "Public";
  return shareToken ? "Shared by link" : "Private";
}

/** The query that opens a playlist which was reached by its link. */
export const queryFor = ({ token }, values = {}) => new URLSearchParams({ ...values, ...(token && { token }) });

export const nameField = (attributes) => field("Name", { name: "name", maxlength: 200, required: true, ...attributes });

export const detailFields = ({ name, description }) => [
  nameField({ value: name }),
  field("Description", { control: h("textarea", { name: "description", rows: 3, maxlength: 2000, value: description }) }),
];

/** One of several to choose from, in a `.choices`. */
export function choice(attributes, picture, title, detail) {
  return h("label.row", h("input", { type: "radio", required: true, autofocus: attributes.checked, ...attributes }), picture, twoLines(title, detail));
}
