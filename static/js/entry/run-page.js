// The page of one run, laid out from the rulebook's declaration.

import { el } from "../lib/dom.js";
import { say, sayFinding, t } from "../lib/words.js";
import { review } from "./confirm.js";
import { cells, facts, STATUS, TIME } from "./facts.js";
import { field } from "./fields.js";
import { grid } from "./grid.js";
import { valueText, within } from "./kinds.js";
import { lacking, skippedRound } from "./needs.js";
import { panel } from "./panel.js";
import { quadrats } from "./quadrats.js";
import { rack } from "./rack.js";
import { stopwatch, timer } from "./stopwatch.js";
import { kept } from "./store.js";
import { tally } from "./tally.js";
import { checkInText, runDetails, skippedText, slipsOf } from "./team-list.js";
import { askFirst, button, choices, group, live, liveText, rebuilt } from "./widgets.js";

const CONTROLS = { grid, timer, tally: (...args) => field(...args, tally) };

const COMPOUND = ["list", "map", "record"];

const card = (look, ...children) => group("section", { class: `card ${look}` }, children);

/** The inputs that share one control with `input`. */
function companions(input) {
  if (input.control === "rack") return facts.inputs.filter((each) => each.control === "rack");
  return input.photo ? facts.inputs.filter((each) => each.photo && each.kind.length === input.kind.length) : [input];
}

function inputCard(editor, input) {
  const together = companions(input);
  if (together[0] !== input) return null;
  if (input.control === "rack") return card("wide live-rack", rack(editor, together));
  if (input.photo) return card("wide scroll", quadrats(editor, together));
  const label = say(input.label);
  if (input.name === TIME && facts.limit_s) {
    const [watch, byHand] = stopwatch(editor, input.kind, label);
    return [card("wide live-clock", watch), card("wide under-clock", byHand)];
  }

  const control = input.seats ? panel(editor, input) : (CONTROLS[input.control] ?? field)(input.kind, editor.slot(input.name), label);
  const title = [label, input.need === "optional" && [" ", el("span", { class: "badge" }, t("optional", "选填"))]];
  const hint = input.hint && el("p", { class: "hint" }, say(input.hint));
  const isCompound = COMPOUND.includes(input.kind.type);
  if (isCompound && input.need === "optional" && !input.control && !input.confidential) {
    const open = !input.seats && editor.value(input.name) !== null;
    return card("wide", group("details", { open }, el("summary", {}, el("h2", {}, title)), group("div", { class: "stack" }, hint, control)));
  }
  const look = ["tally", "timer"].includes(input.control) ? `live-${input.control}` : input.kind.type === "flag" ? "flag" : "";
  return card(`${isCompound ? "wide" : "narrow-control"} ${look}`, el("div", {}, el("h2", {}, title), hint), control);
}

function notices(editor) {
  const conflict = (name) => {
    const { label, kind } = cells.get(name) ?? { label: name, kind: {} };
    const own = name in editor.run.own && t(` (this tablet: ${valueText(kind, editor.run.own[name])})`, `（本平板：${valueText(kind, editor.run.own[name])}）`);
    return within(label + (own || ""), t("two tablets have entered this. Both entries are kept, and the head judge decides.", "两台平板都录入了此项。两条录入均已保留，由裁判长裁定。"));
  };
  const messages = () => [
    ...(kept.meta.state.final ? [t("The results are final. Nothing can be entered.", "本赛道已定榜，不能再录入。")] : []),
    ...(editor.run.withdrawn ? [t("This team has withdrawn.", "该队已退赛。")] : []),
    ...(editor.run.disqualified ? [t("This team is disqualified.", "该队已被取消资格。")] : []),
    ...(!editor.run.confirmed && skippedRound(editor.run) ? [skippedText(editor.run)] : []),
    ...(editor.run.check_in && !editor.run.withdrawn && !editor.run.confirmed ? [checkInText(editor.run)] : []),
    ...editor.run.disputed.map(conflict),
    ...slipsOf(editor.run).filter(({ code }) => code !== "shared_tally").map(sayFinding),
  ];
  return rebuilt("div", { class: "stack rows" }, messages, (all) => all.map((message) => el("p", { class: "notice warn" }, message)));
}

/** Whether the run is confirmed, with the ways into and out of a correction. */
function correctionBar(editor) {
  const canCorrect = () => !editor.correction && !kept.meta.state.final && (editor.run.confirmed || editor.run.clocked_s !== null);
  const drop = () => askFirst(t("Drop this correction?", "放弃本次更正？"), t("Drop it", "放弃"), () => editor.endCorrection());
  // In a tab of its own: this page must stay open, in case the Wi-Fi goes.
  const recordLink = el("a", { class: "button", target: "_blank" }, t("Sign the run record", "签署比赛记录单"));
  const lacks = () => lacking(editor.run).map(({ label }) => label).join(t(", ", "、"));
  const fillIn = () => editor.correct({}, { reason: t("Filled in after a change of rules.", "规则变更后补录。") });
  function words() {
    if (lacks() && !editor.correction) return t(`Under the rules as they are now, this run still needs: ${lacks()}.`, `按现行规则，本次上场还需补录：${lacks()}。`);
    if (editor.correction) return t("Correcting. Nothing is sent until you review it and give a reason.", "正在更正。核对并填写理由后才会发送。");
    return editor.run.confirmed ? t("This run is confirmed.", "本次上场已确认。") : t("The desk has stopped the clock.", "提交台已停表。");
  }
  const bar = group(
    "div",
    {},
    liveText("strong", {}, words),
    button(t("Fill in", "补录"), fillIn, () => ({ hidden: !canCorrect() || !lacks() }), { class: "primary", "data-act": "fill-in" }),
    button(t("Correct", "更正"), () => editor.correct(), () => ({ hidden: !canCorrect() || Boolean(lacks()) }), { "data-act": "correct" }),
    live(recordLink, () => ({ href: editor.run.record ?? "", hidden: !editor.run.record || !editor.run.confirmed || Boolean(editor.correction) })),
    button(t("Drop the correction", "放弃更正"), drop, () => ({ hidden: !editor.correction })),
  );
  return live(bar, () => ({ className: `notice page-head ${editor.correction || lacks() ? "warn" : "good"}`, hidden: !editor.correction && !canCorrect() }));
}

export const cards = (editor, inputs, ...more) => group("div", { class: "cards" }, inputs.map((input) => inputCard(editor, input)), more);

export function outcomeCard(editor) {
  const statuses = Object.entries(facts.statuses).map(([value, label]) => [value, say(label)]);
  return card("wide", el("h2", {}, cells.get(STATUS).label), choices(editor.slot(STATUS), statuses));
}

export function runPage(editor) {
  const reviewButton = (words, isShown) =>
    button(words, () => review(editor, page.node), () => ({ hidden: kept.meta.state.final || !isShown() }), { class: "primary big wide", "data-act": "review" });
  const confirming = reviewButton(t("Review and confirm", "核对并确认"), () => !editor.run.confirmed && !editor.correction);

  // A judge on the panel needs the marks first. One judge, perhaps another, enters the rest.
  const own = facts.judge.decides ? [] : facts.inputs.filter((input) => input.seats?.length);
  const rest = cards(editor, facts.inputs.filter((input) => !own.includes(input)), outcomeCard(editor), confirming);
  const page = group(
    "div",
    { class: "stack run" },
    liveText("p", { class: "muted" }, () => runDetails(editor.run)),
    notices(editor),
    correctionBar(editor),
    own.length ? [cards(editor, own), group("details", {}, el("summary", {}, t("The run's other entries", "本次上场的其他录入项")), rest)] : rest,
    reviewButton(t("Review the correction", "核对更正"), () => editor.correction),
    button(t("Back to the teams", "返回队伍列表"), () => (location.hash = ""), () => ({ hidden: Boolean(editor.correction) }), { class: "big wide" }),
  );
  return page;
}
