// The track's teams in running order, each with how far its run is.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { facts, STATUS, TIME } from "./facts.js";
import { note, noteKeys } from "./notes.js";
import { atStage, runView } from "./outbox.js";
import { kept } from "./store.js";
import { rebuilt } from "./widgets.js";

export const runDetails = (run) =>
  [
    run.attempt > 1 && t(`Re-run (attempt ${run.attempt})`, `重赛（第 ${run.attempt} 次上场）`),
    run.heat && t(`Heat ${run.heat}`, `第 ${run.heat} 场`),
    run.plot && t(`Plot ${run.plot}`, `地块 ${run.plot}`),
    say(run.division),
    run.organisation,
  ].filter(Boolean).join(" · ");

export function checkInText({ check_in: { label, faults } }) {
  return [t(`${say(label)}.`, `${say(label)}。`), ...faults.map(say), t("Tell the head judge.", "请告知裁判长。")].join(t(" ", ""));
}

/** A time that is typed here ends the lack of one before the server has heard of it. */
export const slipsOf = (run) => (run.slips ?? []).filter(({ field }) => field !== TIME || run.values[TIME] == null);

export function othersText({ others = [] }) {
  return others.length > 0 && t(`Also on this run: ${others.join(", ")}`, `同在本次上场：${others.join("、")}`);
}

function progress(run) {
  const status = run.values[STATUS] ?? "finished";
  if (run.withdrawn) return ["", t("Withdrawn", "已退赛")];
  if (run.confirmed) return ["good", status === "finished" ? t("Confirmed", "已确认") : say(facts.statuses[status])];
  const isBegun = Object.entries(run.values).some(([name, value]) => value !== null && !(name in run.unsentLots));
  return isBegun ? ["info", t("Not confirmed yet", "尚未确认")] : ["", t("Yet to run", "待上场")];
}

function badges(run) {
  const has = (stage) => atStage(stage).some((tap) => tap.run === run.id);
  return [
    progress(run),
    run.check_in && !run.withdrawn && [run.check_in.faults.length ? "bad" : "warn", say(run.check_in.label)],
    run.others?.length > 0 && ["info", t(`Open: ${run.others.join(", ")}`, `已打开：${run.others.join("、")}`)],
    slipsOf(run).map(({ code }) => (code === "shared_tally" ? ["warn", t("Counted twice?", "可能重复计数")] : ["warn", t("No time", "没有用时")]))[0],
    has("waiting") && ["warn", t("Waiting to be sent", "待发送")],
    has("failed") && ["bad", t("Failed", "失败")],
    run.disputed.length > 0 && ["warn", t("Conflict", "录入冲突")],
    (note(`correction/${run.id}`) || noteKeys(`draft/${run.id}/`).length > 0) && ["warn", t("Typing not finished", "有未完成的填写")],
  ].filter(Boolean);
}

function rows() {
  return kept.meta.state.runs.map(({ id }) => runView(id)).map((run) => [run.id, run.draw_number, run.team, runDetails(run), badges(run)]);
}

const row = ([id, drawNumber, team, details, marks]) =>
  el(
    "a",
    { class: "button team", href: `#${id}` },
    drawNumber !== null && el("span", { class: "draw" }, drawNumber),
    el("span", { class: "about" }, el("strong", {}, team), el("span", { class: "hint" }, details)),
    el("span", { class: "row" }, marks.map(([tone, words]) => el("span", { class: `badge ${tone}` }, words))),
  );

const noTeams = () => el("p", { class: "notice info" }, t("This track has no teams yet.", "本赛道尚无队伍。"));

export const teamList = () => rebuilt("nav", { class: "stack", "aria-label": t("Teams", "队伍") }, rows, (all) => (all.length ? all.map(row) : noTeams()));
