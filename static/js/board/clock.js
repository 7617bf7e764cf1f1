// Times by the server's clock and in the event's zone, whatever this device's own clock says.

import { el } from "../lib/dom.js";
import { clockText } from "../lib/words.js";

const formats = new Map();
let offsetMs = Date.now() - performance.now();

export const serverTime = () => performance.now() + offsetMs;

export function setServerTime(nowMs) {
  offsetMs = nowMs - performance.now();
}

export function timeOfDay(moment, timeZone) {
  if (!formats.has(timeZone)) formats.set(timeZone, new Intl.DateTimeFormat("en-GB", { timeZone, hour: "2-digit", minute: "2-digit" }));
  return formats.get(timeZone).format(new Date(moment));
}

/**
 * The time since a run started. It stops at the limit, in case nobody stops it. Where the judge's stopwatch can
 * pause, the server does not know of the pauses, so this time is marked as rough and runs on for longer.
 */
export function runningClock(row, track) {
  if (!row.started_at) return null;
  const { limit_s, clock_pauses } = track.legend;
  const clock = el("span", {
    class: clock_pauses ? "clock rough" : "clock",
    role: "timer",
    "data-start-ms": Date.parse(row.started_at),
    "data-limit-s": clock_pauses ? 2 * limit_s : limit_s,
  });
  tick(clock);
  return clock;
}

function tick(clock) {
  const seconds = (serverTime() - clock.dataset.startMs) / 1000;
  const limit = Number(clock.dataset.limitS);
  const text = seconds >= limit + 1 ? `${clockText(limit)}+` : clockText(seconds);
  if (clock.textContent !== text) clock.textContent = text;
}

setInterval(() => document.querySelectorAll(".clock").forEach(tick), 250);
