"""Ratios in place of lengths, and dishes that are out of proportion."""

import pytest
from pydantic import ValidationError

import solver
from solver.schema import parse_request

FEED = {"type": "cos_power", "exponent": 18}
DUAL = {"configuration": "gregorian", "feed_half_angle_deg": 25}
SHAPES = [
    ({"type": "paraboloid"}, {"f_over_d": ("focal_length_m", 0.8), "offset_over_d": ("offset_m", 0.6)}),
    (
        {"type": "classical_dual", **DUAL},
        {"f_over_d": ("focal_length_m", 0.4), "subreflector_over_d": ("subreflector_diameter_m", 0.125)},
    ),
    (
        {"type": "shaped_dual", "illumination": {"type": "uniform"}, **DUAL},
        {
            "subreflector_over_d": ("subreflector_diameter_m", 0.125),
            "feed_behind_rim_over_d": ("feed_behind_rim_m", -0.1),
            "inner_radius_over_d": ("inner_radius_m", 0.05),
        },
    ),
    (
        {
            "type": "offset_dual",
            "configuration": "gregorian",
            "eccentricity": 0.3,
            "subreflector_tilt_deg": 40,
        },
        {"f_over_d": ("focal_length_m", 0.45), "interfocal_over_d": ("interfocal_distance_m", 0.1)},
    ),
]


def antenna(optics):
    return {"design_frequency_ghz": 12, "feed": FEED, "optics": optics}


def synthesized(optics):
    return solver.run({"kind": "synthesis", "antenna": antenna(optics)})


@pytest.mark.parametrize(("rest", "ratios"), SHAPES)
def test_ratios_give_the_antenna_that_their_lengths_give(rest, ratios):
    by_ratio = rest | {name: value for name, (_, value) in ratios.items()} | {"diameter_m": 2}
    by_length = rest | {name: 2 * value for name, value in ratios.values()} | {"diameter_m": 2}
    assert synthesized(by_ratio).geometry.dimensions == synthesized(by_length).geometry.dimensions
    request = parse_request({"kind": "synthesis", "antenna": antenna(by_ratio)})
    assert parse_request(request.model_dump(mode="json")) == request


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({}, "focal_length_m is required, or else f_over_d"),
        ({"f_over_d": 0.4, "focal_length_m": 0.4}, "either focal_length_m or f_over_d"),
        ({"f_over_d": 0.4, "offset_m": 0.6, "offset_over_d": 0.6}, "either offset_m or offset_over_d"),
    ],
)
def test_a_length_is_given_once(given, said):
    with pytest.raises(ValidationError, match=said):
        synthesized({"type": "paraboloid", "diameter_m": 1} | given)
