// Takes up a change of rules on the open page. Taps stay in the outbox as they are: the server knows the earlier rules.

import { t } from "../lib/words.js";
import { cells, facts, takeForm } from "./facts.js";
import { isEqual, within } from "./kinds.js";
import { noteKeys, setNote } from "./notes.js";
import { changed, kept } from "./store.js";
import { button, group, live, liveText } from "./widgets.js";

/** `count` goes up with each change. */
export const rules = { count: 0, news: "" };
let taken;

function kindAt(kind, [step, ...rest]) {
  if (!kind || step === undefined) return kind;
  if (kind.type === "record") return kindAt(kind.parts.find(({ name }) => name === step)?.kind, rest);
  return kind.length && step >= kind.length ? undefined : kindAt(kind.item, rest);
}

/** Half-typed text and a running timer whose control has gone could never be ended, and would block the confirmation. */
export function forgetLostPlaces() {
  for (const key of [...noteKeys("draft/"), ...noteKeys("timer/")]) {
    const [sort, , name, ...path] = key.split("/");
    const cell = cells.get(name);
    const kind = kindAt(cell?.kind, path);
    const isTimed = kind && cell.input.control === "timer" && !kind.length;
    const isTyped = kind && (cell.kind.type === "map" || !["list", "flag", "choice"].includes(kind.type));
    if (!(sort === "timer" ? isTimed : isTyped)) setNote(key, null);
  }
}

function differences(before) {
  const labels = (from, test) => [...from.values()].filter(test).map(({ label }) => label).join(t(", ", "、"));
  const parts = [
    [t("New", "新增"), labels(cells, ({ name }) => !before.has(name))],
    [t("Changed", "修改"), labels(cells, ({ name, kind, label, fallback }) => before.has(name) && !isEqual([kind, label, fallback], ["kind", "label", "fallback"].map((key) => before.get(name)[key])))],
    [t("No longer asked for", "不再录入"), labels(before, ({ name }) => !cells.has(name))],
  ];
  const sentences = parts.filter(([, names]) => names).map((part) => within(...part) + t(".", "。"));
  return [t("The form has changed.", "录入表已更新。"), ...sentences].join(t(" ", ""));
}

export function isFormOutdated() {
  const { form } = kept.meta.state;
  if (!form || form === taken) return false;
  if (Object.keys(form).some((key) => !isEqual(form[key], facts[key]))) return true;
  taken = form;
  forgetLostPlaces();
  return false;
}

/** `quietly` is for a page that has shown no form yet. */
export function takeUpRules(quietly) {
  const before = new Map(cells);
  takeForm(kept.meta.state.form);
  forgetLostPlaces();
  Object.assign(rules, { count: rules.count + 1, news: quietly ? "" : differences(before) });
}

export function rulesNotice() {
  const dismiss = () => {
    rules.news = "";
    changed();
  };
  const notice = group("div", { class: "notice info page-head", role: "status" }, liveText("span", {}, () => rules.news), button(t("OK", "知道了"), dismiss, () => ({})));
  return live(notice, () => ({ hidden: !rules.news }));
}
