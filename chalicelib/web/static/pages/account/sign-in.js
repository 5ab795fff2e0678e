import { api } from "../../lib/api.js";
import { onSubmit } from "../../lib/forms.js";
import { restart } from "../../lib/router.js";

export default function mount(main) {
  const changeDue = main.querySelector("#change-due");
  onSubmit(main.querySelector("form"), async ({ username, password, newPassword }) => {
    try {
      if (newPassword) {
        await api("PUT", "/api/v1/password", { login: username, currentPassword: password, newPassword });
      } else {
        await api("POST", "/api/auth/login", { username, password });
      }
      restart();
    } catch (error) {
      if (error.code !== "password_change_due") throw error;
      changeDue.hidden = changeDue.disabled = false;
      changeDue.querySelector("input").focus();
    }
  });
}
