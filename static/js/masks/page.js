// The referee's tools, and the points that follow them.

import { api } from "../lib/api.js";
import { el, pageData } from "../lib/dom.js";
import { t } from "../lib/words.js";
import { fromRuns, polygon, stroke } from "./grid.js";
import { Painting } from "./painting.js";
import { listen } from "./pointers.js";
import { View } from "./view.js";

const CELL_M = 0.1;
const CLOSING_PX = 16;
const easel = pageData("easel");
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const size = easel.width * easel.height;
const form = byId("accept");

const photo = (query) => el("img", { src: easel.urls.photo + query, onload: () => view.draw() });
const scene = {
  width: easel.width,
  height: easel.height,
  inside: fromRuns(easel.grids.inside, size),
  target: fromRuns(easel.grids.target, size),
  photos: { after: photo(""), before: easel.has_before && photo("?before") },
};
const machine = { tilled: easel.grids.tilled, samples: [0, size], unsure: easel.grids.unsure };
const painting = new Painting({ ...machine, tilled: easel.grids.counting }, size, easel.draft);
const view = new View(byId("view"), scene, painting);
let [tool, paintsTilled, last] = ["brush", 0, null];

function ask(name, runs) {
  const body = new URLSearchParams({ canvas: form.elements.canvas.value, painted: JSON.stringify(runs) });
  return api(easel.urls[name], { body, timeoutMs: 60000 });
}

function tell(error) {
  byId("trouble").hidden = !error;
  byId("trouble").textContent = error ? error.message : "";
}

let [atFirst, scored, isAsking] = [null, null, false];

/** One request at a time, until the points are those of the painting as it is. */
async function followWithPoints() {
  if (isAsking) return;
  isAsking = true;
  document.querySelector(".easel").classList.add("waiting");
  try {
    atFirst = atFirst || (await ask("points", easel.grids.counting)).lines;
    while (scored !== painting.runs.tilled) {
      const tilled = painting.runs.tilled;
      showPoints(tilled === easel.grids.counting ? atFirst : (await ask("points", tilled)).lines);
      scored = tilled;
    }
    document.querySelector(".easel").classList.remove("waiting");
    tell(null);
  } catch (error) {
    tell(error);
    if (!error.status) setTimeout(followWithPoints, 3000);
  }
  isAsking = false;
}

function showPoints(lines) {
  const body = byId("points").tBodies[0];
  const cell = (points) => el("td", { class: "number" }, points);
  body.textContent = "";
  body.append(...lines.map((line, index) => el("tr", {}, el("th", { scope: "row" }, line.label), cell(atFirst[index].points), cell(line.points))));
  if (!lines.length) return;
  document.querySelector("[data-key]").textContent = lines[0].key;
  document.querySelector("[data-points]").textContent = lines[0].points;
}

function showControls() {
  for (const button of all("button[data-tool]")) button.setAttribute("aria-pressed", button.dataset.tool === tool);
  for (const button of all("[data-paint]")) button.setAttribute("aria-pressed", Number(button.dataset.paint) === paintsTilled);
  for (const part of all("[data-for]")) part.hidden = !part.dataset.for.split(" ").includes(tool);
  view.canvas.dataset.tool = tool;
  byId("undo").disabled = !painting.canGo(-1) && !view.corners.length;
  byId("redo").disabled = !painting.canGo(1);
  byId("close").disabled = view.corners.length < 3;
  byId("width-m").textContent = `${(byId("width").value * CELL_M).toFixed(1)} ${t("m", "米")}`;
  view.draw();
}

function changed() {
  view.update();
  showControls();
  followWithPoints();
}

function paint(at) {
  if (!scene.inside[at]) return;
  if (tool === "samples") painting.samples[at] = paintsTilled ? 1 : 2;
  else [painting.tilled[at], painting.unsure[at]] = [paintsTilled, 0];
}

function fillPolygon() {
  polygon(view.corners.splice(0), scene, paint);
  painting.commit();
  changed();
}

function go(by) {
  if (by < 0 && view.corners.length) view.corners.pop();
  else painting.go(by);
  changed();
}

const brush = {
  moves: () => tool === "move",
  hover(at) {
    view.brush = at && (tool === "brush" || tool === "samples") ? { at, radius: byId("width").value / 2 } : null;
    view.draw();
  },
  begin(at) {
    last = at;
    brush.drag(at);
  },
  drag(at) {
    if (tool === "polygon") return;
    view.update(stroke(last, at, byId("width").value / 2, scene, paint));
    brush.hover((last = at));
  },
  end(at) {
    if (tool !== "polygon") {
      painting.commit();
      return changed();
    }
    const [first] = view.corners;
    if (view.corners.length > 2 && Math.hypot(at[0] - first[0], at[1] - first[1]) * view.scale < CLOSING_PX) return fillPolygon();
    view.corners.push(at);
    showControls();
  },
  cancel() {
    painting.restore();
    view.update();
  },
};

async function classify({ target: button }) {
  const [label, samples] = [button.textContent, painting.runs.samples];
  Object.assign(button, { disabled: true, textContent: t("Classing…", "正在判定…") });
  try {
    let answer;
    while (!(answer = await ask("samples", samples)).tilled) await new Promise((resume) => setTimeout(resume, 700));
    painting.commit(answer);
    changed();
  } catch (error) {
    tell(error);
  }
  Object.assign(button, { disabled: false, textContent: label });
}

const onClick = (selector, act) => all(selector).forEach((button) => button.addEventListener("click", act));
onClick("button[data-tool]", (event) => {
  tool = event.currentTarget.dataset.tool;
  if (tool !== "move" && tool !== "polygon") view.corners.length = 0;
  if (tool !== "move") view.shown.samples = tool === "samples";
  view.update();
  showControls();
});
onClick("[data-paint]", (event) => {
  paintsTilled = Number(event.currentTarget.dataset.paint);
  showControls();
});
onClick("[data-zoom]", (event) => view.move(Number(event.currentTarget.dataset.zoom)));
onClick("[data-layer]", ({ target }) => {
  view.shown[target.dataset.layer] = target.checked;
  view.update();
});
onClick("#undo", () => go(-1));
onClick("#redo", () => go(1));
onClick("#close", fillPolygon);
onClick("#classify", classify);
onClick("#reset", () => {
  painting.commit(machine);
  changed();
});
byId("width").addEventListener("input", showControls);
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z" || event.target.matches("textarea")) return;
  event.preventDefault();
  go(event.shiftKey ? 1 : -1);
});
form.addEventListener("submit", () => {
  form.elements.painted.value = JSON.stringify(painting.runs.tilled);
});
window.addEventListener("resize", () => view.move(1));
for (const box of all("[data-layer]")) view.shown[box.dataset.layer] = box.checked;
listen(view, brush);
view.move(0);
changed();
