/** The week as seven rows of 24 hours, for the mouse, touch and the arrow keys. */
import { h } from "../lib/dom.js";
import { WEEKDAYS } from "./time.js";

const HOURS = [...Array(24).keys()];
const DAYS = WEEKDAYS.map((_, index) => index + 1);
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export const hourName = ({ dow, hour }) => `${WEEKDAYS[dow - 1]} ${hour}:00`;

/**
 * `describe({ dow, hour })` gives a cell's { pressed, text, note }. `pick(places, pressed)` gets the
 * cells that were clicked, and the state asked for. With `painting`, a heading picks its whole
 * row or column, and so does a drag the cells that it crosses.
 */
export function weekGrid({ label, describe, pick, painting = false }) {
  const cells = [];
  const placesWhere = (test) => cells.map(({ place }) => place).filter(test);
  const toggle = (places) => pick(places, !places.every((place) => describe(place).pressed));
  let brush = null;

  function heading(text, name, test) {
    if (!painting) return text;
    return h("button", { type: "button", tabindex: -1, title: name, onclick: () => toggle(placesWhere(test)) }, text);
  }

  function cell(place) {
    const button = h("button", { type: "button", tabindex: cells.length ? -1 : 0 });
    // A mouse paints from the moment that it is pressed, so its click has nothing left to do.
    button.addEventListener("click", () => brush === null && toggle([place]));
    button.addEventListener("pointerdown", ({ pointerType, button: which }) => {
      if (!painting || pointerType !== "mouse" || which) return;
      pick([place], (brush = !describe(place).pressed));
      addEventListener("pointerup", () => setTimeout(() => (brush = null)), { once: true });
    });
    button.addEventListener("pointerenter", ({ buttons }) => brush !== null && buttons && pick([place], brush));
    cells.push({ place, button });
    return h("td", button);
  }

  const corner = h("th", { scope: "col" }, heading(painting ? "All" : "Day", "The whole week", () => true));
  const hours = HOURS.map((hour) => h("th", { scope: "col" }, heading(String(hour), `${hour}:00 on every day`, (place) => place.hour === hour)));
  const days = DAYS.map((dow) => {
    const name = heading(WEEKDAYS[dow - 1].slice(0, 3), `All of ${WEEKDAYS[dow - 1]}`, (place) => place.dow === dow);
    return h("tr", h("th", { scope: "row" }, name), HOURS.map((hour) => cell({ dow, hour })));
  });
  const table = h("table.week", { "aria-label": label }, h("thead", h("tr", corner, hours)), h("tbody", days));

  table.addEventListener("keydown", (event) => {
    const [down, across] = STEPS[event.key] ?? [];
    const from = event.target.closest("td, th");
    const next = down !== undefined && table.rows[from.parentElement.rowIndex + down]?.cells[from.cellIndex + across]?.querySelector("button");
    if (!next) return;
    event.preventDefault();
    next.focus();
  });
  table.addEventListener("focusin", ({ target }) => {
    table.querySelector("[tabindex='0']").tabIndex = -1;
    target.tabIndex = 0;
  });

  function update() {
    for (const { place, button } of cells) {
      const { pressed, text = "", note } = describe(place);
      const name = [hourName(place), note].filter(Boolean).join(", ");
      Object.assign(button, { textContent: text, ariaPressed: String(pressed), ariaLabel: name, title: name });
    }
  }

  update();
  return { element: h(".scroll-x", table), update };
}
