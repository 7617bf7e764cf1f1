// The plain control for every kind of value, so that any rulebook can be entered.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { partOf } from "./editor.js";
import { cleanText, placeName, within } from "./kinds.js";
import { note, noteKeys, setNote } from "./notes.js";
import { finishTyping, textField } from "./text-field.js";
import { button, choices, group, rebuilt } from "./widgets.js";

/** `single(kind, slot, label)` makes the control for each single value. */
export function field(kind, slot, label, single = plainField) {
  const part = (partKind, key, name) =>
    group("div", { class: "part" }, el("span", { class: "part-name" }, name), field(partKind, partOf(slot, kind, key), within(label, name), single));
  if (kind.type === "record") return group("div", { class: "parts" }, kind.parts.map((each) => part(each.kind, each.name, say(each.label))));
  if (kind.type === "map") return mapping(kind, slot, label, part);
  if (kind.type !== "list") return single(kind, slot, label);
  const place = (index) => part(kind.item, index, placeName(kind, index));
  return kind.length ? group("div", { class: "parts" }, Array.from({ length: kind.length }, (_, index) => place(index))) : openList(kind, slot, place);
}

function plainField(kind, slot, label) {
  if (kind.type === "choice") return choices(slot, kind.options.map(({ key, label: words }) => [key, say(words)]), { clearable: true });
  if (kind.type !== "flag") return textField(kind, slot, label);
  return choices(slot, [[true, t("Yes", "是")], [false, t("No", "否")]], { clearable: true });
}

/** A row of a list or a mapping that can be taken out. */
function removable(slot, row, key, without) {
  async function remove(event) {
    await finishTyping(event.target.closest("section"));
    await slot.update(without);
    // Text that could not be recorded moves up with its row.
    const prefix = `draft/${slot.run}/${slot.path}/`;
    const drafts = noteKeys(prefix).map((name) => [name.slice(prefix.length).split("/"), note(name)]);
    for (const [path] of drafts) setNote(prefix + path.join("/"), null);
    for (const [[place, ...rest], draft] of drafts.filter(([[first]]) => first !== String(key))) {
      setNote(prefix + [typeof key === "number" && place > key ? place - 1 : place, ...rest].join("/"), draft);
    }
  }
  return group("div", { class: "removable" }, row, button(t("Remove", "删除"), remove, () => ({ disabled: !slot.isOpen() })));
}

const addButton = (slot, onclick, isFull = () => false) =>
  button(t("+ Add", "+ 添加"), onclick, () => ({ disabled: !slot.isOpen() || isFull() }), { "data-add": slot.path });

function openList(kind, slot, place) {
  const length = () => slot.get()?.length ?? 0;
  const without = (index) => (list) => (list?.length > 1 || slot.hasDefault ? list.filter((_, at) => at !== index) : null);
  const rows = (count) => Array.from({ length: count }, (_, index) => removable(slot, place(index), index, without(index)));
  const add = () => slot.update((list) => [...(list ?? []), null]);
  return group("div", { class: "stack" }, rebuilt("div", { class: "stack rows" }, length, rows), addButton(slot, add, () => length() >= kind.most));
}

function mapping(kind, slot, label, part) {
  const without = (name) => (map) => Object.fromEntries(Object.entries(map ?? {}).filter(([key]) => key !== name));
  const rows = (names) => names.map((name) => removable(slot, part(kind.item, name, name), name, without(name)));
  const newName = el("input", { "aria-label": within(label, t("new name", "新名称")), "data-name": slot.path, placeholder: t("Name", "名称") });
  async function add() {
    const name = cleanText(newName.value);
    if (name) await slot.update((map) => ({ [name]: null, ...map }));
    newName.value = "";
  }
  const names = () => Object.keys(slot.get() ?? {}).sort();
  return group("div", { class: "stack" }, rebuilt("div", { class: "stack rows" }, names, rows), group("div", { class: "row" }, newName, addButton(slot, add)));
}
