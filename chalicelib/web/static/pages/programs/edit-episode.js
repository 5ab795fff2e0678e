import { fill, whenChanged } from "../../lib/dom.js";
import { emptyState, reporting, toast } from "../../lib/feedback.js";
import { confirmed, onSubmit } from "../../lib/forms.js";
import { go } from "../../lib/router.js";
import { audioPanel } from "../../programs/audio-panel.js";
import { chooseArtwork, keepDraft } from "../../programs/editing.js";
import { programPath, teal } from "../../programs/teal.js";
import { trackPanel } from "../../programs/track-panel.js";

const BUSY_POLL_MS = 2000;
const IDLE_POLL_MS = 30_000;

export default function mount(main, signal) {
  const { shortname, episode } = main.querySelector("#editor").dataset;
  let clockOffset = 0;
  let latest = 0;
  let timer;
  const desk = { path: `/episodes/${episode}`, status: null, now: () => Date.now() + clockOffset, update };
  const panels = [
    whenChanged(() => audioFacts(desk.status), audioPanel(main, desk, signal)),
    whenChanged(() => [desk.status.episode.tracks, desk.status.chapters, desk.status.recording?.stopped], trackPanel(main, desk)),
  ];

  async function update() {
    const asked = ++latest;
    clearTimeout(timer);
    if (signal.aborted) return;
    const status = await teal("GET", `${desk.path}/status`).catch((error) => {
      if (!desk.status) fill(main.querySelector("#audio"), emptyState("warning", error.message));
    });
    if (asked !== latest) return;
    if (status) {
      desk.status = status;
      clockOffset = Date.parse(status.now) - Date.now();
      for (const draw of panels) draw();
    }
    const isBusy = !desk.status || desk.status.recording || desk.status.encoding;
    timer = setTimeout(() => document.hidden || update(), isBusy ? BUSY_POLL_MS : IDLE_POLL_MS);
  }

  document.addEventListener("visibilitychange", update, { signal });
  wireDetails(main, desk, shortname);
  update();
}

const audioFacts = ({ recording, encoding, failure, gaps, episode }) => [recording, encoding, failure, gaps, episode.length, episode.pubdate];

function wireDetails(main, desk, shortname) {
  const form = main.querySelector("#details");
  const forgetDraft = keepDraft(form, desk.path);
  const due = new Date(Number(form.elements.pubdate.dataset.time));
  let shown = new Date(due - due.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  form.elements.pubdate.value = shown;
  chooseArtwork(main.querySelector("#artwork"), shortname, (image) => teal("POST", desk.path, { image }));
  onSubmit(form, async ({ name, description, pubdate }, data) => {
    const moved = pubdate === shown ? {} : { pubdate: new Date(pubdate).toISOString() };
    const saved = await teal("POST", desk.path, { name, description, explicit: data.has("explicit"), ...moved });
    shown = pubdate;
    main.querySelector("h1").textContent = saved.name;
    forgetDraft();
    toast("Saved");
    await desk.update();
  });
  main.querySelector("#delete").onclick = reporting(async () => {
    if (!(await confirmed("Delete this episode?", "Its audio and its tracks go for good.", "Delete"))) return;
    await teal("DELETE", desk.path);
    forgetDraft();
    go(`${programPath(shortname)}/edit`);
  });
}
