// Reveals each division's podium, one place at a time. The address keeps the step, so a reload does not start again.

import { fit, toggleFullScreen } from "./fit.js";

const KEYS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1 };
const steps = [...document.querySelectorAll("[data-step]")];
let current = 0;

function go(wanted) {
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  const podium = steps[current]?.closest("section");
  steps.forEach((step, index) => (step.hidden = index > current || !podium.contains(step)));
  fit(document.querySelectorAll(".place ul:not([hidden])"), 0.25);
  history.replaceState(null, "", `#${current}`);
}

document.getElementById("back").addEventListener("click", () => go(current - 1));
document.getElementById("next").addEventListener("click", () => go(current + 1));
document.getElementById("full").addEventListener("click", toggleFullScreen);
addEventListener("keydown", (event) => {
  // A key that is held down must not give the winner away, and Space on a button is that button's.
  if (event.key in KEYS && !event.repeat && !(event.key === " " && event.target.matches("button"))) go(current + KEYS[event.key]);
});
addEventListener("resize", () => go(current));
document.fonts.addEventListener("loadingdone", () => go(current));
go(Number.parseInt(location.hash.slice(1), 10) || 0);
