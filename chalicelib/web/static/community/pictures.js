/** Choosing and uploading a picture. */
import { h } from "../lib/dom.js";
import { write } from "./social.js";

const MOST_BYTES = 4_000_000;
const SHRUNK_WIDTH = 2000;

/** Asks for a file, and resolves to its uploaded path; or to null if none is chosen. */
export async function choosePicture(size) {
  const input = h("input", { type: "file", accept: "image/*" });
  const file = await new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve(input.files[0]);
    input.click();
  });
  if (!file) return null;
  const form = new FormData();
  form.set("thumbDims", size);
  form.set("file", file.size > MOST_BYTES ? await shrunk(file) : file, file.name);
  const { file: stored } = await write("/upload", form);
  if (stored.error) throw new Error(stored.error);
  return stored.path;
}

/** A phone's photo is larger than a request may be. */
async function shrunk(file) {
  const picture = await createImageBitmap(file, { resizeWidth: SHRUNK_WIDTH, resizeQuality: "high" }).catch(() => {
    throw new Error("This browser cannot read that picture. Try a JPEG or a PNG.");
  });
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  canvas.getContext("2d").drawImage(picture, 0, 0);
  return canvas.convertToBlob({ type: "image/jpeg", quality: 0.9 });
}
