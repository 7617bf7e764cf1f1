// Sends the chosen files in chunks, then asks for their verification.

import { el } from "../lib/dom.js";
import { uploadFile } from "../lib/upload.js";

const form = document.getElementById("verify");
const [progress, failure, button] = ["progress", "[role=alert]", "button"].map((part) => form.querySelector(part));

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  [button.disabled, progress.hidden, failure.hidden] = [true, false, true];
  for (const earlier of form.querySelectorAll("[name=upload]")) earlier.remove();
  try {
    for (const file of form.querySelector("[type=file]").files) {
      const onProgress = (sent, size) => (progress.value = size ? sent / size : 1);
      const { id } = await uploadFile(file, { eventId: form.dataset.event, onProgress });
      form.append(el("input", { type: "hidden", name: "upload", value: id }));
    }
    form.submit();
  } catch (error) {
    [failure.textContent, failure.hidden] = [error.message, false];
  } finally {
    [button.disabled, progress.hidden] = [false, true];
  }
});
// Without this script the form would go with no files.
button.disabled = false;
