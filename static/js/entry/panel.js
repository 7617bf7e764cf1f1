// A panel's marks. A seated judge's page holds only that seat's; the head judge's holds them all.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { facts, runName, seatName } from "./facts.js";
import { field } from "./fields.js";
import { faults, isNumeric, placeName, valueText } from "./kinds.js";
import { textField } from "./text-field.js";
import { choices, group, liveText, rebuilt } from "./widgets.js";

function graded(grades) {
  return (kind, slot, label) => {
    const band = ({ label: name, least, most }) => {
      const marks = Array.from({ length: most - least + 1 }, (_, n) => [least + n, String(least + n)]);
      return group("div", { class: "grade" }, choices(slot, marks, { clearable: true }), el("span", {}, say(name)));
    };
    return group("div", { class: "grades" }, grades.map(band), textField(kind, slot, label));
  };
}

function marking(editor, input, seat) {
  const slot = editor.slot(`${input.name}.${seat}`);
  const label = `${say(input.label)} · ${seatName(input, seat)}`;
  const control = field(input.kind.item, slot, label, input.grades.length ? graded(input.grades) : undefined);
  if (facts.judge.decides) {
    const summary = t(`Enter the marks of ${seatName(input, seat)}`, `代录 ${seatName(input, seat)}的评分`);
    return group("details", { class: "marking" }, el("summary", {}, summary), control);
  }
  const done = () => !faults(input.kind.item, slot.get()).length && t(`You have marked ${runName(editor.run)}.`, `您已为“${runName(editor.run)}”评分。`);
  return group("div", { class: "marking stack" }, control, liveText("p", { class: "notice good" }, done));
}

/** Who has marked, and for the head judge the marks, with those that do not count struck out. */
function overview(editor, input) {
  const seats = Array.from({ length: input.kind.length }, (_, index) => index + 1);
  const cellOf = (seat) => `${input.name}.${seat}`;
  const shape = () => ({
    marked: seats.map((seat) => editor.run.marked.includes(cellOf(seat)) || !faults(input.kind.item, editor.standing(cellOf(seat))).length),
    marks: facts.judge.decides && seats.map((seat) => [editor.standing(cellOf(seat))].flat()),
    dropped: editor.run.dropped[input.name] ?? [],
  });
  return rebuilt("div", { class: "scroll" }, shape, ({ marked, marks, dropped }) => {
    const badge = (seat) =>
      el("span", { class: `badge ${marked[seat - 1] ? "good" : "warn"}` }, `${seatName(input, seat)} · ${marked[seat - 1] ? t("marked", "已评分") : t("missing", "未评分")}`);
    if (!marks) return el("div", { class: "row" }, seats.map(badge));
    const { item } = input.kind;
    const elements = item.type === "list" ? Array.from({ length: item.length }, (_, index) => placeName(item, index)) : [t("Mark", "评分")];
    const mark = (judge, element) => {
      const isDropped = dropped.some(([who, what]) => who === judge && what === element);
      return el("td", {}, el(isDropped ? "del" : "span", {}, item.type === "list" || isNumeric(item) ? (marks[judge][element] ?? "—") : valueText(item, marks[judge][element])));
    };
    const rows = seats.map((seat) => el("tr", {}, el("th", { scope: "row" }, badge(seat)), elements.map((_, element) => mark(seat - 1, element))));
    return [
      el("table", { class: "marks" }, el("thead", {}, el("tr", {}, el("td"), elements.map((name) => el("th", { scope: "col" }, name)))), el("tbody", {}, rows)),
      dropped.length > 0 && el("p", { class: "hint" }, t("Marks that are struck out are dropped.", "划去的评分不计入成绩。")),
    ];
  });
}

export function panel(editor, input) {
  const unseated = !input.seats.length && el("p", { class: "hint" }, t("The panel's judges enter these, each on their own tablet.", "此项由评分席的裁判员在各自的平板上录入。"));
  return group("div", { class: "stack" }, overview(editor, input), unseated, input.seats.map((seat) => marking(editor, input, seat)));
}
