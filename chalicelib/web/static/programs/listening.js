/** The play and copy buttons of the program pages. */
import { copy } from "../lib/feedback.js";
import { player } from "../player/player.js";

export function wireButtons(main) {
  main.addEventListener("click", ({ target }) => {
    const { play, from, copy: text } = target.closest("button")?.dataset ?? {};
    if (text) copy(text, "Copied. Paste it into any podcast app.");
    if (play) player.playPrivately([JSON.parse(play)]);
    if (from) player.playPrivately([JSON.parse(main.querySelector("#play-episode").dataset.play)], 0, Number(from));
  });
}
