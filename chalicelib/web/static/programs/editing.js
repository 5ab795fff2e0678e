/** What the two editors share. */
import { api } from "../lib/api.js";
import { fill, h, icon } from "../lib/dom.js";
import { reporting, toast } from "../lib/feedback.js";
import { field, formDialog } from "../lib/forms.js";
import { remembered } from "../lib/station.js";
import { teal } from "./teal.js";

// Under what one request can carry.
const MOST_PICTURE_BYTES = 4_000_000;
const SHRUNK_SIDE = 2000;

/** Calls `save(url)` with each picture that is chosen. */
export function chooseArtwork(chooser, shortname, save) {
  const [button, input] = [chooser.querySelector("button"), chooser.querySelector("input")];
  button.onclick = () => input.click();
  input.onchange = reporting(async () => {
    const [file] = input.files;
    button.ariaBusy = "true";
    try {
      const picture = file.size > MOST_PICTURE_BYTES ? await shrink(file) : file;
      const { url } = await teal("POST", `/artwork?shortname=${encodeURIComponent(shortname)}`, picture);
      await save(url);
      fill(chooser.querySelector(".art"), icon("microphone"), h("img", { alt: "", src: URL.createObjectURL(picture) }));
      toast("Artwork saved");
    } finally {
      button.ariaBusy = null;
      input.value = "";
    }
  });
}

async function shrink(file) {
  const bitmap = await createImageBitmap(file);
  const side = Math.min(bitmap.width, bitmap.height);
  const pen = new OffscreenCanvas(SHRUNK_SIDE, SHRUNK_SIDE).getContext("2d");
  Object.assign(pen, { fillStyle: "white", imageSmoothingQuality: "high" }).fillRect(0, 0, SHRUNK_SIDE, SHRUNK_SIDE);
  pen.drawImage(bitmap, (bitmap.width - side) / 2, (bitmap.height - side) / 2, side, side, 0, 0, SHRUNK_SIDE, SHRUNK_SIDE);
  return pen.canvas.convertToBlob({ type: "image/jpeg", quality: 0.9 });
}

/** Keeps what is typed in this browser until it is saved. Returns a function that forgets it. */
export function keepDraft(form, name) {
  const key = `draft ${name}`;
  const typed = Object.entries(remembered.get(key, {}));
  for (const [control, value] of typed) form.elements[control].value = value;
  if (typed.length) toast("What you had typed here is back. It is not saved yet.");
  form.addEventListener("input", ({ target }) => {
    if (!target.matches("textarea, [type=text]")) return;
    remembered.set(key, { ...remembered.get(key, {}), [target.name]: target.value });
  });
  return () => remembered.set(key, {});
}

/** Resolves to { shortname }, or to undefined when it is cancelled. */
export function askForFeed(shortname) {
  return formDialog({
    title: "Import a feed",
    body: [
      h("p", "Episodes keep their identity, so subscribers download nothing twice, and their audio is copied here. Afterwards, have the old host redirect to the new feed."),
      field("The feed's address", { name: "url", required: true, inputmode: "url" }),
    ],
    action: "Import",
    submit: ({ url }) => api("POST", "/api/v1/program-imports", { url, shortname }),
  });
}
