// Small things that must outlive a reload and be written at once: half-typed text, stopwatches, an unsent correction.

import { facts } from "./facts.js";

const TRACK = `fieldjudge/${facts.track}/`;
export const HOME = `${TRACK}${facts.judge.id}/`;

export const note = (key) => JSON.parse(localStorage.getItem(HOME + key));

export function setNote(key, value) {
  if (value == null) localStorage.removeItem(HOME + key);
  else localStorage.setItem(HOME + key, JSON.stringify(value));
}

export const noteKeys = (prefix) =>
  Object.keys(localStorage).filter((key) => key.startsWith(HOME + prefix)).map((key) => key.slice(HOME.length));

/** The notes under `key` of the other judges who have used this tablet on this track. */
export const othersNotes = (key) =>
  Object.keys(localStorage)
    .filter((each) => each.startsWith(TRACK) && !each.startsWith(HOME) && each.endsWith(`/${key}`))
    .map((each) => JSON.parse(localStorage.getItem(each)));
