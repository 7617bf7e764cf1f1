// For screens that cannot scroll.

const SHRINK = 0.92;

/** Shrinks the text of each element until it fits its box, but not below `leastShare` of its size. */
export function fit(elements, leastShare = 0.5) {
  for (const element of elements) {
    element.style.removeProperty("--fit");
    const overflows = () => element.scrollHeight > element.clientHeight + 1 || element.scrollWidth > element.clientWidth + 1;
    for (let share = SHRINK; share >= leastShare && overflows(); share *= SHRINK) element.style.setProperty("--fit", share);
  }
}

export function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen?.();
}
