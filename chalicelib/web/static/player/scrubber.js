import { duration } from "../lib/format.js";

/** Makes a `.scrubber` show `now()`, and call `seek(seconds)` when it is moved. */
export function driveScrubber(element, now, seek, signal) {
  const slider = element.querySelector("input");
  const [elapsed, total] = element.querySelectorAll("span");
  // Left alone while it is being dragged, and until the seek has had time to arrive.
  let heldUntil = 0;
  const paint = () => {
    slider.style.setProperty("--filled", `${(100 * slider.value) / (Number(slider.max) || 1)}%`);
    elapsed.textContent = slider.ariaValueText = duration(slider.value);
  };
  const draw = () => {
    if (performance.now() < heldUntil) return;
    const { position = 0, duration: length = 0 } = now() ?? {};
    element.classList.toggle("endless", length === Infinity);
    slider.max = Number.isFinite(length) ? length : 0;
    slider.value = position;
    total.textContent = duration(slider.max);
    paint();
  };
  slider.addEventListener("input", () => {
    heldUntil = performance.now() + 5000;
    paint();
  });
  slider.addEventListener("change", () => {
    heldUntil = performance.now() + 600;
    seek(Number(slider.value));
  });
  const timer = setInterval(draw, 250);
  signal?.addEventListener("abort", () => clearInterval(timer));
  draw();
}
