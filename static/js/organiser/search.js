// Narrows a list of teams as one types. What matches no team may be a scanned card, and goes to the server.

const box = document.querySelector("[data-search]");
const rows = [...document.querySelectorAll("[data-words]")];
const plain = (text) => text.normalize("NFKC").toLowerCase();

function narrow() {
  const words = plain(box.value).split(/\s+/);
  for (const row of rows) row.hidden = !words.every((word) => plain(row.dataset.words).includes(word));
  const found = rows.filter((row) => !row.hidden);
  document.querySelector("[data-none]").hidden = found.length > 0;
  return found;
}

box?.addEventListener("input", narrow);
box?.form?.addEventListener("submit", (event) => {
  const found = narrow();
  if (found.length) event.preventDefault();
  if (found.length === 1) found[0].querySelector("a, button")?.focus();
});
