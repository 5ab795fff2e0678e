import { api } from "../lib/api.js";
import { reporting } from "../lib/feedback.js";
import { onSubmit } from "../lib/forms.js";

// The name, colour and logo are in the shell, which only a reload redraws.
const reload = () => location.reload();

export default function mount(main) {
  const form = main.querySelector("#identity");
  const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const guess = form.querySelector(`[data-guess] [value="${ownZone}"]`);
  if (guess) guess.selected = true;
  onSubmit(form, (values) => api("PATCH", "/api/v1/station", values).then(reload));

  const picker = main.querySelector("#logo-file");
  main.querySelector("#choose-logo").onclick = () => picker.click();
  picker.onchange = reporting(() => picker.files[0] && api("PUT", "/api/v1/logo", picker.files[0]).then(reload));
  main.querySelector("#remove-logo").onclick = reporting(() => api("DELETE", "/api/v1/logo").then(reload));
}
