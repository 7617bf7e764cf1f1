// The rules as they are being edited: see tracks/rule_files/_draft.py. They outlive a reload, and each step can be undone.

import { pageData } from "../lib/dom.js";

export const facts = pageData("editor-facts");

const KEY = `fieldjudge/rules/${facts.key}`;
const MOST_UNDONE = 100;
const listeners = [];
const past = [];
let typingIn = null;

const stored = JSON.parse(localStorage.getItem(KEY));

/** `over` marks the rules that the draft was begun on. `brought` are the names that the server last said come with it. */
export const state = { draft: structuredClone(facts.draft), over: facts.over, brought: null, ...stored };
export const wasResumed = Boolean(stored);

/** `listener(redraw)`: with `redraw`, rows may have come or gone. */
export const onEdit = (listener) => listeners.push(listener);
export const canUndo = () => past.length > 0;
export const forget = () => localStorage.removeItem(KEY);

function tell(redraw) {
  localStorage.setItem(KEY, JSON.stringify({ draft: state.draft, over: state.over }));
  for (const listener of listeners) listener(redraw);
}

/** Typing on in one `field` is one step to undo, and draws nothing anew. */
export function edit(change, field = null) {
  if (!field || field !== typingIn) past.push(JSON.stringify(state.draft));
  if (past.length > MOST_UNDONE) past.shift();
  typingIn = field;
  change(state.draft);
  tell(!field);
}

export function undo() {
  Object.assign(state, { draft: JSON.parse(past.pop()) });
  typingIn = null;
  tell(true);
}

export const replaceDraft = (draft) => edit(() => Object.assign(state, { draft, over: facts.over, brought: null }));

export const hasRounds = (draft) => draft.each_run.length > 0 || Number(draft.runs) > 1;

export function newName(draft) {
  draft.made = (draft.made ?? 0) + 1;
  return `new__${draft.made}`;
}

/** Adds a row, and returns it. */
export function addRow(draft, group, fields) {
  const row = { name: newName(draft), ...fields };
  draft[group].push(row);
  return row;
}

export function addToTotal(draft, row) {
  draft.total = ["", "0"].includes(draft.total?.trim() ?? "") ? row.name : `${draft.total} + ${row.name}`;
}

/** With a second run, the lines and the total become those of each run, and the best run counts. One run undoes that. */
export function setRuns(draft, runs) {
  const inner = (formula) => /^max\((.*)\)$/s.exec(formula ?? "")?.[1];
  if (Number(runs) > 1 && !hasRounds(draft)) {
    const label = { en: "Score of the run", zh: "本轮得分" };
    [draft.each_run, draft.lines] = [draft.lines, []];
    draft.summed = addRow(draft, "each_run", { label, formula: draft.total, signed: true }).name;
    draft.total = `max(${draft.summed})`;
    draft.ties = draft.ties.map(({ formula }) => ({ formula: `max(${formula})` }));
  } else if (Number(runs) === 1 && draft.each_run.length) {
    const summed = draft.each_run.find((row) => row.name === draft.summed && row.name === inner(draft.total));
    if (summed) draft.total = summed.formula;
    [draft.each_run, draft.lines] = [[], [...draft.each_run.filter((row) => row !== summed), ...draft.lines]];
    draft.ties = draft.ties.map(({ formula }) => ({ formula: /^[^()]*$/.test(inner(formula) ?? "(") ? inner(formula) : formula }));
  }
  draft.runs = runs;
}
