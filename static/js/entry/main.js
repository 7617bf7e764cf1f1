// The judge's page: all teams of one track. Moving between them needs no network.

import { el } from "../lib/dom.js";
import { clockText, sayFinding, t } from "../lib/words.js";
import { Editor } from "./editor.js";
import { facts } from "./facts.js";
import { followMoves, moveText } from "./moves.js";
import { noteKeys, setNote } from "./notes.js";
import { alerts, offlineNotice, outboxButton } from "./outbox-view.js";
import { atStage, runView } from "./outbox.js";
import { runPage } from "./run-page.js";
import { clockOf } from "./stopwatch.js";
import { kept, onChange, transact } from "./store.js";
import { keepInStep, link } from "./sync.js";
import { othersText, slipsOf, teamList } from "./team-list.js";
import { finishTyping } from "./text-field.js";
import { recheckReadings } from "./timing.js";
import { group, live, liveText, rebuilt } from "./widgets.js";

const TICK_MS = 100;
const root = document.getElementById("entry");
let editor = null;
let leftForMove = null;

const wantedRun = () => Number(location.hash.slice(1));
const isTiming = () => editor && clockOf(editor).phase === "running";

const bar = group(
  "div",
  { class: "entry-bar" },
  live(el("a", { class: "button", href: "#", "data-act": "teams" }, t("‹ Teams", "‹ 队伍")), () => ({ hidden: !editor })),
  liveText("h1", {}, () => editor?.run.team ?? t("Choose a team", "请选择队伍")),
  liveText("span", { class: "bar-clock" }, () => isTiming() && `${clockText(clockOf(editor).seconds)} / ${clockText(facts.limit_s)}`),
  outboxButton(),
  liveText("p", { class: "company", role: "status" }, () => editor && link.trouble !== "offline" && othersText(editor.run)),
);
const GONE = t("That run no longer counts. If a re-run was ordered or withdrawn, choose the team again.", "该次上场已不再计分。如已安排或撤销重赛，请重新选择队伍。");
const gone = () => !editor && (wantedRun() ? GONE : leftForMove && moveText(leftForMove));
const content = rebuilt("div", {}, () => [editor?.id], () => (editor ? runPage(editor) : teamList()));
const sharedTallies = () => editor && slipsOf(editor.run).filter(({ code }) => code === "shared_tally").map(sayFinding).join(" ");
// What comes and goes while a judge counts must not move the buttons.
const floating = group("div", { class: "floating" }, liveText("p", { class: "notice bad", role: "alert" }, sharedTallies), offlineNotice());
const page = group("div", { class: "stack" }, bar, alerts(), liveText("p", { class: "notice warn" }, gone), content, floating);

function show() {
  if (!kept.meta.state) return;
  if (!page.node.isConnected) root.replaceChildren(page.node);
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
  if (moved) {
    scrollTo(0, 0);
    // What was being typed when the page was last left.
    finishTyping(content.node);
  }
}

onChange(() => {
  show();
  recheckReadings();
  const count = atStage("waiting").length;
  setNote("waiting", count ? { judge: facts.judge.name, count } : null);
});
addEventListener("hashchange", show);
// Without the server the page cannot be loaded again.
addEventListener("beforeunload", (event) => link.trouble === "offline" && event.preventDefault());
setInterval(() => (isTiming() || (editor && noteKeys(`timer/${editor.id}/`).length)) && show(), TICK_MS);

try {
  await transact();
  keepInStep();
} catch {
  const words = t("This browser cannot store entries. Leave private browsing, or use another browser.", "此浏览器无法保存录入。请退出无痕模式，或换用其他浏览器。");
  root.replaceChildren(el("p", { class: "notice bad", role: "alert" }, words));
}
