// The fields of the editor. Each knows its place in a rule file, so that a fault is shown where it was made.

import { el } from "../lib/dom.js";
import { language, t } from "../lib/words.js";
import { edit } from "./draft.js";
import { formulaBox } from "./formula.js";
import { withLabels } from "./names.js";

/** Each has a `place`, a `node`, and `show(fault)`, which returns the words of what is wrong there. */
export const places = [];
/** Functions that bring the rest up to date. */
export const followers = [];

const showsBoth = () => document.getElementById("both").checked;

/** Returns the paragraph for its fault. */
export function faultAt(place, input, own = () => null) {
  const node = el("p", { class: "error", role: "alert", hidden: true });
  function show(fault) {
    const words = own(fault) || (fault && withLabels(fault.cause));
    Object.assign(node, { textContent: words || "", hidden: !words });
    input?.setAttribute("aria-invalid", Boolean(words));
    for (let above = words && node.closest("details"); above; above = above.parentElement.closest("details")) above.open = true;
    return words;
  }
  places.push({ place, node: input ?? node, show });
  return node;
}

/** `node`, shown only while `isShown()`. */
export function when(isShown, node) {
  followers.push(() => (node.hidden = !isShown()));
  return node;
}

export const button = (words, onclick, attributes) => el("button", { type: "button", class: "small", onclick, ...attributes }, words);

const labelled = (label, { look = "", bare = false, after }, ...children) =>
  el("div", { class: `cell ${look}` }, el("label", {}, el("span", { class: bare ? "unseen" : "caption" }, label), children[0], after), children.slice(1));

/** The fields of one row or of the whole draft. `place` leads to `holder`. */
export function fieldsOf(holder, ...place) {
  function typed(key, label, options = {}) {
    const input = el("input", { value: holder[key] ?? "", autocomplete: "off", placeholder: options.placeholder });
    input.addEventListener("input", () => edit(() => (holder[key] = input.value.trim() || null), input));
    return labelled(label, options, input, faultAt([...place, key], input));
  }

  /** A text that is the same in both languages stays so, unless both are shown. */
  function text(key, label, options = {}) {
    function inputFor(code) {
      const value = holder[key]?.[code] ?? "";
      const input = el("input", { value, autocomplete: "off", lang: code, placeholder: showsBoth() ? { zh: "中文", en: "English" }[code] : options.placeholder });
      const other = code === "zh" ? "en" : "zh";
      const isOne = holder.fresh?.includes(key) || (holder[key]?.[other] ?? "") === value;
      input.addEventListener("input", () =>
        edit(() => {
          holder[key] = { [other]: isOne && !showsBoth() ? input.value : (holder[key]?.[other] ?? ""), [code]: input.value };
          holder.fresh &&= holder.fresh.filter((each) => each !== key);
        }, input),
      );
      return input;
    }
    const [first, ...more] = (showsBoth() ? ["zh", "en"] : [language]).map(inputFor);
    for (const input of more) input.setAttribute("aria-label", `${label} (English)`);
    return labelled(label, options, first, ...more, faultAt([...place, key], first));
  }

  /** `options` are `[value, words]`. */
  function choice(key, label, options, { set = (value) => (holder[key] = value || null), value = holder[key] ?? "", ...more } = {}) {
    const select = el("select", { "data-focus": [...place, key].join("/") }, options.map(([each, words]) => el("option", { value: each, selected: each === value }, words)));
    select.addEventListener("change", () => edit(() => set(select.value)));
    return labelled(label, more, select, faultAt([...place, key], select));
  }

  function tick(key, label) {
    const input = el("input", { type: "checkbox", checked: Boolean(holder[key]) });
    input.addEventListener("change", () => edit(() => (holder[key] = input.checked), {}));
    return el("label", { class: "check" }, input, label);
  }

  /** `isQuiet()` holds back what is wrong with its names. */
  function formula(key, label, { at = [...place, key], isQuiet = () => false, ...options } = {}) {
    const placeholder = holder[key] === null && t("Worked out by the rulebook's program. Type a formula to replace that.", "由规则程序计算。输入公式即可取代。");
    const box = formulaBox(holder, key, { label, placeholder, ...options });
    const own = (fault) => {
      const words = box.show(fault);
      return !isQuiet() && words;
    };
    return el("div", { class: "cell" }, box.node, faultAt(at, box.input, own));
  }

  return { typed, text, choice, tick, formula };
}
