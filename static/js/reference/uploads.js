// Files that are too large for one request are sent ahead in chunks, and the form then carries only their ids.

import { el } from "../lib/dom.js";
import { uploadFile } from "../lib/upload.js";
import { t } from "../lib/words.js";

const MOST_BYTES_IN_A_FORM = 8 * 2 ** 20;

const form = document.getElementById("reference-form");
const inputs = [...form.querySelectorAll("[data-upload]")];

function tell(tone, message) {
  Object.assign(document.getElementById("upload-state"), { hidden: false, className: `notice ${tone}`, textContent: message });
}

async function sendAhead(input) {
  const ids = [];
  for (const file of input.files) {
    const onProgress = (sent, size, waiting) => {
      const percent = Math.floor((100 * sent) / (size || 1));
      if (waiting) tell("warn", t("The server does not answer. Still trying…", "服务器无响应，正在重试……"));
      else tell("info", t(`Sending ${file.name}: ${percent} %`, `正在上传 ${file.name}：${percent}%`));
    };
    ids.push((await uploadFile(file, { eventId: form.dataset.event, onProgress })).id);
  }
  return ids.map((value) => el("input", { type: "hidden", name: input.dataset.upload, value }));
}

form.addEventListener("submit", async (event) => {
  const bytes = inputs.flatMap((input) => [...input.files]).reduce((sum, file) => sum + file.size, 0);
  if (bytes <= MOST_BYTES_IN_A_FORM) return;
  event.preventDefault();
  const button = form.querySelector("button.primary");
  button.disabled = true;
  try {
    const sent = [];
    for (const input of inputs) sent.push(...(await sendAhead(input)));
    for (const input of inputs) input.value = "";
    form.append(...sent);
    form.submit();
  } catch (error) {
    tell("bad", error.message);
    button.disabled = false;
  }
});
