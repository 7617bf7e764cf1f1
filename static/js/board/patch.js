// Changes a page in place, so that focus, scrolling and a screen reader's position survive each update.

const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/** Makes `element` hold `children`, touching only what differs. Elements with a `data-key` keep their identity. */
export function patch(element, ...children) {
  const fresh = document.createElement("div");
  fresh.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  const focused = document.activeElement;
  const before = new Map([...element.querySelectorAll("[data-rank]")].map((row) => [row, look(row)]));
  patchChildren(element, fresh);
  if (focused !== document.activeElement && focused.isConnected) focused.focus({ preventScroll: true });
  if (!stillness.matches) for (const [row, old] of before) if (row.isConnected) animate(row, old);
}

const look = (row) => ({ top: row.offsetTop, rank: row.dataset.rank, total: row.dataset.total });

function animate(row, old) {
  const now = look(row);
  if (now.top !== old.top) {
    row.animate({ transform: [`translateY(${old.top - now.top}px)`, "none"], zIndex: old.top > now.top ? [2, 2] : [1, 1] }, { duration: 800, easing: "cubic-bezier(.3, 0, .1, 1)" });
  }
  if (now.total !== old.total || now.rank !== old.rank) {
    row.animate([{ backgroundColor: getComputedStyle(row).getPropertyValue("--flash"), offset: 0 }], { duration: 2500, easing: "ease-in" });
  }
}

const keyOf = (node) => node.dataset?.key;

function patchChildren(old, fresh) {
  const keyed = new Map([...old.children].filter(keyOf).map((child) => [keyOf(child), child]));
  const plain = [...old.childNodes].filter((child) => !keyOf(child));
  const wanted = [...fresh.childNodes].map((child) => {
    const match = keyOf(child) ? keyed.get(keyOf(child)) : plain.shift();
    return match?.nodeName === child.nodeName ? patchNode(match, child) : child;
  });
  for (const child of [...old.childNodes]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, index) => old.childNodes[index] === child || old.insertBefore(child, old.childNodes[index] ?? null));
}

function patchNode(old, fresh) {
  if (old.isEqualNode(fresh)) return old;
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = fresh.data;
    return old;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    // The content policy allows styles to be set only through the style object.
    if (name === "style") old.style.cssText = value;
    else if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, fresh);
  return old;
}

/** What makes a row of the standings slide to its new place, and glow when its figures change. */
export const animated = (row) => ({ "data-key": row.team_id, "data-rank": row.rank ?? "", "data-total": row.total ?? "" });
