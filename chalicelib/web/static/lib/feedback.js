/** Telling people what happened: toasts, and the loading, empty and failed states of a view. */
import { fill, h, icon } from "./dom.js";

const MOST_TOASTS = 3;

/** `kind` is "info" or "error". */
export function toast(message, kind = "info") {
  const shelf = document.getElementById("toasts");
  if (shelf.childElementCount >= MOST_TOASTS) shelf.firstChild.remove();
  const note = shelf.appendChild(h(`p.toast.${kind === "error" ? "error" : "info"}`, message));
  setTimeout(() => note.remove(), kind === "error" ? 8000 : 4000);
}

/** Wraps an event handler so that its failure is shown. */
export function reporting(action) {
  return async (...args) => {
    try {
      return await action(...args);
    } catch (error) {
      if (error.name !== "AbortError") toast(error.message, "error");
      if (error instanceof TypeError) reportError(error);
    }
  };
}

export function emptyState(symbol, message, ...actions) {
  return h(".empty", icon(symbol), h("p", message), actions);
}

/** Fills `container` with what `produce` resolves to, or with its failure and a way to retry. */
export async function load(container, produce) {
  if (!container.hasChildNodes()) fill(container, h("p.loading", "Loading…"));
  try {
    fill(container, await produce());
  } catch (error) {
    if (error.name === "AbortError") return;
    const retry = h("button", { onclick: () => load(fill(container), produce) }, "Try again");
    fill(container, emptyState("warning", error.message, retry));
    if (error instanceof TypeError) reportError(error);
  }
}

/** Copies text, or shows it where the browser will not allow that. */
export async function copy(text, said = "Link copied") {
  try {
    await navigator.clipboard.writeText(text);
    toast(said);
  } catch {
    prompt("Copy this:", text);
  }
}
