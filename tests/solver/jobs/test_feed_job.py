import math

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError, parse_request, parse_result
from solver.schema.problems import field_errors
from tests.solver.antennas import CENTIMETRE_GHZ
from tests.solver.antennas import GU_HORN as GU

CONICAL = {"type": "conical_horn", "aperture_radius_m": 0.02, "flare_half_angle_deg": 5}
GUIDE = {"type": "corrugated_waveguide", "radius_m": 0.015, "slot_depth_m": 0.0026}
COAX = {"type": "coax_segment", "inner_radius_m": 0.02, "outer_radius_m": 0.024, "half_angle_deg": 15}
PYRAMIDAL = {
    "type": "pyramidal_horn",
    "aperture_x_m": 0.02,
    "aperture_y_m": 0.03,
    "flare_half_angle_x_deg": 10,
    "flare_half_angle_y_deg": 12,
}
SEGMENT = {
    "type": "biconical_segment_horn",
    "inner_cone_deg": 25,
    "outer_cone_deg": 65,
    "half_angle_deg": 30,
    "length_m": 0.03,
}
SIZED = {"type": "corrugated_horn", "edge_taper_db": -15}


def request(feed, frequencies=(CENTIMETRE_GHZ,), **more):
    return {"kind": "feed", "feed": feed, "frequencies_ghz": list(frequencies), **more}


def run(feed, frequencies=(CENTIMETRE_GHZ,), **more):
    return solver.run(request(feed, frequencies, **more))


def verdicts(result):
    return {check.name: check.passed for check in result.requirements}


def test_a_cos_power_feed_has_its_closed_form_figures():
    figures = run({"type": "cos_power", "exponent": 2}, cone_half_angle_deg=66).frequencies[0]
    cone = math.radians(66)
    silver = 24 * (math.sin(cone / 2) ** 2 + math.log(math.cos(cone / 2))) ** 2 / math.tan(cone / 2) ** 2
    assert figures.directivity_dbi == pytest.approx(10 * math.log10(6))
    assert figures.beamwidth_deg.xz == pytest.approx(90, abs=0.01)
    assert figures.beamwidth_10db_deg.yz == pytest.approx(2 * math.degrees(math.acos(0.1**0.5)), abs=0.01)
    assert figures.cone.edge_taper_db == pytest.approx(20 * math.log10(math.cos(cone)))
    assert figures.cone.spillover_efficiency == pytest.approx(1 - math.cos(cone) ** 3)
    assert figures.cone.aperture_efficiency == pytest.approx(silver)
    assert (figures.phase_center_behind_aperture_m, figures.far_field_distance_m) == (0, None)
    assert (figures.cross_polar_db, figures.modes) == (-200, [])


def test_gus_horn_has_his_figures_and_a_phase_centre_that_sinks_as_the_frequency_rises():
    result = run(GU, [14.25, 10, 18], cone_half_angle_deg=12.7)
    figures, low, high = result.frequencies
    assert figures.directivity_dbi == pytest.approx(25.01, abs=0.005)
    assert figures.cone.edge_taper_db == pytest.approx(-18.14, abs=0.01)
    assert figures.phase_center_behind_aperture_m / 0.0254 == pytest.approx(32.6, abs=0.05)
    assert figures.far_field_distance_m == pytest.approx(2 * 0.4064**2 * 14.25 / 0.299792458)
    depths = [each.phase_center_behind_aperture_m for each in (low, figures, high)]
    assert depths == sorted(depths)
    assert depths[-1] < result.dimensions["length_m"]
    assert result.phase_center_drift_m == pytest.approx(depths[-1] - depths[0])
    assert result.patterns[0].cuts[0].co_dbi[0] == pytest.approx(figures.directivity_dbi, abs=1e-4)
    assert result.warnings == []


def test_a_corrugated_horn_meets_the_requirements_that_a_smooth_one_fails():
    corrugated = verdicts(run(GU, [14.25, 14.5], cone_half_angle_deg=13))
    smooth = verdicts(run(GU | {"type": "conical_horn"}, [14.25], cone_half_angle_deg=13))
    for name in ("intercepted_power", "equal_planes", "cross_polar_power"):
        assert (corrugated[name], smooth[name]) == (True, False)
    assert corrugated["circular_polarization"] is smooth["circular_polarization"] is True
    assert (corrugated["steady_beam"], smooth["steady_beam"], corrugated["match"]) == (True, None, None)


def test_a_narrow_horns_beam_is_not_steady_over_both_c_bands_but_a_wide_horns_is():
    wide = GU | {"aperture_radius_m": 0.3, "flare_half_angle_deg": 40, "model": "spherical_mode"}
    narrow = GU | {"flare_half_angle_deg": 3}
    assert verdicts(run(wide, [3.7, 6.4], cone_half_angle_deg=40))["steady_beam"]
    assert not verdicts(run(narrow, [3.7, 6.4], cone_half_angle_deg=20))["steady_beam"]


def test_a_beam_that_dips_on_the_axis_is_measured_across_the_axis():
    result = run(
        GU | {"aperture_radius_m": 0.25, "flare_half_angle_deg": 40, "model": "spherical_mode"}, [4.2]
    )
    figures, cut = result.frequencies[0], result.patterns[0].cuts[0]
    bright = cut.theta_deg[cut.co_dbi > figures.directivity_dbi - 3.01]
    assert figures.peak.theta_deg > 1
    assert figures.directivity_dbi == pytest.approx(cut.co_dbi.max(), abs=1e-3)
    assert figures.beamwidth_deg.xz == pytest.approx(figures.beamwidth_deg.yz)
    assert figures.beamwidth_deg.xz == pytest.approx(2 * bright.max(), abs=1)


def test_an_open_guides_back_lobe_is_not_taken_for_cross_polarisation():
    result = run(CONICAL | {"aperture_radius_m": 0.0036, "flare_half_angle_deg": 0.1})
    figures, diagonal = result.frequencies[0], result.patterns[0].cuts[1]
    levels = diagonal.cross_dbi - figures.directivity_dbi
    assert figures.cross_polar_db == pytest.approx(levels[diagonal.theta_deg <= 90].max(), abs=0.1)
    assert levels[-1] > figures.cross_polar_db + 3


def test_a_sectoral_horns_phase_centres_part_and_the_flared_planes_nears_its_apex():
    flared = PYRAMIDAL | {"aperture_y_m": 0.12, "flare_half_angle_y_deg": 30, "flare_half_angle_x_deg": 0.1}
    result = run(flared, cone_half_angle_deg=22)
    centres = result.frequencies[0].plane_phase_centers_m
    assert centres.xz == pytest.approx(0, abs=1e-4)
    assert centres.yz == pytest.approx(result.dimensions["length_y_m"], rel=0.1)
    assert verdicts(result)["common_phase_center"] is False


def test_a_conical_horn_lists_the_circular_guides_cutoffs():
    modes = run(CONICAL | {"flare_half_angle_deg": 0.5, "tm11_share": 0.15}).frequencies[0].modes
    roots = {mode.name: mode.cutoff_ghz / CENTIMETRE_GHZ * 4 * math.pi for mode in modes}
    assert roots == pytest.approx(
        {"TE11": 1.841, "TM01": 2.405, "TE21": 3.054, "TE01": 3.832, "TM11": 3.832}, abs=1e-3
    )
    assert {mode.name: mode.power_share for mode in modes if mode.power_share} == {"TE11": 0.85, "TM11": 0.15}


def test_a_biconical_segment_horn_reports_mu_and_nu_and_shares_circular_power_between_two_modes():
    result = run(SEGMENT, polarization="rhcp")
    lowest, second = result.frequencies[0].modes[:2]
    assert (lowest.name, lowest.mu, lowest.power_share, lowest.propagates) == ("TE11", 3, 0.5, True)
    assert lowest.nu == pytest.approx(3.6726, abs=1e-4)
    assert (second.name, second.mu, second.power_share) == ("TE01", 0, 0.5)
    assert result.patterns[0].cuts[0].theta_deg[0] == -180
    assert parse_result(result.model_dump(mode="json")).frequencies == result.frequencies


def test_a_coax_segment_works_in_the_one_polarisation_that_propagates():
    result = run(COAX, cone_half_angle_deg=60)
    modes = {mode.name: mode for mode in result.frequencies[0].modes}
    assert not modes["TE01"].propagates
    assert modes["TE11"].beta_over_k == pytest.approx(math.sqrt(1 - (6 / 2.2 / 2 / math.pi) ** 2), abs=2e-3)
    assert verdicts(result)["circular_polarization"] is False
    for polarization in ("y", "rhcp"):
        with pytest.raises(DesignError, match=r"TE01 mode is below its cut-off, 37\.5.*\(TE11"):
            run(COAX, polarization=polarization)


@pytest.mark.parametrize(
    "more", [{}, {"flare_half_angle_deg": 10}, {"flare_half_angle_deg": 25, "model": "spherical_mode"}]
)
def test_a_horn_sized_by_its_taper_has_that_taper_and_can_be_posted_again(more):
    result = run(SIZED | more, cone_half_angle_deg=24)
    cut = result.patterns[0].cuts[0]
    assert np.interp(24, cut.theta_deg, cut.co_dbi) - cut.co_dbi.max() == pytest.approx(-15, abs=1e-3)
    assert result.dimensions["aperture_radius_m"] == result.feed.aperture_radius_m
    assert run(result.feed.model_dump(), cone_half_angle_deg=24).frequencies == result.frequencies


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (request(CONICAL, [4]), "/feed", "TE11 mode is below its cut-off, 4.38"),
        (request(CONICAL | {"tm11_share": 0.1}, [8]), "/feed", "TM11 mode is below its cut-off"),
        (request(GU, [0.4]), "/feed", "HE11 mode is below its cut-off"),
        (request(GUIDE, [8]), "/feed", "HE11 mode is below its cut-off"),
        (request(PYRAMIDAL, [6], polarization="y"), "/feed", "TE10 mode is below its cut-off, 7.49"),
        (request(SEGMENT, [5]), "/feed", "TE11 mode is below its cut-off"),
        (request(PYRAMIDAL | {"aperture_x_m": 20}), "/feed", "lengths are in metres"),
        (
            request(SIZED | {"flare_half_angle_deg": 30}, cone_half_angle_deg=10),
            "/feed/edge_taper_db",
            "Narrow",
        ),
        (request(SIZED | {"edge_taper_db": -2}, cone_half_angle_deg=80), "/feed/edge_taper_db", "as wide as"),
    ],
)
def test_a_feed_that_cannot_radiate_says_why(document, pointer, words):
    with pytest.raises(DesignError, match=words) as caught:
        solver.run(document)
    assert caught.value.pointer == pointer


@pytest.mark.parametrize(
    ("document", "codes"),
    [
        (request(CONICAL, [4.6]), ["near_cutoff", "small_feed"]),
        (request(GU | {"flare_half_angle_deg": 35}, [4]), ["wide_flare"]),
        (request(GU | {"flare_half_angle_deg": 25}, [14]), ["wide_flare"]),
        (request(GU | {"flare_half_angle_deg": 35, "model": "spherical_mode"}, [4]), []),
        (request(PYRAMIDAL | {"flare_half_angle_y_deg": 45}), ["wide_flare"]),
        (request(GUIDE), []),
        (request(GUIDE | {"slot_depth_m": 0.0012}), ["slot_depth"]),
        (request(GUIDE | {"slot_depth_m": 0.0076}), ["slot_depth"]),
        (request(SEGMENT | {"second_mode": {"name": "TE02", "amplitude": 0.2}}), ["second_mode_unused"]),
    ],
)
def test_a_model_beyond_its_range_is_warned_of(document, codes):
    assert [warning.code for warning in solver.run(document).warnings] == codes


@pytest.mark.parametrize(
    ("document", "pointer"),
    [
        (request(SEGMENT | {"length_m": None}), "/feed/length_m"),
        (request(SEGMENT | {"inner_cone_deg": 70}), "/feed/inner_cone_deg"),
        (request(SEGMENT | {"second_mode": {"name": "TM01", "amplitude": 1}}), "/feed/second_mode/name"),
        (request(SEGMENT | {"second_mode": {"name": "TE11", "amplitude": 1}}), "/feed/second_mode/name"),
        (request(SEGMENT | {"second_mode": {"name": "HE12", "amplitude": 1}}), "/feed/second_mode/name"),
        (request(COAX | {"inner_radius_m": 0.03}), "/feed/inner_radius_m"),
        (request({"type": "conical_horn", "flare_half_angle_deg": 5}), "/feed/aperture_radius_m"),
        (request({"type": "corrugated_horn", "aperture_radius_m": 0.1}), "/feed/flare_half_angle_deg"),
        (request(GU | {"edge_taper_db": -12}, cone_half_angle_deg=12), "/feed/edge_taper_db"),
        (request(SIZED), "/cone_half_angle_deg"),
        (request(GU, [12, 12]), "/frequencies_ghz"),
    ],
)
def test_a_malformed_feed_is_refused_at_the_field_at_fault(document, pointer):
    with pytest.raises(ValidationError) as caught:
        parse_request(document)
    assert [error.pointer for error in field_errors(caught.value, document)] == [pointer]
