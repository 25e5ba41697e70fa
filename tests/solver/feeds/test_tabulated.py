"""A feed that is sampled and imported behaves as the feed itself does."""

import math

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.antennas.feeds.tabulated import tabulated_feed
from solver.errors import DesignError
from solver.exports import export_pattern
from solver.feeds.gaussian import GaussianBeam
from solver.imports import import_feed
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import power_of, towards
from solver.patterns.polarization import JONES, from_cartesian
from solver.schema.tabulated import TabulatedFeed
from solver.units import wavelength_of, wavenumber_of
from tests.solver.formats import files

K = wavenumber_of(12.5e9)
THETA, PHI = np.random.default_rng(1).uniform(0, [[math.pi], [2 * math.pi]], (2, 200))
PARABOLOID = {"type": "paraboloid", "diameter_m": 0.4, "focal_length_m": 0.16}
SHAPED = {
    "type": "shaped_dual",
    "configuration": "cassegrain",
    "diameter_m": 1.2,
    "subreflector_diameter_m": 0.24,
    "feed_half_angle_deg": 16,
    "feed_behind_rim_m": 0.2,
    "illumination": {"type": "uniform"},
}


def spec_of(text):
    return import_feed(text.encode(), 12.5).feed


def exported(feed, format="cut", **request):
    result = solver.run({"kind": "feed", "feed": feed, "frequencies_ghz": [12.5], **request})
    export = export_pattern(result.patterns[0], format, None, result.model_dump(mode="json"))
    return import_feed(b"".join(export.chunks), 12.5).feed.model_dump()


def solved(feed, optics=PARABOLOID, frequency=12.5, kind="pattern", **antenna):
    antenna = {"design_frequency_ghz": frequency, "feed": feed, "optics": optics, **antenna}
    return solver.run({"kind": kind, "antenna": antenna})


def codes(result):
    return {each.code for each in result.warnings if each.code.startswith("feed_")}


def ludwig(feed, polarization):
    return from_cartesian(feed.far_field(towards(THETA, PHI), JONES[polarization]), THETA, PHI)


@pytest.mark.parametrize("polarization", JONES)
def test_one_port_of_a_round_feed_gives_every_other_between_the_samples(polarization):
    feed = tabulated_feed(spec_of(files.cut(files.horn(files.JONES["lhcp"]))), K)
    exact = files.components(files.horn(files.JONES[polarization]), np.degrees(THETA), np.degrees(PHI), 3)
    assert feed.symmetric
    assert ludwig(feed, polarization) == pytest.approx(
        np.array(exact) / 7 * 10 ** (files.DIRECTIVITY_DBI / 20), abs=1e-3
    )


def test_an_asymmetric_feed_keeps_its_pattern_and_radiates_four_pi_from_any_port():
    feed = tabulated_feed(spec_of(files.ffd(files.lopsided)), K)
    exact, field = (
        np.array(files.components(files.lopsided, np.degrees(THETA), np.degrees(PHI), 3)),
        ludwig(feed, "x"),
    )
    assert not feed.symmetric
    assert field == pytest.approx(exact * np.linalg.norm(field) / np.linalg.norm(exact), abs=1e-3)
    cosines, weights = gauss(-1, 1, 40)
    directions = towards(np.arccos(cosines)[:, None], np.arange(16) * math.pi / 8)
    for jones in JONES.values():
        assert power_of(feed.far_field(directions, jones)).mean(axis=1) @ weights == pytest.approx(
            2, rel=1e-5
        )


def test_at_another_frequency_the_beam_and_the_phase_centre_stay_and_the_result_says_so():
    spec = spec_of(files.cut())
    here, there = tabulated_feed(spec, K), tabulated_feed(spec, 1.3 * K)
    assert np.abs(ludwig(there, "x")) == pytest.approx(np.abs(ludwig(here, "x")))
    assert there.phase_centre(1.0) == pytest.approx(
        files.CENTRE_WAVELENGTHS * wavelength_of(12.5e9), rel=1e-3
    )
    assert codes(solved(spec, kind="synthesis")) == set()
    assert codes(solved(spec, frequency=14, kind="synthesis")) == {"feed_frequency"}


def test_the_warning_of_another_frequency_names_it_as_the_rest_of_the_result_does():
    """This one lies half way between two roundings, so its last bit shows."""
    [warning] = solved(spec_of(files.cut()), frequency=11.00125, kind="synthesis").warnings
    assert f"At {11.00125:g} GHz" in warning.message


def test_a_port_that_the_table_lacks_is_announced():
    assert codes(solved(spec_of(files.ffd(files.lopsided)), kind="synthesis", polarization="y")) == {
        "feed_port"
    }


def test_spherical_waves_give_the_exact_near_field_of_a_gaussian_beam():
    beam = GaussianBeam(K, kb=20)
    spec = TabulatedFeed.model_validate(
        exported({"type": "gaussian", "waist_radius_m": 40**0.5 / K}) | {"field": "near"}
    )
    feed, points = tabulated_feed(spec, K), towards(THETA / 4, PHI) * 40 / K
    exact = np.array(beam.near_field(points, JONES["rhcp"]))
    assert np.abs(feed.near_field(points, JONES["rhcp"]) - exact).max() < 1e-3 * np.abs(exact).max()
    with pytest.raises(DesignError, match="'far'"):
        feed.near_field(points / 5, JONES["x"])


@pytest.mark.parametrize("field", ["far", "near"])
def test_an_exported_horn_imports_to_the_same_shaped_antenna(field):
    horn = {"type": "corrugated_horn", "aperture_radius_m": 0.06, "flare_half_angle_deg": 15, "field": field}
    own, again = solved(horn, SHAPED), solved(exported(horn) | {"field": field}, SHAPED)
    assert again.frequencies[0].gain_dbi == pytest.approx(own.frequencies[0].gain_dbi, abs=0.002)
    assert again.geometry.subreflector.z_m == pytest.approx(own.geometry.subreflector.z_m, abs=5e-6)
    assert again.patterns[0].symmetric
    assert codes(again) == ({"feed_near_field"} if field == "far" else set())


def test_an_exported_pyramidal_horn_imports_to_the_same_gain():
    horn = {
        "type": "pyramidal_horn",
        "aperture_x_m": 0.022,
        "aperture_y_m": 0.034,
        "flare_half_angle_x_deg": 10,
        "flare_half_angle_y_deg": 15,
        "field": "far",
    }
    table = exported(
        horn, "ffd", cuts={"phi_deg": list(range(0, 180, 15)), "theta_deg": {"start": -180, "step": 3}}
    )
    own, again = (solved(feed).frequencies[0] for feed in (horn, table))
    assert table["cuts"]
    assert (again.gain_dbi, again.cross_polar_db) == pytest.approx(
        (own.gain_dbi, own.cross_polar_db), abs=0.01
    )


def test_a_table_that_stops_short_of_the_rim_is_refused_and_one_that_stops_past_it_is_announced():
    assert codes(solved(spec_of(files.cut(theta=files.THETA[:15])), kind="synthesis")) == {"feed_truncated"}
    with pytest.raises(DesignError, match="stops at 50 degrees"):
        solved(spec_of(files.cut(theta=files.THETA[:11])))


PLANE = {"level_db": [0, -3, -10, -20]}
BY_HAND = {"type": "tabulated", "theta_deg": [0, 20, 40, 60], "e_plane": PLANE, "h_plane": PLANE}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"theta_deg": [0, 20, 20, 60]}, "must ascend"),
        ({"theta_deg": [50, 60, 70, 80]}, "within one step of the axis"),
        ({"h_plane": {"level_db": [0, -3]}}, "2 values for 4 angles"),
        ({"h_plane": None}, "either e_plane with h_plane"),
        ({"field": "near"}, "needs the pattern's phase"),
        (
            {
                "e_plane": None,
                "h_plane": None,
                "cuts": [{"phi_deg": 10 * i, "co": PLANE, "cross": PLANE} for i in range(6)],
            },
            "at 60",
        ),
        ({"file": "horn.cut"}, "/v1/imports/feed"),
    ],
)
def test_a_table_typed_by_hand_is_checked(change, cause):
    with pytest.raises(ValidationError, match=cause):
        TabulatedFeed.model_validate(BY_HAND | change)
