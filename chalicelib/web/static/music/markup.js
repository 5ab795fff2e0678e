/** HTML that the station has already cleaned, rebuilt with `h()` so that no slip there could run here. */
import { h } from "../lib/dom.js";

const KEPT = new Set("b blockquote br code del em hr i li mark ol p pre s strong sub sup u ul".split(" "));

export const fromMarkup = (html) => childrenOf(new DOMParser().parseFromString(html, "text/html").body);

const childrenOf = (node) => [...node.childNodes].map(rebuilt);

function rebuilt(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  const address = node.localName === "a" && node.getAttribute("href");
  if (/^(https?|mailto):/i.test(address)) {
    return h("a", { href: address, target: "_blank", rel: "noopener noreferrer nofollow" }, childrenOf(node));
  }
  // A writer's headings are not the page's.
  if (/^h[1-6]$/.test(node.localName)) return h("p", h("strong", childrenOf(node)));
  return KEPT.has(node.localName) ? h(node.localName, childrenOf(node)) : childrenOf(node);
}
