/** What is typed is kept in this browser until it has been sent, through a reload or a crash. */
import { h } from "../lib/dom.js";
import { formDialog } from "../lib/forms.js";
import { remembered, station } from "../lib/station.js";

/** A key of local storage that is this person's alone: a studio's computer is shared. */
export const ownKey = (name) => `studio:${station.me.id}:${name}`;

/** Restores the controls within `container`, and keeps them from then on. */
export function keepDraft(container, name) {
  const key = ownKey("drafts");
  const controls = [...container.querySelectorAll("[name]")];
  const property = (control) => (control.type === "checkbox" ? "checked" : "value");
  const store = (values) => remembered.set(key, { ...remembered.get(key, {}), [name]: values });
  const kept = remembered.get(key, {})[name];
  const restored = kept?.length === controls.length;
  if (restored) controls.forEach((control, at) => (control[property(control)] = kept[at]));
  container.addEventListener("input", () => store(controls.map((control) => control[property(control)])));
  return { restored, forget: () => store(undefined) };
}

/** A `formDialog` whose text survives everything but Save and Cancel. */
export function draftDialog(name, { body, submit, ...options }) {
  const fields = h(".stack", body);
  const { restored, forget } = keepDraft(fields, name);
  const closed = formDialog({
    ...options,
    body: [restored && h("p.notice.small", "This is what you typed before, and did not save."), fields],
    async submit(...values) {
      const result = await submit(...values);
      forget();
      return result ?? true;
    },
  });
  fields.closest("form").querySelector(".cluster.end > [type=button]").addEventListener("click", forget);
  return closed;
}
