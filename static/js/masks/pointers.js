// One finger or the left button uses the tool. Two fingers, another button or the wheel move the view.

/** `tool` has `begin`, `drag`, `end`, `cancel` and `hover`, each given a point in cells, and `moves()`. */
export function listen(view, tool) {
  const { canvas } = view;
  const down = new Map();
  let isMoving = false;
  const middle = () => {
    const all = [...down.values()];
    const [first, last] = [all[0], all[all.length - 1]];
    const apart = Math.hypot(first.clientX - last.clientX, first.clientY - last.clientY);
    return { clientX: (first.clientX + last.clientX) / 2, clientY: (first.clientY + last.clientY) / 2, apart };
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, event);
    // The first finger of a pinch has already begun to paint.
    if (down.size > 1 && !isMoving) tool.cancel();
    isMoving = down.size > 1 || event.button !== 0 || tool.moves();
    if (!isMoving) tool.begin(view.cellAt(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!down.has(event.pointerId)) return tool.hover(view.cellAt(event));
    const before = middle();
    down.set(event.pointerId, event);
    if (!isMoving) return tool.drag(view.cellAt(event));
    const now = middle();
    view.move(before.apart ? now.apart / before.apart : 1, before, [now.clientX - before.clientX, now.clientY - before.clientY]);
  });
  canvas.addEventListener("pointerup", (event) => down.delete(event.pointerId) && !isMoving && tool.end(view.cellAt(event)));
  canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId) && !isMoving && tool.cancel());
  canvas.addEventListener("pointerleave", () => tool.hover(null));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.move(event.deltaY < 0 ? 1.2 : 1 / 1.2, event);
  }, { passive: false });
}
