// Shows what is saved, waiting or failed, and what the judge can do about it.

import { el } from "../lib/dom.js";
import { sayFinding, t } from "../lib/words.js";
import { Editor } from "./editor.js";
import { cells, facts, runName, STARTED_AT } from "./facts.js";
import { valueText, within } from "./kinds.js";
import { note, noteKeys, othersNotes, setNote } from "./notes.js";
import { outboxText, saveOutbox } from "./outbox-file.js";
import { atStage, runView, setAside } from "./outbox.js";
import { changed, kept } from "./store.js";
import { link } from "./sync.js";
import { button, liveText, openDialog, rebuilt } from "./widgets.js";

const MOST_LISTED = 40;
const STAGES = {
  waiting: ["warn", t("Waiting", "待发送")],
  saved: ["good", t("Saved", "已保存")],
  disputed: ["warn", t("Saved, in conflict", "已保存，有冲突")],
  failed: ["bad", t("Failed", "失败")],
  aside: ["", t("Failed, set aside", "失败，已搁置")],
};

function describe({ team, round, values = {}, confirm, reason, photo }) {
  const shown = Object.entries(values).map(([name, value]) => {
    if (!cells.has(name)) return t("an input that the rules no longer have", "规则已删除的录入项");
    const { label, kind, input } = cells.get(name);
    return input?.confidential ? label : within(label, valueText(kind, value));
  });
  return [runName({ team, round }), photo && t("Photo", "照片"), confirm && !reason && t("Confirmation", "确认"), ...shown, reason].filter(Boolean).join(" · ");
}

function summary() {
  const [waiting, failed] = [atStage("waiting").length, atStage("failed").length];
  const typing = noteKeys("draft/").length + noteKeys("correction/").length > 0;
  const isLost = kept.broken || Boolean(note("lost"));
  const parts = [
    isLost && t("Not all stored", "未全部保存"),
    failed && t(`${failed} failed`, `${failed} 条失败`),
    waiting && t(`${waiting} waiting`, `${waiting} 条待发送`),
    typing && t("Typing not sent", "填写未发送"),
  ].filter(Boolean);
  const words = [...(parts.length ? parts : [t("✓ All saved", "✓ 已全部保存")]), link.trouble === "offline" && t("offline", "离线")];
  return { textContent: words.filter(Boolean).join(" · "), className: `outbox ${failed || isLost ? "bad" : parts.length ? "warn" : "good"}` };
}

/** The last unsent value of each cell, run by run, to be read out or photographed. */
function showUnsent() {
  const waiting = atStage("waiting").filter((tap) => !tap.photo);
  const sheet = (id) => {
    const taps = waiting.filter((tap) => tap.run === id);
    const values = Object.entries(Object.assign({}, ...taps.map((tap) => tap.values))).filter(([name]) => cells.has(name) && name !== STARTED_AT);
    const row = ([name, value]) => el("tr", {}, el("th", { scope: "row" }, cells.get(name).label), el("td", {}, valueText(cells.get(name).kind, value)));
    const state = taps.some((tap) => tap.confirm) ? t("Confirmed on this tablet", "已在本平板确认") : t("Not confirmed by these entries", "这些录入中没有确认");
    return [el("h3", {}, runName(taps[0])), el("table", { class: "review" }, el("tbody", {}, values.map(row))), el("p", { class: "hint" }, [state, ...taps.map((tap) => tap.reason)].filter(Boolean).join(" · "))];
  };
  openDialog([
    el("h2", { tabindex: -1, autofocus: true }, t("Not sent yet", "尚未发送的录入")),
    el("p", {}, t("Show this to the head judge alone, who can enter it on another device.", "请只向裁判长出示，由其在其他设备上录入。")),
    [...new Set(waiting.map((tap) => tap.run))].map(sheet),
  ]);
}

function openOutbox() {
  const said = el("p", { class: "notice info", role: "status", hidden: true });
  const box = el("textarea", { readonly: true, rows: 3, hidden: true, "aria-label": t("The outbox as text", "发件箱文字") });
  function tell(words, photosLeft) {
    const photos = photosLeft ? t(` Photos that are not in it, and wait here: ${photosLeft}.`, `另有 ${photosLeft} 张照片不在其中，仍在本平板等待发送。`) : "";
    Object.assign(said, { hidden: false, textContent: words + photos });
  }
  async function save() {
    const words = t(
      "Look in the browser's downloads. If the file is there, take it to the desk. If not, copy the text or show the values.",
      "请查看浏览器的下载列表。找到文件后交给提交台；如果没有，请改用“复制为文字”或“显示数值”。",
    );
    tell(words, await saveOutbox());
  }
  async function copy() {
    const { text, photosLeft } = await outboxText();
    Object.assign(box, { hidden: false, value: text }).focus();
    box.setSelectionRange(0, text.length);
    // `navigator.clipboard` does not exist on plain HTTP.
    const first = document.execCommand("copy") ? t("Copied. ", "已复制。") : t("Select all of this text and copy it. ", "请全选并复制这段文字。");
    tell(first + t("Send it to the desk in any message; only the server can read it.", "可用任意消息工具发给提交台，只有服务器能读懂。"), photosLeft);
  }
  const wayOut = (words, onclick) => el("button", { onclick, disabled: !atStage("waiting").length }, words);
  const line = (tap) => el("tr", {}, el("td", {}, el("span", { class: `badge ${STAGES[tap.stage][0]}` }, STAGES[tap.stage][1])), el("td", {}, describe(tap)));
  openDialog([
    el("h2", { tabindex: -1, autofocus: true }, t("Outbox", "发件箱")),
    el("p", {}, t("What is waiting is sent by itself. If it cannot get through, take it out in one of these ways. It also stays here.", "待发送的录入会自动发送。如始终无法发送，可用以下任一方式取出，录入仍会保留在本平板。")),
    el("div", { class: "row" }, wayOut(t("Save as a file", "另存为文件"), save), wayOut(t("Copy as text", "复制为文字"), copy), wayOut(t("Show the values", "显示数值"), showUnsent)),
    said,
    box,
    el("div", { class: "taps", tabindex: 0 }, el("table", {}, el("tbody", {}, kept.taps.slice(-MOST_LISTED).reverse().map(line)))),
  ]);
}

export const outboxButton = () => button("", openOutbox, summary, { id: "outbox", "aria-haspopup": "dialog" });

const missedMove = (tap) => tap.problems.some(({ code }) => code === "moved");

/** These are the head judge's to place, so the judge can only acknowledge them. */
function missedMoves(taps) {
  const teams = [...new Set(taps.map(runName))].join(t(", ", "、"));
  return el(
    "div",
    { class: "notice bad stack", role: "alert" },
    el("strong", {}, within(t("Not accepted", "未被接受"), t(`${teams} · entries: ${taps.length}`, `${teams} · ${taps.length} 条录入`))),
    el("p", {}, sayFinding(taps[0].problems[0])),
    el("div", { class: "row" }, el("button", { onclick: () => taps.forEach((tap) => setAside(tap)) }, t("Set aside", "搁置"))),
  );
}

function failure(tap) {
  const values = Object.fromEntries(Object.entries(tap.values ?? {}).filter(([name]) => cells.has(name) && name !== STARTED_AT));
  function edit() {
    new Editor(tap.run).correct(values, { reason: tap.reason ?? "" });
    location.hash = tap.run;
    setAside(tap);
  }
  const isEditable = runView(tap.run) && Object.keys(values).length > 0 && (tap.reason || !tap.confirm);
  return el(
    "div",
    { class: "notice bad stack", role: "alert" },
    el("strong", {}, within(t("Not accepted", "未被接受"), describe(tap))),
    tap.problems.map((problem) => el("p", {}, sayFinding(problem))),
    !isEditable && tap.confirm && runView(tap.run) && el("p", {}, el("a", { href: `#${tap.run}` }, t("Put the run right, then confirm it again.", "请修改本次上场的录入后重新确认。"))),
    el(
      "div",
      { class: "row" },
      isEditable
        ? el("button", { onclick: edit }, t("Make it a correction", "改为更正"))
        : el("button", { onclick: () => setAside(tap, { again: true }) }, t("Send again", "重新发送")),
      el("button", { onclick: () => setAside(tap) }, t("Set aside", "搁置")),
    ),
  );
}

const OFFLINE = t("No connection. Carry on: entries wait on this tablet. Do not reload or close the page.", "网络未连接。请继续录入，内容会暂存在本平板。请勿刷新或关闭本页。");
const DISK_FULL = t("The server's disk is full: tell the organiser. Carry on: entries wait on this tablet.", "服务器磁盘已满，请告知赛事组织者。请继续录入，内容会暂存在本平板。");
const WAITS = { offline: OFFLINE, disk_full: DISK_FULL };

/** It floats, because a Wi-Fi that comes and goes must not move the buttons under a judge's thumb. */
export const offlineNotice = () => liveText("p", { class: "notice warn offline" }, () => WAITS[link.trouble] ?? false);

function signInNotice(trouble) {
  const words =
    trouble === "forbidden"
      ? t("You may no longer enter runs on this track. Ask the organiser. Your entries wait on this tablet.", "您已无权录入本赛道，请联系赛事组织者。录入暂存在本平板。")
      : t(`Sign in again as ${facts.judge.name}, then come back to this page. Your entries wait on this tablet.`, `请以“${facts.judge.name}”重新登录后回到本页。录入暂存在本平板。`);
  return el("div", { class: "notice bad page-head", role: "alert" }, words, el("a", { class: "button", href: facts.urls.sign_in, target: "_blank" }, t("Sign in", "登录")));
}

function loss(words, forget) {
  const onclick = () => {
    forget();
    changed();
  };
  return el("div", { class: "notice bad page-head", role: "alert" }, el("span", {}, words), el("button", { onclick }, t("I have checked", "我已核对")));
}

export function alerts() {
  const shape = () => ({ trouble: link.trouble, broken: kept.broken, lost: note("lost"), failed: atStage("failed").map((tap) => tap.uid), others: othersNotes("waiting") });
  const unstored = t(
    "This tablet could not store a tap. Check the last values, free some space, and keep notes on paper.",
    "本平板未能保存某次操作。请核对最近的数值、清理存储空间，并同时用纸笔记录。",
  );
  const stranded = ({ judge, count }) =>
    t(`${count} entries by ${judge} wait on this tablet. They go when that judge signs in here and opens this page.`, `本平板上还有“${judge}”的 ${count} 条录入待发送，须由其在此登录并打开本页。`);
  return rebuilt("div", { class: "stack rows" }, shape, ({ trouble, broken, lost, others }) => [
    broken && loss(unstored, () => (kept.broken = false)),
    lost && loss(t(`The browser has deleted unsent entries: ${lost}. Check your last runs, and enter again what is missing.`, `浏览器清除了 ${lost} 条尚未发送的录入。请核对最近几次上场，补录缺少的内容。`), () => setNote("lost", null)),
    trouble && !WAITS[trouble] && signInNotice(trouble),
    atStage("failed").some(missedMove) && missedMoves(atStage("failed").filter(missedMove)),
    atStage("failed").filter((tap) => !missedMove(tap)).map(failure),
    others.map((other) => el("p", { class: "notice warn" }, stranded(other))),
  ]);
}
