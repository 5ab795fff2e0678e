import { check, chooseFrom } from "../imports/asking.js";
import { mountImports } from "../imports/queue.js";
import { onSubmit } from "../lib/forms.js";

export default function mount(main, signal) {
  const form = main.querySelector("#import-form");
  const readAgain = mountImports(main.querySelector("#import-queue"), signal);
  if (!form) return;
  const status = main.querySelector("#import-status");
  onSubmit(form, async ({ url }) => {
    status.hidden = false;
    const found = await check(url).finally(() => (status.hidden = true));
    if (found.type === "single" || (await chooseFrom(found))) form.reset();
    readAgain();
  });
}
