import { url } from "./station.js";

export class ApiError extends Error {
  /** `status` is 0 when the station could not be reached. */
  constructor(message, status, code) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

const BUSY = "The station is busy. Try again in a moment.";

/** Calls the station. Resolves to the reply's JSON or text; rejects with a message fit to show. */
export async function api(method, path, body, { headers, ...options } = {}) {
  const isRaw = body === undefined || body instanceof FormData || body instanceof Blob;
  let response, text;
  try {
    response = await fetch(url(path), {
      method,
      headers: { ...(isRaw ? {} : { "Content-Type": "application/json" }), ...headers },
      body: isRaw ? body : JSON.stringify(body),
      ...options,
    });
    text = await response.text();
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new ApiError("The station cannot be reached. Check your connection.", 0);
  }
  const value = parse(text);
  if (response.ok) return value;
  const message = [value?.error, value?.detail].find((said) => typeof said === "string");
  const fallback = response.status === 413 ? "That is too large to send." : BUSY;
  throw new ApiError(message ?? fallback, response.status, value?.code);
}

export const get = (path, options) => api("GET", path, undefined, options);

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
