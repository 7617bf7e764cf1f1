// The rule editor. The server judges every change, so there is one reading of a formula.

import { api } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { canUndo, facts, forget, onEdit, replaceDraft, state, undo, wasResumed } from "./draft.js";
import { followers, places } from "./fields.js";
import { gatherNames, withLabels } from "./names.js";
import { sections } from "./sections.js";
import { fill, runs, showTrial } from "./trial.js";

const PAUSE_MS = 250;
const RETRY_MS = 3000;
const MOST_FILE_BYTES = 1e6;

const byId = (id) => document.getElementById(id);
const ask = (step, more) => api(facts.url, { json: { do: step, draft: state.draft, ...more } });

/** The server's word on the draft as it stands; null until that has come. */
let answer = null;
let failure = null;
let asked = 0;
let timer;
let faulty;

function draw() {
  const focus = document.activeElement?.dataset.focus;
  places.length = followers.length = 0;
  gatherNames();
  byId("sections").replaceChildren(...sections());
  const { published } = state.draft;
  byId("origin").textContent = published ? t(`Amends “${say(published)}”`, `在《${say(published)}》的基础上修订`) : t("Own rules", "自定规则");
  show();
  if (focus) document.querySelector(`[data-focus="${CSS.escape(focus)}"]`)?.focus();
}

/** The field that is nearest to the fault. A published line of each run may be named under `lines`. */
function placeOf(fault) {
  const steps = (place) => place.map((step, index) => (!index && place.length > 1 && step === "each_run" ? "lines" : step));
  const leads = ({ place }) => steps(place).every((step, index) => step === steps(fault.place)[index]);
  return places.filter(leads).reduce((best, each) => (each.place.length > (best?.place.length ?? 0) ? each : best), null);
}

function show() {
  gatherNames();
  const here = answer?.fault && placeOf(answer.fault);
  const wrong = places.map((each) => ({ ...each, words: each.show(each === here ? answer.fault : null) })).filter(({ words }) => words);
  faulty = wrong[0]?.node;
  for (const follow of followers) follow();
  const fault = failure ?? wrong[0]?.words ?? (answer?.fault && withLabels(answer.fault.cause));
  const sound = answer?.changed ? t(`No faults · changes not yet saved: ${answer.changed}`, `规则无误 · ${answer.changed} 处修改尚未保存`) : t("These are the rules in force", "与现行规则一致");
  Object.assign(byId("status"), { textContent: fault || (answer ? sound : t("Checking…", "正在检查……")), className: `status ${fault ? "bad" : answer ? "good" : ""}` });
  byId("save").disabled = facts.final || !answer?.changed;
  byId("download").disabled = !answer || Boolean(answer.fault);
  byId("undo").disabled = !canUndo();
}

async function check() {
  const mine = (asked += 1);
  let heard;
  try {
    heard = await ask("check", { runs });
  } catch (error) {
    if (mine !== asked) return;
    failure = `${error.message} ${t("Your changes are kept in this browser.", "您的修改已保留在本浏览器中。")}`;
    if (!error.status) timer = setTimeout(check, RETRY_MS);
    return show();
  }
  if (mine !== asked) return;
  const rows = () => JSON.stringify(state.brought?.filter(({ group }) => group !== "measures").map(({ name }) => name));
  const before = rows();
  [answer, failure, state.brought] = [heard, null, heard.brought ?? state.brought];
  if (!heard.fault && !heard.changed) forget();
  showTrial(heard, checkSoon);
  if (rows() !== before) return drawWhenLeft();
  return show();
}

/** Drawing anew would take the caret from somebody who is typing. */
function drawWhenLeft() {
  const field = document.activeElement;
  if (!field.matches("#sections :is(input, textarea)")) return draw();
  field.addEventListener("blur", () => setTimeout(() => document.contains(field) && drawWhenLeft(), PAUSE_MS), { once: true });
  return show();
}

function checkSoon() {
  asked += 1;
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
}

/** `act(form)` does the dialog's work. What it throws is shown there. */
function dialog(id, opener, act) {
  const [node, form] = [byId(id), byId(id).querySelector("form")];
  const [error, submit] = [node.querySelector(".error"), node.querySelector(".primary")];
  byId(opener).addEventListener("click", () => {
    error.textContent = "";
    node.showModal();
  });
  node.querySelector("[data-close]").addEventListener("click", () => node.close());
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      await act(form);
      node.close();
    } catch (fault) {
      error.textContent = fault.message;
    }
    submit.disabled = false;
  });
}

dialog("starting", "start", async (form) => {
  const [file] = form.elements.file.files;
  form.elements.file.value = "";
  if (file?.size > MOST_FILE_BYTES) throw new Error(t("That file is too large to be a rule file.", "该文件过大，不是规则文件。"));
  const bytes = await file?.arrayBuffer();
  const utf8 = bytes && new TextDecoder().decode(bytes);
  // Notepad on a Chinese Windows saves as GB 18030.
  const text = utf8?.includes("\ufffd") ? new TextDecoder("gb18030").decode(bytes) : utf8;
  replaceDraft((await ask("open", file ? { file: text } : { start: form.elements.start.value })).draft);
  byId("resumed").hidden = true;
});

byId("save").addEventListener("click", () => fill(byId("changes"), answer.changes));
dialog("saving", "save", async (form) => {
  try {
    const saved = await ask("save", { over: state.over, reason: form.elements.reason.value });
    // A proposal may yet be dropped, and its author then wants the draft back.
    if (!saved.proposed) forget();
    location.assign(saved.url);
  } catch (error) {
    if (error.code === "reason_needed") byId("why").hidden = false;
    throw error;
  }
});

byId("download").addEventListener("click", async () => {
  try {
    const href = URL.createObjectURL(new Blob([(await ask("download")).text], { type: "application/yaml" }));
    el("a", { href, download: "rules.yaml" }).click();
  } catch (error) {
    failure = error.message;
    show();
  }
});

for (const [heading, starts] of Object.entries(facts.starts.reduce((all, each) => ({ ...all, [each[1]]: [...(all[each[1]] ?? []), each] }), {}))) {
  byId("starting").querySelector("select").append(el("optgroup", { label: heading }, starts.map(([value, , name]) => el("option", { value }, name))));
}

function resumed() {
  // What was proposed has been applied, and its new rows now have their lasting names.
  byId("resumed").hidden = answer?.changed === 0;
  if (answer?.changed === 0) replaceDraft(structuredClone(facts.draft));
  const words = state.over === facts.over
    ? t("These are your unsaved changes from before.", "已恢复您上次未保存的修改。")
    : t("These are your unsaved changes, but the rules in force have changed since. Saving puts these in their place: check the list of changes.", "这是您上次未保存的修改，但现行规则此后已有变动。保存将以此处的内容取代现行规则，请仔细核对修改清单。");
  state.over = facts.over;
  byId("resumed").firstElementChild.textContent = words;
}

byId("resumed").querySelector("button").addEventListener("click", () => {
  replaceDraft(structuredClone(facts.draft));
  byId("resumed").hidden = true;
});
byId("status").addEventListener("click", () => {
  faulty?.scrollIntoView({ block: "center" });
  faulty?.focus();
});
byId("undo").addEventListener("click", undo);
byId("both").addEventListener("change", draw);
byId("sections").addEventListener("left", () => setTimeout(show));
onEdit((redraw) => {
  answer = null;
  if (redraw) draw();
  else show();
  checkSoon();
});

await check();
if (!places.length) draw();
if (wasResumed) resumed();
