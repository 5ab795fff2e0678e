import { fill } from "../lib/dom.js";

/** `fill`, after which the focus is on the control with the same `data-control`, if it was within. */
export function refill(container, ...children) {
  const focused = container.contains(document.activeElement) && document.activeElement !== container;
  const { control } = document.activeElement?.dataset ?? {};
  fill(container, children);
  if (!focused) return;
  const again = [...container.querySelectorAll("[data-control]")].find((other) => other.dataset.control === control);
  (again ?? container).focus({ preventScroll: true });
}
