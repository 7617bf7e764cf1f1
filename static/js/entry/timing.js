// Adds up what a stopwatch timed, and corrects a reading once the server's clock shows that the tablet's had jumped.

import { newId } from "../lib/api.js";
import { between, now } from "./clock.js";
import { cells } from "./facts.js";
import { note, noteKeys, setNote } from "./notes.js";
import { record, runView } from "./outbox.js";

const TOLERANCE_S = 1;
const CHECKED = "秒表已按服务器时钟校正。 The stopwatch was checked against the server's clock.";

/** `laps` are `[from, to]` stamps; the last has no `to` while it runs. */
export function elapsed(laps) {
  const parts = laps.map(([from, to]) => between(from, to ?? now()));
  return { seconds: parts.reduce((sum, part) => sum + part.seconds, 0), sure: parts.every((part) => part.sure) };
}

const inTenths = (seconds) => (Math.max(1, Math.floor(seconds * 10)) / 10).toFixed(1);

/** The value to enter in `slot` for `laps`, which have all ended. */
export function reading(slot, laps) {
  const { seconds, sure } = elapsed(laps);
  if (!sure) setNote(`unsure/${slot.run}/${newId()}`, { run: slot.run, name: slot.name, laps, text: inTenths(seconds) });
  return inTenths(seconds);
}

/** The cells of a run that still hold a reading which rests on the tablet's own clock. */
export const unsureCells = (run) =>
  noteKeys(`unsure/${run.id}/`).map(note).filter(({ name, text }) => cells.has(name) && [run.values[name]].flat().includes(text)).map(({ name }) => name);

export function recheckReadings() {
  for (const key of noteKeys("unsure/")) {
    const { run, name, laps, text } = note(key);
    const { seconds, sure } = elapsed(laps);
    const isOut = Math.abs(seconds - text) >= TOLERANCE_S;
    if (sure) setNote(key, null);
    // One lap that can never be checked must not hold back the correction of another.
    else if (isOut) setNote(key, { run, name, laps, text: inTenths(seconds) });
    if (!isOut || !runView(run)) continue;
    const mend = (value) => (value === text ? inTenths(seconds) : value);
    record(run, ({ values: { [name]: value } }) => {
      const mended = Array.isArray(value) ? value.map(mend) : mend(value);
      return [value].flat().includes(text) && { values: { [name]: mended }, reason: CHECKED };
    });
  }
}
