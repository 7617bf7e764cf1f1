// What ties a stick's time to its contents before they are copied. judging/desk/fingerprints.py is the other half.

import { Sha256 } from "../lib/sha256.js";
import { readBytes } from "../lib/upload.js";

const WHOLE_BYTES = 2 ** 25;
const SAMPLES = 64;
const SAMPLE_BYTES = 2 ** 16;

export async function fingerprint(file) {
  const hash = new Sha256();
  if (file.size <= WHOLE_BYTES) {
    hash.update(await readBytes(file, 0, file.size));
  } else {
    for (let sample = 0; sample < SAMPLES; sample++) {
      const start = Math.floor((sample * (file.size - SAMPLE_BYTES)) / (SAMPLES - 1));
      hash.update(await readBytes(file, start, start + SAMPLE_BYTES));
    }
  }
  return hash.hex();
}
