// The big screen.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { mainLines } from "./chart.js";
import { runningClock, serverTime, timeOfDay } from "./clock.js";
import { awardMarks, moveMark, onNow, rankBadge, roundNow, roundText, stateText, tieBreakText, trackBadge, turnText, upNext } from "./facts.js";
import { fit, toggleFullScreen } from "./fit.js";
import { keptBack, overallRow } from "./overall.js";
import { animated, patch } from "./patch.js";
import { inTurn, rotate } from "./rotation.js";
import { digitsOf, roundCell, roundsShown } from "./rounds.js";

const screen = document.getElementById("screen");
const RUNNING_SHOWN = 2;
const ROOM = { narrow: { lines: 4, digits: 39 }, wide: { lines: 6, digits: 60 } };

const mostDigits = (rows, columns) => Math.max(3, ...rows.flatMap((row) => columns.map(({ cell }) => digitsOf(cell(row)))));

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

/** The rounds, or else the main lines: where not all fit, those that can give the most. */
function trackColumns(track, room) {
  if (track.legend.rounds) {
    const column = (index) => ({ label: roundText(index + 1), cell: (row) => roundCell(row, index, track) });
    const digits = mostDigits(track.standings, roundsShown(track).map(column));
    return roundsShown(track, Math.max(1, Math.floor(room.digits / (digits + 1.5)))).map(column);
  }
  const weight = (line) => line.most ?? Number.MAX_VALUE;
  const largest = mainLines(track).sort((a, b) => weight(b) - weight(a)).slice(0, room.lines);
  return mainLines(track)
    .filter((line) => largest.includes(line))
    .map((line) => ({ label: say(line.label), cell: (row) => row.scores[line.key] }));
}

function overallColumns({ tracks }) {
  const column = ({ title, weight }, index) => ({ label: weight === "1" ? title : `${title} ×${weight}`, cell: (row) => row.parts[index] ?? "–" });
  return tracks.length > ROOM.wide.lines ? [] : tracks.map(column);
}

function standing(row, track, columns) {
  const isOverall = !track.legend;
  const [state, marks] = isOverall ? ["", []] : [stateText(row, track), awardMarks(row, track)];
  const isRanked = row.rank !== null;
  const notes = [row.organisation, isRanked && state, tieBreakText(row, track)].filter(Boolean).join(" · ");
  return el(
    "li",
    { ...(isOverall ? overallRow(row) : animated(row)), class: isRanked ? null : "unranked" },
    rankBadge(row),
    el("span", { class: "who" }, el("span", { class: "name fit" }, row.team ?? row.name), notes !== "" && el("span", { class: "notes fit" }, notes)),
    moveMark(row, track),
    marks.length > 0 && el("span", { class: "awards" }, marks.slice(0, 2)),
    isRanked && columns.map(({ cell }) => el("span", { class: "cell" }, cell(row))),
    isRanked ? el("span", { class: "points" }, row.total) : el("span", { class: "state" }, state),
  );
}

function table({ key, track, rows, all }, hasAside) {
  const isWide = !hasAside && !all.some((row) => awardMarks(row, track).length);
  const ranked = all.filter((row) => row.rank !== null);
  const columns = track.legend ? trackColumns(track, isWide ? ROOM.wide : ROOM.narrow) : overallColumns(track);
  const heads = [columns.map(({ label }) => el("span", { class: "cell fit" }, label)), el("span", { class: "points" }, t("Total", "总分"))];
  const board = el(
    "div",
    { class: isWide ? "table wide" : "table", "data-key": key },
    el("p", { class: "columns", "aria-hidden": true }, el("span", { class: "caption" }, track.legend ? "" : keptBack(track)), rows.some((row) => row.rank !== null) && heads),
    el("ol", { "data-key": key }, rows.map((row) => standing(row, track, columns))),
  );
  board.style.setProperty("--columns", Math.max(1, columns.length));
  board.style.setProperty("--digits", mostDigits(ranked, columns));
  board.style.setProperty("--total-digits", Math.max(3, ...ranked.map((row) => row.total.length)));
  return board;
}

function field(track, event, visit) {
  const running = inTurn(onNow(track), RUNNING_SHOWN, visit);
  const next = upNext(track).slice(0, [4, 2, 1][running.length]);
  const entry = (row, ...details) => el("li", {}, el("strong", { class: "fit" }, row.team), details);
  const note = (text) => text !== "" && el("span", { class: "when fit" }, text);
  const panel = (name, title, entries) => entries.length > 0 && el("section", { class: name }, el("h2", {}, title), el("ul", {}, entries));
  const panels = [
    panel("now", t("On now", "正在比赛"), running.map((row) => entry(row, note(roundNow(row)), runningClock(row, track)))),
    panel("next", t("Up next", "即将上场"), next.map((turn) => entry(turn.row, note(turnText(turn, event))))),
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

rotate({ rowsOnPage: 6, withOverall: true }, ({ slide, event, announcement, visit }) => {
  if (!slide) return patch(screen, el("h1", { class: "idle" }, screen.dataset.event));
  const aside = Boolean(slide.track.legend) && field(slide.track, event, visit);
  patch(screen, heading(slide, event), table(slide, Boolean(aside)), aside, footer(event, announcement));
  fit(screen.querySelectorAll(".fit"));
});
addEventListener("click", toggleFullScreen);
