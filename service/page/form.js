// A form for any value of the schema. It edits the request in place.

import { field } from "./controls.js";
import { button, h, prose, select } from "./dom.js";
import { blank, converted, fieldLabel, isObject, isWithin, resolved, variantOf, variants } from "./schema.js";
import { uploader } from "./upload.js";

const MOST_GROUPS = 40;
export const idOf = (pointer) => `field${pointer}`;

/**
 * A place is `{pointer, value, set, remove, redraw}`. `set` stores a new value, and `redraw(pointer)` builds the
 * form again and moves the focus there. `convert(old, variant, oldVariant)` may be given for the outermost union.
 */
export function members(schema, place, convert = converted) {
  const choices = variants(schema);
  const variant = choices ? variantOf(choices, place.value) : schema;
  return h(
    "div.members",
    choices && chooser(choices, variant, place, convert),
    uploader(schema, place),
    variant && properties(variant, place),
  );
}

function chooser(choices, variant, place, convert) {
  const tag = choices[0].tag ?? "type";
  const pointer = `${place.pointer}/${tag}`;
  const options = choices.map((each) => [each.label, each.label]);
  const choose = (label) => {
    place.set(convert(place.value, choices.find((each) => each.label === label), variant));
    place.redraw(pointer);
  };
  const menu = select(variant ? options : [["", ""], ...options], variant?.label, choose, { id: idOf(pointer) });
  const label = h("label", { for: menu.id }, tag[0].toUpperCase() + tag.slice(1));
  return h("div.field", { "data-pointer": pointer }, label, h("div.control", menu), about(variant?.description, pointer));
}

function properties(schema, place) {
  const { value, pointer, redraw } = place;
  const known = Object.keys(schema.properties).filter((name) => name !== schema.tag);
  const unknown = Object.keys(value).filter((name) => !Object.hasOwn(schema.properties, name));
  const isGiven = (name) => Object.hasOwn(value, name) && value[name] !== null;
  const isNeeded = (name) => {
    const other = schema.properties[name]?.["x-required-unless"];
    return other ? !isGiven(other) : schema.required?.includes(name);
  };
  const isShown = (name) => isGiven(name) || isNeeded(name);
  const property = (name) => (known.includes(name) ? resolved(schema.properties[name]) : { title: name });
  const inner = (name) => `${pointer}/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
  const child = (name) => {
    const remove = () => {
      delete value[name];
      redraw(inner(name));
    };
    const set = (given) => (value[name] = given);
    return node(property(name), { pointer: inner(name), value: value[name], set, remove: !isNeeded(name) && remove, redraw });
  };
  const addition = (name) => {
    const add = () => {
      value[name] = blank(schema.properties[name]);
      redraw(inner(name));
    };
    const { description, "x-unit": unit, ...own } = property(name);
    const title = known.filter((each) => property(each).title === own.title).length > 1 ? `${own.title} (${unit})` : own.title;
    return button(`+ ${title}`, add, "", { id: idOf(inner(name)), title: description, "aria-label": `Add ${title}` });
  };
  const shown = [...known.filter(isShown), ...unknown].map(child);
  const isGroup = (element) => element.matches("fieldset");
  const absent = known.filter((name) => !isShown(name));
  return [shown.filter((each) => !isGroup(each)), absent.length > 0 && h("div.additions", absent.map(addition)), shown.filter(isGroup)];
}

function node(schema, place) {
  const hasMembers = (each) => Boolean(each?.properties || (each && variants(each)));
  const item = schema.items && resolved(schema.items);
  const remove = place.remove && button("×", place.remove, "quiet.remove", { "aria-label": `Remove ${schema.title}`, title: "Remove" });
  const caption = about(schema.description, place.pointer);
  if (place.value === undefined && (hasMembers(schema) || hasMembers(item))) place.set((place.value = blank(schema)));
  let content = null;
  if (hasMembers(schema) && isObject(place.value)) content = members(schema, place);
  if (hasMembers(item) && Array.isArray(place.value)) content = entries(item, schema.title, place);
  const element = content
    ? h("fieldset", h("legend", schema.title), remove, caption, content)
    : field(schema, place.value, place.set, idOf(place.pointer), { remove, caption });
  element.dataset.pointer = place.pointer;
  return element;
}

function entries(item, title, { value, pointer, redraw }) {
  if (value.length > MOST_GROUPS) return h("p.caption", `${value.length} entries. Edit them as JSON.`);
  const entry = (each, index) => {
    const remove = () => {
      value.splice(index, 1);
      redraw(pointer);
    };
    const place = { pointer: `${pointer}/${index}`, value: each, set: (given) => (value[index] = given), remove, redraw };
    return node({ ...item, title: `No. ${index + 1}`, description: null }, place);
  };
  const add = () => redraw(`${pointer}/${value.push(blank(item)) - 1}`);
  return h("div.members", value.map(entry), h("div.additions", button("+ Another", add, "", { "aria-label": `Add to ${title}` })));
}

function about(description, pointer) {
  return description && h("p.caption", { id: `${idOf(pointer)}:about` }, prose(description.split("\n\n")[0], fieldLabel));
}

/** The field at a pointer, or else the nearest group that holds it. */
export function elementAt(form, pointer) {
  const holds = ({ dataset }) => isWithin(pointer, dataset.pointer);
  return [...form.querySelectorAll("[data-pointer]")].filter(holds).pop();
}

export function focusAt(form, pointer) {
  const element = elementAt(form, pointer) ?? form;
  (document.getElementById(idOf(pointer)) ?? element.querySelector("input, select, textarea, .additions button"))?.focus();
}
