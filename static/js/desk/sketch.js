// A small map or plot of what was read from a file.

import { el } from "../lib/dom.js";
import { clockText, t } from "../lib/words.js";

const [WIDTH, HEIGHT, MARGIN] = [260, 150, 8];

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const round = (number) => Number(number.toPrecision(4)).toLocaleString("en");

export function sketch({ kind, lines, dots, unit }) {
  const points = [...lines.flat(), ...dots];
  if (!points.length) return "";
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const fits = [(WIDTH - 2 * MARGIN) / (right - left || 1e-9), (HEIGHT - 2 * MARGIN) / (high - low || 1e-9)];
  const [across, up] = kind === "map" ? Array(2).fill(Math.min(...fits)) : fits;
  const place = ([x, y]) => [WIDTH / 2 + (x - (left + right) / 2) * across, HEIGHT / 2 - (y - (low + high) / 2) * up];
  const dot = ([cx, cy]) => shape("circle", { cx, cy, r: 2.5 });
  const extent = `${round(right - left)} × ${round(high - low)}`;
  const caption = kind === "map"
    ? t(`${extent} m, north is up`, `${extent} 米，上为北`)
    : t(`${round(low)} to ${round(high)} ${unit} over ${clockText(right - left)}`, `${round(low)}～${round(high)} ${unit}，历时 ${clockText(right - left)}`);
  return el("figure", {},
    shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": caption },
      ...lines.map((line) => shape("polyline", { points: line.map(place).join(" ") })),
      ...dots.map(place).map(dot),
    ),
    el("figcaption", { class: "hint" }, caption),
  );
}
