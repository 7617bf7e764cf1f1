// Builds elements from data. Text is never parsed as markup.

/** `el("button", {class: "primary", onclick: save}, "Save")`. A child or an attribute that is null or false is left out. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

/** What the template wrote with `{{ value|json_script:"id" }}`. */
export const pageData = (id) => JSON.parse(document.getElementById(id).textContent);
