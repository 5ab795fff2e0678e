import { h, icon } from "./dom.js";

const EDGE_PX = 40;

/** The handle that moves a row. Put one in each row of a list given to `makeReorderable`. */
export function moveHandle(name) {
  const label = `Move ${name}: drag, or use the arrow keys`;
  const attributes = { type: "button", "aria-label": label, title: "Drag, or use the arrow keys" };
  return h("button.icon-button.handle", { ...attributes, "data-control": "handle" }, icon("grip"));
}

/**
 * Lets the rows of a LongList be moved by mouse, touch or keyboard.
 * `move(from, to)` gets the row's old and new index, and must redraw the list at once.
 */
export function makeReorderable(list, length, move) {
  const { element } = list;
  const rowOf = (event) => event.target.closest(".handle")?.closest("li");

  element.addEventListener("keydown", (event) => {
    if (!rowOf(event)) return;
    const from = Number(rowOf(event).dataset.index);
    const to = { ArrowUp: from - 1, ArrowDown: from + 1, Home: 0, End: length() - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    if (to < 0 || to >= length() || to === from) return;
    move(from, to);
    list.reveal(to, "handle");
  });

  element.addEventListener("pointerdown", (event) => {
    const row = rowOf(event);
    if (!row || event.button) return;
    const from = Number(row.dataset.index);
    const marker = element.appendChild(h(".drop-marker"));
    const dragging = new AbortController();
    let pointerY = event.clientY;
    const follow = () => {
      if (dragging.signal.aborted) return;
      const { top, bottom } = element.getBoundingClientRect();
      const past = Math.min(pointerY - top - EDGE_PX, 0) + Math.max(pointerY - bottom + EDGE_PX, 0);
      if (pointerY !== event.clientY) element.scrollTop += past / 4;
      marker.style.top = `${list.gapAt(pointerY) * list.rowHeight}px`;
      requestAnimationFrame(follow);
    };
    const finish = ({ type, clientY }) => {
      dragging.abort();
      marker.remove();
      row.classList.remove("dragged");
      const gap = list.gapAt(clientY);
      const to = gap > from ? gap - 1 : gap;
      if (type === "pointerup" && to !== from) move(from, to);
    };
    const until = { signal: dragging.signal };
    addEventListener("pointermove", ({ clientY }) => (pointerY = clientY), until);
    addEventListener("pointerup", finish, until);
    addEventListener("pointercancel", finish, until);
    row.classList.add("dragged");
    follow();
  });
}
