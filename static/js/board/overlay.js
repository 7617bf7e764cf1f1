// The overlay for a video stream: the leaders in one corner, and the team on the field along the bottom.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { runningClock } from "./clock.js";
import { awardMarks, onNow, rankBadge, roundNow, tieBreakText, trackBadge } from "./facts.js";
import { fit } from "./fit.js";
import { animated, patch } from "./patch.js";
import { inTurn, rotate } from "./rotation.js";
import { digitsOf, roundCell, roundsShown } from "./rounds.js";

const overlay = document.getElementById("overlay");
const LEADERS = 5;
const MOST_ROUNDS = 6;

function leaders({ key, track, label, rows }, event) {
  const name = (row) => el("span", { class: "name fit" }, row.team, row.tie_break && el("small", {}, tieBreakText(row, track)));
  const rounds = roundsShown(track, MOST_ROUNDS);
  const cells = (row) => rounds.map((index) => el("span", { class: "cell" }, roundCell(row, index, track)));
  const standing = (row) =>
    el("li", animated(row), rankBadge(row), name(row), row.award && awardMarks(row, track)[0], cells(row), el("span", { class: "points" }, row.total));
  const columns = rounds.map((index) => el("span", { class: "cell" }, t(`R${index + 1}`, `第${index + 1}轮`)));
  const heads = rounds.length > 0 && el("p", { class: "columns" }, columns, el("span", { class: "points" }, t("Total", "总分")));
  const heading = el("header", {}, el("h1", {}, track.title, el("span", {}, ` ${label}`)), trackBadge(track, event));
  const section = el("section", { class: "leaders", "data-key": key }, heading, heads, el("ol", {}, rows.map(standing)));
  section.style.setProperty("--rounds", rounds.length);
  section.style.setProperty("--digits", Math.max(3, ...rows.flatMap((row) => rounds.map((index) => digitsOf(roundCell(row, index, track))))));
  section.style.setProperty("--total-digits", Math.max(3, ...rows.map((row) => row.total.length)));
  return section;
}

function lowerThird(row, track) {
  const team = el("span", { class: "name" }, el("strong", {}, row.team), el("small", {}, [roundNow(row), row.organisation].filter(Boolean).join(" · ")));
  return el("section", { class: "lower-third", "data-key": row.team_id }, el("h2", {}, t("On now", "正在比赛")), team, runningClock(row, track));
}

const listed = (rows) => rows.filter((row) => row.rank !== null).slice(0, LEADERS);

rotate({ rowsOnPage: LEADERS, listed }, ({ slide, event, announcement, visit }) => {
  patch(
    overlay,
    slide?.rows.length > 0 && leaders(slide, event),
    slide && inTurn(onNow(slide.track), 1, visit).map((row) => lowerThird(row, slide.track)),
    announcement && el("p", { class: "announcement", "data-key": "announcement" }, announcement),
  );
  fit(overlay.querySelectorAll(".fit"));
});
