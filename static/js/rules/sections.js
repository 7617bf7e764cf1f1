// Lays out the whole draft.

import { el } from "../lib/dom.js";
import { clockText, t } from "../lib/words.js";
import { addRow, addToTotal, edit, hasRounds, setRuns, state } from "./draft.js";
import { button, faultAt, fieldsOf, followers } from "./fields.js";
import { isPresent } from "./names.js";
import { amendedMark, checkRow, DECIMALS, inputRow, isAmended, lineRow, measureRow, tieRow, valueRow } from "./rows.js";

const MOST_RUNS = 20;

const section = (id, title, hint, ...children) =>
  el("section", { class: "card", id }, el("div", {}, el("h2", {}, title), hint && el("p", { class: "hint" }, hint)), children, faultAt([id]));

/** The first field of what was added is ready to be typed over. */
function adding(id, words, add) {
  return button(words, () => {
    let row;
    edit((draft) => (row = add(draft)));
    const node = row?.name ? document.querySelector(`[data-row="${row.name}"]`) : [...document.querySelectorAll(`#${id} .tie`)].at(-1);
    const field = node.querySelector("input, textarea");
    field.focus();
    field.select();
  });
}

const named = (en, zh, fields) => ({ label: { en, zh }, fresh: ["label"], ...fields });

function mark(...keys) {
  const { draft } = state;
  const was = () => Object.fromEntries(keys.map((key) => [key, structuredClone(draft.was[key])]));
  return draft.was && !hasRounds(draft) && amendedMark(() => isAmended(draft, was()), () => Object.assign(draft, was()));
}

function general(draft) {
  const { text, typed, choice } = fieldsOf(draft);
  const clock = el("span", { class: "hint" });
  followers.push(() => (clock.textContent = Number(draft.limit_s) >= 60 ? `= ${clockText(Number(draft.limit_s))}` : ""));
  const runs = Array.from({ length: MOST_RUNS }, (_, n) => [String(n + 1), String(n + 1)]);
  const ranks = [["shared", "1, 2, 2, 4"], ["dense", "1, 2, 2, 3"]];
  const cells = [
    text("title", t("Title", "规则名称"), { look: "half" }),
    text("source", t("Source", "规则出处"), { look: "half" }),
    typed("limit_s", t("Time limit (s)", "限时（秒）"), { placeholder: t("no clock", "不计时"), after: clock, look: "timed" }),
    choice("runs", t("Runs for each team", "每队轮数"), runs, { set: (value) => setRuns(draft, value) }),
    choice("decimals", t("Decimals", "小数位数"), DECIMALS),
    choice("ranks", t("Ranks after a tie", "并列之后的名次"), ranks),
  ];
  return el("section", { class: "card", id: "general" }, el("div", { class: "cells" }, cells));
}

function lines(draft, group, title, hint) {
  const line = () => addRow(draft, group, named("New line", "新得分项", { formula: "0" }));
  function penalty() {
    const row = addRow(draft, group, named("New penalty", "新扣分项", { formula: "0", signed: true, penalty: true }));
    const summed = draft.each_run.find((each) => each.name === draft.summed);
    if (group === "lines") addToTotal(draft, row);
    else if (summed) summed.formula = `${summed.formula} + ${row.name}`;
    return row;
  }
  const buttons = [adding(group, t("+ Line", "+ 得分项"), line), adding(group, t("+ Penalty", "+ 扣分项"), penalty)];
  return section(group, title, hint, draft[group].map((row) => lineRow(group, row)), el("div", { class: "row" }, buttons));
}

function scoring(draft) {
  const lists = t("Here a line of each run is the list of its values: max(…) takes the best run, sum(best(…, 2)) the best two.", "在此处，每轮得分项表示各轮得分的列表：max(…) 取最好的一轮，sum(best(…, 2)) 取最好的两轮之和。");
  const rounded = t("Each is rounded, printed on the sheet, and can be used in other formulas.", "每个得分项都会四舍五入并打印在成绩单上，也可以在其他公式中使用。");
  const total = el("div", { class: "rule-head tie" }, fieldsOf(draft).formula("total", t("Total", "总分")), mark("total"));
  const tieHint = t("In this order; the larger wins. Put a minus before what should be small, such as the time.", "依次比较，数值大者在前。越小越好的项目（如用时）请在前面加负号。");
  const addTie = adding("ties", t("+ Tie-break", "+ 同分规则"), () => draft.ties.push({ formula: "0" }));
  return [
    hasRounds(draft) && lines(draft, "each_run", t("Lines of each run", "每轮得分项"), rounded),
    hasRounds(draft) ? lines(draft, "lines", t("Lines over all runs", "综合各轮的得分项"), lists) : lines(draft, "lines", t("Lines", "得分项"), rounded),
    section("total", t("Total", "总分"), null, total),
    section("ties", t("Equal totals", "总分相同时"), tieHint, draft.ties.map(tieRow), addTie),
  ];
}

function sources(draft) {
  const measureHint = t("A figure that FieldJudge takes from a file that the team hands in.", "由系统根据队伍提交的文件测得的数值。");
  const addInput = adding("inputs", t("+ Input", "+ 录入项"), () => addRow(draft, "inputs", named("New input", "新录入项", { kind: "tally" })));
  const addMeasure = adding("measures", t("+ Measure", "+ 测量项"), () => addRow(draft, "measures", named("New measure", "新测量项", { kind: "overlap" })));
  return [
    section("inputs", t("What the judges enter", "裁判录入项"), null, draft.inputs.filter((row) => isPresent(row, "inputs")).map(inputRow), addInput),
    section("measures", t("Measures", "测量项"), measureHint, draft.measures.map(measureRow), addMeasure),
  ];
}

function extras(draft) {
  const valueHint = t("A step that formulas share. It is not rounded, and gives no points itself.", "供公式引用的计算步骤，不取整，本身不计分。");
  const checkHint = t("A run whose entries fail one cannot be confirmed or scored.", "录入内容不满足条件时，该次上场不能确认，也不计分。");
  const values = draft.values.filter((row) => row.formula !== null && isPresent(row, "values"));
  const addValue = adding("values", t("+ Named value", "+ 中间值"), () => addRow(draft, "values", named("New value", "新中间值", { formula: "0" })));
  const message = { en: "These entries do not fit together.", zh: "录入内容相互矛盾。" };
  const addCheck = adding("checks", t("+ Check", "+ 校验条件"), () => draft.checks.push({ require: "1", message, fresh: ["message"] }));
  return [
    section("values", t("Named values", "中间值"), valueHint, values.map(valueRow), addValue),
    section("checks", t("Checks", "校验条件"), checkHint, draft.checks.map(checkRow), addCheck),
  ];
}

/** An amendment is mostly of weights. New rules begin with what is entered. */
export function sections() {
  const { draft } = state;
  const [first, second] = draft.was ? [scoring, sources] : [sources, scoring];
  return [general(draft), ...first(draft), ...second(draft), ...extras(draft)].filter(Boolean);
}
