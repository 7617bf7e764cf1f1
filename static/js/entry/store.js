// The tablet's own copy, in IndexedDB: every tap, and the track as last heard. All tabs share it.

import { newId } from "../lib/api.js";
import { isTrial } from "./facts.js";
import { HOME } from "./notes.js";

const changes = document.createDocumentFragment();
// Without it, another tab's taps show at the next look at the store.
const otherTabs = !isTrial && window.BroadcastChannel ? new BroadcastChannel(HOME) : null;
let connection;

/** As of the last transaction. `meta` holds `device`, `state`, and `mark`: the latest ledger record known here. */
export const kept = { taps: [], meta: {}, broken: false };

export const onChange = (listener) => changes.addEventListener("change", listener);
export const changed = () => changes.dispatchEvent(new Event("change"));

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

function connect() {
  const request = indexedDB.open(HOME);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("taps", { keyPath: "place" });
    request.result.createObjectStore("meta").put({ device: newId() }, "meta");
  };
  return result(request);
}

function place(tap, taps) {
  if (tap.place === undefined) tap.place = taps.push(tap);
}

/** The browser has emptied its storage under the open page, which still remembers all of it. */
function putBack({ taps, meta }, save) {
  // A tab that was opened since has a name of its own with the server.
  if (!meta.state) Object.assign(meta, kept.meta);
  const there = new Set(taps.map(({ uid }) => uid));
  for (const tap of kept.taps) if (!there.has(tap.uid)) save({ ...tap, place: undefined });
}

async function run(work) {
  if (isTrial) return work?.(kept, (tap) => place(tap, kept.taps));
  connection = connection ?? connect();
  const database = await connection;
  const transaction = database.transaction(["taps", "meta"], work ? "readwrite" : "readonly", { durability: "strict" });
  const [tapStore, metaStore] = [transaction.objectStore("taps"), transaction.objectStore("meta")];
  const [taps, meta] = await Promise.all([result(tapStore.getAll()), result(metaStore.get("meta"))]);
  const wasCleared = kept.meta.device && kept.meta.device !== meta.device;
  if (wasCleared && !work) return run(() => null);
  if (work) {
    const save = (tap) => {
      place(tap, taps);
      tapStore.put(tap);
    };
    if (wasCleared) putBack({ taps, meta }, save);
    work({ taps, meta }, save);
    metaStore.put(meta, "meta");
  }
  await result(transaction);
  Object.assign(kept, { taps, meta });
}

/** Runs `work({taps, meta}, save)` in one transaction. It may change `meta`, and `save` new or changed taps. */
export async function transact(work) {
  try {
    // Safari closes the connection of a page that was in the background.
    await run(work).catch(() => {
      connection = null;
      return run(work);
    });
    if (work) otherTabs?.postMessage(null);
  } catch (error) {
    if (work) kept.broken = true;
    throw error;
  } finally {
    changed();
  }
}

if (otherTabs) otherTabs.onmessage = () => transact();
