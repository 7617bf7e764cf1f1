// The judge's form for rules that are not saved yet, on another page. Nothing is stored or sent.

import { el } from "../lib/dom.js";
import { Editor } from "./editor.js";
import { facts, STATUS, takeForm } from "./facts.js";
import { forgetLostPlaces } from "./rule-change.js";
import { cards, outcomeCard } from "./run-page.js";
import { kept, onChange } from "./store.js";
import { rebuilt } from "./widgets.js";

const TICK_MS = 100;
const STYLES = ["base", "controls", "entry", "entry-controls", "entry-phone"];
const RUN = { team: "", values: {}, own: {}, drawn: {}, photos: {}, dropped: {}, marked: [], disputed: [], confirmed: false, clocked_s: null };

kept.meta = { state: { seq: 0, hash: "", final: false, runs: [] } };
let editor, shown, told, listener;
const form = rebuilt("div", {}, () => [shown, editor.id], () => cards(editor, facts.inputs, outcomeCard(editor)));

function entered() {
  const valueOf = ({ name, seats }) => (seats ? seats.map((seat) => editor.value(`${name}.${seat}`)) : editor.value(name));
  const given = facts.inputs.map((input) => [input, valueOf(input)]).filter(([{ seats }, value]) => (seats ? value.some((mark) => mark !== null) : value !== null));
  return { status: editor.value(STATUS), inputs: Object.fromEntries(given.map(([{ name }, value]) => [name, value])) };
}

function show() {
  if (!shown) return;
  editor.refresh();
  form.show();
  const run = entered();
  if (JSON.stringify(run) === told) return;
  told = JSON.stringify(run);
  listener?.(run);
}

/**
 * Shows `form_facts` in `host`; call it again after each change of the rules. Each `round` has entries of its own, and
 * `onRun` gets their `{status, inputs}` whenever they change.
 */
export function showForm(host, formFacts, onRun, round = 1) {
  const { runs } = kept.meta.state;
  if (!runs.some(({ id }) => id === round)) runs.push({ ...RUN, id: round });
  if (editor?.id !== round) [editor, told] = [new Editor(round), null];
  const style = (name) => el("link", { rel: "stylesheet", href: new URL(`../../css/${name}.css`, import.meta.url) });
  if (!host.shadowRoot) host.attachShadow({ mode: "open" }).append(...STYLES.map(style), form.node);
  takeForm(formFacts);
  forgetLostPlaces();
  [shown, listener] = [JSON.stringify(formFacts), onRun];
  show();
}

onChange(show);
setInterval(() => form.node.querySelector(".face.running, [data-timer].danger") && form.show(), TICK_MS);
