// The sketch of each family of optics, from the form's numbers. Shaped reflectors are drawn as the conics that they start from.

import { along, angle, bearing, both, conic, conicOf, distance, level, line, radians, root, span, spot, steps, upright, words } from "./figure.js";

const RATIOS = {
  focal_length_m: "f_over_d",
  offset_m: "offset_over_d",
  subreflector_diameter_m: "subreflector_over_d",
  interfocal_distance_m: "interfocal_over_d",
  feed_behind_rim_m: "feed_behind_rim_over_d",
  inner_radius_m: "inner_radius_over_d",
};
const SHAPED = "The shaped reflectors will differ a little from these conics.";
const at = (name) => [name, RATIOS[name]].filter(Boolean).map((each) => `/optics/${each}`);
const lengths = (optics, diameter) => (name) => optics[name] ?? optics[RATIOS[name]] * diameter;
const parabola = (focal, vertex = 0) => (x) => [(x - vertex) ** 2 / (4 * focal), x];
const ray = (points, end) => line("ray", [...points, [end, points.at(-1)[1]]]);

function paraboloid(optics) {
  const size = optics.diameter_m;
  const [focal, offset] = [lengths(optics, size)("focal_length_m"), lengths(optics, size)("offset_m") || 0];
  const [on, feed] = [parabola(focal), [focal, 0]];
  const [low, high] = [on(offset - size / 2), on(offset + size / 2)];
  const tilt = optics.feed_tilt_deg == null ? 2 * Math.atan(offset / (2 * focal)) : radians(optics.feed_tilt_deg);
  const end = Math.max(focal, high[0]) + 0.12 * size;
  const parts = [
    [low, high].map((rim) => ray([feed, rim], end)),
    offset > size / 2 && line("axis", steps(0, low[1]).map(on)),
    line("metal", steps(low[1], high[1]).map(on)),
    level("F", at("focal_length_m"), [0, 0], feed, Math.min(low[1], 0) - 0.12 * size),
    offset > 0 && upright("h", at("offset_m"), [0, 0], on(offset), -0.08 * size),
    tilt !== 0 && angle("ψ", at("feed_tilt_deg"), feed, Math.PI, Math.PI - tilt, 0.4 * focal),
  ];
  return { parts, size, low, high, on, feed, aim: Math.PI - tilt, end };
}

/** The feed and the subreflector's rim of a classical dual reflector. */
function classical(configuration, radius, small, cone, focal) {
  const ring = configuration === "ring_focus" ? small : 0;
  const opening = 2 * Math.atan((radius - ring) / (2 * focal));
  const rimZ = {
    cassegrain: focal - small / Math.tan(opening),
    gregorian: focal + small / Math.tan(opening),
    ring_focus: focal + (small / 2) * (1 / Math.tan(opening / 2) - 1 / Math.tan(cone / 2)) + small / Math.tan(cone),
  }[configuration];
  return { on: parabola(focal, ring), focus: [focal, ring], rim: [rimZ, small], feed: [rimZ - small / Math.tan(cone), 0] };
}

/** A subreflector with the feed and `focus` as its foci, and the rays that bound its light on the main. */
function subreflectorParts(configuration, feed, focus, rim, high, end) {
  const curve = steps(0, bearing(feed, rim)).map(conic(feed, focus, rim, configuration !== "cassegrain"));
  const paths = {
    cassegrain: [[feed, rim, high]],
    gregorian: [[feed, [rim[0], -rim[1]], high]],
    ring_focus: [[feed, curve[0], high], [feed, rim, [0, rim[1]]]],
  }[configuration];
  return [paths.map((path) => both("ray", ray(path, end).points)), both("metal", curve)];
}

function symmetricDual(optics) {
  const { diameter_m: size, configuration = "ring_focus" } = optics;
  const length = lengths(optics, size);
  const [small, cone, isShaped] = [length("subreflector_diameter_m") / 2, radians(optics.feed_half_angle_deg), optics.type === "shaped_dual"];
  const made = (focal) => classical(configuration, size / 2, small, cone, focal);
  const tooFarForward = (focal) => made(focal).feed[0] - made(focal).on(size / 2)[0] + length("feed_behind_rim_m");
  const { on, focus, rim, feed } = made(isShaped ? root(tooFarForward, 0.05 * size, 5 * size) : length("focal_length_m"));
  const [inner, high] = [length("inner_radius_m") || focus[1], on(size / 2)];
  const end = Math.max(rim[0], focus[0], high[0]) + 0.22 * size;
  const { flat_from_m: from, flat_to_m: to } = optics.illumination ?? {};
  const parts = [
    subreflectorParts(configuration, feed, focus, rim, high, end),
    both("metal", steps(inner, size / 2).map(on), ["/optics/illumination"]),
    upright("d", at("subreflector_diameter_m"), [rim[0], -small], rim, end - 0.08 * size),
    angle("θ", at("feed_half_angle_deg"), feed, 0, cone, 0.55 * distance(feed, rim)),
    isShaped ? level("b", at("feed_behind_rim_m"), feed, [high[0], -size / 2], -0.62 * size) : level("F", at("focal_length_m"), [0, -focus[1]], [focus[0], -focus[1]], -0.62 * size),
    length("inner_radius_m") > 0 && upright("r", at("inner_radius_m"), [0, 0], on(inner), -0.08 * size),
    [[from, "flat_from_m"], [to, "flat_to_m"]].map(([x, name]) => x > 0 && { ...upright("r", [`/optics/illumination/${name}`], [0, 0], on(x), -0.08 * size), shy: true }),
  ];
  return { parts, size, low: [high[0], -size / 2], high, on, feed, aim: 0, end, top: rim, note: isShaped && SHAPED };
}

function offsetDual(optics) {
  const { diameter_m: size, eccentricity } = optics;
  const [focal, apart] = ["focal_length_m", "interfocal_distance_m"].map(lengths(optics, size));
  const [on, focus, beta] = [parabola(focal), [focal, 0], radians(optics.subreflector_tilt_deg)];
  const canceling = 2 * Math.atan(((1 + eccentricity) / (1 - eccentricity)) * Math.tan(beta / 2));
  const aim = beta - (optics.feed_tilt_deg == null ? canceling : radians(optics.feed_tilt_deg));
  const feed = along(focus, beta, -apart);
  const hit = conicOf(feed, focus, eccentricity);
  const lands = (towards) => {
    const onwards = eccentricity < 1 ? bearing(hit(towards), focus) : bearing(focus, hit(towards));
    return on(2 * focal * Math.tan((Math.PI - onwards) / 2));
  };
  const excess = (cone) => Math.abs(lands(aim + cone)[1] - lands(aim - cone)[1]) - size;
  const cone = root(excess, 0, steps(0, 1.5, 150).find((each) => excess(each) > 0));
  const [low, high] = [lands(aim - cone), lands(aim + cone)].sort((a, b) => a[1] - b[1]);
  const outwards = Math.sign(low[1] + high[1]) || 1;
  const edge = aim - outwards * cone;
  const extension = steps(edge, edge - outwards * radians(optics.subreflector_extension_deg ?? 0)).map(hit);
  const cap = steps(aim - cone, aim + cone).map(hit);
  const end = Math.max(focal, ...[...cap, low, high].map(([z]) => z)) + 0.12 * size;
  const under = Math.min(0, low[1], feed[1], ...[...cap, ...extension].map(([, x]) => x)) - 0.12 * size;
  const parts = [
    [aim - cone, aim + cone].map((towards) => ray([feed, hit(towards), lands(towards)], end)),
    line("axis", steps(0, outwards > 0 ? low[1] : high[1]).map(on)),
    line("metal", steps(low[1], high[1]).map(on), ["/optics/illumination"]),
    line("metal", cap, at("eccentricity")),
    line("metal", extension, at("subreflector_extension_deg")),
    level("F", at("focal_length_m"), [0, 0], focus, under),
    span("2c", at("interfocal_distance_m"), feed, focus, ...[feed, focus].map((each) => along(each, beta + Math.PI / 2, 0.1 * size))),
    { ...angle("β", at("subreflector_tilt_deg"), feed, 0, beta, 0.8 * apart), shy: true },
    { ...angle("α", at("feed_tilt_deg"), feed, beta, aim, 0.5 * apart), shy: true },
    spot("e", at("eccentricity"), along(hit(aim), aim, 0.07 * size)),
  ];
  return { parts, size, low, high, on, feed, aim, end, note: optics.type === "shaped_offset_dual" && SHAPED };
}

function hornReflector(optics, { flare_half_angle_deg: round, flare_half_angle_x_deg: square, inner_cone_deg: inner, outer_cone_deg: outer }) {
  const [focal, flare] = [optics.focal_length_m, radians(round ?? square ?? (outer - inner) / 2)];
  const [on, apex] = [parabola(focal), [focal, 0]];
  const [low, high] = [-flare, flare].map((each) => on(2 * focal * Math.tan(Math.PI / 4 + each / 2)));
  const size = high[1] - low[1];
  const end = high[0] + 0.3 * size;
  const parts = [
    [low, high].map((rim) => ray([apex, rim], end)),
    line("axis", steps(0, low[1]).map(on)),
    line("metal", steps(low[1], high[1]).map(on)),
    line("horn", [low, apex, along(apex, Math.PI / 2 - flare, low[1] / Math.cos(flare))]),
    level("F", at("focal_length_m"), [0, 0], apex, -0.15 * size),
    angle("α", ["flare_half_angle_deg", "flare_half_angle_x_deg", "inner_cone_deg", "outer_cone_deg"].map((each) => `/feed/${each}`), apex, Math.PI / 2, Math.PI / 2 + flare, 1.1 * focal),
  ];
  return { parts, size, low, high, on, feed: apex, end, isClosed: true };
}

/** In order of radius, and few enough to draw. */
function profile({ x_m, z_m }) {
  const points = x_m.map((x, index) => [z_m[index], Math.abs(x)]).sort((a, b) => a[1] - b[1]);
  return points.filter((_, index) => index % Math.ceil(points.length / 100) === 0 || index === points.length - 1);
}

function surveyed(optics) {
  const [main, feed] = [profile(optics.main), [optics.feed_z_m, 0]];
  const [first, high] = [main[0], main.at(-1)];
  const size = 2 * high[1];
  const ring = optics.configuration === "ring_focus" ? first[1] : 0;
  const focal = ((high[1] - ring) ** 2 - (first[1] - ring) ** 2) / (4 * (high[0] - first[0]));
  const vertex = first[0] - parabola(focal, ring)(first[1])[0];
  const focus = [vertex + focal, ring];
  const given = optics.subreflector && profile(optics.subreflector);
  const rim = given?.at(-1) ?? retrofitRim(optics, lengths(optics, size)("subreflector_diameter_m") / 2, feed, focus, high);
  const end = Math.max(rim[0], high[0], feed[0]) + 0.22 * size;
  const parts = [
    given ? both("metal", given, at("subreflector")) : subreflectorParts(optics.configuration, feed, focus, rim, high, end),
    both("metal", main, at("main")),
    level("z", at("feed_z_m"), [0, 0], feed, -0.62 * size),
    !given && upright("d", at("subreflector_diameter_m"), [rim[0], -rim[1]], rim, end - 0.08 * size),
    optics.subreflector_vertex_z_m != null && level("v", at("subreflector_vertex_z_m"), [0, 0], [optics.subreflector_vertex_z_m, 0], 0.62 * size),
  ];
  const on = (x) => [vertex + parabola(focal, ring)(x)[0], x];
  return { parts, size, low: [high[0], -high[1]], high, on, feed, aim: 0, end, top: rim, isSurveyed: true, note: !given && "The subreflector is drawn for a true paraboloid." };
}

function retrofitRim({ configuration, subreflector_vertex_z_m: vertexZ }, small, feed, focus, high) {
  const onEdgeRay = (x) => [focus[0] + ((high[0] - focus[0]) * (x - focus[1])) / (high[1] - focus[1]), x];
  if (configuration === "ring_focus") {
    const hit = conic(feed, focus, onEdgeRay(0), true);
    return hit(root((towards) => hit(towards)[1] - (small || focus[1]), 0, Math.PI / 2));
  }
  const side = configuration === "gregorian" ? -1 : 1;
  const rimAt = (x) => onEdgeRay(side * x).with(1, x);
  const beyond = (x) => side * (vertexZ - conic(feed, focus, rimAt(x), side < 0)(0)[0]);
  return rimAt(small || root(beyond, 1e-3 * high[1], high[1] / 2));
}

const FAMILIES = {
  paraboloid,
  classical_dual: symmetricDual,
  ring_focus: symmetricDual,
  shaped_dual: symmetricDual,
  offset_dual: offsetDual,
  shaped_offset_dual: offsetDual,
  horn_reflector: hornReflector,
  retrofit_dual: surveyed,
  tabulated_dual: surveyed,
};

/** The aperture as the satellite sees it, to the right of the section. +y is then to the left. */
function frontView(antenna, { size, low, high, end, top }) {
  const { rim, feed_diameter_m } = antenna.optics;
  const width = rim ? (rim.width_m ?? rim.width_over_d * size) : size;
  const [axis, middle] = [[end + 0.15 * size + width / 2, 0], (low[1] + high[1]) / 2];
  const power = (value, exponent) => Math.sign(value) * Math.abs(value) ** (2 / exponent);
  const outline = (across, up, center, exponent = 2) =>
    steps(0, 2 * Math.PI, 96).map((each) => [axis[0] + (across / 2) * power(Math.cos(each), exponent), center + (up / 2) * power(Math.sin(each), exponent)]);
  const { count = 0, foot_radius_m: foot, first_phi_deg: first = 0, top_radius_m: inner = top?.[1] ?? 0 } = antenna.struts ?? {};
  const spokes = Array.from({ length: Math.min(count, 16) }, (_, index) => Math.PI / 2 + radians(first) + (2 * Math.PI * index) / count);
  return [
    line("face", outline(width, size, middle, rim?.exponent), ["/optics/rim/exponent", "/surface_map", "/surface_rms_mm"]),
    top && line("face", outline(2 * top[1], 2 * top[1], 0)),
    antenna.hole_diameter_m > 0 && line("axis", outline(antenna.hole_diameter_m, antenna.hole_diameter_m, middle), ["/hole_diameter_m"]),
    feed_diameter_m > 0 && !middle && line("horn", outline(feed_diameter_m, feed_diameter_m, 0), at("feed_diameter_m")),
    foot > 0 && spokes.map((each) => line("support", [along(axis, each, inner), along(axis, each, foot)], ["/struts"])),
    rodsOf(antenna, ([x, y]) => [axis[0] - y, x]),
    rim && level("W", ["/optics/rim/width_m", "/optics/rim/width_over_d"], [axis[0] - width / 2, middle], [axis[0] + width / 2, middle], low[1] - 0.1 * size),
    words("from the front", [axis[0], high[1] + 0.06 * size]),
  ];
}

function rodsOf({ rods = [] }, seen) {
  const isWhole = (rod) => [rod.from_m, rod.to_m].every((end) => end?.length === 3 && end.every(Number.isFinite));
  return rods.map((rod, index) => isWhole(rod) && line("support", [rod.from_m, rod.to_m].map(seen), [`/rods/${index}`]));
}

/** Pointers are from the antenna. */
export function antennaSketch(antenna) {
  const found = FAMILIES[antenna.optics.type](antenna.optics, antenna.feed ?? {});
  const { size, low, high, feed, aim, end, top = feed, on } = found;
  const mouth = Math.max((antenna.optics.feed_diameter_m || 0) / 2, 0.022 * size);
  const throat = along(feed, aim, -2.2 * mouth);
  const foot = antenna.struts?.foot_radius_m;
  const parts = [
    line("axis", [[-0.05 * size, 0], [end, 0]]),
    found.parts,
    rodsOf(antenna, ([x, , z]) => [z, x]),
    foot > 0 && both("support", [on(foot), [top[0], antenna.struts.top_radius_m ?? top[1]]], ["/struts"]),
    foot > 0 && { ...upright("r", ["/struts/foot_radius_m"], [0, 0], on(foot), -0.08 * size), shy: true },
    !found.isClosed && [
      line("horn", [along(feed, aim + Math.PI / 2, mouth), throat, along(feed, aim - Math.PI / 2, mouth)], ["/feed", "/feed_offset_m", ...at("feed_diameter_m")]),
      upright("D", at(found.isSurveyed ? "main" : "diameter_m"), low, high, Math.min(0, throat[0]) - 0.18 * size),
      frontView(antenna, found),
    ],
  ];
  return { parts, note: found.note };
}

/** An antenna of the family that a design is to choose from, with the sizes that its request can limit. */
export function designSketch({ configuration = "cassegrain" }) {
  const symmetric = { type: "classical_dual", configuration, focal_length_m: 0.33, subreflector_diameter_m: 0.14, feed_half_angle_deg: 20 };
  const optics = {
    any: { ...symmetric, configuration: "cassegrain" },
    ring_focus: { ...symmetric, feed_half_angle_deg: 38 },
    offset_gregorian: { type: "offset_dual", focal_length_m: 0.6, eccentricity: 0.5, interfocal_distance_m: 0.3, subreflector_tilt_deg: 7.5 },
  }[configuration] ?? symmetric;
  const { parts, low, high, top } = FAMILIES[optics.type]({ ...optics, diameter_m: 1 });
  const metal = antennaSketch({ optics: { ...optics, diameter_m: 1 } }).parts.flat(Infinity).filter((each) => each && !each.symbol);
  const limits = (...names) => names.map((each) => `/limits/${each}`);
  const sizes = [
    upright("D", ["/requirements/diameter_m", ...limits("max_diameter_m")], low, high, -0.18),
    top && [
      { ...parts.find((each) => each.symbol === "d"), fields: limits("min_subreflector_diameter_m", "max_subreflector_diameter_m") },
      level("s", limits("max_depth_m"), [0, 0], high, 0.62),
      level("H", limits("max_height_m"), [0, 0], [top[0], 0], -0.62),
    ],
  ];
  return { parts: [metal.map((each) => ({ ...each, fields: [] })), sizes], note: "A typical one: the design chooses its proportions." };
}
