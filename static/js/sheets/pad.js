// Takes signatures from a finger, a pen or a mouse, as path data in a pad's units, and opens a sheet's dialogs.

// As the server asks. Less is a slip of the hand, and is not sent.
const LEAST_INK = 60;

function startPad(box, changed) {
  const pad = box.querySelector(".pad");
  const { width, height } = pad.viewBox.baseVal;
  const line = pad.firstElementChild;
  const sent = box.querySelector("[data-strokes]");
  const name = box.querySelector("[data-name]");
  let pointer = null;
  let strokes = "";
  let last = "";

  function show(drawn) {
    strokes = drawn;
    line.setAttribute("d", strokes);
    sent.value = strokes && line.getTotalLength() >= LEAST_INK ? strokes : "";
    if (name) name.required = Boolean(sent.value);
    changed();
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
    show(`${strokes}M${last}L${last}`);
  });
  pad.addEventListener("pointermove", (event) => {
    if (event.pointerId !== pointer || place(event) === last) return;
    last = place(event);
    show(`${strokes}L${last}`);
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    pad.addEventListener(ending, (event) => {
      if (event.pointerId === pointer) pointer = null;
    });
  }
  box.querySelector("[data-clear]").addEventListener("click", () => show(""));
  // Whoever goes back a page must not find somebody else's strokes.
  window.addEventListener("pageshow", (event) => event.persisted && show(""));
  show("");
}

for (const form of document.querySelectorAll("form[data-signing]")) {
  const changed = () => {
    const drawn = [...form.querySelectorAll("[data-strokes]")].some((each) => each.value);
    for (const button of form.querySelectorAll("[data-confirm]")) button.disabled = !drawn;
  };
  for (const box of form.querySelectorAll("[data-pad]")) startPad(box, changed);
}
for (const button of document.querySelectorAll("[data-opens]")) {
  button.addEventListener("click", () => document.getElementById(button.dataset.opens).showModal());
  button.disabled = false;
}
for (const button of document.querySelectorAll("[data-closes]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}
