// Small things that must outlive a reload and be written at once: half-typed text, stopwatches, an unsent correction.

import { facts, isTrial } from "./facts.js";

const TRACK = `fieldjudge/${facts.track}/`;
export const HOME = `${TRACK}${facts.judge.id}/`;

const shelf = isTrial ? {} : localStorage;

export const note = (key) => JSON.parse(shelf[HOME + key] ?? null);

export function setNote(key, value) {
  if (value == null) delete shelf[HOME + key];
  else shelf[HOME + key] = JSON.stringify(value);
}

export const noteKeys = (prefix) =>
  Object.keys(shelf).filter((key) => key.startsWith(HOME + prefix)).map((key) => key.slice(HOME.length));

/** The notes under `key` of the other judges who have used this tablet on this track. */
export const othersNotes = (key) =>
  Object.keys(shelf)
    .filter((each) => each.startsWith(TRACK) && !each.startsWith(HOME) && each.endsWith(`/${key}`))
    .map((each) => JSON.parse(shelf[each]));
