// Follows the event's one stream, and connects again whenever it is lost.
// It reads with fetch, since an EventSource cannot tell a hidden board from a lost server.

import { setServerTime } from "./clock.js";

const SILENCE_MS = 25000;
const LONGEST_PAUSE_MS = 8000;

/**
 * Calls `show(board)` after every change. `board.state` is "connecting", "live", "lost" or "closed" (nothing is
 * public), `board.heardAt` is when the server last spoke, and `board.tracks` are the standings, each with its `legend`.
 * `board.teams` has each entry's team number, and the entry that it is the `same_as`. `board.overalls` span the tracks.
 */
export function follow(show) {
  const url = document.querySelector("[data-stream]").dataset.stream;
  const legends = new Map();
  const standings = new Map();
  const board = { state: "connecting", heardAt: Date.now(), event: null, tracks: [], teams: {}, overalls: [] };
  let connection, timer;
  let failures = 0;

  const takers = {
    clock: ({ now_ms }) => setServerTime(now_ms),
    legend: (legend) => legends.set(legend.track_id, legend),
    teams: ({ teams }) => (board.teams = teams),
    overall: ({ standings }) => (board.overalls = standings),
    event(event) {
      board.event = event;
      for (const id of standings.keys()) if (!event.tracks.includes(id)) standings.delete(id);
    },
    // Whatever comes is current, even with a lower version: the server may have been restored from a backup.
    message(track) {
      if (legends.has(track.track_id)) standings.set(track.track_id, { ...track, legend: legends.get(track.track_id) });
    },
  };

  function enter(state) {
    if (state === "closed") {
      standings.clear();
      board.event = null;
      board.overalls = [];
    }
    board.state = state;
    board.tracks = (board.event?.tracks ?? []).map((id) => standings.get(id)).filter(Boolean);
    show(board);
  }

  function take(frames) {
    const kinds = frames.map((frame) => {
      const [, kind = "message", data] = frame.match(/^(?:event: (\w+)\n)?data: (.*)$/s);
      takers[kind]?.(JSON.parse(data));
      return kind;
    });
    board.heardAt = Date.now();
    failures = 0;
    if (kinds.some((kind) => kind !== "clock")) enter("live");
  }

  /** Resolves to false if nothing is public. */
  async function read(own) {
    const expectMore = () => {
      clearTimeout(timer);
      timer = setTimeout(() => own.abort(), SILENCE_MS);
    };
    expectMore();
    const response = await fetch(url, { signal: own.signal, cache: "no-store" });
    if (response.status === 404) return (await response.json()).error.code !== "not_found";
    if (!response.headers.get("Content-Type")?.startsWith("text/event-stream")) throw new Error("not our server");
    const reader = response.body.getReader();
    const decoder = new TextDecoder();
    let rest = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      expectMore();
      const frames = (rest + decoder.decode(part.value, { stream: true })).split("\n\n");
      rest = frames.pop();
      take(frames);
    }
    return true;
  }

  async function connect() {
    connection?.abort();
    clearTimeout(timer);
    const own = (connection = new AbortController());
    // A browser allows six connections to a host, so a tab that nobody sees gives its one back.
    if (document.hidden) return;
    const isPublic = await read(own).catch(() => true);
    if (own !== connection) return;
    clearTimeout(timer);
    // By lot, so that a crowd does not return all at once.
    timer = setTimeout(connect, Math.min(LONGEST_PAUSE_MS, 500 * 2 ** failures++) * (0.5 + Math.random()));
    enter(isPublic ? "lost" : "closed");
  }

  document.addEventListener("visibilitychange", connect);
  addEventListener("online", connect);
  addEventListener("offline", connect);
  connect();
}
