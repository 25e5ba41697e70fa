"""Antennas that several tests share, as the JSON that a client would post."""

import math

import numpy as np

import solver
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna

CENTIMETRE_GHZ = 29.9792458
INCH = 0.0254
GU_HORN = {"type": "corrugated_horn", "aperture_radius_m": 8 * INCH, "flare_half_angle_deg": 12}


def cos_power(exponent):
    return {"type": "cos_power", "exponent": exponent}


def tapered(level_db, angle_deg):
    return cos_power(level_db / 10 / math.log10(math.cos(math.radians(angle_deg))))


def antenna(feed, optics, ghz=CENTIMETRE_GHZ, **rest):
    return {"design_frequency_ghz": ghz, "feed": feed, "optics": optics, **rest}


def changed(given, **optics):
    return given | {"optics": given["optics"] | optics}


def paraboloid(exponent=2, **rest):
    optics = {"type": "paraboloid", "diameter_m": 0.6, "focal_length_m": 0.231}
    return antenna(cos_power(exponent), optics, **rest)


def classical(configuration="cassegrain", **rest):
    optics = {
        "type": "classical_dual",
        "configuration": configuration,
        "diameter_m": 0.6,
        "focal_length_m": 0.24,
        "subreflector_diameter_m": 0.1,
        "feed_half_angle_deg": 20,
    }
    return antenna(cos_power(44), optics) | rest


def ring_focus(**rest):
    optics = {
        "type": "ring_focus",
        "diameter_m": 1,
        "focal_length_m": 0.27,
        "subreflector_diameter_m": 0.15,
        "feed_half_angle_deg": 35,
    }
    return antenna(cos_power(18), optics) | rest


def shaped_25m(configuration="cassegrain", **rest):
    optics = {
        "type": "shaped_dual",
        "configuration": configuration,
        "diameter_m": 25,
        "subreflector_diameter_m": 2.5,
        "feed_half_angle_deg": 22.16,
        "feed_behind_rim_m": -0.1 if configuration == "cassegrain" else -1.0,
        "inner_radius_m": 1.25,
        "illumination": {"type": "uniform"},
    }
    return antenna(cos_power(60), optics, 4) | rest


def gu(configuration="cassegrain", main=98.5, sub=14, flat=(14, 94), field="far"):
    """Gu's antennas, in his inches."""
    optics = {
        "type": "shaped_dual",
        "configuration": configuration,
        "diameter_m": 2 * main * INCH,
        "subreflector_diameter_m": 2 * sub * INCH,
        "feed_half_angle_deg": 12.7,
        "feed_behind_rim_m": (27 if configuration == "cassegrain" else -27) * INCH,
        "illumination": {
            "type": "plateau",
            "flat_from_m": flat[0] * INCH,
            "flat_to_m": flat[1] * INCH,
            "center_db": -20,
            "edge_db": -10,
        },
    }
    return antenna(GU_HORN | {"field": field}, optics, 14.25)


def dijk_classical(focal_ratio, subreflector, edge_db):
    """333 wavelengths across; `subreflector` is in wavelengths."""
    optics = {
        "diameter_m": 3.33,
        "focal_length_m": 3.33 * focal_ratio,
        "subreflector_diameter_m": subreflector / 100,
        "feed_half_angle_deg": math.degrees(math.acos(10 ** (edge_db / 600))),
    }
    return changed(classical(feed=cos_power(60)), **optics)


def grasp_offset(**rest):
    feed = {"type": "gaussian", "taper_db": -12, "taper_angle_deg": 39.4097}
    return antenna(
        feed, {"type": "paraboloid", "diameter_m": 1, "focal_length_m": 0.6, "offset_m": 0.52}, 12, **rest
    )


def klooster_offset(tilt_deg, cone_deg, **rest):
    """50 wavelengths across, with the feed on the axis of the rim's cone and 10 dB down on it."""
    near, far = (2 * math.tan(math.radians(tilt_deg + side * cone_deg) / 2) for side in (-1, 1))
    focal_length = 0.5 / (far - near)
    optics = {
        "type": "paraboloid",
        "diameter_m": 0.5,
        "focal_length_m": focal_length,
        "offset_m": focal_length * (near + far) / 2,
        "feed_tilt_deg": tilt_deg,
    }
    return antenna(tapered(-10, cone_deg), optics, **rest)


def elliptical_offset(exponent=2, **rest):
    rim = {"width_m": 0.75, "exponent": exponent}
    return changed(paraboloid(14, **rest), diameter_m=0.5, focal_length_m=0.45, offset_m=0.3, rim=rim)


def offset_gregorian(**rest):
    optics = {
        "type": "offset_dual",
        "configuration": "gregorian",
        "diameter_m": 0.953925,
        "focal_length_m": 0.6,
        "eccentricity": 0.5,
        "interfocal_distance_m": 0.2,
        "subreflector_tilt_deg": 10,
    }
    return antenna(cos_power(69.937), optics) | rest


def meerkat(extension_deg, **rest):
    """At 1.35 GHz, with a Gaussian feed that is 12 dB down on the rim of the aperture."""
    optics = {
        "type": "offset_dual",
        "configuration": "gregorian",
        "diameter_m": 13.5,
        "focal_length_m": 5.48559,
        "eccentricity": 0.291678,
        "interfocal_distance_m": 1.424168,
        "subreflector_tilt_deg": 45.47,
        "subreflector_extension_deg": extension_deg,
    }
    return antenna({"type": "gaussian", "taper_db": -12, "taper_angle_deg": 48.89}, optics, 1.35, **rest)


def offset_cassegrain(**rest):
    optics = {
        "type": "offset_dual",
        "configuration": "cassegrain",
        "diameter_m": 0.4,
        "focal_length_m": 0.4,
        "eccentricity": 2,
        "interfocal_distance_m": 0.25,
        "subreflector_tilt_deg": 7,
    }
    return antenna(tapered(-12, 9), optics) | rest


def solved(given, method="po", blockage="shadow", accuracy_db=-80, **rest):
    model = {"method": method, "blockage": blockage, "accuracy_db": accuracy_db}
    return solver.run({"kind": "pattern", "antenna": given, "model": model, "cuts": {"phi_deg": []}} | rest)


def figures(given, **rest):
    return solved(given, **rest).frequencies[0]


def synthesized(given):
    return solver.run({"kind": "synthesis", "antenna": given})


def system_of(given):
    design = synthesize(Antenna.model_validate(given))
    return design.system(given["design_frequency_ghz"], shadowed=True)


def complex_field(samples):
    """(co, cross) of a cut, a grid or some directions."""
    return np.array(
        [
            10 ** (samples.co_dbi / 20) * np.exp(1j * np.radians(samples.co_phase_deg)),
            10 ** (samples.cross_dbi / 20) * np.exp(1j * np.radians(samples.cross_phase_deg)),
        ]
    )


def difference_db(field, reference):
    """The largest difference, relative to the reference's peak."""
    return 20 * math.log10(np.abs(field - reference).max() / np.abs(reference).max() + 1e-15)


def codes(result):
    return {warning.code for warning in result.warnings}
