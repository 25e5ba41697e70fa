"""Retrofitted subreflectors, and pairs of reflectors given as tables."""

import contextlib
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.interpolate import CubicSpline

from solver.optics.survey import fit_survey
from solver.schema import DesignError, parse_request
from solver.schema.problems import field_errors
from tests.solver.antennas import (
    antenna,
    classical,
    codes,
    complex_field,
    cos_power,
    difference_db,
    figures,
    gu,
    shaped_25m,
    solved,
    synthesized,
    tapered,
)

RADII = np.linspace(0, 0.3, 25)
CONFIGURATIONS = "cassegrain", "gregorian"


def table(x, z, **rest):
    return {"x_m": np.asarray(x).tolist(), "z_m": np.asarray(z).tolist(), **rest}


def parabola(x=RADII):
    return table(x, x**2 / 0.96)


def curve(profile):
    return CubicSpline(profile.x_m, profile.z_m)


def surveyed(profile, count, noise=1e-4, seed=0):
    """Unevenly spaced, out of order and noisy."""
    random = np.random.default_rng(seed)
    x = np.linspace(profile.x_m[0], profile.x_m[-1], count)
    x[1:-1] += random.uniform(-0.5, 0.5, count - 2) * (x[1] - x[0])
    x = random.permutation(x)
    return table(x, curve(profile)(x) + noise * random.standard_normal(count))


def retrofit(given, main, feed_z, **size):
    size = size or {"subreflector_diameter_m": given["optics"]["subreflector_diameter_m"]}
    optics = {"type": "retrofit_dual", "configuration": given["optics"]["configuration"], "main": main}
    return given | {"optics": optics | {"feed_z_m": float(feed_z), **size}}


def tabulated(given, main, subreflector, feed_z):
    optics = {"type": "tabulated_dual", "main": main, "subreflector": subreflector, "feed_z_m": feed_z}
    return given | {"optics": optics}


def departure(found, reference):
    """Heights of one subreflector above another, where both exist."""
    x = np.linspace(0, min(found.subreflector.x_m[-1], reference.subreflector.x_m[-1]), 200)
    return curve(found.subreflector)(x) - curve(reference.subreflector)(x)


@pytest.mark.parametrize("start", [0, 0.04])
@pytest.mark.parametrize(("configuration", "eccentricity"), [("cassegrain", 1.78599), ("gregorian", 0.55991)])
def test_retrofitting_a_paraboloid_gives_back_the_conic_whether_or_not_it_has_a_hole(
    configuration, eccentricity, start
):
    sign, main_cone = 1 if configuration == "cassegrain" else -1, 2 * math.atan(0.3 / 0.48)
    foci_apart = 0.05 * (1 / math.tan(math.radians(20)) + sign / math.tan(main_cone))
    feed_z = 0.24 - foci_apart
    main = parabola(start + (0.3 - start) * np.linspace(0, 1, 12) ** 1.3)
    geometry = synthesized(retrofit(classical(configuration), main, feed_z)).geometry
    x, z = geometry.subreflector.x_m, geometry.subreflector.z_m
    axis = np.hypot(x, z - feed_z) - sign * np.hypot(x, z - 0.24)
    assert (x[0], x[-1]) == (0, 0.05)
    assert np.ptp(axis) < 2e-9
    assert foci_apart / axis[0] == pytest.approx(eccentricity, abs=1e-5)
    assert geometry.dimensions["best_fit_focal_length_m"] == pytest.approx(0.24, abs=1e-9)
    assert geometry.dimensions["main_inner_radius_m"] == pytest.approx(start)


@pytest.mark.parametrize("configuration", CONFIGURATIONS)
def test_retrofitting_gus_main_gives_back_his_subreflector_and_illumination(configuration):
    given = gu(configuration, field="near")
    design = synthesized(given).geometry
    main = table(design.main.x_m, design.main.z_m)
    found = synthesized(retrofit(given, main, design.feed.position_m[2])).geometry
    assert np.abs(departure(found, design)).max() < 1.5e-4
    assert np.abs(found.aperture.phase_deg).max() < 0.05
    radii = np.linspace(0.4, 2.4, 30)
    lit, wanted = (
        np.interp(radii, each.aperture.radius_m, each.aperture.power_db) for each in (found, design)
    )
    assert lit == pytest.approx(wanted, abs=0.1)


def test_the_retrofit_follows_the_phase_that_the_feed_has_at_the_subreflector():
    near = gu(field="near")
    design = synthesized(near).geometry
    main, feed_z = table(design.main.x_m, design.main.z_m), design.feed.position_m[2]
    for_a_point = synthesized(retrofit(near | {"feed": cos_power(100)}, main, feed_z)).geometry.subreflector
    blind = tabulated(near, main, table(for_a_point.x_m, for_a_point.z_m), feed_z)
    assert np.ptp(synthesized(blind).geometry.aperture.phase_deg) > 20
    assert figures(retrofit(near, main, feed_z)).gain_dbi > figures(blind).gain_dbi + 0.03


@pytest.mark.parametrize("seed", [0, 1])
def test_a_tenth_of_a_millimetre_of_noise_still_gives_back_gus_subreflector(seed):
    given = gu(field="near")
    reference = solved(given)
    design, gain = reference.geometry, reference.frequencies[0].gain_dbi
    main, feed_z = surveyed(design.main, 200, seed=seed), design.feed.position_m[2]

    by_vertex = solved(retrofit(given, main, feed_z, subreflector_vertex_z_m=design.subreflector.z_m[0]))
    assert np.abs(departure(by_vertex.geometry, design)).max() < 3e-4
    assert by_vertex.geometry.dimensions["main_fit_rms_m"] == pytest.approx(1e-4, rel=0.2)
    assert by_vertex.frequencies[0].gain_dbi == pytest.approx(gain, abs=0.05)

    # The diameter places it by the slope at the rim, which a survey knows least well.
    by_diameter = solved(retrofit(given, main, feed_z))
    uncertainty = by_diameter.geometry.dimensions["subreflector_vertex_uncertainty_m"]
    assert np.abs(departure(by_diameter.geometry, design)).max() < 3 * uncertainty < 0.025
    assert by_diameter.frequencies[0].gain_dbi == pytest.approx(gain, abs=0.05)
    assert "subreflector_place" in codes(by_diameter) - codes(by_vertex)


@pytest.mark.parametrize("given", [classical("gregorian"), gu(field="near"), shaped_25m()])
def test_a_results_geometry_posted_back_as_tables_gives_the_same_gain_and_pattern(given):
    cuts = {"phi_deg": [45], "theta_deg": {"step": 0.1}}
    reference = solved(given, cuts=cuts)
    geometry = reference.model_dump(mode="json")["geometry"]
    posted = tabulated(given, geometry["main"], geometry["subreflector"], geometry["feed"]["position_m"][2])
    found = solved(posted, cuts=cuts)
    assert found.frequencies[0].gain_dbi == pytest.approx(reference.frequencies[0].gain_dbi, abs=1e-4)
    assert difference_db(*(complex_field(each.patterns[0].cuts[0]) for each in (found, reference))) < -100
    assert codes(found) == codes(reference)


@pytest.mark.parametrize("configuration", CONFIGURATIONS)
def test_a_pointed_subreflector_survives_noise_and_is_found_again_from_its_main(configuration):
    given = shaped_25m(configuration)
    reference = solved(given)
    design, feed_z = reference.geometry, reference.geometry.feed.position_m[2]
    noisy = tabulated(given, surveyed(design.main, 150), surveyed(design.subreflector, 100), feed_z)
    assert figures(noisy).gain_dbi == pytest.approx(reference.frequencies[0].gain_dbi, abs=0.01)
    main, vertex = table(design.main.x_m, design.main.z_m), design.subreflector.z_m[0]
    found = synthesized(retrofit(given, main, feed_z, subreflector_vertex_z_m=vertex)).geometry
    assert np.abs(departure(found, design)).max() < 2e-5


def test_a_ring_focus_pair_whose_rays_land_in_reverse_order_is_in_phase():
    ring, focal_length, feed_z = 0.05, 0.2, 0.13
    x = np.linspace(ring, 0.3, 30)
    # An ellipse about the feed and the ring, through the point where the rim ray crosses the axis.
    tip = focal_length + ring / math.tan(2 * math.atan(0.25 / (2 * focal_length)))
    path = tip - feed_z + math.hypot(ring, tip - focal_length)
    theta = np.linspace(0, math.radians(25.5), 30)
    across, up = ring, focal_length - feed_z
    r = (path**2 - across**2 - up**2) / (2 * (path - across * np.sin(theta) - up * np.cos(theta)))
    main, ellipse = (
        table(x, (x - ring) ** 2 / (4 * focal_length)),
        table(r * np.sin(theta), feed_z + r * np.cos(theta)),
    )
    result = solved(tabulated(classical(feed=tapered(-14, 25.5)), main, ellipse, feed_z))
    assert np.ptp(result.geometry.aperture.phase_deg) < 0.1
    assert result.geometry.aperture.radius_m[-1] == pytest.approx(0.3, abs=1e-3)
    assert 0.6 < result.frequencies[0].efficiency.total < 0.9


def test_profiles_keep_their_own_frame():
    given = retrofit(classical(), parabola(), 0.08)
    moved = retrofit(classical(), table(-RADII, RADII**2 / 0.96 - 70), 0.08 - 70)
    here, there = (
        solved(given, masks=[{"name": "itu-r-s.465"}]),
        solved(moved, masks=[{"name": "itu-r-s.465"}]),
    )
    assert there.geometry.subreflector.z_m == pytest.approx(here.geometry.subreflector.z_m - 70, abs=1e-8)
    assert there.frequencies[0].gain_dbi == pytest.approx(here.frequencies[0].gain_dbi, abs=1e-4)
    margins = [each.frequencies[0].masks[0].worst_margin_db for each in (here, there)]
    assert margins[1] == pytest.approx(margins[0], abs=0.01)


def test_the_vla_gets_a_subreflector_that_lights_it_evenly():
    if not (folder := os.environ.get("DISHFORGE_SAMPLES")):
        pytest.skip("DISHFORGE_SAMPLES does not name a folder with vla_geom.txt")
    x, z, _ = np.loadtxt(Path(folder) / "vla_geom.txt").T
    given = antenna(tapered(-12, 9), {"configuration": "cassegrain"}, 4.8)
    result = solved(retrofit(given, table(x, z), 1.6764, subreflector_vertex_z_m=8.4785))
    assert result.geometry.dimensions["main_fit_max_residual_m"] < 1e-6
    assert result.geometry.dimensions["path_error_m"] < 1e-6
    assert result.frequencies[0].efficiency.illumination > 0.97
    assert 0.8 < result.frequencies[0].efficiency.total < 0.92


def test_the_fit_keeps_a_real_ripple_drops_the_noise_and_knows_its_error_at_the_rim():
    errors, claimed = [], []
    for seed in range(20):
        random = np.random.default_rng(seed)
        x = np.append(random.uniform(0.5, 5, 99), 5)
        true = x**2 / 8 + 1e-3 * np.sin(2 * x)
        fit = fit_survey(x, true + 1e-4 * random.standard_normal(100))
        assert np.std(fit.profile.height(x) - true) < 5.5e-5
        errors.append(fit.profile.slope(5) - 1.25 - 2e-3 * math.cos(10))
        claimed.append(fit.rim_slope_error)
    assert 0.4 < math.sqrt(np.mean(np.square(errors))) / np.mean(claimed) < 1.5


def test_stated_noise_sets_how_closely_the_fit_follows_the_points():
    z = RADII**2 / 0.96 + 1e-4 * np.sin(60 * RADII)
    assert fit_survey(RADII, z, 0.0).rms < 1e-9
    assert fit_survey(RADII, z, 1e-3).rms == pytest.approx(7e-5, rel=0.2)


def test_a_blunder_a_rough_survey_a_large_hole_and_a_misplaced_feed_are_pointed_out():
    x = np.linspace(0.07, 0.3, 60)
    z = x**2 / 0.96 + 1e-4 * np.random.default_rng(1).standard_normal(60)
    z[31] += 2e-3
    result = synthesized(retrofit(classical(), table(x, z), 0.08))
    assert codes(result) >= {"survey_outlier", "survey_residual", "survey_hole"}
    assert any(each.message.startswith("Point 31 of main") for each in result.warnings)
    pair = synthesized(classical()).model_dump(mode="json")["geometry"]
    assert "out_of_focus" in codes(
        synthesized(tabulated(classical(), parabola(), pair["subreflector"], 0.15))
    )


SPHERE = table(RADII, 0.4 - np.sqrt(0.16 - RADII**2))


@pytest.mark.parametrize(
    ("main", "feed_z", "size", "pointer", "words"),
    [
        (parabola(), 0.23, {}, "/feed_z_m", "must lie behind that"),
        (table(RADII, -(RADII**2)), 0.05, {}, "/main/z_m", "focuses nothing"),
        (table(RADII, np.sin(6 * RADII) / 9), 0, {}, "/main", "leave out any flange"),
        (SPHERE, 0, {"subreflector_diameter_m": 0.02}, "/main", "cross others where it would stand"),
        (
            parabola(),
            0.05,
            {"subreflector_vertex_z_m": 0.3},
            "/subreflector_vertex_z_m",
            "between the dish and",
        ),
    ],
)
def test_where_no_subreflector_exists_the_error_says_why(main, feed_z, size, pointer, words):
    with pytest.raises(DesignError, match=words) as caught:
        synthesized(retrofit(classical(), main, feed_z, **size))
    assert caught.value.pointer == f"/antenna/optics{pointer}"


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"main": table(RADII, RADII[1:])}, "/main/z_m", "24 values and x_m has 25"),
        ({"main": table([0, 1, 1, -1], [0, 1, 1, 1])}, "/main/x_m", "4 or more different"),
        ({"main": table(RADII, 1000 * RADII**2)}, "/main/z_m", "both in metres"),
        ({"main": table(RADII + 9, RADII)}, "/main/x_m", "measured from the axis"),
        ({"subreflector_diameter_m": 0.6}, "/subreflector_diameter_m", "must be smaller"),
        ({"subreflector_vertex_z_m": 0.2}, "/subreflector_diameter_m", "either"),
    ],
)
def test_a_malformed_retrofit_is_refused_at_the_field_at_fault(change, pointer, words):
    given = retrofit(classical(), parabola(), 0.08)
    request = {"kind": "synthesis", "antenna": given | {"optics": given["optics"] | change}}
    with pytest.raises(ValidationError) as caught:
        parse_request(request)
    (error,) = field_errors(caught.value, request)
    assert (error.pointer, words in error.detail) == (f"/antenna/optics{pointer}", True)


def test_any_table_ends_in_finite_numbers_or_a_design_error():
    random, solved_some = np.random.default_rng(3), 0
    for _ in range(30):
        x = np.append(random.uniform(random.choice([0, 0.1]), 0.3, random.choice([4, 9, 30])), 0.3)
        z = random.choice([-1, 0, 1, 1, 1, 3]) * x**2 + random.choice([0, 1e-4, 1e-2]) * random.normal(
            size=x.size
        )
        small = np.linspace(random.choice([0, 0.01]), 0.05, 6)
        pair = tabulated(classical(), table(x, z), table(small, 0.22 + random.normal(0, 8) * small**2), 0.05)
        for given in (pair, retrofit(classical(random.choice(CONFIGURATIONS).item()), table(x, z), 0.05)):
            with contextlib.suppress(DesignError):
                json.dumps(synthesized(given).model_dump(), default=list, allow_nan=False)
                solved_some += 1
    assert solved_some > 15
