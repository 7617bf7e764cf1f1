// What a run must have before it can be scored.

import { valueIn } from "./editor.js";
import { cells, facts, STATUS, TIME } from "./facts.js";
import { fitted, isEqual } from "./kinds.js";
import { runView } from "./outbox.js";
import { kept } from "./store.js";

export const inputCells = () => [...cells.values()].filter((cell) => cell.input);
export const isRanked = (status) => status === "finished" || (status === "dnf" && facts.dnf_is_ranked);
export const isRequired = ({ need }, status) => need === "always" || (need === "to_finish" && status === "finished");
export const isDone = (run) => run.confirmed || run.withdrawn || run.disqualified;

const gapsIn = (value) => (Array.isArray(value) ? value.map(gapsIn) : value == null);
const hasOtherShape = (kind, entered) => !isEqual(gapsIn(fitted(kind, entered)), gapsIn(entered));

/** The cells whose value a change of rules has left with a part too many or too few. */
export const misfits = (run) => inputCells().filter(({ name, kind, seat }) => !seat && hasOtherShape(kind, run.values[name]));

/** The cells that a change of rules has left a confirmed run without. */
export function lacking(run) {
  const status = valueIn(STATUS, run.values[STATUS]);
  if (!run.confirmed || run.withdrawn || !isRanked(status)) return [];
  const isAbsent = ({ name, input, seat }) => !seat && !(name === TIME && facts.desk_stops_clock) && isRequired(input, status) && valueIn(name, run.values[name]) === null;
  return [...new Set([...inputCells().filter(isAbsent), ...misfits(run)])];
}

/** The team's first round before this one that nobody has confirmed. */
export const skippedRound = (run) =>
  kept.meta.state.runs.find((each) => each.team_id === run.team_id && each.round < run.round && !isDone(runView(each.id)))?.round;
