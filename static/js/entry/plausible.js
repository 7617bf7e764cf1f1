// Values that are unlikely for this track, as judging/entry/_plausible.py finds them. It needs no network.

import { t } from "../lib/words.js";
import { cells, facts, STATUS, TIME } from "./facts.js";
import { doubts, numberOf, placeName, valueText, within } from "./kinds.js";
import { runView } from "./outbox.js";
import { kept } from "./store.js";

function outsideLikely({ kind, input }, value) {
  if (!input.likely) return [];
  const isList = kind.type === "list";
  const [item, [low, high]] = [isList ? kind.item : kind, input.likely];
  return (isList ? value : [value]).flatMap((each, index) => {
    const number = numberOf(item, each);
    if (!(number < low || number > high)) return [];
    const [shown, bound] = [valueText(item, each), valueText(item, number < low ? low : high)];
    const doubt =
      number < low
        ? t(`${shown} is unusually low: less than ${bound} is rare here.`, `${shown} 异常偏小：本赛道很少低于 ${bound}。`)
        : t(`${shown} is unusually high: more than ${bound} is rare here.`, `${shown} 异常偏大：本赛道很少超过 ${bound}。`);
    return isList ? within(placeName(kind, index), doubt) : doubt;
  });
}

/** `others` are in rising order. */
function standsApart(value, others) {
  const [least, most] = [others[0], others[others.length - 1]];
  if (others.length < 2 || !(value < least || value > most)) return false;
  const [overMedian, median] = value > most ? [value, others[others.length >> 1]] : [others[(others.length - 1) >> 1], value];
  const [upper, lower] = value > most ? [value, most] : [least, value];
  const isFar = others.length > 2 && upper - lower > most - least;
  return overMedian > facts.apart.times_median * median || (isFar && upper > facts.apart.times_nearest * lower);
}

const timeOf = (run) => numberOf(cells.get(TIME).kind, run.clocked_s ?? run.values[TIME]);

/** What the division's other confirmed runs of the round have in a cell, those that still wait on this tablet included. */
function othersValues(own, { name, kind, fallback }) {
  const division = JSON.stringify(own.division);
  const rivals = kept.meta.state.runs.map(({ id }) => runView(id)).filter((run) => {
    const status = run.values[STATUS] ?? "finished";
    const finished = status === "finished" && !(facts.limit_s && timeOf(run) > facts.limit_s);
    const counts = finished || (name !== TIME && facts.dnf_is_ranked && (status === "finished" || status === "dnf"));
    return run.id !== own.id && run.round === own.round && run.confirmed && !run.withdrawn && JSON.stringify(run.division) === division && counts;
  });
  const values = rivals.map((run) => (name === TIME ? timeOf(run) : numberOf(kind, run.values[name] ?? fallback)));
  return values.filter(Number.isFinite).sort((a, b) => a - b);
}

function apartFromOthers(run, cell, value) {
  const { kind, input } = cell;
  const [number, others] = input.compared ? [numberOf(kind, value), othersValues(run, cell)] : [NaN, []];
  if (!standsApart(number, others) || (kind.type === "count" && number < others[0])) return [];
  if (kind.type !== "number" && others.some((each) => Math.abs(each - number) < facts.apart.least_gap)) return [];
  const [shown, low, high] = [value, others[0], others[others.length - 1]].map((each) => valueText(kind, each));
  return [t(`${shown} is far from the other teams' ${low} to ${high}.`, `${shown} 与其他队伍的 ${low}～${high} 相差悬殊。`)];
}

/** What to ask about `value` in a cell of `run`. Only a finisher's time counts, so only that is doubted. */
export function doubtsAbout(run, cell, value, status) {
  if (!cell.input || value === null || (cell.name === TIME && status !== "finished")) return [];
  const found = [...doubts(cell.kind, value), ...outsideLikely(cell, value)];
  return (found.length ? found : apartFromOthers(run, cell, value)).map((doubt) => within(cell.label, doubt));
}
