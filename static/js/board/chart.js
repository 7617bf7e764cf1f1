// A team's points as bars: each line against the most that it can give.

import { el } from "../lib/dom.js";
import { say } from "../lib/words.js";

const HUES = 6;

export const mainLines = (track) => track.legend.lines.filter((line) => !line.part_of);

export function hueOf(line, track) {
  const whole = track.legend.lines.find((each) => each.key === line.part_of);
  if (whole) return hueOf(whole, track);
  return line.most === 0 ? "hue-penalty" : `hue-${mainLines(track).indexOf(line) % HUES}`;
}

/** A line with no ceiling, and a penalty, are drawn against the track's largest. */
export function bar(line, row, track) {
  const size = (each) => (line.most === 0 ? -1 : 1) * Number(each.scores[line.key] ?? 0);
  const full = line.most || Math.max(...track.standings.map(size));
  const fill = el("span");
  fill.style.width = `${full > 0 ? Math.min(100, Math.max(0, (100 * size(row)) / full)).toFixed(1) : 0}%`;
  return el("span", { class: `bar ${hueOf(line, track)}`, "aria-hidden": true }, fill);
}

export function breakdown(row, track) {
  const part = (line) =>
    el("span", {}, bar(line, row, track), el("span", { class: "unseen" }, `${say(line.label)} `), `${row.scores[line.key]} `);
  return el("span", { class: "breakdown" }, mainLines(track).map(part));
}

export function chartKey(track) {
  const entry = (line) => el("span", { class: hueOf(line, track) }, say(line.label));
  return el("p", { class: "chart-key", "aria-hidden": true }, mainLines(track).map(entry));
}
