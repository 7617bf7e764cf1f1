// What the event's, a track's and a team's page share: the live sign, announcements, and word of a hidden board.

import { el } from "../lib/dom.js";
import { showConnection } from "./connection.js";
import { follow } from "./feed.js";
import { patch } from "./patch.js";

const REDRAW_MS = 30000;

/** Gives a function that draws the page again. Expected times and arrows age, so it also does that by itself. */
export function followOnPhone(show) {
  let current;
  const redraw = () => current && show(current);
  setInterval(redraw, REDRAW_MS);
  follow((board) => {
    current = board;
    showConnection(board);
    document.getElementById("pulse").hidden = board.state !== "live" || board.tracks.every((track) => track.frozen || track.final);
    document.getElementById("closed").hidden = board.state !== "closed";
    const announcements = board.event?.announcements ?? [];
    patch(document.getElementById("announcements"), announcements.map((text) => el("p", { "data-key": text }, text)));
    show(board);
  });
  return redraw;
}
