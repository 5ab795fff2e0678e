/** The album tags that a play is counted under. */
import { h } from "../lib/dom.js";
import { checkbox } from "../lib/forms.js";

export const CATEGORIES = {
  heavy_rotation: "Heavy",
  light_rotation: "Light",
  local_current: "Local current",
  local_classic: "Local classic",
};

export const categoryBadges = (tags) => tags.filter((tag) => tag in CATEGORIES).map((tag) => h("span.badge.accent", CATEGORIES[tag]));

export function categoryChoices(held) {
  const choice = ([value, label]) => checkbox(label, { name: "categories", value, checked: held.includes(value) });
  return h("fieldset.category-choices", h("legend", "Counts as"), Object.entries(CATEGORIES).map(choice));
}

/** What was ticked, with any other tags that were there before. */
export const chosenCategories = (data, held) => [...data.getAll("categories"), ...held.filter((tag) => !(tag in CATEGORIES))];
