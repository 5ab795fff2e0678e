import { h } from "./dom.js";

const SPARE_ROWS = 8;

/** A list of any length that draws only the rows in view. `renderRow(index)` returns an <li>. */
export class LongList {
  #list = h("ul.rows");
  #rows = new Map();
  #length = 0;
  #renderRow;

  constructor(label, renderRow, rowHeight = 56) {
    this.rowHeight = rowHeight;
    this.#renderRow = renderRow;
    this.element = h(".long-list", { role: "group", "aria-label": label, tabindex: 0 }, this.#list);
    this.element.addEventListener("scroll", () => this.#draw(), { passive: true });
    new ResizeObserver(() => this.#draw()).observe(this.element);
  }

  /** Redraws every row. Focus stays on the control with the same `data-control` in its row. */
  update(length = this.#length) {
    const focused = this.#list.contains(document.activeElement) && document.activeElement;
    this.#length = length;
    this.#list.style.height = `${length * this.rowHeight}px`;
    this.#rows.clear();
    const index = focused && Math.min(Number(focused.closest("li").dataset.index), length - 1);
    this.#list.replaceChildren();
    this.#draw();
    if (focused) this.#control(index, focused.dataset.control)?.focus({ preventScroll: true });
  }

  /** Scrolls a row into view, and with `control`, puts the focus there. */
  reveal(index, control) {
    const top = index * this.rowHeight;
    const lowest = top + this.rowHeight - this.element.clientHeight;
    this.element.scrollTop = Math.min(top, Math.max(lowest, this.element.scrollTop));
    this.#draw();
    if (control) this.#control(index, control)?.focus();
  }

  /** The gap between rows that is nearest a pointer: 0 is above the first row. */
  gapAt(clientY) {
    const gap = Math.round((clientY - this.#list.getBoundingClientRect().top) / this.rowHeight);
    return Math.max(0, Math.min(gap, this.#length));
  }

  #control(index, name) {
    return this.#rows.get(index)?.querySelector(`[data-control="${name}"]`);
  }

  #draw() {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(0, Math.floor(scrollTop / this.rowHeight) - SPARE_ROWS);
    const end = Math.min(this.#length, Math.ceil((scrollTop + clientHeight) / this.rowHeight) + SPARE_ROWS);
    for (const [index, row] of this.#rows) {
      if ((index >= first && index < end) || row.contains(document.activeElement)) continue;
      row.remove();
      this.#rows.delete(index);
    }
    for (let index = first; index < end; index++) {
      if (!this.#rows.has(index)) this.#add(index);
    }
  }

  #add(index) {
    const row = this.#renderRow(index);
    row.dataset.index = index;
    row.ariaPosInSet = index + 1;
    row.ariaSetSize = this.#length;
    row.style.top = `${index * this.rowHeight}px`;
    row.style.height = `${this.rowHeight}px`;
    this.#rows.set(index, row);
    // In order, for the keyboard and for screen readers.
    const later = [...this.#list.children].find((other) => Number(other.dataset.index) > index);
    this.#list.insertBefore(row, later ?? null);
  }
}
