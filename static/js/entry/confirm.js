// The last look at a run, or at a correction, under the team's name.

import { el } from "../lib/dom.js";
import { clockText, sayFinding, t } from "../lib/words.js";
import { cells, facts, roundName, runName, STARTED_AT, STATUS, TIME } from "./facts.js";
import { cleanText, faults, isEqual, numberOf, valueText, within } from "./kinds.js";
import { inputCells, isRanked, isRequired, misfits, skippedRound } from "./needs.js";
import { noteKeys } from "./notes.js";
import { record } from "./outbox.js";
import { doubtsAbout } from "./plausible.js";
import { transact } from "./store.js";
import { checkInText, skippedText, slipsOf } from "./team-list.js";
import { finishTyping } from "./text-field.js";
import { unsureCells } from "./timing.js";
import { openDialog } from "./widgets.js";

const MOST_LISTED = 6;

/** Where the judge added nothing to a list that the rules require, the list is empty rather than missing. */
function emptyLists(editor) {
  const isOpenEnded = ({ kind, input }) => input.need !== "optional" && (kind.type === "map" || (kind.type === "list" && !kind.length));
  const untouched = inputCells().filter((cell) => isRanked(editor.value(STATUS)) && isOpenEnded(cell) && editor.value(cell.name) === null);
  return Object.fromEntries(untouched.map(({ name, kind }) => [name, kind.type === "map" ? {} : []]));
}

function isNeeded(editor, { name, input }) {
  if (name === TIME && facts.desk_stops_clock && editor.value(STARTED_AT)) return false;
  return isRequired(input, editor.value(STATUS));
}

function faultsOf(editor, valueOf) {
  const running = noteKeys(`timer/${editor.id}/`).length ? [t("A timer is still running. Stop it first.", "仍有计时未停止，请先停止。")] : [];
  const isAskedFor = (cell) => !cell.seat && (valueOf(cell.name) !== null || isNeeded(editor, cell));
  const mustBeWhole = isRanked(editor.value(STATUS)) && (editor.run.confirmed || !editor.correction);
  const asked = mustBeWhole ? inputCells().filter(isAskedFor) : [];
  return [...running, ...asked.flatMap((cell) => faults(cell.kind, valueOf(cell.name)).map((fault) => within(cell.label, fault)))];
}

function doubtsOf(editor, listed, valueOf) {
  const found = listed.flatMap((cell) => doubtsAbout(editor.run, cell, valueOf(cell.name), valueOf(STATUS)));
  // A correction of the tally, or a typed time, puts these right.
  found.push(...slipsOf(editor.run).filter(({ field }) => !(field in (editor.correction?.values ?? {}))).map(sayFinding));
  if (facts.limit_s && listed.includes(cells.get(TIME)) && numberOf(cells.get(TIME).kind, valueOf(TIME)) > facts.limit_s) {
    found.push(t(`The time is over the limit of ${clockText(facts.limit_s)}.`, `用时超过限时 ${clockText(facts.limit_s)}。`));
  }
  const unsure = t(
    "the tablet slept or its clock was set while it was offline. Compare with another watch.",
    "平板离线期间曾休眠或改过时间，请与其他秒表核对。",
  );
  return [...found, ...unsureCells(editor.run).map((name) => within(cells.get(name).label, unsure))];
}

function list(tone, messages) {
  const more = messages.length - MOST_LISTED;
  const shown = tone === "bad" && more > 0 ? [...messages.slice(0, MOST_LISTED), t(`… and ${more} more`, `……另有 ${more} 处`)] : messages;
  return messages.length > 0 && el("ul", { class: `notice ${tone}` }, shown.map((message) => el("li", {}, message)));
}

export async function review(editor, page) {
  const untyped = (await finishTyping(page)).map(({ input, fault }) => within(input.getAttribute("aria-label"), fault));
  // Taps that are still on their way into the outbox belong in the review.
  await transact();
  const { run, correction } = editor;
  const confirm = run.confirmed || !correction;
  const refitted = Object.fromEntries(misfits(run).map(({ name }) => [name, editor.value(name)]));
  const values = { ...correction?.values, ...refitted, ...(confirm && emptyLists(editor)) };
  const before = (name) => (name === TIME && run.clocked_s) || (name in refitted ? run.values[name] : editor.standing(name));
  const valueOf = (name) => (name in values ? (values[name] ?? editor.value(name)) : before(name));
  // The team may be looking on, so the lots stay out of sight.
  const isListed = ({ name, seat }) =>
    correction ? name in values && !isEqual(valueOf(name), before(name)) : name === STATUS || (name !== STARTED_AT && !seat && !(name in run.drawn) && valueOf(name) !== null);
  const listed = [...cells.values()].filter(isListed);
  const problems = [...untyped, ...faultsOf(editor, valueOf), ...(listed.length ? [] : [t("Nothing has been changed.", "没有任何改动。")])];
  const queries = problems.length || !isRanked(editor.value(STATUS)) ? [] : doubtsOf(editor, listed, valueOf);
  if (!correction && !problems.length && skippedRound(run)) queries.unshift(skippedText(run));

  const checked = el("input", { type: "checkbox", onchange: () => enable() });
  const keepReason = () => {
    if (correction) editor.correct({}, { reason: reason.value });
    enable();
  };
  const reason = el("textarea", { id: "reason", rows: 2, maxlength: 2000, oninput: keepReason }, correction?.reason);
  async function send() {
    submit.disabled = true;
    if (!correction && cleanText(reason.value)) values[STATUS] = valueOf(STATUS);
    await record(editor.id, () => ({ values, confirm, reason: cleanText(reason.value), ...correction?.seen }));
    if (correction) editor.endCorrection();
    dialog.close();
  }
  const words = correction ? t(`Correct ${runName(run)}`, `更正“${runName(run)}”`) : t(`Confirm ${runName(run)}`, `确认“${runName(run)}”`);
  const submit = el("button", { class: "primary", "data-act": "confirm", onclick: send }, words);
  function enable() {
    submit.disabled = problems.length > 0 || (queries.length > 0 && !checked.checked) || Boolean(correction && !cleanText(reason.value));
  }
  enable();
  const row = ({ name, label, kind }) =>
    el("tr", {}, el("th", { scope: "row" }, label), el("td", {}, correction && [el("del", {}, valueText(kind, before(name))), " → "], valueText(kind, valueOf(name))));
  const reasonLabel = correction ? t("Reason for the correction", "更正理由") : t("Why? It is printed on the team's sheets.", "原因（将印在该队的单据上）");
  const question = facts.rounds ? t("Are these the right team and round?", "请核对队伍和轮次") : t("Is this the right team?", "请核对队伍");
  const round = facts.rounds && [" ", el("span", { class: "round" }, roundName(run.round))];
  const dialog = openDialog(
    [
      el("div", { tabindex: -1, autofocus: true }, el("p", { class: "muted" }, question), el("h2", { class: "team-name" }, run.team, round)),
      facts.rehearsal && el("p", { class: "notice warn" }, t("Rehearsal: nothing here counts.", "演练：此处的一切均不计入正式比赛。")),
      list("bad", problems),
      !correction && run.check_in && el("p", { class: "notice info" }, checkInText(run)),
      el("table", { class: "review" }, el("tbody", {}, listed.map(row))),
      list("warn", queries),
      queries.length > 0 && el("label", { class: "check" }, checked, t("I have checked: this is right.", "我已核对，确认无误。")),
      (correction || valueOf(STATUS) !== "finished") && el("div", { class: "field" }, el("label", { for: "reason" }, reasonLabel), reason),
    ],
    submit,
  );
}
