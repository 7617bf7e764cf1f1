// SHA-256, fed piece by piece. `crypto.subtle` does not exist on plain HTTP, and cannot stream.

import { sha256 } from "../../vendor/noble/sha256.js";

export class Sha256 {
  constructor() {
    this.length = 0;
    this.state = sha256.create();
  }

  update(bytes) {
    this.length += bytes.length;
    this.state.update(bytes);
  }

  /** The hash so far. More may be added afterwards. */
  hex() {
    return Array.from(this.state.clone().digest(), (byte) => byte.toString(16).padStart(2, "0")).join("");
  }
}
