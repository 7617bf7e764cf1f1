// Shows what is saved, waiting or failed, and what the judge can do about it.

import { el } from "../lib/dom.js";
import { sayFinding, t } from "../lib/words.js";
import { Editor } from "./editor.js";
import { cells, facts, runName, STARTED_AT } from "./facts.js";
import { valueText, within } from "./kinds.js";
import { noteKeys, othersNotes } from "./notes.js";
import { saveOutbox } from "./outbox-file.js";
import { atStage, runView, setAside } from "./outbox.js";
import { kept } from "./store.js";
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
  const parts = [
    failed && t(`${failed} failed`, `${failed} 条失败`),
    waiting && t(`${waiting} waiting`, `${waiting} 条待发送`),
    typing && t("Typing not sent", "填写未发送"),
  ].filter(Boolean);
  const words = [...(parts.length ? parts : [t("✓ All saved", "✓ 已全部保存")]), link.trouble === "offline" && t("offline", "离线")];
  return { textContent: words.filter(Boolean).join(" · "), className: `outbox ${failed ? "bad" : parts.length ? "warn" : "good"}` };
}

function openOutbox() {
  const said = el("p", { class: "notice info", role: "status", hidden: true });
  async function save() {
    const left = await saveOutbox();
    const photos = left ? t(` ${left} photos did not fit, and wait here.`, `另有 ${left} 张照片放不下，仍在本平板等待发送。`) : "";
    Object.assign(said, { hidden: false, textContent: t("Take the file to the desk. Everything also stays here.", "请把文件交给提交台。所有录入仍保留在本平板。") + photos });
  }
  const line = (tap) => el("tr", {}, el("td", {}, el("span", { class: `badge ${STAGES[tap.stage][0]}` }, STAGES[tap.stage][1])), el("td", {}, describe(tap)));
  openDialog(
    [
      el("h2", { tabindex: -1, autofocus: true }, t("Outbox", "发件箱")),
      el("p", {}, t("What is waiting is sent by itself. If it cannot get through, save it as a file for the desk.", "待发送的录入会自动发送。如始终无法发送，请另存为文件交给提交台。")),
      el("div", { class: "taps", tabindex: 0 }, el("table", {}, el("tbody", {}, kept.taps.slice(-MOST_LISTED).reverse().map(line)))),
      said,
    ],
    el("button", { class: "primary", onclick: save, disabled: !atStage("waiting").length }, t("Save as a file", "另存为文件")),
  );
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

export function alerts() {
  const shape = () => ({ trouble: link.trouble, broken: kept.broken, failed: atStage("failed").map((tap) => tap.uid), others: othersNotes("waiting") });
  const unstored = t(
    "This tablet could not store a tap. Check the last values, free some space, and keep notes on paper.",
    "本平板未能保存某次操作。请核对最近的数值、清理存储空间，并同时用纸笔记录。",
  );
  const stranded = ({ judge, count }) =>
    t(`${count} entries by ${judge} wait on this tablet. They go when that judge signs in here and opens this page.`, `本平板上还有“${judge}”的 ${count} 条录入待发送，须由其在此登录并打开本页。`);
  return rebuilt("div", { class: "stack rows" }, shape, ({ trouble, broken, others }) => [
    broken && el("p", { class: "notice bad", role: "alert" }, unstored),
    trouble && !WAITS[trouble] && signInNotice(trouble),
    atStage("failed").some(missedMove) && missedMoves(atStage("failed").filter(missedMove)),
    atStage("failed").filter((tap) => !missedMove(tap)).map(failure),
    others.map((other) => el("p", { class: "notice warn" }, stranded(other))),
  ]);
}
