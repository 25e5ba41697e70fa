"""Every feed lights every type of optics. The wavelength is a centimetre."""

from itertools import product

import pytest

import solver
from solver.antennas.synthesis import synthesize
from solver.schema import DesignError
from tests.solver import antennas
from tests.solver.antennas import CENTIMETRE_GHZ, antenna, codes, synthesized

DUAL = {
    "configuration": "cassegrain",
    "diameter_m": 0.3,
    "subreflector_diameter_m": 0.1,
    "feed_half_angle_deg": 30,
}
OPTICS = {
    "paraboloid": {"type": "paraboloid", "diameter_m": 0.2, "focal_length_m": 0.19},
    "offset": {"type": "paraboloid", "diameter_m": 0.15, "focal_length_m": 0.13, "offset_m": 0.1},
    "classical": {"type": "classical_dual", "focal_length_m": 0.14, **DUAL},
    "shaped": {"type": "shaped_dual", "feed_behind_rim_m": 0, "illumination": {"type": "uniform"}, **DUAL},
    "offset dual": {
        "type": "offset_dual",
        "configuration": "gregorian",
        "diameter_m": 0.2,
        "focal_length_m": 0.11,
        "eccentricity": 0.3,
        "interfocal_distance_m": 0.05,
        "subreflector_tilt_deg": 25,
    },
}
CORRUGATED = {"type": "corrugated_horn", "aperture_radius_m": 0.013, "flare_half_angle_deg": 8}
FEEDS = {
    "spherical mode": CORRUGATED | {"model": "spherical_mode"},
    "guide": {"type": "corrugated_waveguide", "radius_m": 0.013, "slot_depth_m": 0.003},
    "dual mode": CORRUGATED | {"type": "conical_horn", "tm11_share": 0.1},
    "pyramidal": {
        "type": "pyramidal_horn",
        "aperture_x_m": 0.016,
        "aperture_y_m": 0.022,
        "flare_half_angle_x_deg": 8,
        "flare_half_angle_y_deg": 10,
    },
    "coax": {"type": "coax_segment", "inner_radius_m": 0.04, "outer_radius_m": 0.057, "half_angle_deg": 12},
    "segment": {
        "type": "biconical_segment_horn",
        "inner_cone_deg": 39,
        "outer_cone_deg": 51,
        "half_angle_deg": 11,
        "length_m": 0.08,
    },
}
ROUND = ("spherical mode", "guide", "dual mode")
SIZED = {"type": "corrugated_horn", "edge_taper_db": -12}


def solved(feed, optics, **rest):
    return antennas.solved(antenna(feed, optics, **rest), blockage="none", accuracy_db=-50)


@pytest.mark.parametrize(
    ("feed", "optics"),
    [
        *product(ROUND, ("paraboloid", "classical", "shaped")),
        ("spherical mode", "offset"),
        ("guide", "offset dual"),
        ("pyramidal", "shaped"),
        ("coax", "offset"),
        ("coax", "classical"),
        ("segment", "offset dual"),
    ],
)
def test_each_feed_lights_each_optics_and_power_is_conserved(feed, optics):
    result = solved(FEEDS[feed], OPTICS[optics])
    figures = result.frequencies[0]
    assert figures.accuracy.power_balance == pytest.approx(1, abs=0.05)
    assert 0.55 < figures.efficiency.total < 0.95
    assert result.patterns[0].symmetric == (feed in ROUND and "offset" not in optics)


@pytest.mark.parametrize(
    ("feed", "polarization"), [("dual mode", "x"), ("pyramidal", "y"), ("segment", "rhcp")]
)
def test_the_feed_job_foretells_a_paraboloids_efficiency(feed, polarization):
    result = solved(FEEDS[feed] | {"field": "far"}, OPTICS["paraboloid"], polarization=polarization)
    cone = result.geometry.dimensions["feed_half_angle_deg"]
    alone = {
        "kind": "feed",
        "feed": FEEDS[feed],
        "frequencies_ghz": [CENTIMETRE_GHZ],
        "polarization": polarization,
    }
    foretold = solver.run(alone | {"cone_half_angle_deg": cone}).frequencies[0].cone
    efficiency = result.frequencies[0].efficiency
    assert efficiency.feed_spillover == pytest.approx(foretold.spillover_efficiency, abs=1e-4)
    assert efficiency.total == pytest.approx(foretold.aperture_efficiency, rel=0.01)


@pytest.mark.parametrize("optics", OPTICS)
def test_a_horn_sized_by_its_taper_puts_that_taper_on_the_rim(optics):
    result = synthesized(antenna(SIZED, OPTICS[optics]))
    horn, posted_again = result.antenna.feed, synthesize(result.antenna)
    assert horn.edge_taper_db is None
    assert result.geometry.dimensions["horn_aperture_radius_m"] == horn.aperture_radius_m
    assert posted_again.edge_taper_db(CENTIMETRE_GHZ) == pytest.approx(-12, abs=0.005)
    assert posted_again.geometry().dimensions == result.geometry.dimensions


def test_a_sized_horn_keeps_its_size_at_other_frequencies():
    band = [CENTIMETRE_GHZ * ratio for ratio in (1.2, 1)]
    high, design = antennas.solved(antenna(SIZED, OPTICS["classical"]), frequencies_ghz=band).frequencies
    assert design.edge_taper_db == pytest.approx(-12, abs=0.005)
    assert high.edge_taper_db < -13


def test_no_horn_gives_a_steep_taper_on_a_small_subreflector_close_by():
    close = OPTICS["classical"] | {"subreflector_diameter_m": 0.07, "feed_half_angle_deg": 15}
    with pytest.raises(DesignError, match="near field") as caught:
        solved(SIZED | {"edge_taper_db": -20}, close)
    assert caught.value.pointer == "/antenna/feed/edge_taper_db"


def test_a_feeds_errors_and_warnings_reach_the_antennas_result():
    wide = CORRUGATED | {"flare_half_angle_deg": 40}
    assert "wide_flare" in codes(solved(wide, OPTICS["paraboloid"]))
    with pytest.raises(DesignError, match="TM11 mode is below its cut-off") as caught:
        solved(FEEDS["dual mode"] | {"aperture_radius_m": 0.005}, OPTICS["paraboloid"])
    assert caught.value.pointer == "/antenna/feed"


def test_a_point_source_is_warned_of_only_within_the_feeds_near_field():
    point = CORRUGATED | {"field": "far"}
    assert "feed_near_field" in codes(solved(point, OPTICS["classical"]))
    assert "feed_near_field" not in codes(solved(point, OPTICS["paraboloid"]))
    assert "feed_near_field" not in codes(solved(CORRUGATED, OPTICS["classical"]))
