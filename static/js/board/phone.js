// The event's page and a track's page.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { rankText } from "./facts.js";
import { followedCards, foundCards } from "./finder.js";
import { whenFollowingChanges } from "./following.js";
import { followOnPhone } from "./frame.js";
import { overallCard } from "./overall.js";
import { patch } from "./patch.js";
import { trackCard } from "./track_card.js";

const [jump, search, cards] = ["jump", "search", "tracks"].map((id) => document.getElementById(id));
let ranked = new Map();

/** Tells a screen reader of each new score, and not of every total that it shifts. */
function tellNews(tracks) {
  const news = tracks.flatMap((track) => {
    const known = ranked.get(track.track_id);
    const scored = track.standings.filter((row) => known && row.rank !== null && !known.includes(row.team_id));
    return scored.map((row) => t(`${track.title}: ${row.team} scores ${row.total}. ${rankText(row)}.`, `${track.title}：${row.team}得 ${row.total} 分，${rankText(row)}。`));
  });
  ranked = new Map(tracks.map((track) => [track.track_id, track.standings.filter((row) => row.rank !== null).map((row) => row.team_id)]));
  if (news.length) document.getElementById("news").textContent = news.join(" ");
}

const redraw = followOnPhone((board) => {
  const { event, tracks, overalls, teams } = board;
  const query = search.value.trim();
  const link = (id, title) => el("a", { href: `#${id}`, "data-key": id }, title);
  const links = [...overalls.map((each) => link(`overall-${each.id}`, each.title)), ...tracks.map((track) => link(`track-${track.track_id}`, track.title))];
  if (jump) patch(jump, links.length > 1 && !query && links);
  patch(document.getElementById("teams"), query ? foundCards(board, query) : followedCards(board));
  cards.hidden = Boolean(query);
  patch(
    cards,
    overalls.map((each) => overallCard(each, event, { wholeUrl: jump.dataset.overall })),
    tracks.map((track) => trackCard(track, event, { brief: tracks.length > 1, teams })),
  );
  tellNews(tracks);
});
whenFollowingChanges(redraw);
search.addEventListener("input", redraw);
// The results are already there, under the phone's keyboard.
search.addEventListener("keydown", ({ key, isComposing }) => key === "Enter" && !isComposing && search.blur());
