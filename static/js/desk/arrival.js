// One stick, from its copying to its hand-in. card.js draws it.

import { api, newId } from "../lib/api.js";
import { patiently, uploadFile } from "../lib/upload.js";
import { Card } from "./card.js";
import { Reading } from "./reading.js";

const BUSY_PAUSE_MS = 400;
const IDLE_PAUSE_MS = 2000;

export const arrivalUrl = (id) => `/api/v1/arrivals/${id}/`;

export class Arrival {
  /** The file being copied, as `{path, sent, waiting}`. */
  copying = null;
  /** What the desk chose in place of the proposals: a team's id, a round, and by slot a path or "" for none. */
  team = null;
  round = null;
  choices = {};
  error = "";
  sending = false;
  /** `{receipt, team}` once it is handed in, or refused. */
  done = null;
  refused = null;
  #files = null;
  #readings = new Map();
  #stop = new AbortController();
  #asked = 0;
  #answered = 0;

  constructor(state, desk) {
    Object.assign(this, { state, desk, url: arrivalUrl(state.id) });
    this.card = new Card(this);
    this.#watch();
  }

  get isOpen() {
    return this.state.state === "sealed" && !this.done;
  }

  get uncopied() {
    return this.state.files.filter((file) => !file.copied);
  }

  get canCopy() {
    return this.#files !== null;
  }

  /** The team and run that it would be handed in for; none while a new choice is on its way to the server. */
  get target() {
    const { teams, round, rounds } = this.state;
    const team = teams.find(({ id }) => id === this.state.team && (this.team ?? id) === id);
    if (!team || !rounds.length) return team;
    return round && (this.round ?? round) === round ? { ...team, name: `${team.name} · ${rounds[round - 1]}` } : undefined;
  }

  /** A path, "" for none, or null while the desk has yet to answer. */
  choice(slot) {
    return this.choices[slot.name] ?? slot.proposed ?? (slot.ask ? null : "");
  }

  /** How the file that is chosen for `slot` is read. What was picked for a file stays with it. */
  reading(slot) {
    const option = slot.options.find((each) => each.path === this.choice(slot));
    if (!option) return null;
    const key = JSON.stringify([slot.name, option.path]);
    if (!this.#readings.has(key)) this.#readings.set(key, new Reading(`${this.url}reading/`, { onChange: () => this.card.draw() }));
    const reading = this.#readings.get(key);
    reading.follow({ slot: slot.name, path: option.path, team: this.state.team, in_round: this.state.round }, [option.verdict, option.notes, option.cautions]);
    return reading;
  }

  get readings() {
    return this.state.slots.map((slot) => this.reading(slot)).filter(Boolean);
  }

  async chooseTeam(id) {
    this.team = id;
    await this.chooseRound(null);
  }

  async chooseRound(number) {
    this.round = number;
    this.card.draw();
    await this.#refresh();
  }

  /** Small files go first, so that they are checked while a large one is still on its way. */
  async copy(files = this.#files) {
    this.#files = files;
    if (this.copying) return;
    this.error = "";
    for (const { path } of this.uncopied.sort((one, other) => one.size - other.size)) {
      const onProgress = (sent, size, waiting) => {
        this.copying = { path, sent, waiting };
        this.card.draw();
      };
      onProgress(0);
      try {
        const { signal } = this.#stop;
        const upload = await uploadFile(this.#files.get(path), { eventId: this.desk.eventId, onProgress, signal });
        const json = { index: this.state.files.findIndex((file) => file.path === path), upload: upload.id };
        await patiently(() => api(`${this.url}copies/`, { json }), { signal });
      } catch (error) {
        if (!this.#stop.signal.aborted) this.error = error.message;
      }
      await this.#refresh();
    }
    this.copying = null;
    this.card.draw();
  }

  handIn() {
    const chosen = this.state.slots.map((slot) => [slot.name, this.choice(slot)]).filter(([, path]) => path);
    const team = this.target;
    const picked = this.state.slots.map((slot) => [slot.name, this.reading(slot)]).filter(([, each]) => each && !each.view?.fixed);
    const json = {
      uid: newId(),
      run: team.run,
      files: Object.fromEntries(chosen),
      read_as: Object.fromEntries(picked.map(([slot, each]) => [slot, each.picked])),
      without_rest: this.uncopied.length > 0,
    };
    return this.#send(async () => {
      const answer = await api(`${this.url}hand-in/`, { json });
      if (answer.refused) this.error = answer.refused;
      this[answer.refused ? "refused" : "done"] = { receipt: answer.receipt, team: team.name };
    });
  }

  discard() {
    return this.#send(() => api(this.url, { method: "DELETE" }));
  }

  async #send(request) {
    Object.assign(this, { sending: true, error: "", refused: null });
    this.card.draw();
    const onWait = (error) => {
      this.error = error.code === "disk_full" ? error.message : "";
      this.card.draw();
    };
    const afresh = () => {
      this.error = "";
      return request();
    };
    await patiently(afresh, { onWait }).catch((error) => (this.error = error.message));
    this.sending = false;
    await this.#refresh();
  }

  async #refresh() {
    const turn = ++this.#asked;
    try {
      const query = String(new URLSearchParams(Object.entries({ team: this.team, in_round: this.round }).filter(([, value]) => value)));
      const state = await api(this.url + (query && `?${query}`));
      if (turn > this.#answered) [this.state, this.#answered] = [state, turn];
    } catch (error) {
      if (error.status) this.error = error.message;
    }
    if (!this.isOpen) this.#stop.abort();
    this.card.draw();
  }

  async #watch() {
    this.card.draw();
    while (this.isOpen) {
      const busy = this.copying || this.state.checking.length || !this.#answered;
      await new Promise((resolve) => setTimeout(resolve, busy ? BUSY_PAUSE_MS : IDLE_PAUSE_MS));
      // Nobody else can change a trial, so one that is checked asks no more.
      if (busy || !this.desk.trial || this.state.checking.length) await this.#refresh();
    }
  }
}
