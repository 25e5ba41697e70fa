// The control for one value. What cannot be read is kept as it was typed, so that the service says why.

import { h, select } from "./dom.js";
import { resolved } from "./schema.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_LIST = 400;
const isNumeric = (schema) => ["number", "integer"].includes(schema?.type);
const itemOf = (schema) => schema.type === "array" && resolved(schema.items || schema.prefixItems?.[0] || {});

function number(text) {
  const typed = text.trim().replace("−", "-");
  return NUMBER.test(typed) && Number.isFinite(Number(typed)) ? Number(typed) : text;
}

/** `1, 2 3` or `0:15:90`, which is start:step:stop. */
function numbers(text) {
  const words = text.replace(/^\s*\[|\]\s*$/g, "").split(/[\s,;]+/).filter(Boolean);
  return words.flatMap((word) => {
    const [start, step, stop, ...rest] = word.split(":").map(number);
    const count = Math.floor((stop - start) / step + 1e-9) + 1;
    if (rest.length || !(count >= 1 && count <= 10_000)) return number(word);
    return Array.from({ length: count }, (_, index) => Number((start + index * step).toPrecision(12)));
  });
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** JSON, or a list without its brackets. One value alone is a list too, unless it `mayBeSingle`. */
function anyValues(text, mayBeSingle) {
  const whole = parsed(text);
  if (Array.isArray(whole) || (whole !== text && mayBeSingle(whole))) return whole;
  const values = parsed(`[${text}]`);
  return Array.isArray(values) ? values : numbers(text);
}

const written = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));
const listed = (value, separator = ", ", write = written) =>
  Array.isArray(value) ? value.map((each) => write(each)).join(separator) : written(value ?? undefined);

function typed(tag, text, read, set, attributes) {
  const oninput = ({ target }) => set(target.value.trim() ? read(target.value) : undefined);
  const control = h(tag, { oninput, autocomplete: "off", spellcheck: "false", ...attributes });
  control.value = text;
  return control;
}

/** Gives the `element`, and whether it is `long` enough to need a line of its own. */
export function control(schema, value, set, id) {
  const item = itemOf(schema);
  const attributes = { id, placeholder: listed(schema.default) };
  const short = (element) => ({ element, long: false });
  const long = (element) => ({ element, long: true });
  if (schema.enum || schema.const) return { element: choice(schema, value, set, id), long: Boolean(schema.labels) };
  if (schema.type === "boolean") {
    return short(h("input", { id, type: "checkbox", checked: value === true, onchange: (event) => set(event.target.checked) }));
  }
  if (isNumeric(schema)) return short(typed("input", listed(value), number, set, attributes));
  if (schema.type === "string") return long(typed("input", listed(value), String, set, attributes));
  if (Array.isArray(value) && value.length > LONGEST_LIST) {
    return short(h("input", { id, readonly: true, value: `${value.length.toLocaleString()} entries`, title: "Edit these as JSON" }));
  }
  if (isNumeric(item)) {
    const title = "Numbers with commas between them, or start:step:stop";
    return { element: typed("input", listed(value), numbers, set, { ...attributes, title }), long: listed(value).length > 18 };
  }
  if (item && isNumeric(itemOf(item))) {
    const rows = (text) => text.split("\n").filter((line) => line.trim()).map(numbers);
    return long(typed("textarea", listed(value, "\n", listed), rows, set, { id, rows: 3, placeholder: "One on each line" }));
  }
  const choices = schema.oneOf?.map(resolved) ?? [schema];
  const takes = (type) => choices.some((each) => each.type === type);
  if (takes("array") && !takes("string")) {
    const read = (text) => anyValues(text, (one) => takes(typeof one));
    return long(typed("input", listed(value, ", ", JSON.stringify), read, set, attributes));
  }
  const isLines = Array.isArray(value) && takes("string");
  return long(typed("textarea", isLines ? listed(value, "\n") : written(value ?? undefined), parsed, set, { id, rows: 3, wrap: "off" }));
}

function choice(schema, value, set, id) {
  const allowed = schema.enum ?? [schema.const];
  const chosen = value ?? schema.default;
  const options = allowed.map((each, index) => [String(each), schema.labels?.[index] ?? String(each).replaceAll("_", " ")]);
  if (!allowed.includes(chosen)) options.unshift([listed(chosen), listed(chosen)]);
  return select(options, listed(chosen), (text) => set(allowed.find((each) => String(each) === text)), { id });
}

/** A label, a control with its unit, and the description. */
export function field(schema, value, set, id, { remove, caption } = {}) {
  const { element, long } = control(schema, value, set, id);
  const unit = schema["x-unit"];
  element.setAttribute("aria-describedby", `${id}:unit ${id}:about ${id}:error`);
  return h(
    `div.field.${long ? "long" : ""}`,
    h("div.name", h("label", { for: id }, schema.title), remove),
    h("div.control", element, unit && h("span.unit", { id: `${id}:unit` }, unit)),
    caption,
  );
}
