// A team's several runs, side by side. Those that the total leaves out are struck out.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { roundText } from "./facts.js";

/** The index of each round. Where there is room for only `most`, those up to the last that has been made. */
export function roundsShown(track, most = Infinity) {
  const all = Array.from({ length: track.legend.rounds?.count ?? 0 }, (_, index) => index);
  const made = all.filter((index) => track.standings.some((row) => row.runs?.[index]));
  const end = Math.max(most, ...made.map((index) => index + 1));
  return all.slice(0, end).slice(-most);
}

const struck = (run, text) => (run.dropped ? el("s", {}, text, el("span", { class: "unseen" }, t(" dropped", "（不计入）"))) : text);

/** The round's points, or else what has become of the run. */
export function roundCell(row, index, track, keys = track.legend.rounds.shown) {
  const run = row.runs?.[index];
  const points = keys.map((key) => run?.scores[key]).filter(Boolean);
  if (points.length) return struck(run, points.join(" / "));
  const short = { dns: t("DNS", "弃权"), dsq: t("DSQ", "取消") }[run?.status];
  return el("span", { class: "no-points" }, short ?? (run || row.run_stages?.[index] === "running" ? "…" : "–"));
}

/** How many characters a cell shows, be it plain text or struck out. */
export const digitsOf = (cell) => (cell?.firstChild?.textContent ?? cell ?? "").length;

/** What the figure under a round is. */
export const roundsCaption = (track) =>
  track.legend.rounds.lines
    .filter((line) => track.legend.rounds.shown.includes(line.key))
    .map((line) => say(line.label))
    .join(" / ");

export function roundStrip(row, track) {
  const cell = (index) => el("span", {}, el("small", {}, roundText(index + 1)), " ", roundCell(row, index, track), " ");
  return el("span", { class: "round-strip" }, roundsShown(track).map(cell));
}

/** Every line and measure of every round. Nothing under rules with one run. */
export function roundTable(row, track) {
  if (!track.legend.rounds || !row.runs) return null;
  const rounds = roundsShown(track);
  const across = (label, cell) => el("tr", {}, el("th", { scope: "row" }, label), rounds.map((index) => el("td", { class: "number" }, cell(index))));
  const state = (index) => {
    const [run, stage] = [row.runs[index], row.run_stages[index]];
    return run?.dropped ? t("Dropped", "不计入") : say(track.legend.states[run && stage === "scored" ? run.status : stage]);
  };
  const measures = Object.entries(track.legend.measures).filter(([name]) => row.runs.some((run) => run && name in run.measures));
  const table = el(
    "table",
    { class: "round-table" },
    el("thead", {}, el("tr", {}, el("td"), rounds.map((index) => el("th", { scope: "col", class: "number" }, roundText(index + 1))))),
    el(
      "tbody",
      {},
      measures.map(([name, { label, unit }]) => across(`${say(label)} ${unit}`, (index) => row.runs[index]?.measures[name] ?? "–")),
      track.legend.rounds.lines.map((line) => across(say(line.label), (index) => roundCell(row, index, track, [line.key]))),
      across(t("Run", "状态"), (index) => el("span", { class: "hint" }, state(index))),
    ),
  );
  const formula = (line) => el("p", { class: "hint" }, `${say(line.label)} = ${say(line.formula)}`);
  return [el("div", { class: "scroll" }, table), track.legend.rounds.lines.map(formula)];
}
