import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";

export default function mount(main) {
  onSubmit(main.querySelector("form"), async (values) => {
    await api("POST", "/api/v1/password-reset", values);
    main.querySelector("#sent").hidden = false;
  });
}
