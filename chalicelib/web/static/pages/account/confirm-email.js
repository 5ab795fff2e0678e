import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";

export default function mount(main) {
  onSubmit(main.querySelector("form"), async (values) => {
    const { email, username } = await api("POST", "/api/v1/email", values);
    main.querySelector("#outcome").textContent = `Done: ${email} now belongs to ${username}.`;
    main.querySelector("form button").hidden = true;
  });
}
