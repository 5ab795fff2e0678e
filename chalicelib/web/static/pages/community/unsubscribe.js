import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";

export default function mount(main) {
  onSubmit(main.querySelector("form"), async (values) => {
    await api("POST", `/api/v1/community/unsubscribe?${new URLSearchParams(values)}`);
    main.querySelector("#outcome").textContent = "You are unsubscribed.";
    main.querySelector("form button").hidden = true;
  });
}
