// What every board reads from a track's standings.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { serverTime, timeOfDay } from "./clock.js";

const FRESH_MOVE_MS = 10 * 60000;
const STAGES = ["measuring", "blocked", "running", "waiting", "scored"];

export const divisionLabel = (track, name) => say(track.legend.divisions[name]) || name || "";

/** Each division with its rows: the ranked, then those whose score is nearest, then those who will have none. */
export function divisions(track) {
  const turns = new Map(track.up_next.map((turn, index) => [turn.team_id, index]));
  const turn = (row) => turns.get(row.team_id) ?? turns.size;
  const stage = (row) => (row.rank === null ? STAGES.indexOf(row.stage) : -1);
  const declared = Object.keys(track.legend.divisions);
  const names = [...new Set(track.standings.map((row) => row.division))].sort((a, b) => declared.indexOf(a) - declared.indexOf(b));
  return names.map((name) => ({
    name,
    label: divisionLabel(track, name),
    rows: track.standings.filter((row) => row.division === name).sort((a, b) => stage(a) - stage(b) || turn(a) - turn(b)),
  }));
}

const isMoving = (track) => !track.frozen && !track.final;

export const onNow = (track) => (isMoving(track) ? track.standings.filter((row) => row.stage === "running" || row.started_at) : []);

export const upNext = (track) =>
  isMoving(track) ? track.up_next.map((turn) => ({ ...turn, row: track.standings.find((row) => row.team_id === turn.team_id) })) : [];

export function turnText({ heat, starts_at }, event) {
  return [heat !== null && t(`Heat ${heat}`, `第 ${heat} 场`), starts_at && timeOfDay(starts_at, event.time_zone)].filter(Boolean).join(" · ");
}

/** Nothing for a finisher with a score. */
export function stateText(row, track) {
  const state = row.started_at ? "running" : row.stage === "scored" ? row.status : row.stage;
  return state === "finished" ? "" : say(track.legend.states[state]);
}

export function trackBadge(track, event) {
  const at = timeOfDay(track.updated_at, event.time_zone);
  if (track.frozen) return el("span", { class: "badge info" }, t(`Frozen at ${at}`, `${at} 起封榜`));
  return track.final ? el("span", { class: "badge good" }, t("Final", "已定榜")) : el("span", { class: "badge warn" }, t("Provisional", "暂定成绩"));
}

export function rankBadge(row) {
  if (row.rank === null) return el("span", { class: "rank none", "aria-hidden": true }, "–");
  return el(
    "span",
    { class: `rank rank-${row.rank}${row.tied ? " joint" : ""}` },
    el("span", { "aria-hidden": true }, row.tied ? `=${row.rank}` : row.rank),
    el("span", { class: "unseen" }, rankText(row)),
  );
}

/** The rule that parts a team from a neighbour with the same total, or nothing. */
export function tieBreakText(row, track) {
  const rule = row.tie_break && say(track.legend.ties[row.tie_break]);
  return rule ? t(`Tie-break: ${rule}`, `同分：${rule}`) : "";
}

export const rankText = (row) => (row.tied ? t(`Joint rank ${row.rank}`, `并列第 ${row.rank} 名`) : t(`Rank ${row.rank}`, `第 ${row.rank} 名`));

/** An arrow, for a while after a team's rank has changed. */
export function moveMark(row, track) {
  const gained = row.moved ? row.moved.rank - row.rank : 0;
  if (!gained || track.final || serverTime() - Date.parse(row.moved.at) > FRESH_MOVE_MS) return null;
  const places = Math.abs(gained);
  return el(
    "span",
    { class: `move ${gained > 0 ? "up" : "down"}` },
    el("span", { "aria-hidden": true }, places),
    el("span", { class: "unseen" }, gained > 0 ? t(`up ${places}`, `上升 ${places} 名`) : t(`down ${places}`, `下降 ${places} 名`)),
  );
}
