/** Calling /studio/api with the station's own sign-in. */
import { ApiError, api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { url } from "../lib/station.js";

// Refusals then come as a sentence, in place of NextUp's several shapes.
const headers = { Prefer: "station-errors" };

export const studio = (method, path, body, options) => api(method, `/studio/api${path}`, body, { headers, ...options });

export const fetchStudio = (path, options) => studio("GET", path, undefined, options);

/** Saves a report, by default under its own name. Its bytes are kept as they came: read as text, it would lose its byte order mark. */
export async function download(path, filename) {
  const unreachable = () => Promise.reject(new ApiError("The report could not be fetched. Try again.", 0));
  const response = await fetch(url(path), { headers }).catch(unreachable);
  if (!response.ok) {
    const { error } = await response.json().catch(unreachable);
    return error ? Promise.reject(new ApiError(error, response.status)) : unreachable();
  }
  const href = URL.createObjectURL(await response.blob().catch(unreachable));
  h("a", { href, download: filename ?? response.headers.get("Content-Disposition")?.match(/filename="(.+?)"/)?.[1] ?? "report.txt" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
