// The life of a tap: `waiting`, then `saved`, `disputed` or `failed` by its receipt. None is ever deleted.

import { newId } from "../lib/api.js";
import { now } from "./clock.js";
import { kept, transact } from "./store.js";

export const atStage = (stage, taps = kept.taps) => taps.filter((tap) => tap.stage === stage);
export const seenNow = ({ meta } = kept) => ({ seen: meta.state.seq, seen_hash: meta.state.hash });
const isAccepted = (tap) => tap.stage === "saved" || tap.stage === "disputed";

/** A run as the server last gave it, with this tablet's newer taps on top. Undefined if it no longer counts. */
export function runView(id, { taps, meta } = kept) {
  const run = meta.state?.runs.find((each) => each.id === id);
  if (!run) return undefined;
  const newer = taps.filter((tap) => tap.run === id && (tap.stage === "waiting" || (isAccepted(tap) && tap.seq > meta.state.seq)));
  const values = Object.assign({}, run.values, run.own, ...newer.map((tap) => tap.values));
  const unsentLots = Object.fromEntries(Object.entries(run.drawn).filter(([name]) => values[name] == null));
  return { ...run, values: { ...values, ...unsentLots }, unsentLots, confirmed: run.confirmed || newer.some((tap) => tap.confirm) };
}

/** Adds the tap that `make(run)` gives, if any. The run is read in the same transaction, so two tabs lose no count. */
export function record(id, make) {
  const stamp = now();
  const shown = runView(id);
  return transact((stored, save) => {
    const run = runView(id, stored) ?? shown;
    const tap = make(run);
    if (!tap) return;
    const add = (details) => save({ uid: newId(), run: id, team: run.team, round: run.round, stage: "waiting", stamp, ...seenNow(stored), ...details });
    // The lots enter the ledger as this judge saw them.
    if (Object.keys(run.unsentLots).length && (!run.confirmed || tap.reason)) add({ values: run.unsentLots, reason: tap.reason });
    for (const earlier of tap.confirm ? atStage("failed", stored.taps) : []) {
      if (earlier.run === id && earlier.confirm && !earlier.reason) save(Object.assign(earlier, { stage: "aside" }));
    }
    add(tap);
  });
}

function advanceMark(meta, { seq, hash }) {
  if (seq > (meta.mark?.seq ?? 0)) meta.mark = { seq, hash };
}

export const takeReceipts = (receipts) =>
  transact(({ taps, meta }, save) => {
    for (const { uid, outcome, seq, hash, problems } of receipts) {
      const tap = atStage("waiting", taps).find((each) => each.uid === uid);
      if (tap) save(Object.assign(tap, { stage: outcome === "refused" ? "failed" : outcome, seq, problems }));
      advanceMark(meta, { seq, hash });
    }
  });

export async function takeState(state) {
  if (JSON.stringify(state) === JSON.stringify(kept.meta.state)) return;
  await transact(({ meta }) => {
    // Another tab's later answer may have come first.
    if (state.seq >= (meta.state?.seq ?? 0)) meta.state = state;
    advanceMark(meta, state);
  });
}

/** The server has lost `mark` to a restore. All that it once accepted waits again; it knows what it still has. */
export const rewind = (mark) =>
  transact(({ taps, meta }, save) => {
    if (meta.mark?.hash !== mark.hash) return;
    Object.assign(meta, { mark: null, state: { ...meta.state, seq: 0, hash: "" } });
    for (const tap of taps.filter(isAccepted)) save(Object.assign(tap, { stage: "waiting" }));
  });

/** Takes a failed tap off the list. With `again`, a copy waits to be sent. */
export const setAside = (failed, { again = false } = {}) =>
  transact(({ taps }, save) => {
    const tap = atStage("failed", taps).find((each) => each.uid === failed.uid);
    if (!tap) return;
    save(Object.assign(tap, { stage: "aside" }));
    // An entry that the ledger has refused keeps that answer under its id.
    if (again) save({ ...tap, place: undefined, uid: newId(), stage: "waiting" });
  });

/** A tap as the server reads it. */
export async function forServer({ uid, run, team, round, seen, seen_hash, values, counted, confirm, reason, photo }, ageS) {
  const common = { uid, run, team, round, seen, seen_hash };
  if (!photo) return { ...common, values, counted, confirm, reason, age_s: ageS };
  const reader = new FileReader();
  await new Promise((resolve, reject) => Object.assign(reader, { onload: resolve, onerror: reject }).readAsDataURL(photo.jpeg));
  return { ...common, name: photo.name, place: photo.place, jpeg: reader.result.split(",")[1] };
}
