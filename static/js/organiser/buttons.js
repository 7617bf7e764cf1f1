// The small conveniences of the organiser's pages: print, tick a group, and ask before voiding.

function onClick(selector, act) {
  for (const button of document.querySelectorAll(selector)) button.addEventListener("click", (event) => act(button, event));
}

onClick("[data-print]", () => print());
onClick("[data-tick]", (button) => {
  for (const box of button.closest("section").querySelectorAll("[data-cardless], [name=remove]")) box.checked = true;
});
onClick("[data-ask]", (button, event) => {
  if (!confirm(button.dataset.ask)) event.preventDefault();
});

// A changed choice shows its effect at once.
for (const control of document.querySelectorAll("[data-resend] :is(select, input)")) {
  control.addEventListener("change", () => control.form.requestSubmit(control.form.querySelector("[data-resender]")));
}
