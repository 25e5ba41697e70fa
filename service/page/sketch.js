// A labelled sketch of the request at hand, which lights up the dimension that is being edited.

import { button, fill, h } from "./dom.js";
import { distance } from "./figure.js";
import { feedSketch, hornDesignSketch } from "./horns.js";
import { antennaSketch, designSketch } from "./optics.js";
import { fieldNamed, isWithin, valueAt } from "./schema.js";

const [WIDTH, HEIGHT, MARGIN, SHORTEST] = [520, 300, 18, 24];

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, ...children);
}

/** Its parts, with their pointers from the top of the request. Null if the form's numbers make no such thing yet. */
function attempted(prefix, make) {
  try {
    const { parts, note } = make();
    const flat = parts.flat(Infinity).filter(Boolean);
    if (!flat.every((each) => each.points.flat().every(Number.isFinite))) return null;
    return { parts: flat.map((each) => ({ ...each, fields: (each.fields ?? []).map((field) => prefix + field) })), note };
  } catch (error) {
    // A request that is half typed can have any shape.
    if (error instanceof TypeError) return null;
    throw error;
  }
}

/** Undefined for a request that has nothing to draw. */
export function sketchOf(request, pointer = "") {
  if (request.kind === "design") return attempted("", () => designSketch(request));
  if (request.kind === "horn_design") return attempted("", () => hornDesignSketch(request));
  if (request.feed) return attempted("/feed", () => feedSketch(request.feed, pointer)) ?? undefined;
  const prefix = request.base ? "/base/antenna" : "/antenna";
  const antenna = valueAt(request, prefix);
  if (!antenna) return undefined;
  const feed = isWithin(pointer, `${prefix}/feed`) && attempted(`${prefix}/feed`, () => feedSketch(antenna.feed, pointer));
  return feed || attempted(prefix, () => antennaSketch(antenna));
}

function drawing(parts, isLit, choose) {
  const all = parts.flatMap((each) => each.points);
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...all.map((each) => each[axis]))));
  const scale = Math.min((WIDTH - 2 * MARGIN) / (right - left), (HEIGHT - 2 * MARGIN) / (top - bottom));
  if (!Number.isFinite(scale)) return null;
  const placed = ([z, x]) => [WIDTH / 2 + scale * (z - (left + right) / 2), HEIGHT / 2 - scale * (x - (bottom + top) / 2)];
  const path = (points, look) => svg("polyline", { class: look, points: points.map((each) => placed(each).map((value) => value.toFixed(1))).join(" ") });
  const text = (words, at, raised = 0) => svg("text", { x: placed(at)[0], y: placed(at)[1], dy: `${-raised}em` }, words);
  const drawn = (part) => {
    const lit = isLit(part) ? "lit" : "";
    if (part.text) return text(part.text, part.at);
    if (!part.symbol) return path(part.points, `${part.look} ${lit}`);
    const ends = part.leaders && [part.points[0], part.points.at(-1)].map((each) => svg("circle", { cx: placed(each)[0], cy: placed(each)[1], r: 2 }));
    // A letter would hide a short dimension, so it then stands above.
    const isShort = part.leaders && scale * distance(part.points[0], part.points.at(-1)) < SHORTEST;
    const letter = isShort ? text(part.symbol, [part.at[0], Math.max(...part.points.map(([, x]) => x))], 0.9) : text(part.symbol, part.at);
    const group = svg("g", { class: `dimension ${lit}` }, part.leaders?.map((each) => path(each, "leader")), path(part.points, ""), ends, letter);
    group.onclick = () => choose(part);
    return group;
  };
  const shown = parts.filter((each) => !each.shy || isLit(each)).toSorted((a, b) => Boolean(a.symbol) - Boolean(b.symbol) || isLit(a) - isLit(b));
  return svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "A sketch of the geometry" }, shown.map(drawn));
}

/** `pointer` is to the field being edited, and `goTo(pointer)` moves the focus to another. */
export function drawSketch(figure, request, pointer, goTo) {
  const sketch = sketchOf(request, pointer);
  figure.hidden = sketch === undefined;
  if (!sketch) return fill(figure, h("p.caption", "The sketch appears once the dimensions are filled in, and fit together."));
  const isLit = ({ fields }) => fields.some((each) => isWithin(pointer, each));
  const given = ({ fields }) => fields.find((each) => valueAt(request, each) != null) ?? fields[0];
  const entry = (part) => {
    const [{ title, "x-unit": unit = "" }, value] = [fieldNamed(given(part).split("/").pop()), valueAt(request, given(part))];
    const label = [h("i", part.symbol), ` ${title}`, typeof value === "number" && ` ${Number(value.toPrecision(5))}${unit === "°" ? "" : " "}${unit}`];
    return button(label, () => goTo(given(part)), `quiet.${isLit(part) ? "lit" : ""}`, { tabindex: -1 });
  };
  const key = sketch.parts.filter((each) => each.symbol && (!each.shy || isLit(each))).map(entry);
  fill(figure, drawing(sketch.parts, isLit, (part) => goTo(given(part))), h("figcaption", h("div.key", key), sketch.note && h("p.caption", sketch.note)));
}
