// Follows the head judge's move of a run to another team.

import { t } from "../lib/words.js";
import { runName, STARTED_AT } from "./facts.js";
import { note, noteKeys, setNote } from "./notes.js";
import { kept } from "./store.js";

const runOf = (id) => kept.meta.state.runs.find((run) => run.id === id);

/** A run's stopwatch and timers go where the start that this tablet made has gone, with their pauses. */
function clockNotes(run) {
  const keys = [`watch/${run.id}`, ...noteKeys(`timer/${run.id}/`)];
  const other = runOf(run.moved.other);
  const follows = other && kept.taps.some((tap) => tap.run === run.id && tap.values?.[STARTED_AT] && tap.seq === other.start_seq);
  return keys.map((key) => ({ key, value: note(key), to: follows && key.replace(`/${run.id}`, `/${other.id}`) }));
}

export function followMoves() {
  const moved = kept.meta.state.runs.filter((run) => run.moved && run.moved.seq !== note(`moved/${run.id}`));
  const notes = moved.flatMap(clockNotes);
  for (const { key } of notes) setNote(key, null);
  for (const { to, value } of notes) if (to) setNote(to, value);
  for (const run of moved) setNote(`moved/${run.id}`, run.moved.seq);
}

export function moveText(run) {
  const other = runOf(run.moved.other) ? runName(runOf(run.moved.other)) : t("another team", "另一支队伍");
  return t(`The head judge has moved entries between ${runName(run)} and ${other}. Check which team is on the field.`, `裁判长已调换“${runName(run)}”与“${other}”的录入。请核对场上是哪支队伍。`);
}
