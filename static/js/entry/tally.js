// A count that a judge taps as things happen.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { numberOf, within } from "./kinds.js";
import { finishTyping, textField } from "./text-field.js";
import { button, group } from "./widgets.js";

export function tally(kind, slot, label) {
  const count = (value) => (value === null ? kind.least : numberOf(kind, value));
  const step = (by) => (event) => {
    finishTyping(event.target.closest(".tally"));
    slot.update((value) => Math.min(kind.most, Math.max(kind.least, count(value) + by)), { counted: true });
    navigator.vibrate?.(20);
  };
  const stuckAt = (end) => () => ({ disabled: !slot.isOpen() || count(slot.get()) === end });
  const [more, undo] = [t("add one", "加一"), t("Undo", "撤销")];
  return group(
    "div",
    { class: "tally" },
    button([el("span", { "aria-hidden": true }, "−1"), undo], step(-1), stuckAt(kind.least), { class: "undo", "aria-label": within(label, undo), "data-undo": slot.path }),
    textField(kind, slot, label),
    button("+1", step(1), stuckAt(kind.most), { class: "primary more", "aria-label": within(label, more), "data-more": slot.path }),
  );
}
