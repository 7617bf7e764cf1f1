// The page of an event's overall standings. A row opens to show its working.

import { el } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { followOnPhone } from "./frame.js";
import { overallCard } from "./overall.js";
import { patch } from "./patch.js";

const cards = document.getElementById("tracks");
let hasArrived = false;

followOnPhone(({ event, overalls }) => {
  const opened = new Set([...cards.querySelectorAll("details[open]")].map((each) => each.dataset.working));
  const none = event && !overalls.length && el("p", { class: "notice info" }, t("No overall standings are shown.", "暂无公开的总排名。"));
  patch(cards, none, overalls.map((each) => overallCard(each, event, { opened })));
  if (!hasArrived && overalls.length > 1) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  hasArrived = hasArrived || overalls.length > 0;
});
