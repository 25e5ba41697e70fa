// Reading the OpenAPI document. The form knows no feed, optics or mask by name.

export let spec;
let fields;

export async function loadSpec() {
  spec = await (await fetch("/openapi.json")).json();
  fields = new Map(Object.values(spec.components.schemas).flatMap((each) => Object.entries(each.properties ?? {})));
}

/** With the `title` and the `x-unit` that every field of this name has. */
export const fieldNamed = (name) => fields.get(name) ?? { title: name };

/** The form's label for a word of a description, if that is the name of a field. */
export const fieldLabel = (word) => (word.includes("_") && fields.has(word) ? `“${fields.get(word).title}”` : null);

export const isWithin = (pointer, outer) => `${pointer}/`.startsWith(`${outer}/`);
export const valueAt = (value, pointer) => pointer.split("/").slice(1).reduce((inner, name) => inner?.[name], value);

/** A message of the service, with the form's labels for the names of fields. An unknown field keeps its spelling. */
export function inWords(text) {
  if (text.startsWith("unknown field")) return text;
  const said = text.replace(/(?<!['"])\b[a-z][a-z0-9]*(_[a-z0-9]+)+\b/g, (name) => fieldLabel(name) ?? name);
  return said.replace(/^[a-z](?![^ ]*[-_.])/, (letter) => letter.toUpperCase());
}

/** Such as "Optics › Diameter". */
export function pointerInWords(pointer) {
  const steps = pointer.split("/").slice(1).map((each) => (/^\d+$/.test(each) ? `No. ${Number(each) + 1}` : fieldNamed(each).title));
  return steps.slice(steps.at(-2)?.startsWith("No. ") ? -3 : -2).join(" › ");
}

export const named = (name) => resolved({ $ref: `#/components/schemas/${name}` });
export const isObject = (value) => value?.constructor === Object;

/** With its reference followed, and without the alternative of null. */
export function resolved(schema) {
  const { $ref, anyOf, ...own } = schema;
  if ($ref) return { ...resolved(spec.components.schemas[$ref.split("/").pop()]), $ref, ...own };
  if (!anyOf) return schema;
  const choices = anyOf.filter((each) => each.type !== "null");
  return choices.length === 1 ? { ...resolved(choices[0]), ...own } : { oneOf: choices, ...own };
}

/** The alternatives of a union of objects, each with its `label`; null for any other schema. */
export function variants(schema) {
  const all = schema.oneOf?.map(resolved).flatMap((each) => variants(each) ?? each);
  if (!all?.every((each) => each.properties)) return null;
  const tag = schema.discriminator?.propertyName;
  const words = (title) => title.replace(/\B[A-Z]/g, (capital) => ` ${capital}`).toLowerCase();
  return all.map((each) => {
    const value = tag && each.properties[tag].const;
    return { ...each, tag, value, label: value ? value.replaceAll("_", " ") : words(each.title) };
  });
}

/** The one that the value names, or else the one whose fields it fits best. */
export function variantOf(choices, value) {
  const { tag } = choices[0];
  if (tag) return choices.find((each) => each.value === (value[tag] ?? each.properties[tag].default));
  const misfits = (each) =>
    Object.keys(value).filter((name) => !(name in each.properties)).length +
    (each.required ?? []).filter((name) => !(name in value)).length;
  return choices.reduce((best, each) => (misfits(each) < misfits(best) ? each : best));
}

/** A value to start from. What must be typed is left undefined, which JSON leaves out. */
export function blank(raw) {
  const schema = resolved(raw);
  const choices = variants(schema);
  if (choices) return converted({}, choices[0]);
  if (schema.properties) return converted({}, schema);
  if (schema.default != null) return structuredClone(schema.default);
  const items = schema.items && resolved(schema.items);
  if (items?.properties || (items && variants(items))) return [blank(items)];
  return schema.const ?? schema.enum?.[0];
}

/** A value of this variant, with whatever the old one had that it can use. */
export function converted(old, variant) {
  const value = variant.tag ? { [variant.tag]: variant.value } : {};
  for (const [name, raw] of Object.entries(variant.properties)) {
    if (name === variant.tag) continue;
    const { type, const: only, enum: allowed = only && [only] } = resolved(raw);
    // One name may be a number in one variant, and a list in another.
    const hasShape = !type || (type === "array") === Array.isArray(old[name]);
    if (name in old && hasShape && (!allowed || allowed.includes(old[name]))) value[name] = old[name];
    else if (variant.required?.includes(name)) value[name] = blank(raw);
  }
  return value;
}

/** Without the fields that only repeat their defaults. */
export function pruned(raw, value) {
  let schema = resolved(raw);
  if (Array.isArray(value)) return schema.items ? value.map((each) => pruned(schema.items, each)) : value;
  if (!isObject(value)) return value;
  const choices = variants(schema);
  schema = (choices && variantOf(choices, value)) ?? schema;
  const entries = Object.entries(value).flatMap(([name, given]) => {
    const property = schema.properties?.[name];
    if (!property || name === schema.tag) return [[name, given]];
    const [kept, usual] = [pruned(property, given), pruned(property, property.default)];
    const isEmpty = given === null || JSON.stringify(kept) === (isObject(kept) ? "{}" : "[]");
    const isDefault = usual == null ? isEmpty && !(isObject(kept) && usual === null) : JSON.stringify(kept) === JSON.stringify(usual);
    return isDefault && !schema.required?.includes(name) ? [] : [[name, kept]];
  });
  return Object.fromEntries(entries);
}

/** Each kind of job that has examples, with its `description` and those `examples`. */
export function byKind(examples) {
  const kinds = variants(named("Request")).map((kind) => ({ ...kind, examples: examples.filter((each) => each.kind === kind.value) }));
  return kinds.filter((kind) => kind.examples.length);
}

/** The query parameters of a route, as the properties of an object. */
export function queryOf(path, method) {
  const parameters = spec.paths[path][method].parameters.filter((each) => each.in === "query");
  return Object.fromEntries(parameters.map((each) => [each.name, resolved(each.schema)]));
}
