// Says that the connection is lost, and how old the page is.

import { t } from "../lib/words.js";

const GRACE_MS = 2000;
const notice = document.getElementById("connection");
const [cause, age] = notice.children;
let board;
let lostAt = Infinity;

function ageText(seconds) {
  if (seconds < 60) return t(`${seconds} s`, `${seconds} 秒`);
  const minutes = Math.floor(seconds / 60);
  return minutes < 120 ? t(`${minutes} min`, `${minutes} 分钟`) : t(`${Math.floor(minutes / 60)} h`, `${Math.floor(minutes / 60)} 小时`);
}

function refresh() {
  notice.hidden = board?.state !== "lost" || Date.now() - lostAt < GRACE_MS;
  // Only the cause is an alert, so that a screen reader does not count the seconds aloud.
  const words = notice.hidden ? "" : t("No connection. Trying again.", "连接已断开，正在重连。");
  if (cause.textContent !== words) cause.textContent = words;
  if (notice.hidden) return;
  const old = ageText(Math.round((Date.now() - board.heardAt) / 1000));
  age.textContent = board.event ? t(`These standings are ${old} old.`, `当前显示的是 ${old}前的排名。`) : "";
}

export function showConnection(current) {
  if (current.state !== "lost") lostAt = Infinity;
  else lostAt = Math.min(lostAt, Date.now());
  board = current;
  refresh();
}

setInterval(refresh, 1000);
