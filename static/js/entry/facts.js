// What the server wrote into the page: the rulebook's declaration, and who the judge is.

import { pageData } from "../lib/dom.js";
import { say, t } from "../lib/words.js";

export const facts = pageData("entry-facts");
export const TIME = "time_s";
export const STATUS = "status";
export const STARTED_AT = "started_at";

export const seatName = (input, seat) => say(input.kind.labels[seat - 1]) || t(`Seat ${seat}`, `${seat} 号席位`);

function cellsOf(input) {
  const label = say(input.label);
  if (!input.seats) return [{ name: input.name, input, label, kind: input.kind, fallback: input.default }];
  const kind = input.kind.item;
  return input.seats.map((seat) => ({ name: `${input.name}.${seat}`, input, label: `${label} · ${seatName(input, seat)}`, kind, seat }));
}

/** By name, each value that this judge may set. A panel has one for each seat. */
export const cells = new Map(
  [
    { name: STATUS, label: t("Outcome", "完赛状态"), kind: { type: "status" }, fallback: "finished" },
    { name: STARTED_AT, label: t("Clock started", "开始计时"), kind: { type: "flag" } },
    ...facts.inputs.flatMap(cellsOf),
  ].map((cell) => [cell.name, cell]),
);
