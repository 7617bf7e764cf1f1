// The tablet's own copy, in IndexedDB: every tap, and the track as last heard. All tabs share it.

import { newId } from "../lib/api.js";
import { HOME } from "./notes.js";

const changes = new EventTarget();
const otherTabs = new BroadcastChannel(HOME);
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

async function run(work) {
  const database = await (connection ??= connect());
  const transaction = database.transaction(["taps", "meta"], work ? "readwrite" : "readonly", { durability: "strict" });
  const [tapStore, metaStore] = [transaction.objectStore("taps"), transaction.objectStore("meta")];
  const [taps, meta] = await Promise.all([result(tapStore.getAll()), result(metaStore.get("meta"))]);
  if (work) {
    work({ taps, meta }, (tap) => {
      tap.place ??= taps.push(tap);
      tapStore.put(tap);
    });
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
    if (work) otherTabs.postMessage(null);
  } catch (error) {
    kept.broken = true;
    throw error;
  } finally {
    changed();
  }
}

otherTabs.onmessage = () => transact();
