import * as router from "./lib/router.js";
import { startPlayerBar } from "./player/bar.js";

const menuButton = document.getElementById("menu-button");
menuButton.addEventListener("click", () => {
  menuButton.ariaExpanded = String(menuButton.ariaExpanded !== "true");
});
addEventListener("keydown", ({ key }) => {
  if (key === "Escape") menuButton.ariaExpanded = "false";
});

startPlayerBar();
router.start();
