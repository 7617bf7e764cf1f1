// A team's page.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { bar } from "./chart.js";
import { runningClock } from "./clock.js";
import { awardMarks, rankBadge, stateText, trackBadge } from "./facts.js";
import { followButton, whenFollowingChanges } from "./following.js";
import { followOnPhone } from "./frame.js";
import { patch } from "./patch.js";
import { roundTable } from "./rounds.js";
import { lastMove, story } from "./story.js";

const page = document.getElementById("team");
const PROOF_SPREAD_MS = 3000;
let wantedProof = page.dataset.revealedVersion;

function fill(id, ...children) {
  const section = document.getElementById(id);
  section.hidden = !children.every(Boolean);
  patch(section, !section.hidden && children);
}

function figures(row, track, event) {
  if (row.rank === null) return [el("span", { class: "badge" }, stateText(row, track)), runningClock(row, track)];
  return [rankBadge(row), el("span", { class: "points" }, row.total), trackBadge(track, event), awardMarks(row, track), runningClock(row, track)];
}

function lineList(row, track, whole = null) {
  const item = (line) =>
    el(
      "li",
      {},
      el("strong", {}, say(line.label), " ", el("span", { class: "hint" }, line.symbol)),
      el("span", { class: "number" }, el("strong", {}, row.scores[line.key]), line.most > 0 && el("span", { class: "hint" }, ` / ${line.most}`)),
      bar(line, row, track),
      el("p", { class: "hint" }, say(line.formula)),
      lineList(row, track, line.key),
    );
  const lines = track.legend.lines.filter((line) => line.part_of === whole);
  return lines.length > 0 && el("ul", { class: "lines" }, lines.map(item));
}

function measureList(row, track) {
  const entry = ([name, value]) => {
    const { label, unit } = track.legend.measures[name];
    return el("div", {}, el("dt", {}, say(label)), el("dd", {}, `${value} ${unit}`));
  };
  const known = Object.entries(row.measures).filter(([name]) => name in track.legend.measures);
  return known.length > 0 && el("dl", { class: "measures" }, known.map(entry));
}

/** The server draws the workings and the evidence, and takes them away again if the track is reopened. */
function keepProof(track) {
  const version = track.final && !track.frozen ? String(track.version) : "";
  if (version === wantedProof) return;
  wantedProof = version;
  const load = async () => {
    if (version !== wantedProof) return;
    try {
      const response = await fetch(location.href);
      const proof = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("proof");
      if (version === wantedProof) patch(document.getElementById("proof"), [...proof.childNodes]);
    } catch {
      setTimeout(load, PROOF_SPREAD_MS);
    }
  };
  setTimeout(load, version ? Math.random() * PROOF_SPREAD_MS : 0);
}

const redraw = followOnPhone(({ state, event, teams, tracks: [track] }) => {
  if (!track && state !== "closed") return;
  const row = track?.standings.find((each) => String(each.team_id) === page.dataset.team);
  page.hidden = !row;
  if (!row) return patch(document.getElementById("figures"), track && t("This team is no longer on the track.", "该队已不在本赛道。"));
  const move = lastMove(row, track, event);
  patch(document.getElementById("figures"), figures(row, track, event));
  patch(document.getElementById("follow"), followButton(row, teams));
  const special = track.final ? (row.special_awards ?? []) : [];
  patch(
    document.getElementById("story"),
    special.map(({ name, reason }) => el("p", { class: "notice good" }, el("strong", {}, name), t(": ", "："), reason)),
    story(row, track, event).map((paragraph) => el("p", {}, paragraph)),
    move !== "" && el("div", { class: "notice info" }, el("h3", {}, t("Why it moved", "为什么变了")), el("p", {}, move)),
  );
  const sum = el("p", { class: "sum" }, `${say(track.legend.total.label)} = ${say(track.legend.total.formula)} = `, el("strong", {}, row.total));
  fill("rounds", el("h2", {}, t("Round by round", "各轮成绩")), roundTable(row, track));
  fill("lines", el("h2", {}, t("Where the points came from", "得分构成")), row.rank !== null && [lineList(row, track), sum]);
  fill("measures", el("h2", {}, t("Measures", "测量值")), measureList(row, track));
  keepProof(track);
});
whenFollowingChanges(redraw);
