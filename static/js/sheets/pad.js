// Opens a sheet's dialogs, and takes a signature from a finger, a pen or a mouse as path data in the pad's units.

function startPad(form) {
  const pad = form.querySelector(".pad");
  const { width, height } = pad.viewBox.baseVal;
  const confirm = form.querySelector("[data-confirm]");
  let pointer = null;
  let last = "";

  function show(strokes) {
    form.elements.strokes.value = strokes;
    pad.firstElementChild.setAttribute("d", strokes);
    confirm.disabled = !strokes;
  }

  function place(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(pad.getScreenCTM().inverse());
    const within = (value, most) => Math.round(Math.min(Math.max(value, 0), most));
    return `${within(x, width)} ${within(y, height)}`;
  }

  pad.addEventListener("pointerdown", (event) => {
    // A palm that lands while the pen is down draws nothing.
    if (pointer !== null) return;
    pointer = event.pointerId;
    pad.setPointerCapture(pointer);
    last = place(event);
    show(`${form.elements.strokes.value}M${last}L${last}`);
  });
  pad.addEventListener("pointermove", (event) => {
    if (event.pointerId !== pointer || place(event) === last) return;
    last = place(event);
    show(`${form.elements.strokes.value}L${last}`);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    pad.addEventListener(name, (event) => {
      if (event.pointerId === pointer) pointer = null;
    });
  }
  form.querySelector("[data-clear]").addEventListener("click", () => show(""));
  // The next person must not find somebody else's strokes.
  form.closest("dialog").addEventListener("close", () => show(""));
  show("");
}

document.querySelectorAll("form[data-pad]").forEach(startPad);
for (const button of document.querySelectorAll("[data-opens]")) {
  button.addEventListener("click", () => document.getElementById(button.dataset.opens).showModal());
  button.disabled = false;
}
for (const button of document.querySelectorAll("[data-closes]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}
