// "How I read it": what was taken from one file, and the lists from which other columns and units are picked.

import { api } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { patiently } from "../lib/upload.js";
import { say, t } from "../lib/words.js";
import { sketch } from "./sketch.js";

const PAUSE_MS = 300;
/** After another of these is picked, the columns are others too. */
const CONTAINERS = ["sheet", "list", "layer"];
let made = 0;

export const verdict = (view) => [
  el("span", { class: `badge ${view.tone}` }, view.verdict),
  view.notes.map((note) => el("p", { class: view.tone === "bad" ? "error" : "hint" }, note)),
];

export class Reading {
  element = el("section", { class: "reading", hidden: true, "aria-label": t("How I read it", "读取结果") });
  /** The server's last answer, and whether a newer one is awaited. */
  view = null;
  pending = false;
  #id = `reading-${++made}`;
  #turn = 0;
  #followed;
  #choices = [];
  #error = el("p", { class: "error", role: "alert", hidden: true });
  #summary = el("div", { class: "taken" });
  #rows = el("div", { class: "scroll", tabindex: 0 });
  #lists = el("div", { class: "lists" });
  #fixed = el("p", { class: "caution" });
  #reset = el("button", { type: "button", class: "small", onclick: () => this.#pick({}) }, t("Undo all choices", "恢复自动识别"));
  #picker = el("details", {}, el("summary", {}, t("Change how it is read", "调整读取方式")), this.#lists, this.#reset);

  /** `picked` is a `read_as`. `open` shows the lists from the start. */
  constructor(url, { onChange, picked = {}, open = false }) {
    Object.assign(this, { url, onChange, picked });
    this.#picker.open = open;
    this.element.append(this.#summary, this.#fixed, this.#picker, this.#error);
  }

  /** Asks with `request`, and again whenever that or `facts` have changed. */
  follow(request, facts) {
    const followed = JSON.stringify([request, facts]);
    if (followed === this.#followed) return;
    [this.request, this.#followed] = [request, followed];
    this.#ask();
  }

  #pick(picked) {
    this.picked = picked;
    this.#ask();
    this.onChange();
  }

  async #ask() {
    const turn = ++this.#turn;
    const json = { ...this.request, read_as: this.picked };
    this.element.setAttribute("aria-busy", (this.pending = true));
    let view, failure;
    try {
      while ((view = await patiently(() => api(this.url, { json }))).checking && turn === this.#turn) {
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
    } catch (error) {
      failure = error.message;
    }
    if (turn !== this.#turn) return;
    // What is handed in is always what was last shown.
    if (failure) this.picked = this.view?.fixed ? {} : (this.view?.read_as ?? this.picked);
    else this.view = view;
    Object.assign(this.#error, { hidden: !failure, textContent: failure ?? "" });
    this.element.setAttribute("aria-busy", (this.pending = false));
    this.#draw();
    this.onChange();
  }

  #draw() {
    const { reading, fixed = "", ambiguous } = this.view ?? {};
    const anyPicked = Object.keys(this.picked).length > 0;
    // A file may be refused before it shows its choices; the earlier ones stay, so that a wrong pick can be undone.
    this.#choices = reading?.choices.length || !anyPicked ? (reading?.choices ?? []) : this.#choices;
    this.element.hidden = !reading && !anyPicked && this.#error.hidden;
    this.element.classList.toggle("asking", Boolean(ambiguous));
    this.#summary.replaceChildren(...(reading ? [facts(reading), this.#rows, reading.sketch ? sketch(reading.sketch) : ""] : []));
    this.#rows.replaceChildren(...(reading?.rows.length ? [firstRows(reading)] : []));
    this.#rows.hidden = !this.#rows.firstChild;
    const taken = this.#rows.querySelector(".used");
    if (taken && taken.offsetLeft + taken.offsetWidth > this.#rows.clientWidth) this.#rows.scrollLeft = taken.offsetLeft;
    Object.assign(this.#fixed, { hidden: !fixed || !this.#choices.length, textContent: fixed });
    this.#picker.hidden = Boolean(fixed) || !(this.#choices.length || anyPicked);
    this.#picker.open ||= Boolean(ambiguous);
    this.#reset.hidden = !anyPicked;
    this.#drawLists();
  }

  /** A list that has not changed stays in place, since somebody may have opened it while the last pick was checked. */
  #drawLists() {
    const old = new Map([...this.#lists.children].map((field) => [field.dataset.key, field]));
    const focused = document.activeElement?.id;
    const fields = this.#choices.map((choice) => {
      const value = this.picked[choice.key] ?? choice.taken;
      const shown = JSON.stringify([choice, value]);
      const field = old.get(choice.key);
      if (field?.dataset.shown !== shown) return this.#list(choice, value, shown);
      field.querySelector("select").value = choice.options.findIndex((option) => option.value === value);
      return field;
    });
    for (const field of old.values()) if (!fields.includes(field)) field.remove();
    fields.forEach((field, at) => this.#lists.children[at] === field || this.#lists.insertBefore(field, this.#lists.children[at] ?? null));
    if (focused?.startsWith(`${this.#id}-`)) document.getElementById(focused)?.focus();
  }

  #list({ key, label, options, open }, value, shown) {
    const id = `${this.#id}-${key}`;
    const chosen = options.findIndex((option) => option.value === value);
    const onchange = (event) => {
      const kept = Object.entries(this.picked).filter(([other]) => !CONTAINERS.includes(key) || CONTAINERS.includes(other));
      this.#pick({ ...Object.fromEntries(kept), [key]: options[event.target.value].value });
    };
    return el("div", { class: "field", "data-key": key, "data-shown": shown },
      el("label", { for: id }, say(label)),
      el("select", { id, class: open && "asking", onchange },
        chosen < 0 && el("option", { value: -1, selected: true, disabled: true }, open ? t("Choose…", "请选择…") : "—"),
        options.map((option, at) => el("option", { value: at, selected: at === chosen }, say(option.label))),
      ),
    );
  }
}

function facts({ choices, facts }) {
  const taken = choices.flatMap(({ label, options, taken }) => {
    const option = options.find((each) => each.value === taken);
    return option && taken !== "none" ? [[label, option.label]] : [];
  });
  const said = new Set(facts.map(([label]) => label.en));
  const all = [...taken.filter(([label]) => !said.has(label.en)), ...facts];
  return el("dl", {}, all.map(([label, value]) => [el("dt", {}, say(label)), el("dd", {}, say(value))]));
}

function firstRows({ choices, headings, rows }) {
  const columns = Array.from({ length: Math.max(headings.length, ...rows.map((row) => row.length)) }, (_, at) => at);
  const isColumn = ({ key }) => !CONTAINERS.includes(key) && !key.endsWith("unit");
  const uses = columns.map((at) => choices.filter(isColumn).find(({ taken }) => taken === at + 1 || (taken && taken === headings[at])));
  const heading = (at) => el("th", { class: uses[at] && "used" }, uses[at] && el("small", {}, say(uses[at].label)), headings[at] || at + 1);
  return el("table", { "aria-label": t("First rows", "前几行") },
    (headings.length > 0 || choices.length > 0) && el("thead", {}, el("tr", {}, columns.map(heading))),
    el("tbody", {}, rows.map((row) => el("tr", {}, columns.map((at) => el("td", { class: uses[at] && "used" }, row[at] ?? ""))))),
  );
}
