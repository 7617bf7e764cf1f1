// The track's teams in running order, each with how far its run is.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { facts, roundName, STATUS, TIME } from "./facts.js";
import { isDone, lacking, skippedRound } from "./needs.js";
import { note, noteKeys } from "./notes.js";
import { atStage, runView } from "./outbox.js";
import { kept } from "./store.js";
import { rebuilt } from "./widgets.js";

const turnDetails = (run) =>
  [run.attempt > 1 && t(`Re-run (attempt ${run.attempt})`, `重赛（第 ${run.attempt} 次上场）`), run.heat && t(`Heat ${run.heat}`, `第 ${run.heat} 场`)].filter(Boolean);
const teamDetails = (run) => [run.plot && t(`Plot ${run.plot}`, `地块 ${run.plot}`), say(run.division), run.organisation].filter(Boolean);
export const runDetails = (run) => [...turnDetails(run), ...teamDetails(run)].join(" · ");

export const skippedText = (run) =>
  t(`This is round ${run.round}, but the team's round ${skippedRound(run)} is not confirmed.`, `当前录入的是第 ${run.round} 轮，但该队的第 ${skippedRound(run)} 轮尚未确认。`);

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
  if (run.disqualified) return ["bad", say(facts.statuses.dsq)];
  if (run.confirmed) return ["good", status === "finished" ? t("Confirmed", "已确认") : say(facts.statuses[status])];
  const isBegun = Object.entries(run.values).some(([name, value]) => value !== null && !(name in run.unsentLots));
  return isBegun ? ["info", t("Not confirmed yet", "尚未确认")] : ["", t("Yet to run", "待上场")];
}

function badges(run, tellsCheckIn = true) {
  const has = (stage) => atStage(stage).some((tap) => tap.run === run.id);
  return [
    progress(run),
    lacking(run).length > 0 && ["bad", t("To be filled in", "待补录")],
    tellsCheckIn && run.check_in && !run.withdrawn && [run.check_in.faults.length ? "bad" : "warn", say(run.check_in.label)],
    run.others?.length > 0 && ["info", t(`Open: ${run.others.join(", ")}`, `已打开：${run.others.join("、")}`)],
    slipsOf(run).map(({ code }) => (code === "shared_tally" ? ["warn", t("Counted twice?", "可能重复计数")] : ["warn", t("No time", "没有用时")]))[0],
    has("waiting") && ["warn", t("Waiting to be sent", "待发送")],
    has("failed") && ["bad", t("Failed", "失败")],
    run.disputed.length > 0 && ["warn", t("Conflict", "录入冲突")],
    (note(`correction/${run.id}`) || noteKeys(`draft/${run.id}/`).length > 0) && ["warn", t("Typing not finished", "有未完成的填写")],
  ].filter(Boolean);
}

const runs = () => kept.meta.state.runs.map(({ id }) => runView(id));
const marked = (marks) => el("span", { class: "row" }, marks.map(([tone, words]) => el("span", { class: `badge ${tone}` }, words)));
const about = ({ drawNumber, team, details }) => [
  drawNumber !== null && el("span", { class: "draw" }, drawNumber),
  el("span", { class: "about" }, el("strong", {}, team), el("span", { class: "hint" }, details)),
];

/** With several runs a team has one row, in the order of the round that is under way, and a button for each round. */
function rows() {
  const all = runs();
  const underWay = all.find((run) => !isDone(run))?.round ?? all[0]?.round;
  return all.filter((run) => run.round === underWay).map((run) => {
    const row = { drawNumber: run.draw_number, team: run.team };
    if (!facts.rounds) return { ...row, id: run.id, details: runDetails(run), marks: badges(run) };
    const own = all.filter((each) => each.team_id === run.team_id);
    const next = own.find((each) => !isDone(each));
    const rounds = own.map((each) => ({ id: each.id, round: each.round, isNext: each === next, details: turnDetails(each).join(" · "), marks: badges(each, each === next) }));
    return { ...row, details: teamDetails(run).join(" · "), rounds };
  });
}

const roundButton = ({ id, round, isNext, details, marks }) =>
  el("a", { class: isNext ? "button next" : "button", href: `#${id}`, "data-round": round }, el("strong", {}, roundName(round)), details && el("span", { class: "hint" }, details), marked(marks));

const row = (each) =>
  each.rounds
    ? el("div", { class: "team with-rounds" }, about(each), el("div", { class: "rounds" }, each.rounds.map(roundButton)))
    : el("a", { class: "button team", href: `#${each.id}` }, about(each), marked(each.marks));

const noTeams = () => el("p", { class: "notice info" }, t("This track has no teams yet.", "本赛道尚无队伍。"));

export const teamList = () => rebuilt("nav", { class: "stack", "aria-label": t("Teams", "队伍") }, rows, (all) => (all.length ? all.map(row) : noTeams()));
