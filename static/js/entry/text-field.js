// A typed value. Every keystroke is kept on the tablet; the value goes to the outbox once it is possible and left.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { asSent, cleanText, doubts, durationWords, faults, isEqual, isNumeric, numberOf } from "./kinds.js";
import { note, setNote } from "./notes.js";
import { runView, seenNow } from "./outbox.js";
import { changed } from "./store.js";
import { group, live, liveText } from "./widgets.js";

const commits = new WeakMap();
const fieldsIn = (root) => [...root.querySelectorAll("input")].filter((input) => commits.has(input));

/** Records what is typed under `root`, since a tap on a button does not always end the typing. Returns what cannot be. */
export async function finishTyping(root) {
  const fields = fieldsIn(root);
  const found = await Promise.all(fields.map((input) => commits.get(input)()));
  return fields.map((input, index) => ({ input, fault: found[index] })).filter(({ fault }) => fault);
}

function moveOn(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  const fields = fieldsIn(event.target.closest("section"));
  const next = fields[fields.indexOf(event.target) + 1];
  if (next) next.focus();
  else event.target.blur();
}

export function textField(kind, slot, label) {
  const key = `draft/${slot.run}/${slot.path}`;
  const faultOf = (draft) => (draft && cleanText(draft.text) ? faults(kind, cleanText(draft.text))[0] : undefined);

  let underWay = null;

  async function enter(draft) {
    // If another tablet changed the value or confirmed the run during the typing, or it was moved, this judge has not seen that.
    const wasMoved = runView(slot.run)?.moved?.seq > draft.seen.seen;
    const seen = isEqual(slot.get(), draft.over) && slot.isOpen() && !wasMoved ? {} : draft.seen;
    await slot.update(() => asSent(kind, cleanText(draft.text)) || null, seen);
    if (note(key)?.text === draft.text) setNote(key, null);
  }

  async function commit() {
    const draft = note(key);
    const fault = faultOf(draft);
    if (draft && !fault) {
      // Entering the same text twice would undo a tap that came in between.
      if (underWay?.text !== draft.text) underWay = { text: draft.text, done: enter(draft).finally(() => (underWay = null)) };
      await underWay.done;
    }
    // Not at once: the page may be in the middle of leaving this run.
    if (draft) await Promise.resolve().then(changed);
    return fault;
  }

  function keepDraft() {
    setNote(key, { over: slot.get(), seen: seenNow(), ...note(key), text: input.value });
    changed();
  }

  // A number pad has neither a minus nor a colon.
  const hasPad = isNumeric(kind) && kind.type !== "duration" && (kind.least ?? -1) >= 0;
  const input = el("input", {
    "aria-label": label,
    "data-cell": slot.path,
    autocomplete: "off",
    enterkeyhint: "next",
    inputmode: hasPad && (kind.type === "count" ? "numeric" : "decimal"),
    placeholder: kind.type === "duration" && t("seconds or m:ss", "秒数或 分:秒"),
    oninput: keepDraft,
    onblur: commit,
    onkeydown: moveOn,
  });
  commits.set(input, commit);

  const fault = () => input.getRootNode().activeElement !== input && faultOf(note(key));
  const isClock = () => /[:：]/.test(input.value);
  const inWords = () => numberOf(kind, input.value) >= (isClock() ? 0 : 60) && `= ${durationWords(numberOf(kind, input.value))}`;
  const unit = () => !(kind.type === "duration" && isClock()) && t(kind.unit, kind.unit_zh);
  const box = live(input, () => ({
    value: note(key)?.text ?? String(slot.get() ?? ""),
    disabled: !slot.isOpen() && !note(key),
    className: note(key) ? "draft" : "",
    "aria-invalid": Boolean(fault()),
  }));
  return group(
    "div",
    { class: "typed" },
    group("div", { class: "with-unit" }, box, kind.unit && liveText("span", {}, unit), kind.type === "duration" && liveText("span", {}, inWords)),
    liveText("p", { class: "error", role: "alert" }, fault),
    liveText("p", { class: "doubt" }, () => !note(key) && doubts(kind, slot.get())[0]),
  );
}
