// A row for each place that is counted and photographed, with a column for each input.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { partOf } from "./editor.js";
import { field } from "./fields.js";
import { placeName, within } from "./kinds.js";
import { record } from "./outbox.js";
import { changed, kept } from "./store.js";
import { group, lastOf, live, liveText, rebuilt } from "./widgets.js";

const LONGEST_SIDE_PX = 2560;
const previews = new Map();

/** A camera's full picture would choke a weak Wi-Fi. */
async function shrunk(file) {
  const picture = el("img", { src: URL.createObjectURL(file) });
  await picture.decode().finally(() => URL.revokeObjectURL(picture.src));
  const scale = Math.min(1, LONGEST_SIDE_PX / Math.max(picture.width, picture.height));
  const canvas = el("canvas", { width: Math.round(picture.width * scale), height: Math.round(picture.height * scale) });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
}

function photo(editor, input, place) {
  const label = within(placeName(input.kind, place), say(input.photo));
  let unreadable = false;
  async function take() {
    const [file] = picker.files;
    if (!file) return;
    const jpeg = await shrunk(file).catch(() => null);
    picker.value = "";
    unreadable = !jpeg;
    if (jpeg) await record(editor.id, () => ({ photo: { name: input.name, place, jpeg } }));
    changed();
  }
  function source() {
    const own = lastOf(kept.taps.filter((tap) => tap.run === editor.id && tap.photo?.name === input.name && tap.photo.place === place));
    if (own && !previews.has(own.uid)) previews.set(own.uid, URL.createObjectURL(own.photo.jpeg));
    return own ? previews.get(own.uid) : editor.run.photos[`${input.name}.${place}`];
  }
  const picker = el("input", { type: "file", accept: "image/*", capture: "environment", class: "unseen", "aria-label": label, "data-photo": `${input.name}/${place}`, onchange: take });
  return [
    group("label", { class: "button" }, live(picker, () => ({ disabled: kept.meta.state.final })), say(input.photo)),
    rebuilt("span", { class: "preview" }, () => [source()], ([src]) => src && el("img", { src, alt: label })),
    liveText("p", { class: "error", role: "alert" }, () => unreadable && t("That is no picture. Take it again.", "无法读取该图片，请重新拍摄。")),
  ];
}

export function quadrats(editor, inputs) {
  const { kind } = inputs[0];
  const heading = (input) => el("th", { scope: "col" }, el("h2", {}, say(input.label)), input.hint && el("p", { class: "hint" }, say(input.hint)));
  function cell(input, place) {
    const count = field(input.kind.item, partOf(editor.slot(input.name), input.kind, place), within(say(input.label), placeName(kind, place)));
    return group("td", {}, group("div", { class: "row" }, count, photo(editor, input, place)));
  }
  const row = (_, place) => group("tr", {}, el("th", { scope: "row" }, placeName(kind, place)), inputs.map((input) => cell(input, place)));
  return group("table", { class: "quadrats" }, el("thead", {}, el("tr", {}, el("td"), inputs.map(heading))), group("tbody", {}, Array.from({ length: kind.length }, row)));
}
