// Turns through every page of every division of every track, for a screen that nobody attends.

import { showConnection } from "./connection.js";
import { divisions } from "./facts.js";
import { follow } from "./feed.js";
import { overallLists } from "./overall.js";

const TURN_MS = 10000;
const KEYS = { ArrowRight: 1, ArrowLeft: -1 };

function slidesOf(track, groups, rowsOnPage, listed) {
  return (groups.length ? groups : [{ name: null, label: "", rows: [] }]).flatMap(({ name, label, rows }) => {
    const shown = listed(rows);
    const pages = Math.max(1, Math.ceil(shown.length / rowsOnPage));
    return Array.from({ length: pages }, (_, page) => ({
      key: `${track.track_id ?? `overall-${track.id}`}/${name}/${page}`,
      rows: shown.slice(page * rowsOnPage, (page + 1) * rowsOnPage),
      all: rows,
      track,
      label,
      page,
      pages,
    }));
  });
}

/** At most `count` of `items`, and the next ones at each further `visit`. */
export function inTurn(items, count, visit) {
  if (items.length <= count) return items;
  const first = (visit * count) % items.length;
  return [...items, ...items].slice(first, first + count);
}

/**
 * Calls `show({slide, event, announcement, visit})` on each change and each turn. There is no slide while nothing is
 * public. `visit` counts the slides that this slide's track has had.
 * `listed` picks the rows to show from a division's. The arrow keys turn the page by hand.
 * `withOverall` adds slides whose `track` is an event's overall standings.
 */
export function rotate({ rowsOnPage, listed = (rows) => rows, withOverall = false }, show) {
  const visits = new Map();
  let slides = [];
  let event = null;
  let index = 0;
  let turns = 0;
  let timer;

  function draw() {
    const announcements = event?.announcements ?? [];
    const slide = slides[index];
    show({ slide, event, announcement: announcements[turns % announcements.length], visit: visits.get(slide?.track.track_id) ?? 0 });
  }

  function turn(by) {
    const left = slides[index]?.track.track_id;
    visits.set(left, (visits.get(left) ?? 0) + 1);
    index = slides.length && (index + by + slides.length) % slides.length;
    turns += 1;
    clearTimeout(timer);
    timer = setTimeout(turn, TURN_MS, 1);
    draw();
  }

  follow((board) => {
    const key = slides[index]?.key;
    const overalls = withOverall ? board.overalls.filter((each) => each.lists.length) : [];
    slides = [
      ...board.tracks.flatMap((track) => slidesOf(track, divisions(track), rowsOnPage, listed)),
      ...overalls.flatMap((each) => slidesOf(each, overallLists(each), rowsOnPage, listed)),
    ];
    const kept = slides.findIndex((slide) => slide.key === key);
    index = kept < 0 ? 0 : kept;
    // The newest announcement comes first, and must not wait for its turn.
    if (board.event?.announcements[0] !== event?.announcements[0]) turns = 0;
    event = board.event;
    showConnection(board);
    draw();
  });
  addEventListener("keydown", ({ key }) => key in KEYS && turn(KEYS[key]));
  addEventListener("resize", draw);
  document.fonts.addEventListener("loadingdone", draw);
  timer = setTimeout(turn, TURN_MS, 1);
}
