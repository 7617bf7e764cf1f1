// What every board reads from a track's standings.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { serverTime, timeOfDay } from "./clock.js";

const FRESH_MOVE_MS = 10 * 60000;
const LATE_MS = 2 * 60000;
const ABANDONED_MS = 3 * 3600000;
const STAGES = ["measuring", "blocked", "running", "waiting", "scored"];

export const divisionLabel = (track, name) => say(track.legend.divisions[name]) || name || "";

/** Each division with its rows: the ranked, then those whose score is nearest, then those who will have none. */
export function divisions(track) {
  const turns = new Map(track.up_next.map((turn, index) => [turn.team_id, index]).reverse());
  const turn = (row) => (row.rank === null ? (turns.get(row.team_id) ?? track.up_next.length) : 0);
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

export const roundText = (number) => t(`Round ${number}`, `第 ${number} 轮`);

/** The round of the run that a team is making, or nothing. */
export const roundNow = (row) => (row.run_stages?.includes("running") ? roundText(row.run_stages.lastIndexOf("running") + 1) : "");

export const onNow = (track) => (isMoving(track) ? track.standings.filter((row) => row.stage === "running" || row.started_at || roundNow(row)) : []);

/**
 * The runs to come, each with its `row` and the moment at which it is `expected`. The server's times rest on the starts
 * so far. While the next start is overdue, they slide along with the clock; after some hours they mean nothing.
 */
export function upNext(track) {
  if (!isMoving(track)) return [];
  const rows = new Map(track.standings.map((row) => [row.team_id, row]));
  const starts = [...new Set(track.up_next.map((turn) => turn.expected_at).filter(Boolean))];
  const now = serverTime();
  const isKept = now - Date.parse(starts[0]) < ABANDONED_MS;
  const slid = (at) => Math.max(Date.parse(at), now + starts.indexOf(at) * 1000 * track.pace_s);
  return track.up_next.map((turn) => ({
    ...turn,
    row: rows.get(turn.team_id),
    round: track.legend.rounds && turn.round,
    expected: isKept && turn.expected_at ? slid(turn.expected_at) : null,
  }));
}

/** The planned time for as long as it holds. */
export function startText({ starts_at, expected }, event, withPlan = false) {
  const planned = starts_at ? timeOfDay(starts_at, event.time_zone) : "";
  if (!expected || expected - Date.parse(starts_at) < LATE_MS) return planned;
  const about = timeOfDay(expected, event.time_zone);
  return withPlan && planned ? t(`about ${about}, planned for ${planned}`, `预计 ${about}，原定 ${planned}`) : t(`about ${about}`, `预计 ${about}`);
}

export function turnText(turn, event, withPlan = false) {
  const heat = turn.heat !== null && t(`Heat ${turn.heat}`, `第 ${turn.heat} 场`);
  return [turn.round && roundText(turn.round), heat, startText(turn, event, withPlan)].filter(Boolean).join(" · ");
}

export const teamUrl = (trackId, teamId) => `/live/tracks/${trackId}/teams/${teamId}/`;

/** A team's grade and its special awards. Until the track is final they are no more than a forecast, and not shown. */
export function awardMarks(row, track) {
  if (!track.final) return [];
  const special = (row.special_awards ?? []).map(({ name }) => el("span", { class: "award special" }, name));
  return [...(row.award ? [el("span", { class: `award grade-${track.awards.indexOf(row.award) + 1}` }, row.award)] : []), ...special];
}

/** Nothing for a finisher with a score. */
export function stateText(row, track) {
  const state = row.started_at ? "running" : row.stage === "scored" ? row.status : row.stage;
  return state === "finished" ? "" : say(track.legend.states[state]);
}

/** Also of overall standings, which have no moment of their own. */
export function trackBadge(track, event) {
  const at = track.frozen && track.updated_at && timeOfDay(track.updated_at, event.time_zone);
  if (at) return el("span", { class: "badge info" }, t(`Frozen at ${at}`, `${at} 起封榜`));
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
