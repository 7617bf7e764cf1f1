// The big screen.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { runningClock, serverTime, timeOfDay } from "./clock.js";
import { moveMark, onNow, rankBadge, stateText, tieBreakText, trackBadge, turnText, upNext } from "./facts.js";
import { fit, toggleFullScreen } from "./fit.js";
import { animated, patch } from "./patch.js";
import { inTurn, rotate } from "./rotation.js";

const screen = document.getElementById("screen");
const RUNNING_SHOWN = 2;

function heading({ track, label, page, pages }, event) {
  const dots = Array.from({ length: pages }, (_, each) => el("i", { class: each === page ? "current" : null }));
  return el(
    "header",
    { "data-key": "heading" },
    el("h1", { class: "fit" }, track.title, label !== "" && el("span", {}, ` ${label}`)),
    pages > 1 && el("span", { class: "dots", role: "img", "aria-label": `${page + 1} / ${pages}` }, dots),
    trackBadge(track, event),
  );
}

function standing(row, track) {
  const state = [stateText(row, track), tieBreakText(row, track)].filter(Boolean).join(" · ");
  return el(
    "li",
    { ...animated(row), class: row.rank === null ? "unranked" : null },
    rankBadge(row),
    el("span", { class: "name fit" }, row.team),
    moveMark(row, track),
    state !== "" && el("span", { class: "state" }, state),
    row.rank !== null && el("span", { class: "points" }, row.total),
  );
}

function field(track, event, visit) {
  const running = inTurn(onNow(track), RUNNING_SHOWN, visit);
  const next = upNext(track).slice(0, [4, 2, 1][running.length]);
  const entry = (row, detail) => el("li", {}, el("strong", { class: "fit" }, row.team), detail);
  const panel = (name, title, entries) => entries.length > 0 && el("section", { class: name }, el("h2", {}, title), el("ul", {}, entries));
  const panels = [
    panel("now", t("On now", "正在比赛"), running.map((row) => entry(row, runningClock(row, track)))),
    panel("next", t("Up next", "即将上场"), next.map((turn) => entry(turn.row, el("span", {}, turnText(turn, event))))),
  ];
  return panels.some(Boolean) && el("aside", { "data-key": "field" }, panels);
}

function footer(event, announcement) {
  return el(
    "footer",
    { "data-key": "footer", class: announcement ? "announcing" : null },
    el("p", { class: "fit", role: "status" }, announcement ?? event.name),
    el("time", {}, timeOfDay(serverTime(), event.time_zone)),
  );
}

rotate({ rowsOnPage: 6 }, ({ slide, event, announcement, visit }) => {
  if (!slide) return patch(screen, el("h1", { class: "idle" }, screen.dataset.event));
  const list = el("ol", { "data-key": slide.key }, slide.rows.map((row) => standing(row, slide.track)));
  patch(screen, heading(slide, event), list, field(slide.track, event, visit), footer(event, announcement));
  fit(screen.querySelectorAll(".fit"));
});
addEventListener("click", toggleFullScreen);
