// Time that does not depend on the tablet's clock being right.
//
// The monotonic timer cannot jump, but it restarts with the page and may stand still while the tablet sleeps. So time
// is cut into spans, in each of which that timer is unbroken, and every span that hears from the server is pinned to
// the server's clock. Only between two spans that are not both pinned does the tablet's own clock bridge the gap.

import { newId } from "../lib/api.js";
import { note, setNote } from "./notes.js";

const SLACK_MS = 200;
const SLOWEST_PIN_MS = 2000;

let span = newId();
let wall = Date.now();
let monotonic = performance.now();
let wasHidden = document.hidden;
const before = note("clock");
let steady = before ? before.ms + Math.max(0, wall - before.wall) : wall;

/** A stamp of this moment. */
export function now() {
  const [newWall, newMonotonic] = [Date.now(), performance.now()];
  const gap = newWall - wall - (newMonotonic - monotonic);
  // A clock that goes back while the page is in view cannot hide a sleep, so the span goes on.
  if ((wasHidden ? Math.abs(gap) : gap) > SLACK_MS) span = newId();
  // A tablet sleeps with its screen off. While the page is in view, a gap is its clock being set.
  steady += newMonotonic - monotonic + (gap > SLACK_MS && wasHidden ? gap : 0);
  [wall, monotonic, wasHidden] = [newWall, newMonotonic, document.hidden];
  return { span, ms: steady };
}

const offsetOf = (stamp) => stamp.offset ?? note(`span/${stamp.span}`)?.offset;
const lastOffset = () => note("offset") ?? 0;

export const isPinned = (stamp) => offsetOf(stamp) !== undefined;

/** The server's clock read `serverMs` between the stamp `asked` and now. The quickest answer is the most exact. */
export function pin(asked, serverMs) {
  const answered = now();
  const took = answered.ms - asked.ms;
  if (asked.span !== answered.span || took >= (note(`span/${span}`)?.took ?? SLOWEST_PIN_MS)) return;
  const offset = serverMs - (asked.ms + answered.ms) / 2;
  setNote(`span/${span}`, { offset, took });
  setNote("offset", offset);
}

export const stampOfServer = (isoTime) => ({ ms: Date.parse(isoTime) - lastOffset(), offset: lastOffset() });
export const onServerMs = (stamp) => stamp.ms + (offsetOf(stamp) ?? lastOffset());

/** The seconds between two stamps. `sure` is false if they rest on the tablet's own clock. */
export function between(from, to) {
  const pinned = isPinned(from) && isPinned(to);
  const ms = pinned ? onServerMs(to) - onServerMs(from) : to.ms - from.ms;
  return { seconds: Math.max(0, ms / 1000), sure: pinned || from.span === to.span };
}

const remember = () => setNote("clock", { ms: now().ms, wall });
setInterval(remember, 1000);
document.addEventListener("visibilitychange", remember);
addEventListener("pagehide", remember);
