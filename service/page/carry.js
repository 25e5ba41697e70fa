// Switching the kind of job. What the new kind can use is kept, and the rest waits for a kind that can.

import { converted, isObject, resolved, variants } from "./schema.js";

/** The parts that kinds arrange differently. Their fields are carried one by one. */
const CONTAINERS = ["base", "antenna", "requirements", "station", "limits"];

function flattened(value) {
  const inner = CONTAINERS.filter((name) => isObject(value[name])).map((name) => flattened(value[name]));
  const own = Object.entries(value).filter(([name, each]) => !CONTAINERS.includes(name) && each !== undefined);
  return Object.assign({}, ...inner, Object.fromEntries(own));
}

/** The names of all that a variant could hold. */
function namesIn(schema) {
  const each = variants(schema) ?? [schema];
  return each.flatMap(({ properties }) => Object.entries(properties).flatMap(([name, raw]) => (CONTAINERS.includes(name) ? namesIn(resolved(raw)) : name)));
}

/** Frequencies go by three names, and each kind needs its own. */
function withFrequencies(pool, variant) {
  const { bands_ghz: bands, design_frequency_ghz: single } = pool;
  const list = [pool.frequencies_ghz, Array.isArray(bands) && [...new Set(bands.flat())], single && [single]].find((each) => each?.length);
  if (!list) return pool;
  if (variant.value === "horn_design") return { bands_ghz: [[Math.min(...list), Math.max(...list)]], ...pool };
  if (variant.value === "design") return { ...pool, frequencies_ghz: bands ? undefined : list };
  return { design_frequency_ghz: list[0], ...pool, frequencies_ghz: pool.frequencies_ghz ?? (bands || variant.value === "feed" ? list : undefined) };
}

function built(pool, schema, baseKind) {
  const given = Object.fromEntries(Object.entries(pool).filter(([, each]) => each !== undefined));
  for (const name of CONTAINERS.filter((each) => each in schema.properties)) {
    const inner = resolved(schema.properties[name]);
    const choices = variants(inner) ?? [inner];
    const { name: _, ...unnamed } = pool;
    const part = built(unnamed, choices.find((each) => each.value === baseKind) ?? choices[0], baseKind);
    // A design has a station only if there is a receiver to go in it.
    if (name === "station" ? pool.receiver : Object.keys(part).length) given[name] = part;
  }
  return converted(given, schema);
}

/** Gives `convert(old, variant, oldVariant)`, which remembers what earlier kinds had. */
export function carrier() {
  let [shelf, baseKind] = [{}, null];
  return (old, variant, oldVariant) => {
    const gone = oldVariant ? namesIn(oldVariant) : [];
    shelf = { ...Object.fromEntries(Object.entries(shelf).filter(([name]) => !gone.includes(name))), ...flattened(old) };
    if (["pattern", "station"].includes((old.base ?? old).kind)) baseKind = (old.base ?? old).kind;
    const { kind, ...pool } = withFrequencies(shelf, variant);
    return built(pool, variant, baseKind);
  };
}
