// What the server wrote into the page: the rulebook's declaration, and who the judge is.

import { pageData } from "../lib/dom.js";
import { say, t } from "../lib/words.js";

/** On any page but the judge's own, the form is only tried out (preview.js): nothing is stored or sent. */
export const isTrial = !document.getElementById("entry-facts");
export const facts = isTrial ? { track: "", judge: { id: "", decides: true }, inputs: [] } : pageData("entry-facts");
export const TIME = "time_s";
export const STATUS = "status";
export const STARTED_AT = "started_at";

export const roundName = (round) => t(`Round ${round}`, `第 ${round} 轮`);
/** Of a run or a tap. With several runs, the team's name alone would not say which is meant. */
export const runName = ({ team, round }) => (facts.rounds && round ? `${team} · ${roundName(round)}` : team);
export const seatName = (input, seat) => say(input.kind.labels[seat - 1]) || t(`Seat ${seat}`, `${seat} 号席位`);

function cellsOf(input) {
  const label = say(input.label);
  if (!input.seats) return [{ name: input.name, input, label, kind: input.kind, fallback: input.default }];
  const kind = input.kind.item;
  return input.seats.map((seat) => ({ name: `${input.name}.${seat}`, input, label: `${label} · ${seatName(input, seat)}`, kind, seat }));
}

/** By name, each value that this judge may set. A panel has one for each seat. */
export const cells = new Map();

/** Takes up what the rules ask for now: `form_facts` in judging/entry/form.py. */
export function takeForm(form) {
  Object.assign(facts, form);
  const all = [
    { name: STATUS, label: t("Outcome", "完赛状态"), kind: { type: "status" }, fallback: "finished" },
    { name: STARTED_AT, label: t("Clock started", "开始计时"), kind: { type: "flag" } },
    ...facts.inputs.flatMap(cellsOf),
  ];
  cells.clear();
  for (const cell of all) cells.set(cell.name, cell);
}

takeForm({});
