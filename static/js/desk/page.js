// The desk's page: takes each stick that is dropped, and shows every one that is still to be handed in.

import { api, newId } from "../lib/api.js";
import { el, pageData } from "../lib/dom.js";
import { patiently } from "../lib/upload.js";
import { t } from "../lib/words.js";
import { Arrival, arrivalUrl } from "./arrival.js";
import { fingerprint } from "./fingerprint.js";
import { chosenFiles, droppedFiles } from "./picking.js";

const LOOK_MS = 1000;
const desk = pageData("desk");
const zone = document.getElementById("drop");
const list = document.getElementById("arrivals");
const arrivals = new Map();
let receiving = 0;

function show(state) {
  if (!arrivals.get(state.id)?.isOpen) {
    arrivals.get(state.id)?.card.element.remove();
    arrivals.set(state.id, new Arrival(state, desk));
    list.prepend(arrivals.get(state.id).card.element);
  }
  return arrivals.get(state.id);
}

async function receive(picking) {
  const notice = el("p", { class: "notice info", role: "status" }, t("Receiving…", "正在接收…"));
  const onWait = (error) => {
    notice.className = "notice bad";
    const cause = error.code === "disk_full" ? error.message : t("The server does not answer.", "服务器无响应。");
    notice.textContent = desk.trial ? cause : cause + t(" Write down the time for the head judge, and leave the stick in.", "请记下当前时间以便告知裁判长，并保持 U 盘插入。");
  };
  const post = (url, json) => patiently(() => api(url, { json }), { onWait });
  for (const old of list.querySelectorAll(":scope > [role=alert], :scope > .done")) old.remove();
  list.prepend(notice);
  receiving++;
  try {
    const files = await picking;
    if (!files.size) throw new Error(t("There is no file in what was dropped.", "放入的内容中没有文件。"));
    const listing = [...files].map(([path, file]) => ({ path, size: file.size, modified: file.lastModified }));
    const listed = await post(desk.url, { uid: newId(), team: desk.team, trial: desk.trial, files: listing });
    const fingerprints = [];
    for (const { path } of listed.files) fingerprints.push(await fingerprint(files.get(path)));
    show(await post(`${arrivalUrl(listed.id)}seal/`, { fingerprints })).copy(files);
    notice.remove();
  } catch (error) {
    notice.replaceWith(el("p", { class: "notice bad", role: "alert" }, error.message));
  } finally {
    receiving--;
  }
}

/** Arrivals from before a reload, from a team's own card or from another desk. refresh.js keeps their list fresh. */
async function lookForOthers() {
  for (const mark of document.querySelectorAll("#waiting [data-arrival]")) {
    if (arrivals.get(mark.dataset.arrival)?.isOpen || mark.dataset.seen) continue;
    const state = await api(arrivalUrl(mark.dataset.arrival)).catch(() => null);
    if (state?.state === "sealed") show(state);
    else if (state) mark.dataset.seen = true;
  }
  setTimeout(lookForOthers, LOOK_MS);
}

for (const input of zone.querySelectorAll("input")) {
  input.addEventListener("change", () => {
    if (input.files.length) receive(chosenFiles(input));
    input.value = "";
  });
}
// Anywhere on the page: a browser would otherwise leave it to show the file.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  receive(droppedFiles(event.dataTransfer));
});
addEventListener("beforeunload", (event) => {
  if (receiving || [...arrivals.values()].some((arrival) => arrival.copying)) event.preventDefault();
});
lookForOthers();
zone.dataset.ready = true;
