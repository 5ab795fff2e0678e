/** The keyboard's media keys, headset buttons and the lock screen. */
import { reporting } from "../lib/feedback.js";
import { can } from "../lib/station.js";
import { player } from "./player.js";
import { coverUrl, titleOf } from "./tracks.js";

export function listenToMediaKeys() {
  const session = navigator.mediaSession;
  if (!session) return;
  const skip = (step, action) =>
    reporting(() => {
      if (player.solo) player.skipPrivately(step);
      else if (can("member")) player.room?.control(action);
    });
  // These stop only this device: unplugged headphones must not pause a whole room.
  session.setActionHandler("play", () => player.setPlaying(true));
  session.setActionHandler("pause", () => player.setPlaying(false));
  session.setActionHandler("nexttrack", skip(1, "next"));
  session.setActionHandler("previoustrack", skip(-1, "previous"));

  let described;
  player.addEventListener("change", () => {
    const now = player.now();
    session.playbackState = !now ? "none" : now.playing ? "playing" : "paused";
    if (!now || now.track === described) return;
    described = now.track;
    const cover = coverUrl(described, "large");
    session.metadata = new MediaMetadata({
      title: titleOf(described),
      artist: described.artist ?? "",
      album: described.album ?? "",
      artwork: cover ? [{ src: cover }] : [],
    });
  });
}
