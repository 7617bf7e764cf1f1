// Saves what is waiting as a sealed file, for the desk to load. It all stays in the outbox too.

import { el } from "../lib/dom.js";
import { now, onServerMs } from "./clock.js";
import { facts } from "./facts.js";
import { atStage, forServer } from "./outbox.js";
import { seal } from "./seal.js";
import { kept } from "./store.js";

// In Base64 this stays under the server's limit of 16 MB for one request.
const MOST_PHOTO_BYTES = 10 * 2 ** 20;

const encode = (value) => new TextEncoder().encode(JSON.stringify(value));

/** Returns how many photos did not fit. */
export async function saveOutbox() {
  const savedMs = Math.round(onServerMs(now()));
  const pack = (taps) => Promise.all(taps.map((tap) => forServer(tap, Math.max(0, savedMs - onServerMs(tap.stamp)) / 1000)));
  const photos = atStage("waiting").filter((tap) => tap.photo);
  let bytes = 0;
  const fitting = photos.filter((tap) => (bytes += tap.photo.jpeg.size) <= MOST_PHOTO_BYTES);
  const entries = await pack(atStage("waiting").filter((tap) => !tap.photo));
  const contents = { device: kept.meta.device, saved_ms: savedMs, entries, photos: await pack(fitting) };

  const label = encode({ fieldjudge_outbox: 1, track: facts.track, judge: facts.judge.id });
  const key = Uint8Array.from(facts.judge.key.match(/../g), (pair) => parseInt(pair, 16));
  const file = new Blob([label, "\n", ...seal(key, label, encode(contents))], { type: "application/octet-stream" });
  el("a", { href: URL.createObjectURL(file), download: `${facts.title} ${facts.judge.name}.outbox` }).click();
  return photos.length - fitting.length;
}
