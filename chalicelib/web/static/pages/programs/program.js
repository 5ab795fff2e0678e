import { wireButtons } from "../../programs/listening.js";
import { wireBroadcastSwitch } from "../../programs/policy.js";
import { pause } from "../../lib/pause.js";
import { programPath, teal } from "../../programs/teal.js";

const POLL_SECONDS = 15;

export default function mount(main, signal) {
  wireButtons(main);
  wireBroadcastSwitch(main);
  const notice = main.querySelector("#on-air");
  if (notice) follow(notice, signal);
}

async function follow(notice, signal) {
  while (!signal.aborted && !notice.hidden) {
    const { event, track } = await teal("GET", `${programPath(notice.dataset.shortname)}/latest`).catch(() => ({}));
    if (track) notice.textContent = `On air now: ${[track.artist, track.title].filter(Boolean).join(" – ")}`;
    notice.hidden = event === "episode-end" && "seen" in notice.dataset;
    if (event && event !== "episode-end") notice.dataset.seen = "";
    await pause(POLL_SECONDS);
  }
}
