"""Designs from requirements, cut short. benchmarks/design.py runs the examples in full."""

import json
import math

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.jobs.design.correction import Correction
from solver.numerics.minimax import Score
from solver.schema import DesignError, parse_request, parse_result
from solver.schema.design_result import FAMILIES
from solver.schema.problems import field_errors
from solver.units import wavelength_of


def design(requirements=None, **fields):
    wanted = {"frequencies_ghz": [12], "min_gain_dbi": 44} | (requirements or {})
    return {"kind": "design", "requirements": wanted, "max_evaluations": 40, **fields}


def assert_buildable(result):
    """From the profiles and rays as they are served, and not from the search's own measures."""
    geometry, optics, feed = result.geometry, result.antenna.optics, result.antenna.feed
    mouth = geometry.feed.aperture_m[2]
    for ray in (each for each in geometry.rays if each.x_m[2] > optics.subreflector_diameter_m / 2):
        if ray.z_m[2] < mouth:
            assert np.interp(mouth, ray.z_m[2:0:-1], ray.x_m[2:0:-1]) > optics.feed_diameter_m / 2
    assert optics.feed_diameter_m > 2 * feed.aperture_radius_m
    assert geometry.dimensions["shadow_diameter_m"] == pytest.approx(optics.subreflector_diameter_m)
    assert 0 < mouth < geometry.subreflector.z_m.min() - 2 * feed.aperture_radius_m
    assert feed.aperture_radius_m / math.tan(math.radians(feed.flare_half_angle_deg)) <= optics.diameter_m / 5
    assert np.ptp(geometry.main.z_m) <= optics.diameter_m / 4


def test_a_ku_band_design_meets_its_gain_and_s580_when_posted_again(example):
    request = example("ku-design") | {"max_evaluations": 75}
    result = solver.run(request)
    antenna = json.loads(result.antenna.model_dump_json())
    again = solver.run({"kind": "pattern", "antenna": antenna, "masks": request["requirements"]["masks"]})
    assert result.feasible
    assert again.frequencies == result.frequencies
    assert again.frequencies[0].gain_dbi >= 53
    assert again.frequencies[0].masks[0].passed
    perfect = wavelength_of(14.25e9) / math.pi * 10 ** (53 / 20)
    assert perfect < result.objective == result.antenna.optics.diameter_m < perfect / math.sqrt(0.8)
    assert_buildable(result)
    assert parse_result(json.loads(result.model_dump_json())).antenna == result.antenna


def test_dijks_figure_of_merit_needs_less_than_the_27_5_m_that_he_recommends(example):
    request = example("dijk-design") | {"max_evaluations": 21}
    result = solver.run(request)
    station = request["requirements"]["station"]
    elevations = [station.pop("elevation_deg")]
    again = solver.run(
        {"kind": "station", "antenna": result.antenna, "elevations_deg": elevations, **station}
    )
    assert again.frequencies == result.station
    assert again.frequencies[0].elevations[0].g_over_t_dbk >= 40.7
    assert result.antenna.optics.diameter_m < 27.5
    assert (result.antenna.struts.count, result.antenna.surface_rms_mm) == (4, 2)
    assert_buildable(result)


def test_the_ripple_of_the_direct_field_does_not_hold_a_design_at_its_first_guess():
    # At the first guess, 12% over a perfect aperture, the ripple's slope cancels that of the diameter.
    result = solver.run(design({"frequencies_ghz": [8], "min_gain_dbi": 50}, max_evaluations=45))
    perfect = wavelength_of(8e9) / math.pi * 10 ** (50 / 20)
    assert 50 <= result.frequencies[0].gain_dbi < 50.1
    assert result.objective < 1.08 * perfect


def test_a_design_is_the_same_on_any_number_of_cores():
    request = design({"masks": [{"name": "itu-r-s.465", "to_deg": 20}]}, max_evaluations=45)
    alone, shared = (solver.run(request, threads=count).model_dump_json() for count in (1, 3))
    assert alone == shared


def test_a_gregorian_keeps_to_the_limits_that_it_is_given():
    limits = {"max_depth_m": 0.27, "max_horn_length_m": 0.24}
    result = solver.run(design(configuration="gregorian", limits=limits, max_evaluations=54))
    assert result.feasible
    assert result.geometry.subreflector.z_m[0] > result.geometry.subreflector.z_m[-1]
    assert np.ptp(result.geometry.main.z_m) <= 0.27
    rim = result.geometry.subreflector
    for ray in result.geometry.rays:
        assert np.interp(rim.x_m[-1], ray.x_m[1:3], ray.z_m[1:3]) < rim.z_m[-1] - wavelength_of(12e9)
    assert result.geometry.dimensions["horn_length_m"] <= 0.24
    assert_buildable(result)


def test_a_mask_that_cannot_be_met_does_not_excuse_the_gain():
    mask = {"segments": [{"from_deg": 20, "to_deg": 40, "level_db": -45}]}
    result = solver.run(design({"masks": [mask]}, max_evaluations=800))
    assert [each.figure for each in result.obstacles] == ["masks.0.headroom_db"]
    assert result.frequencies[0].gain_dbi >= 44


def test_a_dish_too_small_for_the_gain_is_the_nearest_miss():
    result = solver.run(design(limits={"max_diameter_m": 1}, max_evaluations=21))
    assert not result.feasible
    assert result.antenna.optics.diameter_m == pytest.approx(1)
    assert "nearest miss: gain_dbi at 12 GHz is 4" in result.warnings[0].message
    [obstacle] = result.obstacles
    enough = 10 ** ((44 - result.frequencies[0].gain_dbi) / 20)
    assert obstacle.remedy == f"A dish of about {enough:.3g} m would give it: raise limits.max_diameter_m."


def test_a_given_dish_is_made_better_than_its_first_guess_and_says_that_it_is_ideal():
    result = solver.run(design({"min_gain_dbi": None, "diameter_m": 1.5}, max_evaluations=30))
    perfect = 20 * math.log10(math.pi * 1.5 / wavelength_of(12e9))
    assert (result.objective_figure, result.antenna.optics.diameter_m) == ("gain_dbi", 1.5)
    assert result.objective == pytest.approx(result.frequencies[0].gain_dbi)
    assert perfect - 0.8 < result.objective < perfect
    assert result.objective > result.history[0].objective
    assert (
        "whatever holds the subreflector"
        in {each.code: each.message for each in result.warnings}["ideal_design"]
    )


@pytest.mark.slow
def test_a_link_gets_the_margin_asked_for_and_little_more():
    station = {
        "elevation_deg": 30,
        "receiver": {"stages": [{"noise_temperature_k": 70}]},
        "site": {"latitude_deg": 48, "longitude_deg": 11},
        "satellite": {"longitude_deg": 19.2},
        "link": {"downlink": {"satellite_eirp_dbw": 45, "bandwidth_mhz": 36, "required_cn_db": 7}},
    }
    result = solver.run(design({"min_gain_dbi": None, "min_link_margin_db": 3, "station": station}))
    assert result.feasible
    assert 3 <= result.link.downlink.rain.margin_db < 3.3


def test_any_answers_with_the_smallest_of_the_families_that_pass():
    result = solver.run(
        design({"frequencies_ghz": [], "bands_ghz": [[12, 12.2]]}, configuration="any", max_evaluations=4)
    )
    first, *others = result.alternatives
    assert {each.configuration for each in result.alternatives} == {*FAMILIES}
    assert (first.configuration, first.diameter_m) == (result.configuration, result.objective)
    assert first.feasible == result.feasible
    assert all(each.diameter_m >= first.diameter_m for each in others if each.feasible)


def test_a_design_does_not_escape_its_mask_by_being_too_small_for_it():
    result = solver.run(design({"min_gain_dbi": 35, "masks": [{"name": "itu-r-s.580"}]}, max_evaluations=2))
    assert result.antenna.wavelengths(12) >= 50
    with pytest.raises(DesignError, match=r"10\.7 to 11\.7") as refusal:
        solver.run(design({"frequencies_ghz": [4], "masks": [{"name": "fcc-25.209-gateway"}]}))
    assert refusal.value.pointer == "/requirements/masks/0"


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        (design({"min_gain_dbi": None}), "/requirements/min_gain_dbi", "or min_g_over_t_dbk"),
        (design({"min_gain_dbi": [44, 45]}), "/requirements/min_gain_dbi", "each of 1"),
        (design({"min_gain_dbi": "high"}), "/requirements/min_gain_dbi", "must be a number"),
        (design({"min_g_over_t_dbk": 20}), "/requirements/station", "needs a station"),
        (design({"frequencies_ghz": [4, 14]}), "/requirements/frequencies_ghz", "one corrugated horn"),
        (design({"min_gain_dbi": 99}), "/requirements", "m across"),
        (design(limits={"max_diameter_m": 0.3}), "/limits/max_diameter_m", "20 wavelengths"),
        (design({"bands_ghz": [[11, 12]]}), "/requirements/frequencies_ghz", "either"),
        (
            design({"frequencies_ghz": [], "bands_ghz": [[11, 13], [12, 14]]}),
            "/requirements/bands_ghz",
            "meet",
        ),
        (design({"max_vswr": 1.3}), "/requirements/max_vswr", "as_built"),
        (design({"frequencies_ghz": [6, 13]}, detail="as_built"), "/requirements/frequencies_ghz", "TE11"),
        (design({"min_link_margin_db": 3}), "/requirements/station", "with a link"),
        (design({"diameter_m": 0.2}), "/requirements/diameter_m", "20 wavelengths"),
        (
            design({"struts": {"count": 4}}, configuration="offset_gregorian"),
            "/requirements/struts",
            "no struts",
        ),
        (design(model={"blockage": "none"}), "/model/blockage", "shadows"),
    ],
)
def test_a_slip_is_refused_where_it_was_made(request_, pointer, words):
    with pytest.raises(ValidationError) as refusal:
        parse_request(request_)
    [error] = field_errors(refusal.value, request_)
    assert error.pointer == pointer
    assert words in error.detail


def test_a_lobe_under_the_struts_field_adds_to_it_as_an_amplitude():
    def score(gain_margin, *amplitudes):
        margins = np.append(gain_margin, -20 * np.log10(amplitudes))
        return Score(np.ones(1), margins, np.zeros(margins.size, dtype=bool))

    correction = Correction.between(score(0.5, 0.01), score(0.2, 0.81), np.array([False, True]))
    assert correction.applied(score(0.4, 0.04)).margins == pytest.approx(score(0.1, 0.84).margins, abs=1e-3)
