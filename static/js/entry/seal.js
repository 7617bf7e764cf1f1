// ChaCha20-Poly1305, as in RFC 8439. `crypto.subtle` does not exist on plain HTTP.

const CONSTANTS = new TextEncoder().encode("expand 32-byte k");
const QUARTERS = [
  [0, 4, 8, 12], [1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, 15],
  [0, 5, 10, 15], [1, 6, 11, 12], [2, 7, 8, 13], [3, 4, 9, 14],
];

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const words = (bytes) => Array.from({ length: bytes.length / 4 }, (_, n) => viewOf(bytes).getUint32(4 * n, true));
const read128 = (view, at) => view.getBigUint64(at, true) | (view.getBigUint64(at + 8, true) << 64n);

function mix(x, sum, addend, target, turn) {
  x[sum] += x[addend];
  const word = x[target] ^ x[sum];
  x[target] = (word << turn) | (word >>> (32 - turn));
}

/** The first `length` bytes of the key stream, from block 0. */
function keyStream(key, nonce, length) {
  const start = Uint32Array.from([...words(CONSTANTS), ...words(key), 0, ...words(nonce)]);
  const stream = new DataView(new ArrayBuffer(Math.ceil(length / 64) * 64));
  const x = new Uint32Array(16);
  for (let at = 0; at < length; at += 64, start[12]++) {
    x.set(start);
    for (let round = 0; round < 10; round++) {
      for (const [a, b, c, d] of QUARTERS) {
        mix(x, a, b, d, 16);
        mix(x, c, d, b, 12);
        mix(x, a, b, d, 8);
        mix(x, c, d, b, 7);
      }
    }
    for (let n = 0; n < 16; n++) stream.setUint32(at + 4 * n, x[n] + start[n], true);
  }
  return new Uint8Array(stream.buffer);
}

function tag(oneTimeKey, label, cipher) {
  const padded = (bytes) => Math.ceil(bytes.length / 16) * 16;
  const message = new Uint8Array(padded(label) + padded(cipher) + 16);
  const view = viewOf(message);
  message.set(label);
  message.set(cipher, padded(label));
  view.setBigUint64(message.length - 16, BigInt(label.length), true);
  view.setBigUint64(message.length - 8, BigInt(cipher.length), true);
  const r = read128(viewOf(oneTimeKey), 0) & 0x0ffffffc0ffffffc0ffffffc0fffffffn;
  const prime = (1n << 130n) - 5n;
  let sum = 0n;
  for (let at = 0; at < message.length; at += 16) sum = ((sum + read128(view, at) + (1n << 128n)) * r) % prime;
  sum += read128(viewOf(oneTimeKey), 16);
  return Uint8Array.from({ length: 16 }, (_, n) => Number((sum >> BigInt(8 * n)) & 255n));
}

/** The nonce, the cipher text and the tag. `label` stays readable, but cannot be changed. All are bytes. */
export function seal(key, label, plain) {
  const nonce = crypto.getRandomValues(new Uint8Array(12));
  const stream = keyStream(key, nonce, 64 + plain.length);
  const cipher = plain.map((byte, at) => byte ^ stream[64 + at]);
  return [nonce, cipher, tag(stream, label, cipher)];
}
