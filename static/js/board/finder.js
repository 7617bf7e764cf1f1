// A team with all its tracks: those that a search finds, and those that are followed.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { runningClock } from "./clock.js";
import { awardMarks, divisionLabel, rankBadge, stateText, teamUrl, turnText, upNext } from "./facts.js";
import { followButton, identity, isFollowed } from "./following.js";

const MOST_FOUND = 20;

const folded = (text) => text.normalize("NFKC").toLowerCase();

/** Each team as the list of its entries. */
function teamsOf({ tracks, teams }) {
  const found = new Map();
  for (const track of tracks) {
    for (const row of track.standings) {
      const who = identity(row.team_id, teams);
      found.set(who, [...(found.get(who) ?? []), { row, track, number: teams[row.team_id]?.number ?? "" }]);
    }
  }
  return [...found.values()];
}

function entry({ row, track }, event) {
  const next = upNext(track).find((turn) => turn.row === row);
  const notes = [divisionLabel(track, row.division), stateText(row, track), next && turnText(next, event)].filter(Boolean);
  return el(
    "li",
    { "data-key": row.team_id },
    el(
      "a",
      { href: teamUrl(track.track_id, row.team_id) },
      rankBadge(row),
      el("span", { class: "team" }, track.title, el("small", {}, awardMarks(row, track), notes.join(" · "))),
      row.rank === null ? runningClock(row, track) : el("span", { class: "total" }, el("span", { class: "points" }, row.total), !track.final && el("sup", {}, "*")),
    ),
  );
}

function teamCard(entries, { event, teams }) {
  const [{ row, number }] = entries;
  const about = el("p", { class: "hint" }, [number, row.organisation].filter(Boolean).join(" · "));
  return el(
    "section",
    { class: "track brief found", "data-key": row.team_id },
    el("header", {}, el("div", {}, el("h2", {}, row.team), about), followButton(row, teams)),
    el("ul", { class: "standings" }, entries.map((each) => entry(each, event))),
  );
}

export const followedCards = (board) =>
  teamsOf(board)
    .filter(([{ row }]) => isFollowed(row, board.teams))
    .map((entries) => teamCard(entries, board));

/** Every word of `query` must be in the team's name, school or number. */
export function foundCards(board, query) {
  const words = folded(query).split(/\s+/);
  const matches = ({ row, number }) => words.every((word) => folded(`${row.team} ${row.organisation} ${number}`).includes(word));
  const found = teamsOf(board).filter((entries) => entries.some(matches));
  const more = found.length - MOST_FOUND;
  return [
    found.slice(0, MOST_FOUND).map((entries) => teamCard(entries, board)),
    !found.length && el("p", { class: "notice info", role: "status" }, t(`No team matches “${query}”.`, `没有找到与“${query}”相符的队伍。`)),
    more > 0 && el("p", { class: "hint" }, t(`${more} more match. Type more of the name.`, `另有 ${more} 支队伍相符，请输入更完整的名称。`)),
  ];
}
