// A team's score in words, and why it last moved. It works from the public standings alone.

import { say, t } from "../lib/words.js";
import { mainLines } from "./chart.js";
import { timeOfDay } from "./clock.js";
import { divisionLabel, stateText, turnText, upNext } from "./facts.js";

const sentences = (...parts) => parts.filter(Boolean).join(t(" ", ""));
const gap = (a, b) => Math.abs(Number(a) - Number(b)).toFixed(a.split(".")[1]?.length ?? 0);
const quoted = (line) => t(say(line.label), `“${say(line.label)}”`);
const listed = (names) => names.join(t(", ", "、"));

/** Paragraphs. */
export function story(row, track, event) {
  if (row.rank === null) return [unranked(row, track, event)];
  const rivals = track.standings.filter((other) => other.division === row.division && other.rank !== null);
  return [sentences(place(row, rivals, track), neighbour(row, rivals, track)), strengths(row, track), runs(row, track, event), outlook(track)].filter(Boolean);
}

function unranked(row, track, event) {
  const state = stateText(row, track);
  if (row.stage === "scored") return t(`${state}: the team has no score and no rank.`, `${state}，没有成绩和名次。`);
  if (track.frozen) return t("The team had no score when the board was frozen.", "封榜时该队尚无成绩。");
  if (row.stage === "running" || row.started_at) return t("The team is on the field. Its score appears once a judge confirms the run.", "该队正在比赛，裁判员确认后即显示成绩。");
  if (row.stage === "measuring") return t("The run is over, and its files are being measured.", "比赛已结束，正在测量提交的文件。");
  if (row.stage === "blocked") return t("The referees are waiting for data before they can score this run.", "裁判组正在等待数据补全，之后才能计分。");
  const turns = upNext(track);
  const ahead = turns.findIndex((turn) => turn.row === row);
  if (ahead < 0) return t("The team has yet to run.", "该队尚未上场。");
  const when = turnText(turns[ahead], event, true);
  return t(`The team is number ${ahead + 1} of those still to run${when && ` (${when})`}.`, `该队在待上场队伍中排第 ${ahead + 1} 位${when && `（${when}）`}。`);
}

function place(row, rivals, track) {
  const division = divisionLabel(track, row.division);
  return sentences(
    t(
      `With ${row.total} points, ${row.team} ${row.tied ? "shares" : "holds"} rank ${row.rank} of ${rivals.length}${division && ` in ${division}`}.`,
      `${row.team}总分 ${row.total}，在${division}已出分的 ${rivals.length} 支队伍中${row.tied ? "并列" : "排"}第 ${row.rank} 名。`,
    ),
    row.status === "dnf" && t("It did not finish, so it gets nothing on a line that compares times.", "该队未完赛，比较用时的得分项不得分。"),
  );
}

function neighbour(row, rivals, track) {
  const above = rivals.filter((other) => other.rank < row.rank).pop();
  const other = above ?? rivals.find((each) => each.rank > row.rank);
  if (!other) return "";
  if (other.total === row.total) {
    // A row names only the last rule that it needed, which is the one between these two only if no third has their total.
    const level = rivals.filter((each) => each.total === row.total);
    const isPair = level.every((each) => each.rank === row.rank || each.rank === other.rank);
    const rules = isPair ? [track.legend.ties[level.find((each) => each.tie_break).tie_break]] : Object.values(track.legend.ties);
    const rule = rules.map(say).join(t(", then ", "，其次"));
    return t(`${other.team} has the same total, and the tie-break decides: ${rule}.`, `与${other.team}总分相同，按同分规则排序：${rule}。`);
  }
  const points = gap(row.total, other.total);
  return above ? t(`It is ${points} behind ${other.team}.`, `落后${other.team} ${points} 分。`) : t(`It leads ${other.team} by ${points}.`, `领先${other.team} ${points} 分。`);
}

function strengths(row, track) {
  const points = (line) => row.scores[line.key];
  const share = (line) => points(line) / line.most;
  const bounded = mainLines(track).filter((line) => line.most > 0).sort((a, b) => share(b) - share(a));
  const full = bounded.filter((line) => share(line) >= 1);
  const [best, worst] = [bounded[0], bounded[bounded.length - 1]];
  const outOf = (line) => t(`${points(line)} of ${line.most}`, `得 ${points(line)} 分（满分 ${line.most}）`);
  const differs = best && share(best) > share(worst);
  return sentences(
    full.length > 0 && t(`It has full points for ${listed(full.map(quoted))}.`, `${listed(full.map(quoted))}得满分。`),
    differs && !full.length && t(`Its best line is ${quoted(best)}, with ${outOf(best)}.`, `表现最好的是${quoted(best)}，${outOf(best)}。`),
    differs && t(`Its weakest line is ${quoted(worst)}, with ${outOf(worst)}.`, `得分率最低的是${quoted(worst)}，${outOf(worst)}。`),
    ...mainLines(track)
      .filter((line) => points(line) < 0)
      .map((line) => t(`It loses ${gap(points(line), 0)} for ${quoted(line)}.`, `因${quoted(line)}扣 ${gap(points(line), 0)} 分。`)),
  );
}

function runs(row, track, event) {
  if (!row.runs) return "";
  const dropped = row.runs.flatMap((run, index) => (run?.dropped ? [index + 1] : []));
  const next = upNext(track).find((turn) => turn.row === row);
  return sentences(
    dropped.length > 0 && t(`The total leaves out ${dropped.length > 1 ? "rounds" : "round"} ${listed(dropped)}.`, `第 ${listed(dropped)} 轮不计入总分。`),
    next && t(`Its next run: ${turnText(next, event, true)}.`, `下一次上场：${turnText(next, event, true)}。`),
  );
}

function outlook(track) {
  if (track.final) return t("The result is final.", "成绩已定榜。");
  const relative = listed([...(track.legend.rounds?.lines ?? []), ...track.legend.lines].filter((line) => track.relative_lines.includes(line.key)).map(quoted));
  return sentences(
    t("The score is provisional.", "当前为暂定成绩。"),
    relative && t(`For ${relative}, teams are scored against each other, so it can change when another team finishes.`, `${relative}按各队相互比较计分，其他队伍完赛后仍可能变化。`),
  );
}

function causeText({ cause, teams, team_count }) {
  const more = team_count - teams.length;
  const who = listed(teams) + (more ? t(` and ${more} more`, `等 ${team_count} 支队伍`) : "");
  return {
    own_correction: t("the team's own result was corrected", "本队成绩经过更正"),
    own_run: t("the team made another run", "本队又完成一轮"),
    others_scored: t(`${who} got a score`, `${who}出分`),
    others_left: t(`${who} left the ranking`, `${who}退出排名`),
    others_corrected: t(`the result of ${who} was corrected`, `${who}的成绩经过更正`),
    others_changed: t(`the results of ${who} changed`, `${who}的成绩有变`),
    referees: t("the referees changed the rules, a ruling or the reference", "裁判组调整了规则、裁定口径或标准值"),
  }[cause];
}

/** Nothing if the team has not moved. */
export function lastMove(row, track, event) {
  const { moved } = row;
  if (!moved) return "";
  const change = (what, from, to) => t(`${what} went from ${from} to ${to}.`, `${what}由 ${from} 变为 ${to}。`);
  const lines = track.legend.lines.filter((line) => line.key in moved.scores);
  const compared = moved.cause.startsWith("others_") && lines.length > 0;
  const at = timeOfDay(moved.at, event.time_zone);
  return sentences(
    t(`At ${at}, ${causeText(moved)}.`, `${at}，${causeText(moved)}。`),
    compared && t("This team's own run did not change, but what it is compared with did.", "本队的表现没有变，但比较的基准变了。"),
    ...lines.map((line) => change(quoted(line), moved.scores[line.key], row.scores[line.key])),
    moved.total !== row.total && change(t("The total", "总分"), moved.total, row.total),
    moved.rank !== row.rank && change(t("The rank", "名次"), moved.rank, row.rank),
  );
}
