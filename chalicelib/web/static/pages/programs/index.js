import { h } from "../../lib/dom.js";
import { copy, reporting } from "../../lib/feedback.js";
import { confirmed, field, formDialog } from "../../lib/forms.js";
import { go } from "../../lib/router.js";
import { askForFeed } from "../../programs/editing.js";
import { programPath, teal } from "../../programs/teal.js";

export default function mount(main) {
  const edit = (program) => program && go(`${programPath(program.shortname)}/edit`);
  main.querySelector("#new-program")?.addEventListener("click", () => askForName().then(edit));
  main.querySelector("#import-program")?.addEventListener("click", () => askForFeed().then(edit));
  main.querySelector("#new-key")?.addEventListener("click", reporting(showNewKey));
}

function askForName() {
  return formDialog({
    title: "New program",
    body: field("Name", { name: "name", required: true, maxlength: 255 }),
    action: "Create",
    submit: ({ name }) => teal("POST", "/programs", { name, shortname: shortnameOf(name), language: navigator.language.split("-")[0] }),
  });
}

/** Tidier than the API's own rule, which turns every odd character into a dash. */
function shortnameOf(name) {
  const plain = name.normalize("NFKD").replace(/['’\p{M}]/gu, "").toLowerCase();
  return (plain.match(/[\p{L}\p{N}]+/gu) ?? []).join("-").slice(0, 60);
}

async function showNewKey() {
  if (!(await confirmed("Get a new API key?", "A key lets a script manage your programs. Any key that you had stops working.", "Get a key"))) return;
  const key = await teal("GET", "/key");
  const button = h("button.small", { type: "button", onclick: () => copy(key, "Key copied") }, "Copy");
  formDialog({ title: "Your API key", body: [h("p", "Send it as the header teal-api-key. It is shown only now."), h("code", key), h(".cluster", button)] });
}
