// Checks and words values by their declared kind, so that a judge is told at once, offline too. The server checks again.

import { clockText, say, t } from "../lib/words.js";
import { facts } from "./facts.js";

const NUMBER = /^[+-]?(\d{1,20}(\.\d{0,30})?|\.\d{1,30})$/;
const CLOCK = /^(\d{1,3}):([0-5]\d):([0-5]\d(?:\.\d{1,6})?)$/;
const MINUTES = /^(\d{1,3}):([0-5]\d(?:\.\d{1,6})?)$/;

export const isNumeric = (kind) => ["number", "count", "duration"].includes(kind.type);
export const isEqual = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
export const within = (place, what) => t(`${place}: ${what}`, `${place}：${what}`);
export const placeName = (kind, index) => say(kind.labels[index]) || t(`no. ${index + 1}`, `第 ${index + 1} 项`);

/** Without control characters and halves of a character, which the server cannot store. */
export const cleanText = (text) => text.replace(/[\p{Cc}\p{Cs}]/gu, " ").trim();

/** Full-width digits count, but 10² is not 102. */
const folded = (value) => String(value).replace(/[^²³¹⁰-₉]+/g, (part) => part.normalize("NFKC")).trim().replace("−", "-");

/** `12:30` is minutes and seconds, as the page's own clock shows it. It is sent as `0:12:30`, which has one meaning. */
export function asSent(kind, value) {
  const clock = kind.type === "duration" && MINUTES.exec(folded(value));
  return clock ? `${Math.floor(clock[1] / 60)}:${String(clock[1] % 60).padStart(2, "0")}:${clock[2]}` : value;
}

/** NaN if it is no number. */
export function numberOf(kind, value) {
  const text = folded(asSent(kind, value));
  const clock = kind.type === "duration" && CLOCK.exec(text);
  if (clock) return 3600 * clock[1] + 60 * clock[2] + Number(clock[3]);
  return NUMBER.test(text) ? Number(text) : NaN;
}

const FLAGS = [["false", "no", "n", "off", "0", "否"], ["true", "yes", "y", "on", "1", "是"]];
const isSingle = (kind) => isNumeric(kind) || kind.type === "flag" || kind.type === "choice";

/** What can be kept of a value that was entered before a change of rules gave its input another kind or length. */
export function fitted(kind, value) {
  if (value == null) return null;
  if (kind.type === "list" && isSingle(kind.item)) {
    return Array.isArray(value) ? Array.from({ length: kind.length ?? value.length }, (_, index) => fitted(kind.item, value[index])) : null;
  }
  if (!isSingle(kind)) return value;
  if (typeof value === "object") return null;
  const word = folded(value).toLowerCase();
  if (kind.type === "flag") return FLAGS.flat().includes(word) ? FLAGS[1].includes(word) : null;
  if (kind.type !== "choice") return Number.isNaN(numberOf(kind, value)) && Number.isNaN(Number(word)) ? null : value;
  const keys = kind.options.map(({ key }) => key);
  return keys.includes(value) ? value : (keys.find((key) => folded(key).toLowerCase() === word) ?? null);
}

/** `[name, kind, value]` for each part of a list, mapping or record. Null for a single value. */
function partsOf(kind, value) {
  if (kind.type === "list") return [value].flat().map((item, index) => [placeName(kind, index), kind.item, item]);
  if (kind.type === "map") return Object.entries(value).map(([name, item]) => [name, kind.item, item]);
  if (kind.type !== "record") return null;
  const parts = kind.parts.map((part) => [say(part.label), part.kind, value[part.name]]);
  return parts.filter(([, , item]) => item != null || !kind.partial);
}

function expected(kind) {
  const nouns = { count: t("a whole number", "整数"), duration: t("seconds, m:ss or h:mm:ss", "秒数、“分:秒”或“时:分:秒”") };
  const low = kind.above === null ? kind.least !== null && `≥ ${kind.least}` : `> ${kind.above}`;
  const bounds = [low, kind.most !== null && `≤ ${kind.most}`].filter(Boolean).join(t(", ", "，"));
  const noun = nouns[kind.type] ?? t("a number", "数值");
  return bounds ? t(`Enter ${noun} (${bounds}).`, `请填写${noun}（${bounds}）。`) : t(`Enter ${noun}.`, `请填写${noun}。`);
}

function singleFault(kind, value) {
  if (kind.type === "words" && [...value].length > kind.most) return t(`Use at most ${kind.most} characters.`, `不得超过 ${kind.most} 个字符。`);
  if (!isNumeric(kind)) return null;
  const number = numberOf(kind, value);
  const fits = number >= (kind.least ?? -Infinity) && number <= (kind.most ?? Infinity) && number > (kind.above ?? -Infinity);
  return fits && (kind.type !== "count" || Number.isInteger(number)) ? null : expected(kind);
}

function singleDoubt(kind, value) {
  if (value == null || !kind.usual) return null;
  const [number, [low, high]] = [numberOf(kind, value), kind.usual];
  if (!(number < low || number > high)) return null;
  return t(`${value} is outside the usual ${low} to ${high}.`, `${value} 超出常见范围 ${low}～${high}。`);
}

function findings(kind, value, ofSingle) {
  const parts = value == null ? null : partsOf(kind, value);
  if (!parts) return [ofSingle(kind, value)].filter(Boolean);
  return parts.flatMap(([name, ...part]) => findings(...part, ofSingle).map((finding) => within(name, finding)));
}

/** What is missing or impossible. */
export const faults = (kind, value) =>
  findings(kind, value, (single, item) => (item == null ? t("nothing has been entered.", "尚未录入。") : singleFault(single, item)));

/** What is possible but unlikely. */
export const doubts = (kind, value) => findings(kind, value, singleDoubt);

/** `12:05.3`. */
export const tenthsText = (seconds) => `${clockText(seconds)}.${Math.floor(seconds * 10 + 1e-6) % 10}`;

/** `12 min 5.3 s`. */
export function durationWords(seconds) {
  const parts = [[Math.floor(seconds / 3600), t("h", "小时")], [Math.floor(seconds / 60) % 60, t("min", seconds % 60 ? "分" : "分钟")], [Number((seconds % 60).toFixed(6)), t("s", "秒")]];
  return parts.filter(([count]) => count).map((part) => part.join(" ")).join(" ") || `0 ${t("s", "秒")}`;
}

export function valueText(kind, value) {
  if (value == null) return "—";
  if (kind.type === "status") return say(facts.statuses[value]);
  if (kind.type === "flag") return value ? t("yes", "是") : t("no", "否");
  if (kind.type === "choice") return say(kind.options.find(({ key }) => key === value)?.label) || String(value);
  const parts = partsOf(kind, value);
  if (parts?.length === 0) return t("none", "无");
  if (parts) {
    const texts = parts.map(([name, ...part]) => (kind.type === "list" && !kind.labels.length ? valueText(...part) : `${name}\u00a0(${valueText(...part)})`));
    return texts.join(kind.item?.type === "list" ? t("; ", "；") : t(", ", "，"));
  }
  const seconds = kind.type === "duration" ? numberOf(kind, value) : NaN;
  return seconds >= 0 ? durationWords(seconds) : `${value} ${t(kind.unit, kind.unit_zh) ?? ""}`.trim();
}
