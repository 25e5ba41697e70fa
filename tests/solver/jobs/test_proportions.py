"""Ratios in place of lengths, and dishes that are out of proportion."""

import pytest
from pydantic import ValidationError

import solver
from solver.schema import parse_request
from tests.solver.antennas import codes

FEED = {"type": "cos_power", "exponent": 18}
DUAL = {"configuration": "gregorian", "feed_half_angle_deg": 25}
SHAPES = [
    ({"type": "paraboloid"}, {"f_over_d": ("focal_length_m", 0.8), "offset_over_d": ("offset_m", 0.6)}),
    (
        {"type": "classical_dual", **DUAL},
        {"f_over_d": ("focal_length_m", 0.4), "subreflector_over_d": ("subreflector_diameter_m", 0.125)},
    ),
    (
        {"type": "ring_focus", "feed_half_angle_deg": 35},
        {"f_over_d": ("focal_length_m", 0.25), "subreflector_over_d": ("subreflector_diameter_m", 0.125)},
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
    assert "proportions" not in codes(synthesized(by_ratio))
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


def test_a_sweep_of_the_diameter_keeps_the_shape_and_so_the_efficiency():
    optics = {"type": "paraboloid", "diameter_m": 1, "f_over_d": 0.8, "offset_over_d": 0.6}
    base = {"kind": "pattern", "antenna": antenna(optics), "model": {"method": "po"}}
    diameters = {"pointer": "/antenna/optics/diameter_m", "values": [0.5, 1]}
    small, large = solver.run({"kind": "sweep", "base": base, "parameters": [diameters]}).points
    assert large.frequencies[0].gain_dbi - small.frequencies[0].gain_dbi == pytest.approx(6.02, abs=0.01)


@pytest.mark.parametrize(
    ("optics", "said"),
    [
        ({"type": "paraboloid", "diameter_m": 11, "focal_length_m": 1.3}, "11 m wide and 5.82 m deep"),
        ({"type": "paraboloid", "diameter_m": 1, "f_over_d": 5, "offset_m": 1}, "f/D of 5 is: far flatter"),
        (
            {"type": "classical_dual", "diameter_m": 1, "f_over_d": 0.4, "subreflector_over_d": 0.4} | DUAL,
            "40%",
        ),
    ],
)
def test_a_dish_out_of_proportion_is_warned_of(optics, said):
    [message] = [each.message for each in synthesized(optics).warnings if each.code == "proportions"]
    assert said in message
