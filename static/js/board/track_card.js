// One track on a phone: who is on, who is next, and each division's standings.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { breakdown, chartKey } from "./chart.js";
import { runningClock } from "./clock.js";
import { divisions, moveMark, onNow, rankBadge, stateText, tieBreakText, trackBadge, turnText, upNext } from "./facts.js";
import { animated } from "./patch.js";

const NEXT_SHOWN = 3;

const teamUrl = (row, track) => `/live/tracks/${track.track_id}/teams/${row.team_id}/`;

export function trackCard(track, event) {
  const id = `track-${track.track_id}`;
  const rulebook = say(track.legend.title);
  return el(
    "section",
    { class: "track", id, "data-key": id, "aria-labelledby": `${id}-title` },
    el(
      "header",
      {},
      el("div", {}, el("h2", { id: `${id}-title` }, track.title), rulebook !== track.title && el("p", { class: "hint" }, rulebook)),
      trackBadge(track, event),
    ),
    field(track, event),
    track.standings.some((row) => row.rank !== null) && chartKey(track),
    divisions(track).map((division) => divisionList(division, track)),
    el("p", { class: "hint footnote", "data-key": "footnote" }, footnote(track)),
  );
}

function field(track, event) {
  const entry = (row, detail) => el("li", { "data-key": row.team_id }, el("a", { href: teamUrl(row, track) }, row.team), detail);
  const panel = (key, title, entries) => entries.length > 0 && el("div", { class: key, "data-key": key }, el("h3", {}, title), el("ul", {}, entries));
  const running = onNow(track).map((row) => entry(row, runningClock(row, track)));
  const next = upNext(track).slice(0, NEXT_SHOWN).map((turn) => entry(turn.row, el("span", { class: "hint" }, turnText(turn, event))));
  return el("div", { class: "on-field" }, panel("now", t("On now", "正在比赛"), running), panel("next", t("Up next", "即将上场"), next));
}

function divisionList({ name, label, rows }, track) {
  return el(
    "div",
    { class: "division", "data-key": `division-${name}` },
    label !== "" && el("h3", {}, label),
    el("ol", { class: "standings", "aria-label": `${label} ${t("Standings", "排名")}` }, rows.map((row) => standing(row, track))),
  );
}

function standing(row, track) {
  const notes = [
    row.organisation,
    row.rank !== null && stateText(row, track),
    row.tied && t("Tied", "并列"),
    tieBreakText(row, track),
  ];
  return el(
    "li",
    animated(row),
    el(
      "a",
      { href: teamUrl(row, track) },
      rankBadge(row),
      el("span", { class: "team" }, el("strong", {}, row.team), el("small", {}, moveMark(row, track), notes.filter(Boolean).join(" · "))),
      row.rank === null ? el("span", { class: "state" }, stateText(row, track)) : total(row, track),
      row.rank !== null && breakdown(row, track),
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
