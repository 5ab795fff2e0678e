import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";
import { restart } from "../../lib/router.js";

export default function mount(main) {
  const form = main.querySelector("form");
  onSubmit(form, (values) => api("PUT", "/api/v1/password-reset", values).then(restart));
}
