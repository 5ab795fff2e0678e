import { onSubmit } from "../../lib/forms.js";
import { remembered } from "../../lib/station.js";
import { mountAudience } from "../../reports/audience.js";
import { DateRange } from "../../reports/date-range.js";
import { mountGaps } from "../../reports/gaps.js";
import { download } from "../../studio/api.js";

export default function mount(main, signal) {
  const range = new DateRange(main.querySelector("#range"), "Last month", signal);
  mountGaps(main.querySelector("#gaps"), range);
  mountAudience(main.querySelector("#audience"), range, signal);
  for (const form of main.querySelectorAll("form[data-report]")) {
    const { report } = form.dataset;
    for (const [name, value] of Object.entries(remembered.get(`report:${report}`, {}))) form.elements[name].value = value;
    onSubmit(form, async (choices) => {
      remembered.set(`report:${report}`, choices);
      if (range.reportValidity()) await download(`/api/v1/reports/${report}?${range.query(choices)}`);
    });
  }
}
