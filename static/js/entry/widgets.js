// The pieces that every control is made of. A widget is `{node, show}`: it is built once, and `show` brings it up to date.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";

export function fill(node, ...children) {
  node.textContent = "";
  node.append(...children);
}

export const lastOf = (list) => list[list.length - 1];

/** An element around widgets, nodes and text. */
export function group(tag, attributes, ...children) {
  const all = children.flat(Infinity).filter(Boolean);
  return { node: el(tag, attributes, all.map((each) => each.node ?? each)), show: () => all.forEach((each) => each.node && each.show()) };
}

/** A node or widget whose properties follow `properties()`. Only changes are set, so a poll disturbs nothing. */
export function live(inner, properties) {
  const node = inner.node ?? inner;
  const show = () => {
    if (inner.node) inner.show();
    for (const [name, value] of Object.entries(properties())) {
      if (name.startsWith("aria-")) node.setAttribute(name, value);
      else if (node[name] !== value) node[name] = value;
    }
  };
  return { node, show };
}

/** Text that is hidden while it is empty. */
export const liveText = (tag, attributes, text) =>
  live(el(tag, attributes), () => {
    const words = text() || "";
    return { textContent: words, hidden: !words };
  });

export const button = (label, onclick, properties, attributes) => live(el("button", { type: "button", onclick, ...attributes }, label), properties);

/** A widget whose children are built again whenever `shape()` changes. */
export function rebuilt(tag, attributes, shape, build) {
  const node = el(tag, attributes);
  let built, inner;
  const show = () => {
    const wanted = shape();
    if (JSON.stringify(wanted) !== built) {
      built = JSON.stringify(wanted);
      inner = group("div", {}, build(wanted));
      fill(node, ...inner.node.childNodes);
    }
    inner.show();
  };
  return { node, show };
}

/** One button for each `[value, label]`. With `clearable`, a second tap takes the choice back. */
export function choices(slot, options, { clearable = false } = {}) {
  const isChosen = (value) => slot.get() !== null && (slot.get() === value || (typeof value !== "string" && Number(slot.get()) === Number(value)));
  const choice = ([value, label]) =>
    button(
      label,
      () => {
        const chosen = clearable && isChosen(value) ? null : value;
        slot.update(() => chosen);
      },
      () => ({ "aria-pressed": isChosen(value), disabled: !slot.isOpen() }),
      { "data-choice": `${slot.path}=${value}` },
    );
  return group("div", { class: "choices" }, options.map(choice));
}

/** Shows a dialog with a way out, and returns it. It is gone once closed. */
export function openDialog(children, ...actions) {
  const back = el("button", { type: "button", onclick: () => dialog.close() }, t("Back", "返回"));
  const dialog = el("dialog", { onclose: () => dialog.remove() }, el("div", { class: "stack" }, children, el("div", { class: "row actions" }, back, actions)));
  document.body.append(dialog);
  // Safari has had dialogs only since 15.4.
  if (!dialog.showModal) Object.assign(dialog, { className: "stand-in", showModal: () => dialog.setAttribute("open", ""), close: () => dialog.remove() });
  dialog.showModal();
  return dialog;
}

/** Asks before something that would lose work. */
export function askFirst(question, answer, act) {
  const onclick = () => {
    dialog.close();
    act();
  };
  const dialog = openDialog(el("h2", {}, question), el("button", { class: "danger", onclick }, answer));
}
