"""Designed horns, posted again as feeds."""

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError, parse_request
from tests.solver.antennas import codes
from tests.solver.horns import feed_job, horn_design, meets


@pytest.mark.slow
def test_a_smooth_horn_serves_the_ku_band_uplink():
    request = horn_design([[14, 14.5]], 20, -15, -25, -25, style="smooth")
    result = solver.run(request)
    meets(request, result)
    assert [each.frequency_ghz for each in result.frequencies] == pytest.approx(np.linspace(14, 14.5, 21))
    assert (np.diff(result.feed.radius_m[2:]) >= 0).all()


def test_a_corrugated_horn_keeps_to_the_workshops_limits():
    limits = {"input_radius_m": 0.009525, "min_tooth_m": 0.0012, "min_slot_m": 0.0035, "max_length_m": 0.09}
    request, reported = horn_design([[11.7, 12.2]], 35, -12, -27, -32, limits=limits), []
    result = solver.run(request, lambda fraction, stage: reported.append(fraction))
    meets(request, result)
    radius, length = np.array(result.feed.radius_m), np.array(result.feed.length_m)
    assert radius[0] == 0.009525
    assert length.sum() <= 0.09
    assert length[3::2].min() >= 0.0035
    assert length[4::2].min() >= 0.0012
    assert ((radius[3::2] - radius[4::2]) / length[3::2]).max() <= 5.01
    assert reported == sorted(reported)


def test_what_cannot_be_met_gives_the_nearest_horn_and_says_so():
    request = horn_design([[14, 14.1]], 45, -10, -50, -55, style="smooth", limits={"max_length_m": 0.062})
    result = solver.run(request)
    (again,) = feed_job(result.feed.model_dump(), [14]).frequencies
    assert (result.feasible, codes(result)) == (False, {"infeasible"})
    assert "-55 dB was asked for" in " ".join(each.message for each in result.warnings)
    assert result.frequencies[0].cross_polar_db == pytest.approx(again.cross_polar_db, abs=0.3)


@pytest.mark.parametrize(
    ("limits", "words"), [({"input_radius_m": 0.006}, "cut off"), ({"max_length_m": 0.02}, "at least 0.0")]
)
def test_limits_that_leave_no_horn_are_named(limits, words):
    with pytest.raises(DesignError, match=words) as refusal:
        solver.run(horn_design([[14, 14.5]], 20, -15, -25, -25, limits=limits))
    assert refusal.value.pointer == f"/limits/{next(iter(limits))}"


@pytest.mark.parametrize(
    ("bands", "limits", "words"),
    [
        ([[4, 4.2], [11, 12]], {}, "TE11 alone"),
        ([[10, 12], [11, 13]], {}, "overlap"),
        ([[12, 11]], {}, "lowest, highest"),
        ([[11, 12]], {"min_tooth_m": 1.0}, "in metres"),
    ],
)
def test_requirements_that_make_no_sense_are_refused_at_once(bands, limits, words):
    with pytest.raises(ValidationError, match=words):
        parse_request(horn_design(bands, 20, -15, -25, -25, limits=limits))
