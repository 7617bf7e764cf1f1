// SHA-256 (FIPS 180-4), fed piece by piece. `crypto.subtle` does not exist on plain HTTP, and cannot stream.

const PRIMES = [];
for (let n = 2; PRIMES.length < 64; n++) if (PRIMES.every((prime) => n % prime)) PRIMES.push(n);
const fraction = (root) => (root % 1) * 2 ** 32;
const START = Int32Array.from(PRIMES.slice(0, 8), (prime) => fraction(Math.sqrt(prime)));
const ROUND = Int32Array.from(PRIMES, (prime) => fraction(Math.cbrt(prime)));
const words = new Int32Array(64);
const turn = (word, by) => (word >>> by) | (word << (32 - by));

/** Folds the whole 64-byte blocks of `bytes` into `state`. */
function fold(state, bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + 64 <= bytes.length; at += 64) {
    for (let i = 0; i < 16; i++) words[i] = view.getInt32(at + 4 * i);
    for (let i = 16; i < 64; i++) {
      const far = words[i - 15], near = words[i - 2];
      const mixed = ((turn(far, 7) ^ turn(far, 18) ^ (far >>> 3)) + (turn(near, 17) ^ turn(near, 19) ^ (near >>> 10))) | 0;
      words[i] = words[i - 16] + words[i - 7] + mixed;
    }
    let a = state[0], b = state[1], c = state[2], d = state[3], e = state[4], f = state[5], g = state[6], h = state[7];
    for (let i = 0; i < 64; i++) {
      const first = (h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + (g ^ (e & (f ^ g))) + ROUND[i] + words[i]) | 0;
      const second = ((turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) | (c & (a | b)))) | 0;
      h = g; g = f; f = e; e = (d + first) | 0;
      d = c; c = b; b = a; a = (first + second) | 0;
    }
    state[0] += a; state[1] += b; state[2] += c; state[3] += d;
    state[4] += e; state[5] += f; state[6] += g; state[7] += h;
  }
}

export class Sha256 {
  length = 0;
  #state = START.slice();
  #rest = new Uint8Array(0);

  update(bytes) {
    this.length += bytes.length;
    if (this.#rest.length) {
      const joined = new Uint8Array(this.#rest.length + bytes.length);
      joined.set(this.#rest);
      joined.set(bytes, this.#rest.length);
      bytes = joined;
    }
    fold(this.#state, bytes);
    this.#rest = bytes.slice(bytes.length - (bytes.length % 64));
  }

  /** The hash so far. More may be added afterwards. */
  hex() {
    const last = new Uint8Array(this.#rest.length < 56 ? 64 : 128);
    last.set(this.#rest);
    last[this.#rest.length] = 0x80;
    const view = new DataView(last.buffer);
    view.setUint32(last.length - 8, this.length / 2 ** 29);
    view.setUint32(last.length - 4, this.length * 8);
    const state = this.#state.slice();
    fold(state, last);
    return Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
  }
}
