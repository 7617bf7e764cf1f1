// The run's clock, and the timers for things within a run. Each is a note of stamps, so nothing has to keep ticking.

import { el } from "../lib/dom.js";
import { clockText, say, t } from "../lib/words.js";
import { now, stampOfServer } from "./clock.js";
import { facts, runName, STARTED_AT, STATUS, TIME } from "./facts.js";
import { field } from "./fields.js";
import { numberOf, tenthsText } from "./kinds.js";
import { note, setNote } from "./notes.js";
import { record } from "./outbox.js";
import { changed, kept } from "./store.js";
import { textField } from "./text-field.js";
import { elapsed, reading } from "./timing.js";
import { askFirst, button, group, lastOf, live, liveText } from "./widgets.js";

const ended = (laps) => laps.map(([from, to]) => [from, to ?? now()]);

function keep(key, value) {
  setNote(key, value);
  changed();
}

/** The laps timed here, unless the clock has since been reset or started again on another tablet. */
function ownLaps(run) {
  const start = lastOf(kept.taps.filter((tap) => tap.run === run.id && tap.values?.[STARTED_AT]));
  return start?.stage === "saved" && run.start_seq > start.seq ? null : note(`watch/${run.id}`);
}

/** The state of a run's clock: `phase` is idle, running, paused, elsewhere or stopped. */
export function clockOf(editor) {
  if (!facts.limit_s) return { phase: "idle", laps: [], seconds: 0 };
  const { run } = editor;
  const startedAt = run.values[STARTED_AT];
  const own = ownLaps(run);
  const laps = own ?? (typeof startedAt === "string" ? [[stampOfServer(startedAt), null]] : []);
  const entered = editor.correction?.values[TIME] ?? run.clocked_s ?? editor.value(TIME);
  if (entered !== null) return { phase: "stopped", laps, seconds: numberOf({ type: "duration" }, entered) };
  const endedUntimed = run.confirmed && !(facts.desk_stops_clock && editor.value(STATUS) === "finished");
  if (!laps.length || endedUntimed) return { phase: "idle", laps, seconds: 0 };
  // Only the tablet that started the clock knows of its pauses.
  if (!own && facts.pauses_for) return { phase: "elsewhere", laps, seconds: 0 };
  return { phase: lastOf(laps)[1] ? "paused" : "running", laps, seconds: elapsed(laps).seconds };
}

function remark({ phase, seconds }, run) {
  if (phase === "elsewhere") return t("Another tablet is timing this run. Stop it there, or type the time.", "另一台平板正在计时。请在那台平板上停表，或手填用时。");
  if (phase === "paused") return t(`Paused: ${say(facts.pauses_for)}`, `已暂停：${say(facts.pauses_for)}`);
  const left = facts.limit_s - seconds;
  const margin = left < 0 ? t(`${clockText(-left)} over`, `已超时 ${clockText(-left)}`) : t(`${clockText(Math.ceil(left))} left`, `剩余 ${clockText(Math.ceil(left))}`);
  const limit = t(`Limit ${clockText(facts.limit_s)}`, `限时 ${clockText(facts.limit_s)}`);
  const byDesk = run.clocked_s !== null && t("stopped by the desk", "已由提交台停表");
  return [limit, phase !== "idle" && (phase !== "stopped" || left < 0) && margin, byDesk].filter(Boolean).join(" · ");
}

/** The clock, and the field for a time from another watch. */
export function stopwatch(editor, kind, label) {
  const key = `watch/${editor.id}`;
  const slot = editor.slot(TIME);
  const clock = () => clockOf(editor);
  const isOffered = (name, phases) =>
    phases.includes(clock().phase) && editor.isOpen(STARTED_AT) && slot.isOpen() && (name === "start" || clock().laps.length > 0);
  const action = (name, words, phases, act, look) => button(words, act, () => ({ hidden: !isOffered(name, phases) }), { class: look, "data-clock": name });

  function start() {
    keep(key, [[now(), null]]);
    record(editor.id, (run) => !run.values[STARTED_AT] && { values: { [STARTED_AT]: true } });
  }
  // The laps stay open, so that a stop by mistake can be taken back with no time lost.
  function stop() {
    const time = reading(slot, ended(clock().laps));
    slot.update(() => time);
  }
  async function reset() {
    await record(editor.id, () => ({ values: { [STARTED_AT]: null, [TIME]: null } }));
    keep(key, null);
  }
  const askReset = () => askFirst(t(`Reset the clock of ${runName(editor.run)}?`, `将“${runName(editor.run)}”的计时清零？`), t("Reset", "清零"), reset);
  const askUndo = () =>
    askFirst(t("Let the clock run on, as if it had not been stopped?", "撤销停表，按从未停表继续计时？"), t("Run on", "继续计时"), () => slot.update(() => null));
  const byHand = !facts.desk_stops_clock;
  const pause = say(facts.pauses_for);
  const buttons = [
    action("start", t("Start", "开始"), ["idle"], start, "primary big"),
    pause && action("pause", t(`Pause: ${pause}`, `暂停：${pause}`), ["running"], () => keep(key, ended(clock().laps)), "big"),
    pause && action("resume", t("Resume", "继续"), ["paused"], () => keep(key, [...clock().laps, [now(), null]]), "primary big"),
    byHand && action("stop", t("Stop", "停表"), ["running", "paused"], stop, "danger big"),
    byHand && action("undo", t("Undo the stop", "撤销停表"), ["stopped"], askUndo),
    action("reset", t("Reset", "清零"), ["running", "paused", "stopped", "elsewhere"], askReset),
  ];
  const face = live(el("div", { role: "timer" }), () => {
    const { phase, seconds } = clock();
    return { textContent: phase === "elsewhere" ? "–:––" : tenthsText(seconds), className: `face ${phase}${seconds > facts.limit_s ? " over" : ""}` };
  });
  const typed = byHand
    ? t("Or type the run's time", "或手填比赛用时")
    : t("The desk stops the clock at the hand-in. If it does not, type the time", "提交台收件时自动停表；未能停表时请手填用时");
  const watch = group(
    "div",
    { class: pause ? "stopwatch pausing" : "stopwatch" },
    group("div", {}, face, liveText("p", { class: "limit" }, () => remark(clock(), editor.run))),
    group("div", { class: "row" }, buttons),
    live(el("progress", { max: facts.limit_s, value: 0, "aria-label": t("Time used", "已用时间") }), () => ({ value: clock().seconds || 0 })),
  );
  return [watch, group("div", { class: "row by-hand" }, el("span", { class: "hint" }, typed), textField(kind, slot, label))];
}

/** Starts, and then stops with `place(value in the slot, reading)`. */
function timerButton(slot, words, place) {
  const key = `timer/${slot.run}/${slot.path}`;
  async function toggle() {
    const from = note(key);
    keep(key, from ? null : now());
    const seconds = from && reading(slot, [[from, now()]]);
    if (from) await slot.update((value) => place(value, seconds));
  }
  const state = () => {
    const from = note(key);
    const textContent = from ? `${t("Stop", "停止")} ${tenthsText(elapsed([[from]]).seconds)}` : words();
    return { textContent, className: from ? "danger big" : "big", disabled: !from && !slot.isOpen() };
  };
  return button("", toggle, state, { "data-timer": slot.path });
}

function singleTimer(kind, slot, label) {
  const words = () => (slot.get() === null ? t("Start timing", "开始计时") : t("Time again", "重新计时"));
  return group("div", { class: "stack timed" }, timerButton(slot, words, (_, seconds) => seconds), textField(kind, slot, label));
}

/** An open list gains a value at each stop. */
export function timer(kind, slot, label) {
  if (kind.type !== "list" || kind.length) return field(kind, slot, label, singleTimer);
  const next = timerButton(slot, () => t("Start timing one", "开始一次计时"), (list, seconds) => [...(list ?? []), seconds]);
  return group("div", { class: "stack" }, next, field(kind, slot, label));
}
