/** Calling the API under /podcasts, whose refusals are text and whose rate limit is a 503. */
import { ApiError } from "../lib/api.js";
import { pause } from "../lib/pause.js";
import { url } from "../lib/station.js";

const RETRIES = 3;

export const programPath = (shortname) => `/programs/${encodeURIComponent(shortname)}`;

export async function teal(method, path, body, retries = RETRIES) {
  let response, text;
  try {
    response = await fetch(url(`/podcasts${path}`), { method, body: body instanceof Blob ? body : JSON.stringify(body) });
    text = await response.text();
  } catch {
    throw new ApiError("The station cannot be reached. Check your connection.", 0);
  }
  if (response.status === 503 && response.headers.has("Retry-After") && retries) {
    await pause(1);
    return teal(method, path, body, retries - 1);
  }
  const value = text && response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : text;
  if (response.ok) return value;
  const said = typeof value === "string" && value && value[0].toUpperCase() + value.slice(1);
  throw new ApiError(said || "The station could not do that. Reload the page and try again.", response.status);
}
