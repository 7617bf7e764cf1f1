// Sends an appeal's attachments ahead of its form, so that a long video neither meets the size limit nor starts over.

import { el } from "../lib/dom.js";
import { uploadFile } from "../lib/upload.js";

async function sendAhead(field, chooser) {
  const progress = field.querySelector("progress");
  const onProgress = (sent, size) => Object.assign(progress, { hidden: false, max: size || 1, value: sent });
  const ids = [];
  for (const file of chooser.files) ids.push((await uploadFile(file, { eventId: field.dataset.attachments, onProgress })).id);
  field.append(...ids.map((value) => el("input", { type: "hidden", name: "uploads", value })));
  chooser.value = "";
}

for (const field of document.querySelectorAll("[data-attachments]")) {
  const chooser = field.querySelector("[type=file]");
  const failure = field.querySelector(".error");
  const button = chooser.form.querySelector("button");
  chooser.form.addEventListener("submit", async (event) => {
    if (!chooser.files.length) return;
    event.preventDefault();
    button.disabled = failure.hidden = true;
    try {
      await sendAhead(field, chooser);
      chooser.form.submit();
    } catch (error) {
      Object.assign(failure, { hidden: false, textContent: error.message });
    } finally {
      button.disabled = false;
    }
  });
}
