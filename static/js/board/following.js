// The teams that this phone follows. It keeps them itself, so the server knows nothing of it.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";

const KEY = "fieldjudge.followed";
let followed = new Set();

function load() {
  try {
    followed = new Set(JSON.parse(localStorage.getItem(KEY)));
  } catch {
    // Without storage, a team is followed until the page is closed.
  }
}

/** What a team's entries on all tracks have in common. */
export const identity = (teamId, teams) => teams[teamId]?.same_as ?? teamId;

const followedAs = (row, teams) => [...followed].filter((id) => identity(id, teams) === identity(row.team_id, teams));

export const isFollowed = (row, teams) => followedAs(row, teams).length > 0;

export function followButton(row, teams) {
  const ids = followedAs(row, teams);
  const attributes = { class: "follow small", "aria-pressed": ids.length > 0, "data-follow": ids.join(" ") || row.team_id };
  return el("button", attributes, ids.length ? t("Following", "已关注") : t("Follow", "关注"));
}

export function whenFollowingChanges(redraw) {
  document.addEventListener("click", ({ target }) => {
    const ids = target.closest("[data-follow]")?.dataset.follow.split(" ").map(Number);
    if (!ids) return;
    for (const id of ids) if (!followed.delete(id)) followed.add(id);
    try {
      localStorage.setItem(KEY, JSON.stringify([...followed]));
    } catch {
      // As in `load`.
    }
    redraw();
  });
  // Another tab has changed it, or a page that Back has left.
  for (const name of ["storage", "pageshow"]) addEventListener(name, () => (load(), redraw()));
}

load();
