// The sketch of a feed, with its aperture at z = 0. Pointers are from the feed.

import { along, angle, both, level, line, radians, steps, upright } from "./figure.js";

function flared(radius, flareDeg, sizeField, flareField, isWhole) {
  const apex = [-radius / Math.tan(radians(flareDeg)), 0];
  const throat = [0.75 * apex[0], 0.25 * radius];
  return [
    line("axis", [apex, [0.4 * radius, 0]]),
    both("horn", [[0.9 * apex[0], throat[1]], throat, [0, radius]]),
    upright("a", [sizeField], [0, isWhole ? -radius : 0], [0, radius], 0.3 * radius),
    angle("α", [flareField], apex, 0, radians(flareDeg), -0.6 * apex[0]),
  ];
}

function chokeRing({ radius_m: radius, wall_m: wall, grooves, groove_width_m: width, groove_depth_m: depth, setback_m: setback = 0, length_m }) {
  const [lips, floor, tube] = [-setback, -setback - depth, radius + wall];
  const back = -(length_m ?? setback + depth + wall + 2 * radius);
  const rings = Array.from({ length: Math.min(grooves, 8) }, (_, index) => tube + index * (width + wall));
  const corners = rings.flatMap((x) => [[floor, x], [floor, x + width], [lips, x + width], [lips, x + width + wall]]);
  const outer = tube + rings.length * (width + wall);
  const front = Math.max(0, lips) + 0.4 * radius;
  return [
    line("axis", [[back, 0], [front, 0]]),
    both("solid", [[back, radius], [0, radius], [0, tube], ...corners, [floor - wall, outer], [floor - wall, tube], [back, tube]], ["/grooves", "/wall_m"]),
    upright("a", ["/radius_m"], [0, 0], [0, radius], front),
    upright("w", ["/groove_width_m"], [lips, outer - wall - width], [lips, outer - wall], front),
    level("d", ["/groove_depth_m"], [floor, outer], [lips, outer], 1.25 * outer),
    setback !== 0 && { ...level("s", ["/setback_m"], [lips, -outer], [0, -tube], -1.25 * outer), shy: true },
    { ...level("L", ["/length_m"], [back, -tube], [0, -tube], -1.25 * outer), shy: true },
  ];
}

function profiled({ radius_m: radii, length_m: lengths }) {
  let z = -lengths.reduce((sum, each) => sum + each, 0);
  const start = z;
  const inside = radii.flatMap((radius, index) => [[z, radius], [(z += lengths[index]), radius]]);
  return [line("axis", [[start, 0], [0, 0]]), both("horn", inside, ["/radius_m", "/length_m"])];
}

const round = (feed) => flared(feed.aperture_radius_m, feed.flare_half_angle_deg, "/aperture_radius_m", "/flare_half_angle_deg");
const FEEDS = {
  corrugated_horn: round,
  conical_horn: round,
  pyramidal_horn: (feed, plane) => flared(feed[`aperture_${plane}_m`] / 2, feed[`flare_half_angle_${plane}_deg`], `/aperture_${plane}_m`, `/flare_half_angle_${plane}_deg`, true),
  choke_ring: chokeRing,
  profiled_horn: profiled,
};

/** Of the plane that the `pointer` being edited belongs to. Null for a feed that has no metal to draw. */
export function feedSketch(feed, pointer) {
  return FEEDS[feed.type] ? { parts: FEEDS[feed.type](feed, /_y_/.test(pointer) ? "y" : "x") } : null;
}

/** A horn that is yet to be designed, and the reflector that it is to light. Pointers are from the request. */
export function hornDesignSketch({ requirements }) {
  const cone = radians(requirements.cone_half_angle_deg);
  const rim = [Math.cos(cone), Math.sin(cone)];
  const parts = [
    line("axis", [[-0.4, 0], [1.1, 0]]),
    both("horn", [[-0.35, 0.025], [-0.27, 0.025], [0, 0.09]]),
    both("ray", [[0, 0], rim], ["/requirements/edge_taper_db"]),
    line("metal", steps(-cone, cone).map((each) => along([0, 0], each, 1))),
    angle("θ", ["/requirements/cone_half_angle_deg"], [0, 0], 0, cone, 0.65),
    { ...level("L", ["/limits/max_length_m"], [-0.35, -0.025], [0, -0.09], -0.2), shy: true },
    { ...upright("a", ["/limits/input_radius_m"], [-0.35, 0], [-0.35, 0.025], -0.42), shy: true },
  ];
  return { parts, note: "The taper is the level at the reflector's rim. The horn is not to scale." };
}
