// The event's page and a track's page.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { rankText } from "./facts.js";
import { followOnPhone } from "./frame.js";
import { patch } from "./patch.js";
import { trackCard } from "./track_card.js";

const jump = document.getElementById("jump");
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

followOnPhone(({ event, tracks }) => {
  const link = (track) => el("a", { href: `#track-${track.track_id}`, "data-key": track.track_id }, track.title);
  if (jump) patch(jump, tracks.length > 1 && tracks.map(link));
  patch(document.getElementById("tracks"), tracks.map((track) => trackCard(track, event)));
  tellNews(tracks);
});
