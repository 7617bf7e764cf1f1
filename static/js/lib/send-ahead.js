// Sends a form's files ahead in chunks, so that a large one neither meets the size limit nor starts over.
// Each `<input type="file" data-upload="NAME">` gives way to fields of that name with the uploads' ids.
// The form, or something around the input, has `data-event`. The form's last button sends it.

import { el } from "./dom.js";
import { uploadFile } from "./upload.js";
import { t } from "./words.js";

async function sendAhead(chooser, tell) {
  const fields = [];
  for (const file of chooser.files) {
    const onProgress = (sent, size, waiting) => {
      const percent = Math.floor((100 * sent) / (size || 1));
      if (waiting) tell("warn", t("The server does not answer. Still trying…", "服务器无响应，正在重试……"));
      else tell("info", t(`Sending ${file.name}: ${percent} %`, `正在上传 ${file.name}：${percent}%`));
    };
    const { id } = await uploadFile(file, { eventId: chooser.closest("[data-event]").dataset.event, onProgress });
    fields.push(el("input", { type: "hidden", name: chooser.dataset.upload, value: id }));
  }
  return fields;
}

for (const form of document.forms) {
  const choosers = [...form.querySelectorAll("[data-upload]")];
  const button = [...form.querySelectorAll("button")].at(-1);
  if (!choosers.length || !button) continue;
  const state = el("p", { hidden: true });
  const tell = (tone, textContent) => {
    Object.assign(state, { hidden: false, className: `notice ${tone}`, textContent });
    state.setAttribute("role", tone === "bad" ? "alert" : "status");
  };
  let sent = [];
  button.before(state);
  form.addEventListener("submit", async (event) => {
    // From before the browser's Back button.
    for (const field of sent) field.remove();
    if (!choosers.some((chooser) => chooser.files.length)) return;
    event.preventDefault();
    button.disabled = true;
    try {
      sent = [];
      for (const chooser of choosers) sent.push(...(await sendAhead(chooser, tell)));
      for (const chooser of choosers) chooser.value = "";
      form.append(...sent);
      form.submit();
    } catch (error) {
      tell("bad", error.message);
    } finally {
      button.disabled = false;
    }
  });
  // A form that is of no use without this script starts disabled.
  button.disabled = false;
}
