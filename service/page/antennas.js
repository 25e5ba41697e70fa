// Antennas of ordinary proportions, for the tasks that ask only for a size and a kind.

export const rounded = (value) => Number(value.toPrecision(4));
export const middleOf = ([lowest, highest]) => rounded((lowest + highest) / 2);
const wavelength = (ghz) => 0.299792458 / ghz;
const degrees = (angle) => rounded((angle * 180) / Math.PI);

export const REFLECTORS = [
  ["offset", "Offset, fed from its focus"],
  ["front", "Front-fed"],
  ["cassegrain", "Cassegrain"],
  ["ring_focus", "Ring focus"],
  ["offset_gregorian", "Offset Gregorian"],
];
export const USUAL_F_OVER_D = { offset: 0.8, front: 0.4, cassegrain: 0.35, ring_focus: 0.33, offset_gregorian: 0.6 };
const OFFSET_OVER_D = 0.58;
export const SIZED_HORN = { type: "corrugated_horn", edge_taper_db: -12 };

/** The half angle of the cone from a paraboloid's focus to its rim. */
function coneOf(fOverD, offsetOverD) {
  return Math.atan((offsetOverD + 0.5) / (2 * fOverD)) - Math.atan((offsetOverD - 0.5) / (2 * fOverD));
}

/** An ideal feed that is 11 dB down on that rim. */
export const idealFeed = (fOverD, offsetOverD = 0) => ({ type: "gaussian", taper_db: -11, taper_angle_deg: degrees(coneOf(fOverD, offsetOverD)) });

/** For an f/D near 0.4. */
export function chokeRing(ghz) {
  const sizes = { radius_m: 0.38, wall_m: 0.04, groove_width_m: 0.16, groove_depth_m: 0.28, setback_m: 0.08 };
  return { type: "choke_ring", grooves: 3, ...Object.fromEntries(Object.entries(sizes).map(([name, each]) => [name, rounded(each * wavelength(ghz))])) };
}

/** About 12 dB down all round the rim of an offset dish, for y polarisation: its H plane is xz. */
function rectangularHorn(ghz, fOverD, widthOverD) {
  const up = coneOf(fOverD, OFFSET_OVER_D);
  const across = 2 * Math.atan(widthOverD * Math.tan(up / 2));
  const [x, y] = [1.15 / Math.sin(up), 0.75 / Math.sin(across)].map((each) => rounded(each * wavelength(ghz)));
  return { type: "pyramidal_horn", aperture_x_m: x, aperture_y_m: y, flare_half_angle_x_deg: 12, flare_half_angle_y_deg: 4 };
}

/** Only an offset dish takes a `width`. */
export function antennaOf(reflector, ghz, diameter_m, f_over_d = USUAL_F_OVER_D[reflector], width) {
  const isOffset = reflector === "offset";
  const rim = isOffset && width && width !== diameter_m ? { rim: { width_m: width } } : null;
  // Ten wavelengths make a subreflector reflect, but a small dish has no room for so many.
  const subreflector_over_d = Math.min(Math.max(Number(((10 * wavelength(ghz)) / diameter_m).toFixed(2)), 0.12), 0.2);
  const optics = {
    offset: { type: "paraboloid", offset_over_d: OFFSET_OVER_D, ...rim },
    front: { type: "paraboloid" },
    cassegrain: { type: "classical_dual", configuration: "cassegrain", subreflector_over_d, feed_half_angle_deg: 20 },
    ring_focus: { type: "ring_focus", subreflector_over_d, feed_half_angle_deg: 38 },
    offset_gregorian: { type: "offset_dual", configuration: "gregorian", eccentricity: 0.5, interfocal_over_d: 0.3, subreflector_tilt_deg: 7.5 },
  }[reflector];
  const feed = rim ? rectangularHorn(ghz, f_over_d, width / diameter_m) : reflector === "front" ? idealFeed(f_over_d) : { ...SIZED_HORN };
  return { design_frequency_ghz: ghz, ...(isOffset && { polarization: "y" }), ...(reflector === "ring_focus" && { hub: "metal" }), feed, optics: { ...optics, diameter_m, f_over_d } };
}
