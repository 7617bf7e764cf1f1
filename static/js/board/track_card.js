// One track on a phone: each division's standings, who is on, and who is next.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { breakdown, chartKey, mainLines } from "./chart.js";
import { runningClock } from "./clock.js";
import { awardMarks, divisions, moveMark, onNow, rankBadge, roundNow, startText, stateText, teamUrl, tieBreakText, trackBadge, turnText, upNext } from "./facts.js";
import { isFollowed } from "./following.js";
import { animated } from "./patch.js";
import { roundsCaption, roundStrip } from "./rounds.js";

const LEADERS = 3;
const NEXT_SHOWN = 5;

/** A `brief` card has the leaders alone, and leads to the track's own page. */
export function trackCard(track, event, { brief, teams }) {
  const id = `track-${track.track_id}`;
  const turns = upNext(track);
  const view = { track, event, brief, teams, turns };
  const entry = (row, detail, own = row.team_id) => el("li", { "data-key": own }, el("a", { href: teamUrl(track.track_id, row.team_id) }, row.team), detail);
  const running = onNow(track).map((row) => entry(row, [el("span", { class: "round" }, roundNow(row)), runningClock(row, track)]));
  const next = turns.slice(0, brief ? 1 : NEXT_SHOWN).map((turn) => entry(turn.row, el("span", { class: "hint" }, turnText(turn, event)), `${turn.team_id}/${turn.round}`));
  const now = panel("now", t("On now", "正在比赛"), running);
  const count = track.standings.length;
  return el(
    "section",
    { class: brief ? "track brief" : "track", id, "data-key": id, "aria-labelledby": `${id}-title` },
    el("header", {}, el("h2", { id: `${id}-title` }, track.title), trackBadge(track, event)),
    !brief && [now, track.standings.some((row) => row.rank !== null) && key(track)],
    divisions(track).map((division) => divisionList(division, view)),
    brief && now,
    panel("next", t("Up next", "即将上场"), next),
    brief
      ? el("a", { class: "whole", href: `/live/tracks/${track.track_id}/`, "data-key": "whole" }, t(`All teams (${count})`, `全部 ${count} 支队伍`))
      : el("p", { class: "hint footnote", "data-key": "footnote" }, footnote(track)),
  );
}

const panel = (name, title, entries) => entries.length > 0 && el("div", { class: `on-field ${name}`, "data-key": name }, el("h3", {}, title), el("ul", {}, entries));

function key(track) {
  if (!track.legend.rounds) return chartKey(track);
  const caption = roundsCaption(track);
  return el("p", { class: "chart-key" }, t(`Under each round: ${caption}. What is struck out does not count.`, `各轮所列为“${caption}”，划去的不计入总分。`));
}

function divisionList({ name, label, rows }, view) {
  const listed = view.brief ? rows.filter((row) => row.rank !== null).slice(0, LEADERS) : rows;
  if (!listed.length) return null;
  return el(
    "div",
    { class: "division", "data-key": `division-${name}` },
    label !== "" && el("h3", {}, label),
    el("ol", { class: "standings", "aria-label": `${label} ${t("Standings", "排名")}` }, listed.map((row) => standing(row, view))),
  );
}

function standing(row, { track, event, brief, teams, turns }) {
  const notes = [
    row.organisation,
    row.rank !== null && stateText(row, track),
    row.tied && t("Tied", "并列"),
    tieBreakText(row, track),
  ];
  const turn = row.stage === "waiting" && turns.find((each) => each.row === row);
  const parts = track.legend.rounds ? row.runs?.some(Boolean) && roundStrip(row, track) : row.rank !== null && mainLines(track).length > 0 && breakdown(row, track);
  return el(
    "li",
    { ...animated(row), class: isFollowed(row, teams) ? "followed" : null },
    el(
      "a",
      { href: teamUrl(track.track_id, row.team_id) },
      rankBadge(row),
      el("span", { class: "team" }, el("strong", {}, row.team), el("small", {}, moveMark(row, track), awardMarks(row, track), notes.filter(Boolean).join(" · "))),
      row.rank === null ? el("span", { class: "state" }, stateText(row, track), turn && el("small", {}, startText(turn, event))) : total(row, track),
      !brief && parts,
    ),
  );
}

function total(row, track) {
  const mark = [el("sup", { "aria-hidden": true }, "*"), el("span", { class: "unseen" }, t(" provisional", "（暂定）"))];
  return el("span", { class: "total" }, el("span", { class: "points" }, row.total), !track.final && mark);
}

function footnote(track) {
  if (!track.standings.length) return t("No team is registered yet.", "尚无队伍报名。");
  if (track.frozen) return t("The organiser has frozen this board. Later results are not shown yet.", "本赛道已封榜，此后的成绩暂不显示。");
  if (track.final) return t("Open a team to see its workings and evidence.", "点击队伍可查看计算过程与证据。");
  return track.relative_lines.length
    ? t("* Provisional. Teams are scored against each other, so each new result can move every total.", "* 暂定成绩。部分得分项按各队相互比较计分，每出一个新成绩，各队总分都可能变化。")
    : t("* Provisional until the head judge finalises the track.", "* 暂定成绩，以裁判长定榜为准。");
}
