"""What a pattern job returns, and how it refuses."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError
from tests.solver.antennas import (
    GU_HORN,
    changed,
    classical,
    codes,
    complex_field,
    cos_power,
    difference_db,
    figures,
    grasp_offset,
    gu,
    offset_cassegrain,
    offset_gregorian,
    paraboloid,
    shaped_25m,
    solved,
    synthesized,
)


@pytest.mark.parametrize("antenna", [classical(), grasp_offset()])
def test_cuts_grid_and_directions_sample_one_field(antenna):
    cuts = {"phi_deg": [0, 90, 225], "theta_deg": {"start": -180, "stop": 180, "step": 1}}
    directions = [[theta, phi] for phi in (0, 90, 225) for theta in range(-180, 181)]
    pattern = solved(
        antenna, cuts=cuts, grid={"half_width_deg": 40, "points": 81}, directions=directions
    ).patterns[0]
    in_cuts = np.stack([complex_field(cut) for cut in pattern.cuts], axis=1)
    grid = complex_field(pattern.grid)
    assert difference_db(complex_field(pattern.directions).reshape(in_cuts.shape), in_cuts) < -85
    assert difference_db(grid[:, 40, :], in_cuts[:, 0, 140:221]) < -85
    assert difference_db(grid[:, :, 40], in_cuts[:, 1, 140:221]) < -85


def test_figures_do_not_depend_on_the_cuts_asked_for():
    coarse = figures(classical(), cuts={"phi_deg": [10], "theta_deg": {"start": 30, "stop": 90, "step": 20}})
    assert coarse == figures(classical(), cuts={})


def test_figures_agree_with_a_finely_sampled_pattern():
    result = solved(classical(), cuts={"phi_deg": [0, 45, 90], "theta_deg": {"step": 0.002}})
    found, (_, diagonal, h_plane) = result.frequencies[0], result.patterns[0].cuts
    level = h_plane.co_dbi - found.gain_dbi
    assert found.beamwidth_deg.yz == pytest.approx(
        2 * np.interp(3.0103, -level[:400], h_plane.theta_deg[:400]), rel=1e-4
    )
    assert found.first_sidelobe_db.yz == pytest.approx(level[750:1250].max(), abs=0.005)
    assert found.cross_polar_db == pytest.approx(diagonal.cross_dbi.max() - found.gain_dbi, abs=0.005)
    inside = diagonal.co_dbi > found.gain_dbi - 1
    assert found.cross_polar_discrimination_db == pytest.approx(
        (diagonal.co_dbi - diagonal.cross_dbi)[inside].min(), abs=0.15
    )


def test_default_cuts_go_all_the_way_round_and_show_every_lobe():
    for antenna, start in ((classical(), 0), (grasp_offset(), -180)):
        cuts = solver.run({"kind": "pattern", "antenna": antenna}).patterns[0].cuts
        assert [cut.phi_deg for cut in cuts] == [0, 45, 90]
        assert (cuts[0].theta_deg[0], cuts[0].theta_deg[-1]) == (start, 180)
        assert np.diff(cuts[0].theta_deg).max() < math.degrees(1 / 60) / 4


@pytest.mark.parametrize("antenna", [paraboloid(), classical()])
def test_the_four_polarisations_are_one_antenna_turned_or_mixed(antenna):
    cuts = {"phi_deg": [20, 110], "theta_deg": {"stop": 180, "step": 0.5}}
    x, y, right, left = (
        [complex_field(cut) for cut in solved(antenna | {"polarization": each}, cuts=cuts).patterns[0].cuts]
        for each in ("x", "y", "rhcp", "lhcp")
    )
    assert difference_db(y[1][0], x[0][0]) < -90
    # A right-hand wave is x - jy, with exp(+j omega t); `y` lists its components as (y, x).
    mixed = (x[0] - 1j * y[0][::-1]) / math.sqrt(2)
    assert (
        difference_db(right[0], np.array([mixed[0] + 1j * mixed[1], mixed[0] - 1j * mixed[1]]) / math.sqrt(2))
        < -90
    )
    assert difference_db(np.abs(left[0]), np.abs(right[1])) < -90


LOSSES = {
    "struts": {"count": 3, "width_m": 0.01, "foot_radius_m": 0.25},
    "surface_rms_mm": 0.2,
    "hole_diameter_m": 0.03,
}


def test_the_total_efficiency_is_the_gain_over_that_of_the_uniform_aperture():
    found = figures(classical(**LOSSES))
    assert found.gain_dbi == pytest.approx(10 * math.log10(found.efficiency.total * (60 * math.pi) ** 2))


def named_efficiency(found):
    return math.prod(found.efficiency.model_dump(exclude={"total", "other"}).values())


@pytest.mark.parametrize(
    "antenna",
    [
        changed(paraboloid(**LOSSES), feed_diameter_m=0.06),
        paraboloid(feed_offset_m=[0.005, 0, 0.004]),
        grasp_offset(),
    ],
)
def test_the_named_factors_are_all_of_a_single_reflectors_efficiency(antenna):
    """Its feed faces away from the beam, so that `other` has nothing to stand for."""
    found = figures(antenna)
    assert named_efficiency(found) == pytest.approx(found.efficiency.total, rel=2e-4)
    assert found.efficiency.other == pytest.approx(1, abs=2e-4)


@pytest.mark.parametrize(
    "antenna", [classical(**LOSSES), classical("gregorian"), shaped_25m(), offset_gregorian()]
)
def test_the_named_factors_leave_out_only_what_feed_and_subreflector_send_into_the_beam(antenna):
    result = solved(antenna, directions=[[0, 0]])
    found, feed, exponent = result.frequencies[0], result.geometry.feed, antenna["feed"]["exponent"]
    delay = 2 * math.pi * found.frequency_ghz / 0.299792458 * feed.position_m[2]
    from_feed = math.sqrt(2 * (exponent + 1) * feed.axis[2] ** exponent) * np.exp(1j * delay)
    cut = result.patterns[1].cuts[0]
    from_subreflector = complex_field(cut)[0, np.abs(cut.theta_deg).argmin()]
    whole = complex_field(result.patterns[0].directions)[0, 0] / math.sqrt(found.efficiency.surface)
    other = abs(whole / (whole - from_feed - from_subreflector)) ** 2
    assert named_efficiency(found) * other == pytest.approx(found.efficiency.total, rel=2e-4)
    assert found.efficiency.other == pytest.approx(other, abs=2e-4)


def test_the_subreflectors_pattern_is_the_equivalent_feed_of_geometrical_optics():
    antenna = changed(classical(), diameter_m=3, focal_length_m=1.2, subreflector_diameter_m=0.6)
    scattered = solved(antenna).patterns[1]
    magnification = 2.78599 / 0.78599
    cut = scattered.cuts[0]
    lit = (cut.theta_deg > 135) & (cut.theta_deg < 170)
    outgoing = np.radians(180 - cut.theta_deg[lit])
    incoming = 2 * np.arctan(np.tan(outgoing / 2) / magnification)
    expected = 10 * np.log10(90 * np.cos(incoming) ** 44 * (np.sin(incoming) / np.sin(outgoing)) ** 2)
    assert scattered.source == "subreflector"
    assert np.abs(cut.co_dbi[lit] - expected).mean() < 0.3


def test_a_results_antenna_can_be_posted_again():
    first = solved(gu(field="near"), "po_ptd")
    again = solved(json.loads(first.model_dump_json())["antenna"], "po_ptd")
    assert again.frequencies == first.frequencies


def test_one_thread_gives_the_answer_of_many():
    request = {"kind": "pattern", "antenna": offset_cassegrain()}
    one, many = (solver.run(request, threads=count).patterns[0].cuts[1] for count in (1, 3))
    assert difference_db(complex_field(one), complex_field(many)) < -100


def test_progress_rises_to_one_and_an_exception_from_it_stops_the_solve():
    seen = []
    request = {"kind": "pattern", "antenna": classical(), "frequencies_ghz": [28, 30]}
    solver.run(request, lambda fraction, stage: seen.append((fraction, stage)))
    fractions = [fraction for fraction, _ in seen]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    assert {"synthesis", "currents at 28 GHz", "pattern at 30 GHz"} <= {stage for _, stage in seen}

    def cancel(fraction, stage):
        if fraction > 0.3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solver.run(request, cancel)


@pytest.mark.parametrize(
    ("antenna", "code"),
    [
        (changed(classical(), subreflector_diameter_m=0.04), "small_subreflector"),
        (paraboloid(design_frequency_ghz=3), "small_reflector"),
        (classical(feed=cos_power(8)), "edge_taper"),
        (classical(feed=cos_power(140)), "edge_taper"),
        (paraboloid(surface_rms_mm=1), "rough_surface"),
        (paraboloid(feed_offset_m=[0, 0, 0.04]), "weak_beam"),
        (paraboloid(struts={"count": 3, "width_m": 0.005, "foot_radius_m": 0.2}), "strut_attachment"),
    ],
)
def test_a_designer_is_warned(antenna, code):
    assert code in codes(solved(antenna))


def test_a_sound_design_has_no_warning_and_an_unreachable_accuracy_has_one():
    assert not solved(classical()).warnings
    assert codes(solved(classical(), accuracy_db=-140)) == {"accuracy_not_reached"}


@pytest.mark.parametrize(
    ("antenna", "cause", "pointer"),
    [
        (
            changed(classical(), feed_half_angle_deg=70),
            "must be less than 64",
            "/antenna/optics/feed_half_angle_deg",
        ),
        (
            changed(shaped_25m("gregorian"), subreflector_diameter_m=20, feed_behind_rim_m=40),
            "feed_behind_rim_m|behind the main",
            "/antenna/optics",
        ),
        (
            changed(offset_gregorian(), interfocal_distance_m=3),
            "wider than",
            "/antenna/optics/interfocal_distance_m",
        ),
        (shaped_25m(feed=cos_power(900)), "no power to shape", "/antenna/optics/feed_half_angle_deg"),
        (classical(feed=GU_HORN), "shorter feed", "/antenna/optics"),
        (
            classical(feed={"type": "gaussian", "taper_db": -0.1, "taper_angle_deg": 60}),
            "as wide as",
            "/antenna/feed",
        ),
        (classical(feed_offset_m=[0, 0, 0.2]), "level with the subreflector", "/antenna/feed_offset_m"),
        (
            classical(struts={"count": 3, "width_m": 0.005, "foot_radius_m": 0.4}),
            "the rim",
            "/antenna/struts/foot_radius_m",
        ),
        (changed(grasp_offset(), focal_length_m=0.06), "more a tube", "/antenna/optics/focal_length_m"),
        (changed(grasp_offset(), feed_tilt_deg=120), "points past", "/antenna/optics/feed_tilt_deg"),
        (
            changed(offset_cassegrain(), interfocal_distance_m=1.3),
            "behind the main|wider than",
            "/antenna/optics/interfocal_distance_m",
        ),
    ],
)
def test_an_impossible_antenna_is_refused_with_its_cause(antenna, cause, pointer):
    with pytest.raises(DesignError, match=cause) as refusal:
        synthesized(antenna)
    assert refusal.value.pointer == pointer


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_shipped_examples_are_gus_antennas(number):
    request = json.loads((Path(__file__).parents[3] / f"examples/gu-example-{number}.json").read_text())
    gain = solver.run(request).frequencies[0].gain_dbi
    assert gain == pytest.approx([57.05, 61.07, 56.99, 61.10][number - 1] + 0.075, abs=0.075)


def test_a_surface_too_rough_for_a_beam_is_refused():
    with pytest.raises(ValidationError, match="sixth of a wavelength"):
        solved(paraboloid(surface_rms_mm=1), frequencies_ghz=[30, 60])


def test_the_schema_loads_no_physics():
    code = "import sys, solver.schema; sys.exit(bool({'scipy', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).returncode == 0
