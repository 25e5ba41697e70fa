// The tasks that the page opens on. Each asks a few questions, and makes a whole request of the answers.
//
// A question has a `name`, a `title`, its `usual` answer, and the request's `fields` that it sets, at which
// messages and the sketch point. It asks for a number, unless it has `options` or a `schema`, or is an `upload`.
// One with `blank` may be left empty, and that says what is then taken. `when(answers)` says whether it is asked.

import { antennaOf, chokeRing, idealFeed, middleOf, REFLECTORS, rounded, SIZED_HORN, USUAL_F_OVER_D } from "./antennas.js";
import { bandName, bandQuestions, bandsOf } from "./bands.js";

const MASKS = [
  ["fcc-25.209", "FCC 25.209: gain"],
  ["fcc-25.218", "FCC 25.218: EIRP density"],
  ["itu-r-s.580", "ITU-R S.580: 29 − 25 log θ"],
  ["itu-r-s.465", "ITU-R S.465: 32 − 25 log θ"],
  ["itu-r-s.1855", "ITU-R S.1855"],
];
const NO_MASK = ["none", "None"];
const ALL_USES = ["receive", "transmit", "both", "Earth observation"];
const is = (name, ...values) => (answers) => values.includes(answers[name]);
const labelOf = (options, value) => options.find(([each]) => each === value)[1].split(/[:,]/)[0];
const ends = (band) => [...new Set(band)];
/** A dish that stands with +x up has the geostationary arc in its plane at 90 degrees. */
const maskOf = (name) => ({ name, ...(name !== "itu-r-s.465" && { arc_phi_deg: 90 }) });
const amplifier = (kelvins) => ({ stages: [{ noise_temperature_k: kelvins }] });
const FEED_LOSS = { name: "feed", loss_db: 0.25, temperature_k: 290 };

const FAMILIES = [
  ["cassegrain", "Cassegrain"],
  ["gregorian", "Gregorian"],
  ["ring_focus", "Ring focus"],
  ["offset_gregorian", "Offset Gregorian"],
  ["any", "Whichever is best"],
];

const design = {
  name: "design",
  title: "Design an antenna",
  summary: "From a gain or a G/T and a mask to the smallest shaped dual reflector, with its horn and its workshop files.",
  questions: [
    ...bandQuestions(ALL_USES, "Ku, transmit", ["/requirements/bands_ghz"]),
    { name: "goal", title: "What is required", usual: "gain", options: [["gain", "A gain, from the smallest dish"], ["merit", "A G/T, from the smallest dish"], ["size", "The most gain from a given size"]] },
    { name: "gain", title: "Least gain", unit: "dBi", usual: 49, when: is("goal", "gain"), about: "At every frequency.", fields: ["/requirements/min_gain_dbi"] },
    { name: "merit", title: "Least G/T", unit: "dB/K", usual: 27, when: is("goal", "merit"), about: "In clear sky, with 0.25 dB of loss in the feed.", fields: ["/requirements/min_g_over_t_dbk"] },
    { name: "elevation", title: "At an elevation of", unit: "°", usual: 20, when: is("goal", "merit"), fields: ["/requirements/station/elevation_deg"] },
    { name: "noise", title: "Amplifier's noise", unit: "K", usual: 65, when: is("goal", "merit"), fields: ["/requirements/station/receiver"] },
    { name: "diameter", title: "Diameter", unit: "m", usual: 2.4, when: is("goal", "size"), fields: ["/requirements/diameter_m"] },
    { name: "mask", title: "Sidelobe mask", usual: "itu-r-s.580", options: [...MASKS, NO_MASK], about: "Of two bands, it holds in the one that transmits.", fields: ["/requirements/masks"] },
    { name: "configuration", title: "Reflectors", usual: "cassegrain", options: FAMILIES, fields: ["/configuration"] },
    { name: "detail", title: "Detail", usual: "ideal", options: [["ideal", "Ideal: a quick first answer"], ["as_built", "As built: ready for the workshop"]], about: "As built adds the horn's metal, the struts and the tolerances, and takes minutes.", fields: ["/detail"] },
  ],
  request(answers) {
    const { goal, gain, merit, diameter, mask, configuration, detail } = answers;
    const bands = bandsOf(answers);
    const station = { elevation_deg: answers.elevation, receiver: amplifier(answers.noise), losses: [FEED_LOSS] };
    const [wanted, words] = {
      gain: [{ min_gain_dbi: gain }, `with ${gain} dBi`],
      merit: [{ min_g_over_t_dbk: bands.length > 1 ? [merit, null] : merit, station }, `with ${merit} dB/K`],
      size: [{ diameter_m: diameter }, `of ${diameter} m`],
    }[goal];
    const masks = mask !== "none" && { masks: [{ ...maskOf(mask), ...(bands.length > 1 && { frequencies_ghz: [bands[1][0]] }) }] };
    return { kind: "design", name: `${bandName(answers)} antenna ${words}`, requirements: { bands_ghz: bands, ...wanted, ...masks }, configuration, detail };
  },
};

const check = {
  name: "check-a-mask",
  title: "Check an antenna against a mask",
  summary: "Whether its sidelobes meet the FCC's or the ITU's limits, by how much, and which part makes the lobe that decides.",
  questions: [
    ...bandQuestions(["receive", "transmit"], "Ku, transmit", ["/frequencies_ghz", "/antenna/design_frequency_ghz"]),
    { name: "reflector", title: "Reflector", usual: "offset", options: REFLECTORS, about: "Of usual proportions, and with no struts or feed arm. The full form takes your own." },
    { name: "diameter", title: "Diameter", unit: "m", usual: 1.2, about: "Of an elliptical dish, its height as the satellite sees it.", fields: ["/antenna/optics/diameter_m"] },
    { name: "width", title: "Width", unit: "m", blank: "round", when: is("reflector", "offset"), about: "Along the geostationary arc.", fields: ["/antenna/optics/rim/width_m"] },
    { name: "ratio", title: "f/D", blank: ({ reflector }) => USUAL_F_OVER_D[reflector], fields: ["/antenna/optics/f_over_d"] },
    { name: "rms", title: "Surface RMS", unit: "mm", usual: 0.3, about: "It is taken as alike over a tenth of the diameter.", fields: ["/antenna/surface_rms_mm"] },
    { name: "mask", title: "Sidelobe mask", usual: "fcc-25.209", options: MASKS, fields: ["/masks"] },
    { name: "density", title: "Input density", unit: "dBW/4 kHz", blank: "routine", when: is("mask", "fcc-25.218"), about: "Into the antenna. The answer also gives the highest that passes.", fields: ["/masks/0/input_density_dbw_per_4khz"] },
    { name: "feed", upload: "feed", about: "Without a file, the feed is one that suits the dish.", fields: ["/antenna/feed"] },
  ],
  request(answers) {
    const { reflector, diameter, width, mask } = answers;
    const [band] = bandsOf(answers);
    const antenna = antennaOf(reflector, middleOf(band), diameter, answers.ratio, width);
    const surface = { surface_rms_mm: answers.rms, surface_correlation_m: rounded(diameter / 10) };
    return {
      kind: "pattern",
      name: `${antenna.optics.rim ? `${width} × ` : ""}${diameter} m ${bandName(answers)} antenna against ${labelOf(MASKS, mask)}`,
      antenna: { ...antenna, ...surface, feed: answers.feed ?? antenna.feed },
      frequencies_ghz: ends(band),
      masks: [{ ...maskOf(mask), input_density_dbw_per_4khz: answers.density }],
    };
  },
};

const inOrbit = is("satellite", "polar", "tle");
const hasSatellite = is("satellite", "polar", "tle", "geostationary");

/** One that fits in the band, in millions of symbols a second. */
function usualRate(answers) {
  const [[lowest, highest]] = bandsOf(answers);
  return Math.min(200, Math.round(600 * (highest - lowest))) || 200;
}

const station = {
  name: "size-a-station",
  title: "Size a ground station",
  summary: "Which dish brings down the data or closes the link, with its G/T, its passes and its Sun noise.",
  questions: [
    ...bandQuestions(["receive", "Earth observation"], "X, Earth observation", ["/antenna/design_frequency_ghz"]),
    { name: "diameters", title: "Diameters", unit: "m", usual: [2.4, 3, 3.7, 4.5, 5.4], schema: { type: "array", items: { type: "number" } }, about: "Of a front-fed dish. Give several to compare them, or one for its whole budget.", fields: ["/antenna/optics/diameter_m", "/parameters"] },
    { name: "feed", title: "Feed", usual: "ideal", options: [["ideal", "Ideal, 11 dB down at the rim"], ["choke_ring", "Choke ring, from its metal"]], about: "The dish has an f/D of 0.4, and no struts.", fields: ["/antenna/feed"] },
    { name: "noise", title: "Amplifier's noise", unit: "K", usual: 50, about: "The feed is taken to lose 0.25 dB.", fields: ["/receiver"] },
    { name: "satellite", title: "Satellite", usual: "polar", options: [["polar", "In a sun-synchronous orbit"], ["tle", "By its two-line elements"], ["geostationary", "Geostationary"], ["none", "None: G/T and Sun noise alone"]] },
    { name: "altitude", title: "Orbit's altitude", unit: "km", usual: 600, when: is("satellite", "polar"), fields: ["/satellite/orbit"] },
    { name: "tle", title: "Two-line elements", schema: { oneOf: [{ type: "string" }, { type: "array" }] }, when: is("satellite", "tle"), fields: ["/satellite/tle"] },
    { name: "slot", title: "Satellite's longitude", unit: "° E", usual: 19.2, when: is("satellite", "geostationary"), fields: ["/satellite/longitude_deg"] },
    { name: "latitude", title: "Site's latitude", unit: "° N", usual: 52, when: hasSatellite, fields: ["/site/latitude_deg"] },
    { name: "longitude", title: "Site's longitude", unit: "° E", usual: 5, when: hasSatellite, fields: ["/site/longitude_deg"] },
    { name: "eirp", title: "Satellite's EIRP", unit: "dBW", usual: 16, when: inOrbit, fields: ["/link/downlink/satellite_eirp_dbw"] },
    { name: "rate", title: "Symbol rate", unit: "Msym/s", blank: usualRate, when: inOrbit, about: "DVB-S2, at the fastest modcod that works with 1.5 dB in hand.", fields: ["/link/downlink/symbol_rate_msps"] },
    { name: "data", title: "Data wanted", unit: "GB/day", usual: 250, blank: "any", when: inOrbit, fields: ["/link/downlink/required_gb_per_day"] },
    { name: "carrier", title: "Carrier's EIRP", unit: "dBW", usual: 46, when: is("satellite", "geostationary"), fields: ["/link/downlink/satellite_eirp_dbw"] },
    { name: "bandwidth", title: "Bandwidth", unit: "MHz", usual: 30, when: is("satellite", "geostationary"), fields: ["/link/downlink/bandwidth_mhz"] },
    { name: "needed", title: "C/N needed", unit: "dB", usual: 10, when: is("satellite", "geostationary"), about: "For 99.9% of the year.", fields: ["/link/downlink/required_cn_db"] },
  ],
  request(answers) {
    const { satellite, diameters = [] } = answers;
    const ghz = middleOf(bandsOf(answers)[0]);
    const antenna = { ...antennaOf("front", ghz, diameters[0]), polarization: "rhcp", surface_rms_mm: 0.5 };
    if (answers.feed === "choke_ring") antenna.feed = chokeRing(ghz);
    const downlink = inOrbit(answers)
      ? { satellite_eirp_dbw: answers.eirp, modcods: "dvb-s2", symbol_rate_msps: answers.rate ?? usualRate(answers), implementation_margin_db: 1.5, required_gb_per_day: answers.data }
      : { satellite_eirp_dbw: answers.carrier, bandwidth_mhz: answers.bandwidth, required_cn_db: answers.needed };
    const sight = hasSatellite(answers) && {
      site: { latitude_deg: answers.latitude, longitude_deg: answers.longitude },
      satellite: { polar: { orbit: { altitude_km: answers.altitude, sun_synchronous: true } }, tle: { tle: answers.tle }, geostationary: { longitude_deg: answers.slot } }[satellite],
      link: { downlink },
    };
    const base = { kind: "station", antenna, receiver: amplifier(answers.noise), losses: [FEED_LOSS], ...sight };
    if (diameters.length < 2) return { name: `${diameters[0]} m ${bandName(answers)} station`, ...base, elevations_deg: [5, 10, 20, 30, 45, 60, 90], y_factors: {} };
    const parameters = [{ pointer: "/antenna/optics/diameter_m", values: diameters }];
    return { kind: "sweep", name: `Which dish for the ${bandName(answers)} station`, base: { ...base, elevations_deg: [10] }, parameters };
  },
};

const horn = {
  name: "design-a-horn",
  title: "Design a horn",
  summary: "From its bands and the reflector that it is to light to a drawing for the lathe, with its match and its patterns.",
  questions: [
    ...bandQuestions(ALL_USES, "Ku, both", ["/requirements/bands_ghz"]),
    { name: "cone", title: "Cone half-angle", unit: "°", usual: 25, about: "From the horn's axis to the reflector's rim.", fields: ["/requirements/cone_half_angle_deg"] },
    { name: "taper", title: "Edge taper", unit: "dB", usual: -12, about: "The level there, in the middle of the bands.", fields: ["/requirements/edge_taper_db"] },
    { name: "match", title: "Highest S11", unit: "dB", usual: -25, fields: ["/requirements/max_s11_db"] },
    { name: "cross", title: "Highest cross-polar", unit: "dB", usual: -30, fields: ["/requirements/max_cross_polar_db"] },
    { name: "style", title: "Wall", usual: "corrugated", options: [["corrugated", "Corrugated"], ["smooth", "Smooth: simpler, for a narrower band"]], fields: ["/style"] },
  ],
  request: (answers) => ({
    kind: "horn_design",
    name: `${bandName(answers)} ${answers.style} horn for ${answers.cone}°`,
    requirements: { bands_ghz: bandsOf(answers), cone_half_angle_deg: answers.cone, edge_taper_db: answers.taper, max_s11_db: answers.match, max_cross_polar_db: answers.cross },
    style: answers.style,
  }),
};

const hasProfile = is("survey", "profile");
const hasPoints = is("survey", "points");

const upgrade = {
  name: "upgrade-a-dish",
  title: "Upgrade a surveyed dish",
  summary: "A new subreflector for a dish that already stands, or what its measured surface is worth in a new band.",
  questions: [
    ...bandQuestions(["receive", "transmit", "Earth observation"], "C, transmit", ["/frequencies_ghz", "/antenna/design_frequency_ghz"]),
    { name: "survey", title: "The survey", usual: "profile", options: [["profile", "Radius and height: make a subreflector"], ["points", "Points x, y, z: rate the surface"]] },
    { name: "main", upload: "profile", when: hasProfile, about: "Without a file, the dish is a made-up one of 9 m.", fields: ["/antenna/optics/main"] },
    { name: "map", upload: "surface", when: hasPoints, needed: "Choose the survey's file.", fields: ["/antenna/surface_map"],
      tells: ({ diameter_m, focal_length_m, offset_m }) => ({ diameter: rounded(diameter_m), focal: focal_length_m ?? undefined, offset: offset_m > diameter_m / 10 ? rounded(offset_m) : 0 }) },
    { name: "diameter", title: "Diameter", unit: "m", when: hasPoints, about: "The file fills in these three. Check this one against the rim.", fields: ["/antenna/optics/diameter_m"] },
    { name: "focal", title: "Focal length", unit: "m", when: hasPoints, fields: ["/antenna/optics/focal_length_m"] },
    { name: "offset", title: "Offset", unit: "m", usual: 0, when: hasPoints, about: "The dish is fed from its focus, by an ideal feed.", fields: ["/antenna/optics/offset_m"] },
    { name: "configuration", title: "New subreflector", usual: "cassegrain", options: FAMILIES.slice(0, 2), when: hasProfile, fields: ["/antenna/optics/configuration"] },
    { name: "small", title: "Its diameter", unit: "m", blank: (answers) => retrofitSizes(answers).small, when: hasProfile, fields: ["/antenna/optics/subreflector_diameter_m"] },
    { name: "height", title: "Feed's height", unit: "m", blank: (answers) => retrofitSizes(answers).height, when: hasProfile, about: "Of its phase centre, in the survey's frame. The horn is sized to suit, and any hole is plated over.", fields: ["/antenna/optics/feed_z_m"] },
    { name: "mask", title: "Sidelobe mask", usual: "none", options: [...MASKS, NO_MASK], fields: ["/masks"] },
  ],
  request(answers) {
    const { configuration, diameter, focal, offset, mask } = answers;
    const [band] = bandsOf(answers);
    const job = (name, parts) => ({
      kind: "pattern",
      name,
      antenna: { design_frequency_ghz: middleOf(band), ...parts },
      frequencies_ghz: ends(band),
      ...(mask !== "none" && { masks: [maskOf(mask)] }),
    });
    if (hasPoints(answers)) {
      const optics = { type: "paraboloid", diameter_m: diameter, focal_length_m: focal, offset_m: offset };
      return job(`Surveyed ${diameter} m dish at ${bandName(answers)}`, { feed: idealFeed(focal / diameter, offset / diameter), optics, surface_map: answers.map });
    }
    const { main, size, small, height } = retrofitSizes(answers);
    const optics = { type: "retrofit_dual", configuration, main, subreflector_diameter_m: answers.small ?? small, feed_z_m: answers.height ?? height };
    return job(`New ${bandName(answers)} subreflector for a ${answers.main ? "surveyed" : "made-up"} ${rounded(size)} m dish`, { feed: { ...SIZED_HORN }, optics, hub: "metal" });
  },
};

const MADE_UP_RADII = Array.from({ length: 15 }, (_, index) => rounded(0.3 * (index + 1)));

/** The dish, and the usual size of its subreflector and height of its feed. */
function retrofitSizes({ main = { x_m: MADE_UP_RADII, z_m: MADE_UP_RADII.map((x) => Number(((x * x) / 12).toFixed(4))) } }) {
  const [radius, lowest] = [Math.max(...main.x_m.map(Math.abs)), Math.min(...main.z_m)];
  const focal = radius ** 2 / (4 * (Math.max(...main.z_m) - lowest));
  return { main, size: 2 * radius, small: Number((0.24 * radius).toPrecision(2)), height: Number((lowest + focal - 0.38 * radius).toFixed(2)) };
}

export const TASKS = [design, check, station, horn, upgrade];
