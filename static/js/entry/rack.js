// One rack of cages for several inputs. The confidential ones are the layout, which is covered until the judge asks.

import { el } from "../lib/dom.js";
import { say, t } from "../lib/words.js";
import { valueText, within } from "./kinds.js";
import { changed } from "./store.js";
import { button, group, live, liveText } from "./widgets.js";

const BLOCK = 10;
// A phone shows so many positions at a time.
const STRETCH = 5;

const isCounted = (input) => input.kind.type === "map";
const symbol = (input) => (isCounted(input) ? "●○" : "▲△")[Number(input.confidential)];
const countIn = (input, value, cage) => (isCounted(input) ? Number(value?.[cage] ?? 0) : Number(value?.includes(cage) ?? false));

/** One more in the cage; after the most, or in a list, none again. */
function tapped(input, value, cage, erasing) {
  const count = erasing ? 0 : (countIn(input, value, cage) + 1) % ((isCounted(input) ? input.kind.item.most : 1) + 1);
  if (!isCounted(input)) return [...(value ?? []).filter((each) => each !== cage), ...(count ? [cage] : [])].sort();
  return Object.fromEntries(Object.entries({ ...value, [cage]: count }).filter(([, hens]) => hens).sort());
}

export function rack(editor, inputs) {
  const { tiers, positions } = inputs[0].kind.key ?? inputs[0].kind.item;
  const firstMarks = inputs.find((input) => !input.confidential) ?? inputs[0];
  const view = { input: firstMarks, erasing: false, uncovered: false, stretch: 0 };
  const setView = (change) => () => {
    Object.assign(view, change());
    changed();
  };
  const isShown = (input) => view.uncovered || !input.confidential;

  function cage(tier, position) {
    const name = `${tier}-${String(position).padStart(2, "0")}`;
    const counts = (secret) =>
      inputs.filter((input) => input.confidential === secret && isShown(input)).map((input) => [input, countIn(input, editor.value(input.name), name)]).filter(([, count]) => count);
    const marks = (secret) => counts(secret).map(([input, count]) => symbol(input) + (isCounted(input) ? count : "")).join("");
    const onclick = () => {
      const { input, erasing } = view;
      editor.update(input.name, (value) => tapped(input, value, name, erasing));
    };
    const inner = group("button", { type: "button", onclick, "data-cage": name }, name, group("span", {}, [true, false].map((secret) => liveText("b", {}, () => marks(secret)))));
    return live(inner, () => ({
      disabled: !editor.isOpen(view.input.name),
      className: `${marks(true) && "laid"} ${marks(false) && "marked"} ${Math.floor((position - 1) / STRETCH) === view.stretch ? "" : "away"}`,
      "aria-label": [name, ...[...counts(true), ...counts(false)].map(([input, count]) => within(say(input.label), count))].join(", "),
    }));
  }

  // The top tier is drawn on top, as the judge sees it.
  const block = (_, index) => {
    const along = Array.from({ length: Math.min(BLOCK, positions - index * BLOCK) }, (__, n) => index * BLOCK + n + 1);
    const rows = Array.from({ length: tiers }, (__, n) => group("div", {}, along.map((position) => cage(tiers - n, position))));
    return live(group("div", {}, rows), () => ({ className: Math.floor((view.stretch * STRETCH) / BLOCK) === index ? "rack" : "rack away" }));
  };
  const stretch = (_, index) =>
    button(`${index * STRETCH + 1}–${Math.min(positions, (index + 1) * STRETCH)}`, setView(() => ({ stretch: index })), () => ({ "aria-pressed": view.stretch === index }), { "data-stretch": index });
  const mode = (input) =>
    button(`${symbol(input)} ${say(input.label)}`, setView(() => ({ input, erasing: false })), () => ({ "aria-pressed": view.input === input, hidden: !isShown(input) }), { "data-mode": input.name });
  const toggle = (name, words, change) => button(words, setView(() => ({ [name]: !view[name], ...change })), () => ({ "aria-pressed": view[name] }), { "data-rack": name });
  const listed = (input) => liveText("p", {}, () => isShown(input) && `${symbol(input)} ${within(say(input.label), valueText(input.kind, editor.value(input.name)))}`);
  return group(
    "div",
    { class: "stack cages" },
    group("div", { class: "page-head" }, el("h2", {}, t("Cage rack", "笼架")), toggle("uncovered", t("Show the secret layout", "显示保密布置"), { input: firstMarks })),
    group("div", { class: "row modes" }, inputs.filter((each) => !each.confidential).map(mode), toggle("erasing", t("Erase", "擦除")), inputs.filter((each) => each.confidential).map(mode)),
    liveText("p", { class: "hint" }, () => `${t("Tap a cage once for each hen.", "每只鸡点按笼位一次。")} ${say(view.input.hint)}`),
    group("div", { class: "stretches", role: "group", "aria-label": t("Positions", "笼位范围") }, Array.from({ length: Math.ceil(positions / STRETCH) }, stretch)),
    Array.from({ length: Math.ceil(positions / BLOCK) }, block),
    inputs.map(listed),
  );
}
