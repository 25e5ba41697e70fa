"""Seeded antennas that nobody picked."""

import json
import math

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError
from tests.solver.antennas import antenna, codes, complex_field, difference_db, solved, tapered

TYPES = ["paraboloid", "classical_dual", "shaped_dual", "offset", "offset_dual"]


def sensible(kind, rng):
    diameter = rng.uniform(0.25, 0.5) if "offset" in kind else rng.uniform(0.5, 2)
    configuration, cone = str(rng.choice(["cassegrain", "gregorian"])), rng.uniform(14, 25)
    optics = {"type": kind, "diameter_m": diameter, "focal_length_m": diameter * rng.uniform(0.32, 0.6)}
    if kind in ("classical_dual", "shaped_dual"):
        optics |= {
            "configuration": configuration,
            "subreflector_diameter_m": diameter * rng.uniform(0.12, 0.18),
            "feed_half_angle_deg": cone,
        }
    if kind == "shaped_dual":
        del optics["focal_length_m"]
        optics["feed_behind_rim_m"] = -diameter * (
            rng.uniform(0, 0.1) + 0.15 * (configuration == "gregorian")
        )
        optics["illumination"] = {
            "type": "pedestal",
            "edge_db": rng.uniform(-15, 0),
            "exponent": rng.uniform(1, 2),
        }
    if kind in ("paraboloid", "offset"):
        cone = math.degrees(2 * math.atan(diameter / 4 / optics["focal_length_m"]))
    if kind == "offset":
        optics |= {"type": "paraboloid", "offset_m": diameter * rng.uniform(0.3, 0.6)}
        cone *= 0.8
    if kind == "offset_dual":
        eccentricity = rng.uniform(0.4, 0.55) if configuration == "gregorian" else rng.uniform(1.8, 2.4)
        optics |= {
            "configuration": configuration,
            "focal_length_m": 0.7 * diameter,
            "eccentricity": eccentricity,
            "interfocal_distance_m": diameter * rng.uniform(0.3, 0.5),
            "subreflector_tilt_deg": rng.uniform(4, 9),
        }
        cone = 14
    taper = rng.uniform(-16, -9)
    feed = (
        {"type": "gaussian", "taper_db": taper, "taper_angle_deg": cone}
        if rng.random() < 0.5
        else tapered(taper, cone)
    )
    rest = {"polarization": str(rng.choice(["x", "y", "rhcp", "lhcp"]))}
    if "offset" in kind:
        rest["feed_offset_m"] = rng.uniform(-0.003, 0.003, 3).tolist()
    elif rng.random() < 0.3:
        rest["struts"] = {
            "count": 3,
            "width_m": diameter / 150,
            "foot_radius_m": diameter * rng.uniform(0.35, 0.5),
        }
    return antenna(feed, optics, **rest)


def most_direct_field(kind, given, found):
    """A bound on the share of the peak's field that does not come from the main reflector's aperture."""
    if kind in ("paraboloid", "offset"):
        # The feed faces away. The offset dishes are small, and their rims' fringe currents count.
        return 1e-4 if kind == "paraboloid" else 2e-3
    request = {"kind": "feed", "feed": given["feed"], "frequencies_ghz": [found.frequency_ghz]}
    level = solver.run(request).frequencies[0].directivity_dbi
    if kind != "offset_dual":
        # On the axis behind a round subreflector is Poisson's spot, as bright as the feed is at the rim.
        # The rim diffracts the reflected wave too, which may double the field.
        level += found.edge_taper_db + 6
    return 10 ** ((level - found.gain_dbi) / 20)


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("seed", range(3))
def test_the_estimated_error_is_honest(kind, seed):
    rng = np.random.default_rng([seed, TYPES.index(kind)])
    given, method, asked = sensible(kind, rng), ["po", "po_ptd"][seed % 2], [-50, -80, -65][seed]
    rough, exact = (solved(given, method, accuracy_db=each, cuts={"phi_deg": [33]}) for each in (asked, -115))
    found = rough.frequencies[0]
    error = np.abs(complex_field(rough.patterns[0].cuts[0]) - complex_field(exact.patterns[0].cuts[0])).max()
    # The samples are rounded to a ten-thousandth of a decibel, which is -99 dB in the beam.
    assert 20 * math.log10(error + 1e-12) - found.gain_dbi < max(found.accuracy.estimated_error_db, -94)
    assert found.accuracy.estimated_error_db < asked
    assert found.accuracy.power_balance == pytest.approx(
        1, abs=0.2 if "beam_blocked" in codes(rough) else 0.07
    )
    assert 0.3 < found.efficiency.total < 1
    assert abs(exact.frequencies[0].efficiency.other ** -0.5 - 1) < most_direct_field(kind, given, found)


@pytest.mark.parametrize("kind", TYPES)
def test_an_antenna_scaled_with_its_wavelength_is_the_same_antenna(kind):
    def scaled(value, name=""):
        if isinstance(value, dict):
            return {key: scaled(each, key) for key, each in value.items()}
        factor = 7.3 if name.endswith("_m") else 1 / 7.3 if name.endswith("_ghz") else None
        return (np.array(value) * factor).tolist() if factor else value

    given = sensible(kind, np.random.default_rng(11))
    small, large = (
        solved(each, "po_ptd", cuts={"phi_deg": [60]}).patterns[0].cuts[0] for each in (given, scaled(given))
    )
    assert difference_db(complex_field(large), complex_field(small)) < -80


def wild(rng):
    """A sensible antenna with a few of its dimensions far out."""
    given = sensible(str(rng.choice(TYPES)), rng)
    given["design_frequency_ghz"] = 0.3 * rng.uniform(2, 25) / given["optics"]["diameter_m"]
    if rng.random() < 0.3:
        given["feed"] = {
            "type": "corrugated_horn",
            "aperture_radius_m": given["optics"]["diameter_m"] * rng.uniform(0.02, 0.1),
            "flare_half_angle_deg": rng.uniform(5, 40),
        }
    numbers = [
        (part, key)
        for part in (given["optics"], given["feed"])
        for key, value in part.items()
        if isinstance(value, float) and key != "diameter_m"
    ]
    for index in rng.choice(len(numbers), 2):
        part, key = numbers[index]
        part[key] *= 10 ** rng.uniform(-1, 1)
    return given


@pytest.mark.parametrize("seed", range(40))
def test_any_geometry_ends_in_finite_figures_or_a_named_cause(seed):
    try:
        outcome = solved(wild(np.random.default_rng(seed)), "po_ptd", accuracy_db=-40, cuts={"phi_deg": [45]})
    except (DesignError, ValidationError) as refusal:
        outcome = str(refusal)
    if isinstance(outcome, str):
        assert len(outcome) > 30
        assert "nan" not in outcome.lower().split()
    else:
        json.dumps(outcome.model_dump(), allow_nan=False, default=lambda array: array.tolist())
        assert np.isfinite(complex_field(outcome.patterns[0].cuts[0])).all()
