// Reveals each division's podium, one place at a time. The address keeps the step, so a reload does not start again.
// The results are read again every two seconds, so that nobody stays crowned who no longer should be.

import { fit, toggleFullScreen } from "./fit.js";

const KEYS = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1 };
const PAUSE_MS = 2000;
const stage = document.querySelector(".ceremony");
const [changed, stale] = ["changed", "stale"].map((id) => document.getElementById(id));
const podiumsIn = (root) => [...root.querySelectorAll("section")].map((podium) => podium.innerHTML);
const allSteps = () => [...stage.querySelectorAll("[data-step]")];
let shown = { whole: stage.innerHTML, podiums: podiumsIn(stage) };
let current = 0;

function go(wanted) {
  const steps = allSteps();
  current = Math.max(0, Math.min(steps.length - 1, wanted));
  const podium = steps[current]?.closest("section");
  steps.forEach((step, index) => (step.hidden = index > current || !podium.contains(step)));
  fit(document.querySelectorAll(".place ul:not([hidden]), .called"), 0.25);
  history.replaceState(null, "", `#${current}`);
}

function turn(by) {
  changed.hidden = true;
  go(current + by);
}

/** The first podium that has changed, if it has been called, starts again: its places are called anew. */
function replaceWith(fresh) {
  const sections = [...stage.querySelectorAll("section")];
  const open = Math.max(0, sections.indexOf(allSteps()[current]?.closest("section")));
  const podiums = podiumsIn(fresh);
  const again = shown.podiums.slice(0, open + 1).findIndex((podium, index) => podium !== podiums[index]);
  shown = { whole: fresh.innerHTML, podiums };
  stage.textContent = "";
  stage.append(...fresh.childNodes);
  if (again >= 0) changed.hidden = false;
  go(again < 0 ? current : allSteps().indexOf(stage.querySelectorAll("section")[again]));
}

async function keepFresh() {
  const patience = new AbortController();
  setTimeout(() => patience.abort(), 10000);
  try {
    const response = await fetch(location.pathname, { cache: "no-store", signal: patience.signal });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector(".ceremony");
    if (fresh && fresh.innerHTML !== shown.whole) replaceWith(fresh);
    stale.hidden = Boolean(fresh);
  } catch {
    stale.hidden = false;
  }
  setTimeout(keepFresh, PAUSE_MS);
}

document.getElementById("back").addEventListener("click", () => turn(-1));
document.getElementById("next").addEventListener("click", () => turn(1));
document.getElementById("full").addEventListener("click", toggleFullScreen);
addEventListener("keydown", (event) => {
  // A key that is held down must not give the winner away, and Space on a button is that button's.
  if (event.key in KEYS && !event.repeat && !(event.key === " " && event.target.matches("button"))) turn(KEYS[event.key]);
});
addEventListener("resize", () => go(current));
document.fonts.addEventListener("loadingdone", () => go(current));
go(Number.parseInt(location.hash.slice(1), 10) || 0);
setTimeout(keepFresh, PAUSE_MS);
