// Numbered readings, with how many are in and their mean.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { partOf } from "./editor.js";
import { numberOf, placeName, within } from "./kinds.js";
import { textField } from "./text-field.js";
import { group, liveText } from "./widgets.js";

export function grid(kind, slot, label) {
  const { unit } = kind.item;
  const cell = (_, index) =>
    group("div", { class: "reading" }, el("span", {}, index + 1), textField({ ...kind.item, unit: "" }, partOf(slot, kind, index), within(label, placeName(kind, index))));
  function summary() {
    const numbers = (slot.get() ?? []).filter((value) => value !== null).map((value) => numberOf(kind.item, value));
    const decimals = Math.min(8, Math.max(2, ...numbers.map((each) => (String(each).split(".")[1] ?? "").length)));
    const mean = numbers.length ? (numbers.reduce((sum, each) => sum + each) / numbers.length).toFixed(decimals) : "—";
    return t(`${numbers.length} of ${kind.length} entered · mean ${mean} ${unit}`, `已录入 ${numbers.length}/${kind.length} · 平均 ${mean} ${kind.item.unit_zh}`);
  }
  return group("div", { class: "stack" }, group("div", { class: "readings" }, Array.from({ length: kind.length }, cell)), liveText("p", { class: "summary" }, summary));
}
