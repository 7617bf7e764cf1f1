// Keeps each element that has an id and `data-refresh` up to date, by fetching the page again every two seconds.
// An element in which somebody is typing, or has something open, is left alone. `data-stale` is shown while offline.

const PAUSE_MS = 2000;
const regions = () => [...document.querySelectorAll("[data-refresh][id]")];
const withoutTokens = (element) => element.innerHTML.replace(/name="(csrfmiddlewaretoken|uid)" value="[^"]*"/g, "");
const shown = new Map(regions().map((region) => [region.id, withoutTokens(region)]));

function isInUse(region) {
  const fields = [...region.querySelectorAll("input:not([type=hidden]), textarea")];
  const changed = fields.some((field) => field.value !== field.defaultValue && !["checkbox", "radio"].includes(field.type));
  return changed || region.querySelector("details[open], dialog[open], input:focus, textarea:focus, select:focus") !== null;
}

async function refresh() {
  const response = await fetch(location.href, { signal: AbortSignal.timeout(10000) });
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of regions()) {
    const fresh = page.getElementById(region.id);
    if (fresh && withoutTokens(fresh) !== shown.get(region.id) && !isInUse(region)) {
      shown.set(region.id, withoutTokens(fresh));
      region.replaceWith(fresh);
    }
  }
}

async function keepFresh() {
  if (!document.hidden) {
    const failed = await refresh().then(() => false, () => true);
    for (const notice of document.querySelectorAll("[data-stale]")) notice.hidden = !failed;
  }
  if (regions().length) setTimeout(keepFresh, PAUSE_MS);
}

if (regions().length) setTimeout(keepFresh, PAUSE_MS);
