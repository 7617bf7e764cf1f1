// Draws an arrival. A part is rebuilt only when what it shows has changed, so that an open list stays open.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { verdict } from "./reading.js";

const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
const total = (files) => files.reduce((sum, file) => sum + file.size, 0);
const notice = (tone, ...words) => el("p", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : null }, words);

export class Card {
  element = el("article", { class: "card arrival" });
  #parts = new Map();

  constructor(arrival) {
    this.arrival = arrival;
    this.element.id = arrival.state.id;
  }

  draw() {
    const { arrival } = this;
    const { state } = arrival;
    if (arrival.done) return this.#drawDone();
    if (!arrival.isOpen) return arrival.sending || this.element.remove();
    const busy = Boolean(arrival.copying) || state.checking.length > 0;
    this.element.setAttribute("aria-busy", busy);
    this.#part("head", [], () => el("h2", {}, heading(state)));
    this.#part("progress", [arrival.copying, state.files, busy], () => progress(arrival));
    this.#part("team", [state.teams, state.team, state.team_why], () => teamField(arrival));
    this.#part("round", [state.team, state.rounds, state.round, state.round_why], () => roundField(arrival));
    for (const slot of state.slots) {
      const waiting = busy || arrival.uncopied.length > 0;
      const reading = arrival.reading(slot);
      const said = reading?.view && [reading.view.verdict, reading.view.notes];
      this.#part(`slot:${slot.name}`, [slot, arrival.choice(slot), waiting, said], () => slotRow(arrival, slot, waiting));
      this.#part(`reading:${slot.name}`, [reading && arrival.choice(slot)], () => reading?.element);
    }
    const unused = unusedFiles(arrival);
    this.#part("unused", [unused], () => unusedList(unused, state));
    const notices = [state.cautions, stopsClock(arrival) && state.clock, arrival.error, arrival.refused];
    this.#part("notices", notices, () => noticeList(...notices));
    if (state.trial) return this.#part("actions", [], () => el("button", { onclick: () => arrival.discard() }, t("Close", "关闭")));
    const bar = barToHandIn(arrival, busy);
    const unsettled = arrival.readings.some((each) => each.view?.ambiguous);
    this.#part("actions", [bar, arrival.target, arrival.uncopied.length > 0, arrival.sending, unsettled], () => actions(arrival, bar, unsettled));
  }

  #drawDone() {
    if (this.element.classList.contains("done")) return;
    const { receipt, team } = this.arrival.done;
    const time = this.arrival.state.received_text;
    this.element.classList.add("done", "good");
    this.element.replaceChildren(
      el("h2", { role: "status" }, t(`Handed in for ${team} at ${time}`, `已为 ${team} 提交，提交时间 ${time}`)),
      el("p", {}, t("The stick can be taken out.", "现在可以拔出 U 盘。")),
      el("a", { class: "button primary", href: receipt, target: "_blank" }, t("Receipt", "打印回执")),
    );
  }

  #part(name, facts, build) {
    if (!this.#parts.has(name)) this.#parts.set(name, { holder: this.element.appendChild(el("div", { class: "stack" })) });
    const part = this.#parts.get(name);
    const shown = JSON.stringify(facts);
    if (part.shown === shown) return;
    const focused = part.holder.contains(document.activeElement);
    part.shown = shown;
    part.holder.replaceChildren(...[build()].flat().filter(Boolean));
    if (focused) part.holder.querySelector("select")?.focus();
  }
}

const heading = ({ trial, received_text: time }) =>
  trial ? t(`Tried at ${time}. Not handed in.`, `${time} 试读（未提交）`) : t(`Received at ${time}`, `接收时间 ${time}`);

function progress(arrival) {
  const { copying, uncopied, state } = arrival;
  if (copying) {
    const size = total(state.files);
    const sent = size - total(uncopied) + (uncopied.some((file) => file.path === copying.path) ? copying.sent : 0);
    const amount = `${megabytes(sent)} / ${megabytes(size)} MB`;
    return [
      el("progress", { max: size || 1, value: sent, "aria-label": t("Copied", "已拷贝") }),
      copying.waiting
        ? notice("warn", t(`No connection at ${amount}. Copying goes on by itself.`, `连接中断（${amount}），恢复后将自动继续拷贝。`))
        : el("p", { class: "hint" }, t(`${amount} · Copying ${copying.path}. Leave the stick in.`, `${amount} · 正在拷贝 ${copying.path}，请勿拔出 U 盘。`)),
    ];
  }
  if (uncopied.length && state.trial) return arrival.canCopy && el("button", { onclick: () => arrival.copy() }, t("Try again", "重试"));
  if (uncopied.length) {
    const names = uncopied.slice(0, 3).map((file) => file.path).join(", ") + (uncopied.length > 3 ? "…" : "");
    const words = t(
      `Not yet copied: ${names}. Drop the same files again: copying goes on, and the time stands.`,
      `尚未拷贝：${names}。请再次放入同样的文件，将继续拷贝，接收时间不变。`,
    );
    return [notice("warn", words), arrival.canCopy && el("button", { onclick: () => arrival.copy() }, t("Try again", "重试"))];
  }
  const inTurn = state.trial && t(" The competition's own work goes first.", "比赛的正式任务优先处理。");
  return state.checking.length > 0 && notice("info", t("Copied. The files are being checked.", "拷贝完成，正在检查文件。"), inTurn);
}

function teamField(arrival) {
  const { teams, team, team_why: why, id } = arrival.state;
  if (arrival.desk.team) return null;
  const options = (some) => some.map((each) => el("option", { value: each.id, selected: each.id === team, "data-name": each.name }, each.label));
  const likely = teams.filter((each) => each.likely);
  const onchange = (event) => arrival.chooseTeam(Number(event.target.value));
  return el("div", { class: "field team" },
    el("label", { for: `team-${id}` }, t("Team", "队伍")),
    el("select", { id: `team-${id}`, class: team ? null : "asking", onchange },
      !team && el("option", { selected: true, disabled: true }, t("Choose the team…", "请选择队伍…")),
      likely.length > 0 && el("optgroup", { label: t("Most likely", "最有可能") }, options(likely)),
      options(teams.filter((each) => !each.likely)),
    ),
    el("p", { class: team ? "hint" : "caution" }, why),
  );
}

function roundField(arrival) {
  const { rounds, round, round_why: why, id } = arrival.state;
  const onchange = (event) => arrival.chooseRound(Number(event.target.value));
  return rounds.length > 0 && el("div", { class: "field round" },
    el("label", { for: `round-${id}` }, t("Round", "轮次")),
    el("select", { id: `round-${id}`, class: round ? null : "asking", onchange },
      !round && el("option", { selected: true, disabled: true }, t("Choose the round…", "请选择轮次…")),
      rounds.map((name, at) => el("option", { value: at + 1, selected: at + 1 === round }, name)),
    ),
    el("p", { class: round ? "hint" : "caution" }, why),
  );
}

function slotRow(arrival, slot, waiting) {
  const choice = arrival.choice(slot);
  const chosen = slot.options.find((option) => option.path === choice);
  const id = `${slot.name}-${arrival.state.id}`;
  const onchange = (event) => {
    arrival.choices[slot.name] = event.target.value;
    arrival.card.draw();
  };
  return el("div", { class: "slot" },
    el("label", { for: id }, slot.label),
    el("div", {},
      el("select", { id, name: slot.name, class: choice === null && "asking", onchange },
        choice === null && el("option", { selected: true, disabled: true }, t("Choose…", "请选择…")),
        el("option", { value: "", selected: choice === "" }, waiting || arrival.state.trial ? t("None so far", "暂无") : t("None in this hand-in", "本次不提交")),
        slot.options.map((option) => el("option", { value: option.path, selected: option === chosen }, option.path)),
      ),
      !(slot.name in arrival.choices) && el("p", { class: slot.ask ? "caution" : "hint" }, slot.why),
    ),
    chosen && el("div", { class: "said" },
      verdict(arrival.reading(slot).view ?? chosen),
      chosen.cautions.map((caution) => el("p", { class: "caution" }, caution)),
    ),
  );
}

/** The files that no slot has, each with what is wrong with it if no slot can read it. */
function unusedFiles(arrival) {
  const { slots } = arrival.state;
  const used = slots.map((slot) => arrival.choice(slot));
  return slots[0].options.flatMap(({ path }, index) => {
    const tries = slots.map((slot) => slot.options[index]);
    const fault = tries.some((option) => option.tone === "good") ? null : tries.find((option) => option.tone === "bad");
    return used.includes(path) ? [] : [{ path, fault: fault?.notes[0] }];
  });
}

function unusedList(unused, { left_out: leftOut, left_out_count: count, trial }) {
  return [
    unused.length > 0 && el("div", {},
      el("p", { class: "caution" }, trial ? t("Not chosen for any item:", "以下文件未用于任何项目：") : t("Kept, but not chosen for any item:", "以下文件将留存，但未用于任何项目：")),
      el("ul", { class: "hint" }, unused.map(({ path, fault }) => el("li", {}, path, fault && el("p", { class: "error" }, fault)))),
    ),
    leftOut.length > 0 && el("details", { class: "hint" },
      el("summary", {}, t(`Not copied, being no results: ${count}`, `不属于成果、未予拷贝的文件：${count} 个`)),
      el("ul", {}, leftOut.map((path) => el("li", {}, path)), count > leftOut.length && el("li", {}, "…")),
    ),
  ];
}

const stopsClock = (arrival) => arrival.state.slots.some((slot) => !slot.from_organiser && arrival.choice(slot));

function noticeList(cautions, clock, error, refused) {
  const kept = refused && el("a", { href: refused.receipt, target: "_blank" }, t("Refused, but kept: see the receipt.", "提交被拒，文件已留存：查看回执。"));
  return [
    ...cautions.filter((caution) => caution !== error).map((caution) => notice("warn", caution)),
    clock && notice(clock.moves ? "warn" : "info", clock.text),
    error && notice("bad", error, " ", kept),
  ];
}

/** What must happen before the hand-in, if anything. */
function barToHandIn(arrival, busy) {
  const choices = arrival.state.slots.map((slot) => arrival.choice(slot));
  if (!arrival.target && arrival.state.rounds.length) return t("Choose the round first.", "请先选择轮次。");
  if (!arrival.target) return t("Choose the team first.", "请先选择队伍。");
  if (busy || arrival.readings.some((each) => each.pending)) return t("Wait until all is copied and checked.", "请等待拷贝和检查完成。");
  if (choices.includes(null)) return t("Answer the yellow fields first.", "请先完成黄色的选项。");
  return choices.some(Boolean) ? "" : t("Choose at least one file.", "请至少选择一个文件。");
}

function actions(arrival, bar, unsettled) {
  const name = arrival.target?.name;
  const partly = !bar && arrival.uncopied.length > 0;
  const withoutRest = t("Hand in without the files that are not yet copied?", "确定不等尚未拷贝的文件，直接提交吗？");
  const giveUp = t("Discard these files, and their time?", "确定放弃这批文件及其接收时间吗？");
  const asItIs = t(
    "A file still needs settling. It will be kept, but scores only once the head judge has settled it. Hand in all the same?",
    "仍有文件的读法待确认。文件会留存，但须由裁判长确认读法后才能计分。确定提交吗？",
  );
  const handIn = () => (!partly || confirm(withoutRest)) && (!unsettled || confirm(asItIs)) && arrival.handIn();
  const label = name ? t(`Hand in for ${name}`, `为 ${name} 提交`) : t("Hand in", "提交");
  return el("div", { class: "row" },
    el("button", { class: `hand-in ${partly || unsettled ? "" : "primary"}`, disabled: Boolean(bar) || arrival.sending, onclick: handIn }, label),
    el("button", { class: "danger", disabled: arrival.sending, onclick: () => confirm(giveUp) && arrival.discard() }, t("Discard", "放弃")),
    el("span", { class: "hint" }, arrival.sending ? t("Sending…", "正在发送…") : bar),
  );
}
