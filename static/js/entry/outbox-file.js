// What is waiting, encrypted, as a file or as text for the desk to load. It all stays in the outbox too.

import { chacha20poly1305 } from "../../vendor/noble/chacha.js";
import { el } from "../lib/dom.js";
import { now, onServerMs } from "./clock.js";
import { facts } from "./facts.js";
import { atStage, forServer } from "./outbox.js";
import { kept } from "./store.js";

// In Base64 this stays under the server's limit of 16 MB for one request.
const MOST_PHOTO_BYTES = 10 * 2 ** 20;

const encode = (value) => new TextEncoder().encode(JSON.stringify(value));

/** The parts of the file that judging/entry/outbox_file.py reads, and how many photos are not in it. */
async function packed(photoBytes) {
  const savedMs = Math.round(onServerMs(now()));
  const pack = (tap) => forServer(tap, Math.max(0, savedMs - onServerMs(tap.stamp)) / 1000);
  const waiting = atStage("waiting").filter((tap) => tap.photo);
  let bytes = 0;
  const fitting = waiting.filter((tap) => (bytes += tap.photo.jpeg.size) <= photoBytes);
  // A photo that the browser can no longer read must not keep the scores in.
  const photos = (await Promise.all(fitting.map((tap) => pack(tap).catch(() => null)))).filter(Boolean);
  const entries = await Promise.all(atStage("waiting").filter((tap) => !tap.photo).map(pack));

  const label = encode({ fieldjudge_outbox: 1, track: facts.track, judge: facts.judge.id });
  const key = Uint8Array.from(facts.judge.key.match(/../g), (pair) => parseInt(pair, 16));
  const nonce = crypto.getRandomValues(new Uint8Array(12));
  const encrypted = chacha20poly1305(key, nonce, label).encrypt(encode({ device: kept.meta.device, saved_ms: savedMs, entries, photos }));
  return { parts: [label, Uint8Array.of(10), nonce, encrypted], photosLeft: waiting.length - photos.length };
}

/** Returns how many photos did not fit. No browser tells a page whether its download was saved. */
export async function saveOutbox() {
  const { parts, photosLeft } = await packed(MOST_PHOTO_BYTES);
  const file = new Blob(parts, { type: "application/octet-stream" });
  el("a", { href: URL.createObjectURL(file), download: `${facts.title} ${facts.judge.name}.outbox` }).click();
  return photosLeft;
}

/** The same without photos, in Base64. */
export async function outboxText() {
  const { parts, photosLeft } = await packed(0);
  return { text: btoa(parts.map((part) => Array.from(part, (byte) => String.fromCharCode(byte)).join("")).join("")), photosLeft };
}
