/** Whether a program counts as on air, and how long its audio is kept. */
import { api } from "../lib/api.js";
import { toast } from "../lib/feedback.js";
import { confirmed, onSubmit } from "../lib/forms.js";

const DAY_MS = 86_400_000;
const decide = (program, policy) => api("PATCH", "/api/v1/program-policy", { program, ...policy });

export function wireBroadcastSwitch(main) {
  const box = main.querySelector("[data-broadcast]");
  box?.addEventListener("change", async () => {
    try {
      const { onAir } = await decide(box.dataset.broadcast, { onAir: box.checked });
      toast(onAir ? "Its tracks now enter the air log" : "Its tracks now stay out of the air log");
    } catch (error) {
      box.checked = !box.checked;
      toast(error.message, "error");
    }
  });
}

export function wireRetention(form, shortname) {
  onSubmit(form, async (values) => {
    const keepDays = Number(values.keepDays) || null;
    const { length } = JSON.parse(form.dataset.audioDates).filter((at) => keepDays && at + keepDays * DAY_MS <= Date.now());
    const warning = `${length === 1 ? "1 episode is" : `${length} episodes are`} older than that, and will lose the audio for good. You have an hour to change your mind.`;
    if (length && !(await confirmed("Delete old audio?", warning, "Delete it"))) return;
    await decide(shortname, { keepDays });
    toast("Saved");
  });
}
