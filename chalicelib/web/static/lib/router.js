/**
 * Moves between pages by swapping <main>, so that the player keeps playing.
 *
 * A page's script exports `mount(main, signal)` as its default; `signal` aborts when the page is
 * left. A link with `download`, `target` or `data-reload` is left to the browser.
 */
import { toast } from "./feedback.js";
import { station, url } from "./station.js";

let leaving = new AbortController();
let latestVisit = 0;
let shown = location.pathname + location.search;

export function start() {
  document.addEventListener("click", followLink);
  addEventListener("popstate", () => {
    if (location.pathname + location.search !== shown) visit(location.href, "none");
  });
  mount();
}

/** Goes to a path of this station. */
export const go = (path) => visit(url(path), "push");

/** Shows the current page afresh. */
export const refresh = () => visit(location.href, "none");

/** Changes the address without loading anything, as when a search is typed. */
export function setAddress(path) {
  history.replaceState(null, "", url(path));
  shown = location.pathname + location.search;
}

/** After signing in or out: reloads everything, at `?next=` if that is one of our pages. */
export function restart() {
  const next = new URL(url(new URLSearchParams(location.search).get("next") ?? "/"), location);
  location.assign(next.origin === location.origin ? next : url("/"));
}

function followLink(event) {
  const link = event.target.closest("a[href]");
  const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (!link || modified || event.defaultPrevented) return;
  const ours = link.origin === location.origin && link.pathname.startsWith(url("/"));
  const samePage = link.hash && link.pathname + link.search === shown;
  if (!ours || samePage || link.matches("[download], [target], [data-reload]")) return;
  event.preventDefault();
  visit(link.href, "push");
}

async function visit(address, historyAction) {
  const thisVisit = ++latestVisit;
  document.body.dataset.loading = "";
  try {
    const response = await fetch(address, { headers: { Accept: "text/html" } });
    const isPage = response.headers.get("Content-Type")?.startsWith("text/html");
    const page = isPage && new DOMParser().parseFromString(await response.text(), "text/html");
    if (thisVisit !== latestVisit) return;
    if (!page || !fitsThisShell(page)) return location.assign(address);
    const style = await loadStyle(page);
    if (thisVisit !== latestVisit) return;
    if (historyAction === "push") {
      history.pushState(null, "", response.redirected ? response.url : address);
    }
    show(page, style, historyAction === "push");
  } catch {
    toast("The station cannot be reached. Check your connection.", "error");
  } finally {
    if (thisVisit === latestVisit) delete document.body.dataset.loading;
  }
}

/** False after a new release, or a change of who is signed in. */
function fitsThisShell(page) {
  return JSON.stringify(JSON.parse(page.getElementById("boot")?.text ?? "0")) === JSON.stringify(station);
}

/** Fetches the page's own stylesheet, held back until the page is shown. */
function loadStyle(page) {
  const wanted = page.querySelector("link[data-page-style]");
  if (!wanted) return null;
  const link = Object.assign(document.importNode(wanted), { media: "not all" });
  return new Promise((resolve) => {
    link.onload = link.onerror = () => resolve(link);
    document.head.append(link);
  });
}

function show(page, style, isNew) {
  leaving.abort();
  leaving = new AbortController();
  shown = location.pathname + location.search;
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  for (const link of document.querySelectorAll("link[data-page-style]")) {
    if (link === style) link.media = "all";
    else link.remove();
  }
  document.title = page.title;
  page.querySelector("noscript").remove();
  document.querySelector(".menu-account").replaceWith(page.querySelector(".menu-account"));
  document.querySelector("main").replaceWith(page.querySelector("main"));
  document.getElementById("menu-button").setAttribute("aria-expanded", "false");
  if (isNew) scrollTo(0, 0);
  document.querySelector("main").focus({ preventScroll: true });
  mount();
}

async function mount() {
  const main = document.querySelector("main");
  const { signal } = leaving;
  markMenu();
  const script = main.dataset.script && (await import(main.dataset.script));
  if (signal.aborted) return;
  if (script) await script.default(main, signal);
  main.dataset.ready = "";
}

function markMenu() {
  const links = [...document.querySelectorAll("#menu a")];
  const here = `${location.pathname.replace(/\/$/, "")}/`;
  const [closest] = links
    .filter((link) => here === link.pathname || here.startsWith(`${link.pathname}/`))
    .sort((a, b) => b.pathname.length - a.pathname.length);
  for (const link of links) link.ariaCurrent = link === closest ? "page" : null;
  // An admin's menu is taller than most screens.
  if (!closest || closest.closest(".menu-account")) return;
  const { top } = document.querySelector(".menu-account").getBoundingClientRect();
  document.getElementById("menu").scrollTop += Math.max(closest.getBoundingClientRect().bottom - top, 0);
}
