// Sends the outbox in order and polls the track, for as long as the page is open.

import { api } from "../lib/api.js";
import { between, isPinned, now, pin } from "./clock.js";
import { facts } from "./facts.js";
import { atStage, forServer, rewind, runView, takeReceipts, takeState } from "./outbox.js";
import { changed, kept, onChange, transact } from "./store.js";

const PAUSE_MS = 2000;
const BATCH = 50;

/** `trouble` is null, `offline`, `disk_full`, `signed_out` or `forbidden`. */
export const link = { trouble: null };

async function call(route, body, timeoutMs = 10000) {
  const { device, mark } = kept.meta;
  try {
    const answer = await api(facts.urls[route], { json: { device, judge: facts.judge.id, mark, ...body }, timeoutMs });
    // A heartbeat may need no write, so it does not show that there is room again.
    if (link.trouble !== "disk_full" || route !== "heartbeat" || !body.waiting) link.trouble = null;
    return answer;
  } catch (error) {
    if (error.code === "rewound") await rewind(mark);
    // Fetching the page sets a new CSRF cookie.
    else if (error.code === "csrf") await fetch(location.pathname).catch(() => null);
    else if (error.status === 401 || error.code === "other_judge") link.trouble = "signed_out";
    else if (error.code === "disk_full") link.trouble = error.code;
    else link.trouble = error.status === 403 ? "forbidden" : "offline";
    throw error;
  } finally {
    changed();
  }
}

async function poll() {
  const asked = now();
  const { now_ms: serverMs, ...state } = await call("heartbeat", { waiting: atStage("waiting").length, run: runView(Number(location.hash.slice(1)))?.id });
  pin(asked, serverMs);
  await takeState(state);
}

async function send(route, taps, timeoutMs) {
  const sent = await Promise.all(taps.map((tap) => forServer(tap, between(tap.stamp, now()).seconds)));
  try {
    await takeReceipts((await call(route, { [route]: sent }, timeoutMs)).receipts);
  } catch (error) {
    if (error.status !== 400 && error.status !== 413) throw error;
    // One tap that the server cannot read must not hold up those behind it.
    if (taps.length > 1) for (const tap of taps) await send(route, [tap], timeoutMs);
    else await takeReceipts([{ uid: taps[0].uid, outcome: "refused", problems: [{ message: error.message, message_zh: error.message }] }]);
  }
}

const waitingEntries = () => atStage("waiting").filter((tap) => !tap.photo);
const waitingPhotos = () => atStage("waiting").filter((tap) => tap.photo);

async function sendEntries() {
  // An entry's age is only as good as the clock.
  if (!isPinned(now())) await poll();
  while (waitingEntries().length) await send("entries", waitingEntries().slice(0, BATCH));
}

async function sendPhotos() {
  while (waitingPhotos().length) await send("photos", waitingPhotos().slice(0, 1), 120000);
}

/** Runs the steps after each pause, and at once after a new tap. A step that fails has its turn again. */
async function repeat(...steps) {
  let tapsBefore, wake;
  const wakeForNewTap = () => kept.taps.length !== tapsBefore && wake?.();
  onChange(wakeForNewTap);
  for (;;) {
    tapsBefore = kept.taps.length;
    for (const step of steps) await step().catch(() => null);
    await new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, PAUSE_MS);
      wakeForNewTap();
    });
  }
}

/** Photos go by themselves, so that a slow one never delays a score. */
export function keepInStep() {
  repeat(sendEntries, poll);
  repeat(sendPhotos);
  // Nothing tells a page that its storage was cleared.
  repeat(() => (atStage("waiting").length || !window.BroadcastChannel ? transact() : Promise.resolve()));
}
