// A box for a formula, which colours its names and underlines its fault, and the bar from which names are picked.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { edit, state } from "./draft.js";
import { faultOfName, names, read, shown } from "./names.js";

const FUNCTIONS = {
  sum: t("sum(list): the sum", "sum(列表)：合计"),
  mean: t("mean(list): the mean", "mean(列表)：平均值"),
  max: t("max(list): the largest", "max(列表)：最大值"),
  min: t("min(list): the smallest", "min(列表)：最小值"),
  count: t("count(list): how many", "count(列表)：个数"),
  if: t("if(test, a, b): a if the test holds, else b", "if(条件, a, b)：条件成立时为 a，否则为 b"),
  at_most: t("at_most(x, bound): x, capped", "at_most(x, 上限)：封顶"),
  at_least: t("at_least(x, bound): x, but no less", "at_least(x, 下限)：保底"),
  round: t("round(x, decimals)", "round(x, 位数)：四舍五入"),
  ceil: t("ceil(x): rounded up", "ceil(x)：向上取整"),
  floor: t("floor(x): rounded down", "floor(x)：向下取整"),
  abs: t("abs(x): without its sign", "abs(x)：绝对值"),
  band: t("band(x, bound 1, points 1, …, otherwise): the points of the first bound that x does not pass", "band(x, 上限1, 得分1, …, 其余得分)：分档计分"),
  steps: t("steps(excess): how many steps of 1 %", "steps(超出量)：每 1% 为一档的档数"),
  best: t("best(list, n): the n largest", "best(列表, n)：最高的 n 个"),
  trim: t("trim(list, n): without the n largest and the n smallest", "trim(列表, n)：去掉最高和最低各 n 个"),
  span: t("span(x, k, base): the smallest x of all finishers gets k + base, the largest base", "span(x, k, 基础分)：完赛队伍中 x 最小者得 k + 基础分，最大者得基础分"),
  place: t("place(x, k): by its place among the finishers, from k for the smallest x to 0", "place(x, k)：按完赛队伍的位次计分，x 最小者得 k，最大者得 0"),
  highest: t("highest(x): of all teams in the division", "highest(x)：本组别各队中的最高值"),
  lowest: t("lowest(x): of all teams in the division", "lowest(x)：本组别各队中的最低值"),
  given: t("given(x): 1 if an optional figure was entered", "given(x)：选填项已填写时为 1"),
};

const palette = document.getElementById("palette");
// A tap on the bar must leave the caret where it is.
palette.addEventListener("mousedown", (event) => event.preventDefault());

/** The name or word that the caret is at the end of, if it means nothing yet. */
function begun(box) {
  const isAtCaret = ({ at, text }) => at < box.selectionStart && box.selectionStart <= at + text.length;
  return read(box.value).parts.find((part) => part.isName && !part.named && isAtCaret(part));
}

function insert(box, text, back = 0) {
  const part = begun(box);
  box.setRangeText(text, part?.at ?? box.selectionStart, part ? part.at + part.text.length : box.selectionEnd, "end");
  box.setSelectionRange(box.selectionStart - back, box.selectionStart - back);
  box.dispatchEvent(new Event("input"));
}

function openCall(box) {
  const calls = [];
  const parts = read(box.value.slice(0, box.selectionStart)).parts.filter(({ text }) => text.trim());
  parts.forEach(({ text }, index) => {
    if ("(（".includes(text)) calls.push(parts[index - 1]?.text.toLowerCase());
    if (")）".includes(text)) calls.pop();
  });
  return calls.findLast((name) => Object.hasOwn(FUNCTIONS, name));
}

function offer(box, mayUse) {
  const wanted = begun(box)?.words.toLowerCase() ?? "";
  const usable = [...names.values()].filter((each) => each.usable && !each.gone && mayUse(each));
  const matching = usable.filter((each) => each.words.toLowerCase().includes(wanted));
  const calls = Object.keys(FUNCTIONS).filter((name) => name.startsWith(wanted));
  const hasMatch = matching.length + calls.length > 0;
  const chip = (look, text, onclick, title) => el("button", { type: "button", class: `chip ${look}`, tabindex: -1, onclick, title }, text);
  const help = wanted && hasMatch ? t("Enter takes the first.", "按回车键选用第一项。") : FUNCTIONS[openCall(box)];
  palette.replaceChildren(
    el("div", { class: "chips" }, (hasMatch ? matching : usable).map((each) => chip(each.group, each.words, () => insert(box, `[${each.words}]`)))),
    el("div", { class: "chips calls" }, (hasMatch ? calls : Object.keys(FUNCTIONS)).map((name) => chip("call", name, () => insert(box, `${name}()`, 1), FUNCTIONS[name]))),
    el("p", { class: "hint" }, help ?? t("Pick a name, or type its first letters. Signs: + − * / ^ % = <> < <= > >=", "点选名称，或输入名称中的文字。运算符：+ − * / ^ % = <> < <= > >=")),
  );
  palette.hidden = false;
  return wanted && hasMatch;
}

/** Edits `holder[key]`. `show(fault)` takes the server's fault if it is here, and returns what is wrong with a name. */
export function formulaBox(holder, key, { label, mayUse = () => true, placeholder }) {
  const box = el("textarea", { rows: 1, "aria-label": label, spellcheck: "false", autocapitalize: "off", autocomplete: "off", placeholder });
  const paint = el("div", { class: "paint", "aria-hidden": true });

  function show(fault) {
    if (document.activeElement !== box) {
      // A name that was typed before its row was made finds it now.
      if (state.brought && /[[［【「]/.test(holder[key])) holder[key] = read(holder[key]).formula;
      box.value = shown(holder[key]);
    }
    const { parts } = read(box.value);
    const own = parts.find(faultOfName);
    const last = parts.findLast(({ text }) => text.trim());
    const isFaulty = (part) => (own ? faultOfName(part) : fault?.start != null && (fault.start < fault.end ? part.from < fault.end && part.to > fault.start : part === last));
    const look = (part) => [part.named && `name ${part.named.group ?? ""}`, part.isCall && "call", isFaulty(part) && "faulty"].filter(Boolean).join(" ");
    paint.replaceChildren(...parts.map((part) => (look(part) ? el("span", { class: look(part) }, part.text) : part.text)), " ");
    return own && faultOfName(own);
  }

  const update = () => document.activeElement === box && offer(box, mayUse);
  box.addEventListener("input", () => {
    edit(() => (holder[key] = read(box.value).formula), box);
    update();
  });
  for (const name of ["focus", "click", "keyup"]) box.addEventListener(name, update);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    if (update()) palette.querySelector("button").click();
  });
  box.addEventListener("blur", () => {
    palette.hidden = true;
    box.dispatchEvent(new Event("left", { bubbles: true }));
  });
  return { node: el("div", { class: "formula" }, paint, box), input: box, show };
}
