// Standings across several tracks. The server adds them up; this only shows them.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { rankBadge, rankText, teamUrl, trackBadge } from "./facts.js";

const BRIEF_ROWS = 3;

export const overallLists = (overall) => overall.lists.map(({ division, rows }) => ({ name: division?.en, label: say(division), rows }));

/** As `animated` is for a team on a track. */
export const overallRow = (row) => ({ "data-key": `${row.name}/${row.terms[0].team_id}`, "data-rank": row.rank, "data-total": row.total });

/** Why the list is not the last word, if a track is kept back. */
export const keptBack = (overall) =>
  [overall.frozen && t("A frozen track counts as it was frozen.", "已封榜的赛道按封榜时计。"), overall.partial && t("A hidden track is left out.", "未公开的赛道暂未计入。")]
    .filter(Boolean)
    .join(t(" ", ""));

function working(row, overall) {
  const term = ({ column, team, team_id, rank, award, points }) => {
    const { track_id, title, weight } = overall.tracks[column];
    const basis = [overall.of === "schools" && team, overall.by === "grades" ? (award ?? t("no grade", "未获奖")) : rankText({ rank })];
    const name = el("a", { href: teamUrl(track_id, team_id) }, title, " ", el("small", {}, basis.filter(Boolean).join(" · ")));
    return el("li", {}, name, el("span", { class: "number" }, weight === "1" ? points : `${weight} × ${points}`));
  };
  return [el("ul", { class: "terms" }, row.terms.map(term)), el("p", { class: "hint" }, `${row.working} = ${row.total}`)];
}

/** With `wholeUrl` it has only the leaders, and leads there. `opened` has the keys of the rows that show their working. */
export function overallCard(overall, event, { wholeUrl, opened }) {
  const id = `overall-${overall.id}`;
  const face = (row) => [
    rankBadge(row),
    el("span", { class: "team" }, el("strong", {}, row.name), el("small", {}, row.organisation)),
    el("span", { class: "total" }, el("span", { class: "points" }, row.total), !overall.final && el("sup", { "aria-hidden": true }, "*")),
  ];
  const standing = (row) => {
    if (wholeUrl) return el("li", overallRow(row), el("a", { href: `${wholeUrl}#${id}` }, face(row)));
    const key = `${id}/${overallRow(row)["data-key"]}`;
    return el("li", overallRow(row), el("details", { "data-working": key, open: opened.has(key) }, el("summary", {}, face(row)), working(row, overall)));
  };
  const list = ({ name, label, rows }) =>
    el("div", { class: "division", "data-key": `division-${name}` }, label !== "" && el("h3", {}, label), el("ol", { class: "standings" }, rows.slice(0, wholeUrl ? BRIEF_ROWS : Infinity).map(standing)));
  const notes = [
    !overall.lists.length && t("Nobody has a result yet.", "尚无成绩。"),
    !wholeUrl && say(overall.rule),
    !wholeUrl && !overall.final && t("* Provisional until every track is final.", "* 暂定成绩，以各赛道全部定榜为准。"),
    keptBack(overall),
  ].filter(Boolean);
  return el(
    "section",
    { class: wholeUrl ? "track overall brief" : "track overall", id, "data-key": id },
    el("header", {}, el("h2", {}, overall.title), trackBadge(overall, event)),
    overallLists(overall).map(list),
    notes.length > 0 && el("p", { class: "hint footnote", "data-key": "footnote" }, notes.join(t(" ", ""))),
    wholeUrl && el("a", { class: "whole", href: `${wholeUrl}#${id}`, "data-key": "whole" }, t("The whole list, with its working", "完整排名与计算过程")),
  );
}
