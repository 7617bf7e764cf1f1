// One row of the editor: an input, a measure, a named value, a line, a tie-break or a check.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { addToTotal, edit, facts, hasRounds, newName, state } from "./draft.js";
import { button, faultAt, fieldsOf, when } from "./fields.js";
import { labelOf, uses } from "./names.js";

export const DECIMALS = ["0", "1", "2", "3", "4", "5", "6"].map((n) => [n, n]);
const KINDS = [
  ["tally", t("Tally (+1)", "计次（+1）")],
  ["count", t("Whole number", "整数")],
  ["number", t("Number", "数值")],
  ["duration", t("Duration", "时长")],
  ["flag", t("Yes or no", "是或否")],
  ["choice", t("Choice", "单选")],
];
const SHAPES = [
  ["", t("One value", "一个值")],
  ["length", t("A fixed number", "固定个数")],
  ["any", t("Any number", "任意个数")],
  ["judges", t("One from each panel judge", "评分组每人一个")],
];
const LABEL = t("Label", "名称");
const unfolded = new Set();

const isBlank = (value) => value == null || value === false || value === "" || (value.en === "" && value.zh === "");
const differs = (a, b) => !(isBlank(a) && isBlank(b)) && JSON.stringify(a, ["en", "zh", "name", "label", "value"]) !== JSON.stringify(b, ["en", "zh", "name", "label", "value"]);
export const isAmended = (row, was = row.was) => Boolean(was) && Object.keys(was).some((key) => differs(row[key], was[key]));

function isUsed(row) {
  const { draft } = state;
  const others = [...draft.values, ...draft.each_run, ...draft.lines, ...draft.ties].filter((each) => each !== row && !each.removed);
  return [draft.total, ...others.map((each) => each.formula)].some((formula) => uses(formula, row.name));
}

export const amendedMark = (isShown, restore) =>
  when(isShown, el("span", { class: "row amended" }, el("span", { class: "badge warn" }, t("amended", "已修订")), button(t("As published", "恢复原文"), () => edit(restore), { class: "small quiet" })));

function moveUp(list, row) {
  const at = list.indexOf(row);
  const isOffered = at > 0 && !row.was && !list[at - 1].was;
  return isOffered && button("↑", () => edit(() => list.splice(at - 1, 2, row, list[at - 1])), { class: "small quiet", "aria-label": t("Move up", "上移") });
}

function removal(list, row) {
  const remove = () => edit(() => (row.was ? (row.removed = true) : list.splice(list.indexOf(row), 1)));
  return !row.needed && button(t("Remove", "删除"), remove, { class: "small quiet" });
}

function frame(group, row, head, ...body) {
  const list = state.draft[group];
  const attributes = { class: `rule ${group}`, "data-row": row.name };
  const fault = faultAt([group, row.name]);
  if (row.removed) {
    const restore = button(t("Restore", "恢复"), () => edit(() => (row.removed = false)), { class: "small quiet" });
    return el("div", attributes, el("div", { class: "rule-head" }, el("del", {}, labelOf(row)), el("span", { class: "badge bad" }, t("removed", "已删除")), restore), fault);
  }
  const mark = row.was ? amendedMark(() => isAmended(row), () => Object.assign(row, structuredClone(row.was))) : state.draft.was && el("span", { class: "badge good" }, t("added", "新增"));
  const symbol = row.symbol && group !== "values" && el("span", { class: "symbol" }, row.symbol);
  const label = fieldsOf(row, group, row.name).text("label", LABEL, { look: "label", bare: true });
  return el("div", attributes, el("div", { class: "rule-head" }, symbol, label, head, mark, moveUp(list, row), removal(list, row)), body, fault);
}

function more(row, summary, ...children) {
  const ontoggle = () => (details.open ? unfolded.add(row.name) : unfolded.delete(row.name));
  const details = el("details", { open: unfolded.has(row.name), ontoggle }, el("summary", {}, summary), el("div", { class: "cells" }, children));
  return details;
}

const newOption = (n) => ({ name: newName(state.draft), label: { en: `Option ${n}`, zh: `选项 ${n}` }, value: String(n - 1), fresh: ["label"] });

function options(row) {
  function option(each) {
    const { text, typed } = fieldsOf(each, "inputs", row.name, "options", each.name);
    const cells = [text("label", t("Option", "选项"), { look: "label" }), typed("value", t("Worth", "分值"))];
    return el("div", { class: "rule-head ends" }, cells, row.options.length > 1 && removal(row.options, each));
  }
  const add = button(t("+ Option", "+ 选项"), () => edit(() => row.options.push(newOption(row.options.length + 1))));
  return el("div", { class: "stack options" }, row.options.map(option), faultAt(["inputs", row.name, "options"]), add);
}

export function inputRow(row) {
  if (row.removed) return frame("inputs", row);
  const { typed, text, choice, tick } = fieldsOf(row, "inputs", row.name);
  const hint = text("hint", t("Hint for the judge", "给裁判员的提示"), { look: "wide" });
  if (!row.kind) return frame("inputs", row, el("span", { class: "hint" }, t("Has its own control", "专用控件")), more(row, t("Hint", "提示"), hint));

  function setKind(kind) {
    const bounds = ["flag", "choice"].includes(kind) ? { least: null, most: null } : {};
    Object.assign(row, { kind, unit: null, default: null, options: kind === "choice" ? [newOption(1), newOption(2)] : null, ...bounds });
  }
  function setShape(shape) {
    Object.assign(row, { length: { length: "3", any: "any" }[shape] ?? null, judges: shape === "judges" ? "3" : null, default: null });
  }
  const shape = row.judges ? "judges" : row.length === "any" ? "any" : row.length ? "length" : "";
  const isNumeric = !["flag", "choice"].includes(row.kind);
  const unset = t("none", "无");
  const defaults = row.kind === "choice" ? [["", unset], ...row.options.map((each) => [each.name, labelOf(each)])] : [["", t("no", "否")], ["yes", t("yes", "是")]];
  const leftOut = t("If left out", "未填写时为");
  const hasDefault = !row.needed && !["any", "judges"].includes(shape) && !Array.isArray(row.default);
  return frame(
    "inputs",
    row,
    !row.needed && choice("kind", t("Kind", "类型"), KINDS, { bare: true, set: setKind }),
    row.kind === "choice" && options(row),
    more(
      row,
      t("Limits, default and hint", "范围、默认值与提示"),
      isNumeric && [typed("least", t("At least", "最小值"), { placeholder: "0" }), typed("most", t("At most", "最大值"), { placeholder: unset })],
      row.kind === "number" && typed("unit", t("Unit", "单位")),
      hasDefault && (isNumeric ? typed("default", leftOut, { placeholder: row.kind === "tally" ? "0" : unset }) : choice("default", leftOut, defaults)),
      !row.needed && choice("shape", t("How many values", "数值个数"), SHAPES, { value: shape, set: setShape }),
      !row.needed && ["length", "judges"].includes(shape) && typed(shape, shape === "judges" ? t("Judges", "评分人数") : t("Values", "个数")),
      hint,
      !row.needed && tick("optional", t("May be left out", "选填")),
    ),
    !row.was && when(() => !isUsed(row), el("p", { class: "hint" }, t("No formula uses this yet.", "尚无公式使用此项。"))),
  );
}

export function measureRow(row) {
  const { choice } = fieldsOf(row, "measures", row.name);
  return frame("measures", row, row.kind && choice("kind", t("Kind", "类型"), Object.entries(facts.measures), { bare: true }));
}

const ofOneRun = (row) => (name) => name.name !== row.name && !(name.group === "lines" && hasRounds(state.draft));

export function valueRow(row) {
  const isQuiet = () => row.was && !isAmended(row);
  return frame("values", row, null, !row.removed && fieldsOf(row, "values", row.name).formula("formula", t("Formula", "公式"), { mayUse: ofOneRun(row), isQuiet }));
}

export function lineRow(group, row) {
  if (row.removed) return frame(group, row);
  const { typed, text, choice, tick, formula } = fieldsOf(row, group, row.name);
  const advice = (isShown, words, ...actions) => when(isShown, el("p", { class: "notice warn row" }, words, actions));
  return frame(
    group,
    row,
    null,
    formula("formula", t("Formula", "公式"), { mayUse: group === "lines" ? (name) => name.name !== row.name : ofOneRun(row) }),
    advice(
      () => !row.signed && /^\s*[-−－]/.test(row.formula ?? "") && row.formula !== row.was?.formula,
      t("A line is raised to 0, so this one takes nothing off.", "得分项最低为 0 分，此项目前不会扣分。"),
      button(t("Let it fall below 0", "允许负分"), () => edit(() => (row.signed = true))),
    ),
    advice(
      () => row.penalty && !/[-−－]|^\s*0?\s*$/.test(row.formula),
      t("This adds points. A penalty needs a minus, as in −2 * [Falls].", "此公式会加分。扣分须带负号，例如 −2 * [越界次数]。"),
    ),
    when(
      () => row.was?.most && row.most === row.was.most && row.formula !== row.was.formula,
      el("p", { class: "hint" }, t(`Its full marks are still shown as ${row.most}. If that has changed, say so below.`, `满分仍显示为 ${row.most}。如有变化，请在下方修改。`)),
    ),
    advice(
      () => !isUsed(row),
      t("No formula uses this line, so it does not count.", "没有公式使用此项，它不计入总分。"),
      group === "lines" && button(t("Add it to the total", "加入总分"), () => edit((draft) => addToTotal(draft, row))),
    ),
    more(
      row,
      t("Clause, full marks and decimals", "条款、满分与小数位数"),
      text("clause", t("Clause", "条款"), { look: "wide" }),
      typed("most", t("Full marks (not a cap)", "满分（仅用于显示）")),
      choice("decimals", t("Decimals", "小数位数"), [["", t("as the total", "同总分")], ...DECIMALS]),
      tick("signed", t("May fall below 0", "可为负分")),
    ),
  );
}

export function tieRow(row, index) {
  const { ties } = state.draft;
  const box = row.formula === null ? el("span", { class: "label" }, say(row.words)) : fieldsOf(row).formula("formula", t(`Tie-break ${index + 1}`, `第 ${index + 1} 条同分规则`), { at: ["ties", String(index + 1)] });
  return el("div", { class: "rule-head tie" }, el("span", { class: "symbol" }, String(index + 1)), box, moveUp(ties, row), removal(ties, row));
}

export function checkRow(row, index) {
  const { formula, text } = fieldsOf(row, "checks", String(index + 1));
  const condition = formula("require", t("Condition", "条件"), { mayUse: (name) => name.group === "inputs" });
  return el("div", { class: "rule" }, el("div", { class: "rule-head tie" }, condition, removal(state.draft.checks, row)), text("message", t("What the judge is told otherwise", "不满足时给裁判员的提示")));
}
