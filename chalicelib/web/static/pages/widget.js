/** The widget stands alone in another site's page, without the shell or its player. */
import { artwork, fill, icon, twoLines } from "../lib/dom.js";
import { station } from "../lib/station.js";
import { followNowPlaying } from "../now-playing/following.js";

const main = document.querySelector("main");
const button = main.querySelector("button");

followNowPlaying(main, ({ play, show, recent: [last] }) => {
  const name = play?.album || play?.title || station.name;
  fill(main.querySelector("#art"), artwork(play?.thumbnail ?? show?.image, name, "", play ? "note" : "radio"));
  const before = last && `Last played: ${[last.title, last.artist].filter(Boolean).join(" · ")}`;
  const lines = play ? [play.title, [play.artist, show?.name].filter(Boolean).join(" · ")] : [show?.name ?? "Tune in", before];
  fill(main.querySelector("#words"), twoLines(...lines));
});

if (button) {
  const audio = main.appendChild(new Audio());
  const showAs = (symbol, label) => (fill(button, icon(symbol)).ariaLabel = button.title = label);
  const stop = (symbol, label) => {
    // Dropped, not paused: starting again has to be live.
    audio.removeAttribute("src");
    audio.load();
    showAs(symbol, label);
  };
  audio.onerror = audio.onended = () => stop("warning", "The stream cannot be reached. Try again");
  button.onclick = () => {
    if (audio.src) return stop("play", "Listen live");
    audio.src = JSON.parse(main.dataset.now).streamUrl;
    showAs("stop", "Stop");
    // A failure arrives as the element's error.
    audio.play().catch(() => {});
  };
}
main.dataset.ready = "";
