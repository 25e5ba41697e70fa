// Elements are built from nodes and text, never from markup, so users' text stays text.

export const byId = (id) => document.getElementById(id);

/** `h("p.caption", {title: "…", onclick}, "text", child)`. Null and false are left out. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...rest);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

export function button(label, onclick, classes = "", attributes = {}) {
  return h(`button.${classes}`, { type: "button", onclick, ...attributes }, label);
}

/** `options` are [value, label] pairs. */
export function select(options, chosen, onchange, attributes = {}) {
  const items = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", { onchange: (event) => onchange(event.target.value), ...attributes }, items);
}

/** A description from the schema, with its `code` set apart, unless `worded` has other words for it. */
export function prose(text, worded = () => null) {
  return text.split("`").map((part, index) => (index % 2 ? (worded(part) ?? h("code", part)) : part));
}

export const errorText = (error) => h("p.error", { role: "alert" }, error.message);

export function warningList(notices) {
  const items = notices.map((each) => h("li", each.message, " ", h("code", each.code)));
  return items.length > 0 && h("ul.warnings", { "aria-label": "Warnings" }, items);
}

/** Opens a modal dialog, which is removed when it closes. */
export function dialog(title, content, classes = "") {
  const close = button("Close", () => box.close(), "quiet");
  const box = h(`dialog.${classes}`, { "aria-label": title, onclose: () => box.remove() });
  document.body.append(fill(box, h("header", h("h2", title), close), content));
  box.showModal();
  return box;
}

/** Shows the text too, since browsers keep the clipboard from pages that are served over plain HTTP. */
export async function copy(title, text) {
  const [shown, note] = [h("pre", { tabindex: 0 }, text), h("p.caption", { role: "status" })];
  dialog(title, [shown, note]);
  try {
    await navigator.clipboard.writeText(text);
    note.textContent = "Copied to the clipboard.";
  } catch {
    getSelection().selectAllChildren(shown);
    note.textContent = "Press Ctrl+C to copy.";
  }
}
