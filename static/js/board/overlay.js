// The overlay for a video stream: the leaders in one corner, and the team on the field along the bottom.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { runningClock } from "./clock.js";
import { onNow, rankBadge, tieBreakText, trackBadge } from "./facts.js";
import { fit } from "./fit.js";
import { animated, patch } from "./patch.js";
import { inTurn, rotate } from "./rotation.js";

const overlay = document.getElementById("overlay");
const LEADERS = 5;

function leaders({ key, track, label, rows }, event) {
  const name = (row) => el("span", { class: "name fit" }, row.team, row.tie_break && el("small", {}, tieBreakText(row, track)));
  const standing = (row) => el("li", animated(row), rankBadge(row), name(row), el("span", { class: "points" }, row.total));
  const heading = el("header", {}, el("h1", {}, track.title, el("span", {}, ` ${label}`)), trackBadge(track, event));
  return el("section", { class: "leaders", "data-key": key }, heading, el("ol", {}, rows.map(standing)));
}

function lowerThird(row, track) {
  const team = el("span", { class: "name" }, el("strong", {}, row.team), el("small", {}, row.organisation));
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
