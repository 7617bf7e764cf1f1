// The judge's page: all teams of one track. Moving between them needs no network.

import { el } from "../lib/dom.js";
import { clockText, sayFinding, t } from "../lib/words.js";
import { Editor } from "./editor.js";
import { facts, roundName } from "./facts.js";
import { followMoves, moveText } from "./moves.js";
import { note, noteKeys, setNote } from "./notes.js";
import { alerts, offlineNotice, outboxButton } from "./outbox-view.js";
import { atStage, runView } from "./outbox.js";
import { isFormOutdated, rules, rulesNotice, takeUpRules } from "./rule-change.js";
import { runPage } from "./run-page.js";
import { clockOf } from "./stopwatch.js";
import { kept, onChange, transact } from "./store.js";
import { keepInStep, link } from "./sync.js";
import { othersText, slipsOf, teamList } from "./team-list.js";
import { finishTyping } from "./text-field.js";
import { recheckReadings } from "./timing.js";
import { fill, group, live, liveText, rebuilt } from "./widgets.js";

const TICK_MS = 100;
const root = document.getElementById("entry");
let editor = null;
let leftForMove = null;
let lastRefused;

const wantedRun = () => Number(location.hash.slice(1));
const isTiming = () => editor && clockOf(editor).phase === "running";

const barClock = group(
  "span",
  { class: "bar-clock" },
  liveText("span", {}, () => isTiming() && clockText(clockOf(editor).seconds)),
  liveText("span", { class: "bar-limit" }, () => ` / ${clockText(facts.limit_s)}`),
);
const bar = group(
  "div",
  { class: facts.rehearsal ? "entry-bar in-rehearsal" : "entry-bar" },
  live(el("a", { class: "button", href: "#", "data-act": "teams", "aria-label": t("Teams", "队伍") }, "‹", el("span", {}, t("Teams", "队伍"))), () => ({ hidden: !editor })),
  facts.rehearsal && el("strong", { class: "rehearsing" }, t("Rehearsal", "演练")),
  liveText("h1", {}, () => editor?.run.team ?? t("Choose a team", "请选择队伍")),
  liveText("strong", { class: "round" }, () => editor && facts.rounds && roundName(editor.run.round)),
  live(barClock, () => ({ hidden: !isTiming() })),
  outboxButton(),
  liveText("p", { class: "company", role: "status" }, () => editor && link.trouble !== "offline" && othersText(editor.run)),
);
const GONE = t("That run no longer counts. If a re-run was ordered or withdrawn, choose the team again.", "该次上场已不再计分。如已安排或撤销重赛，请重新选择队伍。");
const gone = () => !editor && (wantedRun() ? GONE : leftForMove && moveText(leftForMove));
const content = rebuilt("div", {}, () => [editor?.id, rules.count], () => (editor ? runPage(editor) : teamList()));
const sharedTallies = () => editor && slipsOf(editor.run).filter(({ code }) => code === "shared_tally").map(sayFinding).join(" ");
// What comes and goes while a judge counts must not move the buttons.
const floating = group("div", { class: "floating" }, liveText("p", { class: "notice bad", role: "alert" }, sharedTallies), offlineNotice());
const page = group("div", { class: "stack" }, bar, alerts(), rulesNotice(), liveText("p", { class: "notice warn" }, gone), content, floating);

/** Returns the field that was being typed in. */
function changeForm() {
  const field = document.activeElement.dataset.cell;
  takeUpRules(!page.node.isConnected);
  // What it reviews was read under the old rules.
  document.querySelector("dialog")?.close();
  document.activeElement.blur();
  return field;
}

function show() {
  if (!kept.meta.state) return;
  const typing = isFormOutdated() && changeForm();
  if (!page.node.isConnected) fill(root, page.node);
  followMoves();
  // The next tap must not go to the team from which the run has just been taken.
  const open = editor && runView(editor.id);
  if (open && open.moved?.seq !== editor.run.moved?.seq) {
    leftForMove = open.moved && open;
    history.replaceState(null, "", "#");
  }
  const id = runView(wantedRun())?.id;
  if (id) leftForMove = null;
  const moved = id !== editor?.id;
  if (moved) {
    finishTyping(content.node);
    document.querySelector("dialog")?.close();
    editor = id ? new Editor(id) : null;
  }
  editor?.refresh();
  page.show();
  document.body.classList.toggle("on-run", Boolean(editor));
  if (typing) [...content.node.querySelectorAll("input")].find((input) => input.dataset.cell === typing)?.focus();
  // The judge has just confirmed, at the foot of the page, and must see why that was refused.
  const refused = atStage("failed").find((tap) => tap.run === id && tap.confirm)?.uid;
  if (refused && refused !== lastRefused) scrollTo(0, 0);
  lastRefused = refused;
  if (moved) {
    scrollTo(0, 0);
    // What was being typed when the page was last left.
    finishTyping(content.node);
  }
}

// Read before the first change writes it anew.
let waitedBefore = note("waiting")?.count;

onChange(() => {
  if (!kept.meta.device) return;
  if (waitedBefore && !kept.taps.length) setNote("lost", waitedBefore);
  waitedBefore = null;
  show();
  recheckReadings();
  const count = atStage("waiting").length;
  setNote("waiting", count ? { judge: facts.judge.name, count } : null);
});
addEventListener("hashchange", show);
// Without the server the page cannot be loaded again.
addEventListener("beforeunload", (event) => link.trouble === "offline" && event.preventDefault());
setInterval(() => (isTiming() || (editor && noteKeys(`timer/${editor.id}/`).length)) && show(), TICK_MS);

transact().then(keepInStep, () => {
  const words = t("This browser cannot store entries. Leave private browsing, or use another browser.", "此浏览器无法保存录入。请退出无痕模式，或换用其他浏览器。");
  fill(root, el("p", { class: "notice bad", role: "alert" }, words));
});
