// One run as its controls see it. A change goes to the outbox at once, unless it is part of a correction.

import { cells, STARTED_AT, TIME } from "./facts.js";
import { faults, fitted, isEqual } from "./kinds.js";
import { note, noteKeys, setNote } from "./notes.js";
import { record, runView, seenNow } from "./outbox.js";
import { changed, kept } from "./store.js";

/** What a cell holds under today's rules, given what was `entered` there. */
export function valueIn(name, entered) {
  const cell = cells.get(name);
  return (cell?.input ? fitted(cell.kind, entered) : entered) ?? cell?.fallback ?? null;
}

export class Editor {
  constructor(id) {
    this.id = id;
    this.refresh();
  }

  /** `correction` holds changes to a confirmed run. They go as one entry, so the standings never show half of them. */
  refresh() {
    this.run = runView(this.id) ?? this.run;
    this.correction = note(`correction/${this.id}`);
  }

  standing(name, run = this.run) {
    return valueIn(name, run.values[name]);
  }

  value(name) {
    const values = this.correction?.values ?? {};
    return name in values ? valueIn(name, values[name]) : this.standing(name);
  }

  /** Whether a change needs a reason. A panel judge who is still marking needs none. */
  isSettled(name) {
    const { seat, kind } = cells.get(name) ?? {};
    if (name === TIME && this.run.clocked_s !== null) return true;
    return this.run.confirmed && !(seat && faults(kind, this.standing(name)).length);
  }

  isOpen(name) {
    return !kept.meta.state.final && (this.correction ? name !== STARTED_AT : !this.isSettled(name));
  }

  /** Sets a cell to `change(its value)`. `details` are further fields of the entry. */
  async update(name, change, details) {
    if (this.correction) return this.correct({ [name]: change(this.value(name)) });
    return record(this.id, (run) => {
      const value = change(this.standing(name, run));
      return !isEqual(value, this.standing(name, run)) && { values: { [name]: value }, ...details };
    });
  }

  /** Begins a correction, or adds to it. */
  correct(values = {}, details = {}) {
    const before = note(`correction/${this.id}`) ?? { seen: seenNow(), reason: "" };
    setNote(`correction/${this.id}`, { ...before, ...details, values: { ...before.values, ...values } });
    changed();
  }

  endCorrection() {
    for (const key of [`correction/${this.id}`, ...noteKeys(`draft/${this.id}/`)]) setNote(key, null);
    changed();
  }

  /** What a control reads and writes: a cell, or with `partOf` a place in one. */
  slot(name) {
    return {
      run: this.id,
      name,
      path: name,
      hasDefault: cells.get(name).fallback != null,
      get: () => this.value(name),
      update: (change, details) => this.update(name, change, details),
      isOpen: () => this.isOpen(name),
    };
  }
}

function withPart(kind, whole, key, value) {
  if (kind.type === "map") return { ...whole, [key]: value };
  if (kind.type === "record") {
    const given = Object.entries({ ...whole, [key]: value }).filter(([, item]) => item != null);
    return given.length ? Object.fromEntries(given) : null;
  }
  const length = kind.length ?? Math.max(whole?.length ?? 0, key + 1);
  const list = Array.from({ length }, (_, index) => (index === key ? value : (whole?.[index] ?? null)));
  return kind.length && list.every((item) => item === null) ? null : list;
}

/** The place `key` in `slot`, which holds a list, mapping or record of `kind`. */
export const partOf = (slot, kind, key) => ({
  ...slot,
  path: `${slot.path}/${key}`,
  get: () => slot.get()?.[key] ?? null,
  update: (change, details) => slot.update((whole) => withPart(kind, whole, key, change(whole?.[key] ?? null)), details),
});
