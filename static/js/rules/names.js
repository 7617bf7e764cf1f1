// A formula is stored with names and shown with their labels in brackets. This turns one into the other.

import { language, say, t } from "../lib/words.js";
import { state } from "./draft.js";

const TOKEN = /(?<label>[[［【「][^[［【「\]］】」]*[\]］】」]|[[［【「][^[［【「+\-*/(),（），]*)|(?<number>\d+\.?\d*(?:[eE][+-]?\d+)?)|(?<word>[\p{L}_][\p{L}\p{Nd}_]*)|[^]/gu;
const WORD = /[\p{L}\p{N}_]/u;
const KEYWORDS = ["and", "or", "not"];
const FINISHED = { name: "finished", label: { en: "Finished", zh: "完赛" }, group: "inputs", usable: true };

/** By name: its `group`, the `words` that stand for it, and whether it is `gone` or not `usable` in a formula. */
export let names = new Map();
let byWords = new Map();

/** A published row leaves with the measure or the clock that brought it. */
export const isPresent = (row, group) =>
  !row.was || !state.brought || !["inputs", "values"].includes(group) || state.brought.some((each) => each.name === row.name && each.group === group);

export const labelOf = (row) => say(row.label) || row.label?.zh || row.label?.en || t("Unnamed", "未命名");

export function gatherNames() {
  const { draft } = state;
  const brought = new Map((state.brought ?? []).map((each) => [each.name, each]));
  const rows = ["inputs", "values", "each_run", "lines"].flatMap((group) =>
    draft[group].filter((row) => isPresent(row, group)).map((row) => ({ ...row, group, gone: row.removed, usable: brought.get(row.name)?.usable ?? true })),
  );
  // A name that has left must still be told by its label, wherever a formula has it.
  const left = Object.entries(draft.labels ?? {}).map(([name, label]) => ({ name, label, gone: true }));
  [names, byWords] = [new Map(), new Map()];
  for (const each of [...rows, ...brought.values(), FINISHED, ...left]) {
    if (names.has(each.name)) continue;
    const plain = [each.symbol, labelOf(each)].filter(Boolean).join(" ").replace(/[[［【「]/g, "(").replace(/[\]］】」]/g, ")").trim();
    let words = plain;
    for (let n = 2; byWords.has(words); n += 1) words = `${plain} (${n})`;
    names.set(each.name, { ...each, words });
    byWords.set(words, names.get(each.name));
  }
  draft.labels = Object.fromEntries([...names].map(([name, { label }]) => [name, label]));
}

function lookUp(words) {
  const alike = [...names.values()].filter((each) => !each.gone && labelOf(each).toLowerCase() === words.toLowerCase());
  return byWords.get(words) ?? (alike.length === 1 ? alike[0] : undefined);
}

/** The parts of what was typed, each with its place `from` and `to` in the stored `formula`. */
export function read(text) {
  let formula = "";
  const parts = [...text.matchAll(TOKEN)].map((found) => {
    const { label, word } = found.groups;
    const isCall = word && /^\s*[(（]/.test(text.slice(found.index + word.length));
    const isName = Boolean(label) || (Boolean(word) && !isCall && !KEYWORDS.includes(word.toLowerCase()));
    const words = label ? label.replace(/^.|[\]］】」]$/g, "").trim() : word;
    const isClosed = !label || /[\]］】」]$/.test(label);
    const named = isName && isClosed ? ((word && names.get(word)) ?? lookUp(words)) : undefined;
    // Two names side by side must not read as a third.
    if (named && WORD.test(formula.at(-1) ?? "")) formula += " ";
    const from = formula.length;
    formula += named?.name ?? found[0];
    const to = formula.length;
    if (named && WORD.test(text[found.index + found[0].length] ?? "")) formula += " ";
    return { text: found[0], at: found.index, from, to, words, named, isName, isCall };
  });
  return { formula, parts };
}

export const shown = (formula) => read(formula ?? "").parts.map(({ text, named }) => (named ? `[${named.words}]` : text)).join("");

export const uses = (formula, name) => read(formula ?? "").parts.some(({ named }) => named?.name === name);

export function faultOfName({ isName, named, words }) {
  if (named?.gone) return t(`“${words}” has been removed, but is still used here.`, `“${words}”已被删除，但此处仍在使用。`);
  if (isName && !named) return t(`Nothing is called “${words}”. Pick a name from the bar below.`, `没有名为“${words}”的项目。请在下方的名称栏中点选。`);
  return null;
}

/** The server's message, with labels for the names in it. An English word may be a name too, so it counts only in quotes. */
export const withLabels = (message) =>
  message.replace(/(?<=(.?))(?:[A-Za-z_]\w*|(?<=[“、： ])[\p{L}_][\p{L}\p{Nd}_]*)/gu, (word, before) => {
    const isMeant = before === "“" || language === "zh" || /[^A-Za-z]/.test(word);
    return isMeant && names.has(word) ? names.get(word).words : word;
  });
