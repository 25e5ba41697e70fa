"""The lobe that sets a verdict's headroom, and the part of the antenna that radiates it."""

import numpy as np
import pytest

from service.views import cuts, verdicts
from service.views.solved_job import SolvedJob
from tests.solver.antennas import changed, classical, figures, klooster_offset, paraboloid, solved
from tests.solver.masks.test_verdict import Formula, from_db, hump, judged, level

STRUTS = {"count": 2, "width_m": 0.012, "foot_radius_m": 0.14, "first_phi_deg": 22}


def humps(*each):
    return lambda p: np.max([np.full(p.shape, -30.0), *(hump(p, *one) for one in each)], axis=0)


def allowing(**allowance):
    return level(10, 170, allowances=[{"excess_db": 6, "share": 0.05, "from_deg": 50} | allowance])


def small_cassegrain(**rest):
    return changed(classical(**rest), diameter_m=0.3, focal_length_m=0.12, subreflector_diameter_m=0.07)


def lobe_between(antenna, start, stop, **more):
    return figures(antenna, masks=[level(start, stop, **more)]).masks[0].deciding_lobe


@pytest.mark.parametrize(
    ("others", "theta", "excess", "rule", "headroom"),
    [
        ([(30, 3, 1)], 30, 1, "envelope", -1),
        ([(80, 3, 8)], 80, 8, "allowed_excess", -2),
        # 5% of 120 degrees is 6. The two are that wide at h dB, where 2 sqrt(1 - h/5) + 8 sqrt(1 - h/3) = 6.
        ([(80, 8, 3)], 80, 3, "allowed_share", -2.065),
    ],
)
def test_a_lobe_that_an_allowance_forgives_does_not_decide(others, theta, excess, rule, headroom):
    verdict, _ = judged(from_db(humps((150, 2, 5), *others)), allowing())
    lobe = verdict.deciding_lobe
    assert verdict.headroom_db == pytest.approx(headroom, abs=0.02)
    assert (lobe.theta_deg, lobe.excess_db, lobe.gain_dbi) == pytest.approx((theta, excess, excess), abs=0.03)
    assert (lobe.rule, lobe.allowance) == (rule, None if rule == "envelope" else 0)


def test_where_peaks_are_counted_the_first_too_many_decides():
    heights = [1, 5, 1.5, 4, 1, 1, 3, 1, 2, 1, 1, 1]
    field = from_db(humps(*((55 + 9 * n, 3, height) for n, height in enumerate(heights))))
    verdict, _ = judged(field, allowing(counts="peaks", share=0.2))
    lobe = verdict.deciding_lobe
    assert (lobe.theta_deg, lobe.excess_db, verdict.headroom_db) == pytest.approx((109, 3, -3), abs=0.03)
    assert "20% of the peaks from 50° to 170° may be above it, and 100% are" in lobe.description


def test_a_fan_in_one_half_plane_decides_beside_a_higher_back_lobe():
    def amplitude(p, azimuth):
        fan = hump(p, 80, 30, 3) - 10 * (1 - np.cos(np.radians(azimuth - 220)))
        return 10 ** (np.maximum(fan, humps((170, 2, 5))(p)) / 20)

    verdict, _ = judged(Formula(amplitude), allowing(), d=20)
    lobe = verdict.deciding_lobe
    assert verdict.worst_theta_deg == pytest.approx(170, abs=0.1)
    assert (lobe.theta_deg, lobe.phi_deg, lobe.excess_db) == pytest.approx((80, 220, 3), abs=0.1)


def test_a_struts_ridge_is_laid_to_the_supports_and_is_gone_without_them():
    request = {"antenna": small_cassegrain(struts=STRUTS), "masks": [level(12, 20, phi_deg=112)], "model": {}}
    result = solved(request["antenna"], masks=request["masks"])
    lobe = result.frequencies[0].masks[0].deciding_lobe
    there = [[lobe.theta_deg, lobe.phi_deg]]
    held, bare = (
        solved(each, directions=there).patterns[0].directions.co_dbi[0]
        for each in (request["antenna"], small_cassegrain())
    )
    assert lobe.part == "supports"
    assert (lobe.gain_dbi, lobe.other_parts_gain_dbi) == pytest.approx((held, bare), abs=0.02)
    job = SolvedJob(request, result.model_dump(mode="json"))
    assert lobe.description in next(verdicts.tables(job.verdicts)).caption
    plot = cuts.mask(job, 0)
    assert lobe.description in plot.caption
    assert (plot.series[-1].x[0], plot.series[-1].y[0]) == pytest.approx((lobe.theta_deg, held), abs=0.02)


def test_spillover_is_the_feeds_and_what_is_left_in_the_dishs_shadow_is_the_rims():
    masks = [level(*each) for each in ((2, 5), (70, 100), (140, 170), (175, 180))]
    lobes = [each.deciding_lobe for each in figures(paraboloid(exponent=0.5), masks=masks).masks]
    assert [each.part for each in lobes] == ["main", "feed", "main", "main"]
    assert lobes[-1].part_gain_dbi == pytest.approx(lobes[-1].gain_dbi, abs=0.01)
    assert lobe_between(klooster_offset(45, 45), 125, 145).part == "main"


def test_what_passes_the_main_rim_of_a_cassegrain_is_the_subreflectors():
    assert lobe_between(classical(), 95, 125).part == "subreflector"


def test_a_rough_dishs_floor_is_its_scatter_but_not_in_the_cross_polar_field():
    rough = paraboloid(surface_rms_mm=0.6, surface_correlation_m=0.02)
    assert lobe_between(rough, 10, 15).part == "surface_scatter"
    assert lobe_between(rough, 10, 15, component="cross").part != "surface_scatter"
