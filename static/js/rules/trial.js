// Beside the rules: the judges' form for each round, and the score of what is entered in it.

import { showForm } from "../entry/preview.js";
import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";

const byId = (id) => document.getElementById(id);
let round = 0;
let last, shown;

/** For each round, its `status`, `inputs` and typed `figures`. */
export const runs = [];

/** With a part of the page that the server has rendered, and in which it has escaped all that users wrote. */
export const fill = (node, html) => node.replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);

function figure(run, { name, label }, onChange) {
  const oninput = (event) => {
    run.figures[name] = event.target.value;
    onChange();
  };
  const input = el("input", { value: run.figures[name] ?? "", inputmode: "decimal", oninput });
  return el("div", { class: "cell half" }, el("label", {}, el("span", { class: "caption" }, t(`Measured: ${label}`, `测量值：${label}`)), input));
}

function showRound(onChange) {
  round = Math.min(round, last.runs - 1);
  const run = (runs[round] ??= { figures: {} });
  const wanted = JSON.stringify([round, last.form, last.figures]);
  const take = (entered) => {
    Object.assign(run, entered);
    onChange();
  };
  if (wanted !== shown) {
    shown = wanted;
    showForm(byId("form"), last.form, take, round + 1);
    byId("figures").replaceChildren(...last.figures.map((each) => figure(run, each, onChange)));
  }
  const tabs = byId("rounds");
  const count = last.runs > 1 ? last.runs : 0;
  const choose = (index) => () => {
    round = index;
    showRound(onChange);
  };
  const tab = (_, index) => el("button", { class: "small", onclick: choose(index) }, t(`Round ${index + 1}`, `第 ${index + 1} 轮`));
  if (tabs.children.length !== count) tabs.replaceChildren(...Array.from({ length: count }, tab));
  [...tabs.children].forEach((each, index) => each.setAttribute("aria-pressed", index === round));
}

/** While the rules are faulty, what was last shown stays, dimmed and with no total. */
export function showTrial(answer, onChange) {
  byId("trial").classList.toggle("outdated", Boolean(answer.fault));
  for (const id of ["trial-total", "dock-total"]) byId(id).textContent = answer.total ?? "–";
  if (answer.fault) return;
  last = answer;
  fill(byId("workings"), answer.trial);
  showRound(onChange);
}
