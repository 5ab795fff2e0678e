import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";
import { restart } from "../../lib/router.js";

export default function mount(main) {
  const form = main.querySelector("form");
  if (form) onSubmit(form, (values) => api("POST", "/api/auth/signup", values).then(restart));
}
