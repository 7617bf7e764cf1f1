// The mask, the samples and the unsure ground, with every step that can be undone. The last step outlives a reload.

import { fromRuns, toRuns } from "./grid.js";

const MOST_STEPS = 100;
const LAYERS = ["tilled", "samples", "unsure"];

export class Painting {
  /** `first` has the runs of each layer as the server gave them. */
  constructor(first, size, draftKey) {
    Object.assign(this, { size, draftKey, steps: [first], at: 0 });
    try {
      const draft = JSON.parse(localStorage.getItem(draftKey));
      if (draft) this.at = this.steps.push(draft) - 1;
    } catch (error) {
      // With no storage, the painting lasts as long as the page.
    }
    this.restore();
  }

  get runs() {
    return this.steps[this.at];
  }

  /** Drops what was painted since the last step. */
  restore() {
    for (const layer of LAYERS) this[layer] = fromRuns(this.runs[layer], this.size);
  }

  /** Makes a step of what was painted, or of the `given` runs. */
  commit(given = {}) {
    const step = {};
    for (const layer of LAYERS) step[layer] = given[layer] || toRuns(this[layer]);
    if (JSON.stringify(step) === JSON.stringify(this.runs)) return;
    this.steps = [...this.steps.slice(0, this.at + 1), step];
    if (this.steps.length > MOST_STEPS) this.steps.splice(1, 1);
    this.go(this.steps.length - 1 - this.at);
  }

  canGo(by) {
    return this.steps[this.at + by] !== undefined;
  }

  go(by) {
    if (!this.canGo(by)) return;
    this.at += by;
    this.restore();
    try {
      if (this.at) localStorage.setItem(this.draftKey, JSON.stringify(this.runs));
      else localStorage.removeItem(this.draftKey);
    } catch (error) {
      // As above.
    }
  }
}
