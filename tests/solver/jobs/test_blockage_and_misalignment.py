"""Struts, holes, the feed's own shadow, and a feed out of place."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from tests.solver.antennas import (
    changed,
    classical,
    codes,
    cos_power,
    dijk_classical,
    figures,
    gu,
    paraboloid,
    solved,
    synthesized,
)

DIJK_STRUTS = {"count": 4, "width_m": 0.0057 * 3.33, "foot_radius_m": 3.33 / 3}


def test_dijks_struts_shadow_their_share_of_the_aperture():
    antenna = dijk_classical(0.33, 33.3, -10) | {"struts": DIJK_STRUTS}
    assert synthesized(antenna).geometry.dimensions["strut_shadow_fraction"] == pytest.approx(
        0.0342, abs=1e-4
    )


def test_with_uniform_light_dijks_struts_and_subreflector_leave_91_percent():
    antenna = changed(dijk_classical(0.33, 33.3, -10), feed_half_angle_deg=10)
    efficiency = figures(antenna | {"struts": DIJK_STRUTS, "feed": cos_power(0)}).efficiency
    assert efficiency.blockage * efficiency.struts == pytest.approx((1 - 0.01 - 0.0342) ** 2, abs=0.004)


def test_struts_that_reach_the_rim_cast_strips_and_scatter_across_themselves():
    struts = {"count": 2, "width_m": 0.02, "foot_radius_m": 0.3, "first_phi_deg": 30}
    cuts = {"phi_deg": [30, 120], "theta_deg": {"start": 6, "stop": 12, "step": 0.05}}
    bare, held = (solved(classical(struts=each), cuts=cuts) for each in (None, struts))
    along, across = (
        10 * np.log10(np.mean(10 ** (after.co_dbi / 10)) / np.mean(10 ** (before.co_dbi / 10)))
        for before, after in zip(bare.patterns[0].cuts, held.patterns[0].cuts, strict=True)
    )
    strips = 2 * 0.02 * (0.3 - 0.05) / (math.pi * 0.3**2)
    assert held.geometry.dimensions["strut_shadow_fraction"] == pytest.approx(strips, rel=0.003)
    assert across > 8
    assert abs(along) < 3
    loss_db = held.frequencies[0].gain_dbi - bare.frequencies[0].gain_dbi
    assert loss_db == pytest.approx(10 * math.log10(held.frequencies[0].efficiency.struts), abs=0.01)


def silver_field(start, stop):
    """Of the reference paraboloid's cos^2 feed, between two radii."""
    return quad(lambda t: math.cos(t) * math.tan(t / 2), *(2 * math.atan(r / 0.462) for r in (start, stop)))[
        0
    ]


@pytest.mark.parametrize(
    "antenna", [paraboloid(hole_diameter_m=0.12), changed(paraboloid(), feed_diameter_m=0.12)]
)
def test_a_hole_or_the_feeds_shadow_takes_its_part_of_silvers_integral(antenna):
    found, expected = figures(antenna), (silver_field(0.06, 0.3) / silver_field(0, 0.3)) ** 2
    assert found.efficiency.blockage == pytest.approx(expected, rel=1e-5)
    assert found.gain_dbi == pytest.approx(44.692 + 10 * math.log10(expected), abs=0.002)


def test_a_hole_lets_the_feed_shine_backwards_and_a_shadow_does_not():
    behind = {"directions": [[180, 0]]}
    whole, holed, shadowed = (
        solved(each, **behind).patterns[0].directions.co_dbi[0]
        for each in (
            paraboloid(),
            paraboloid(hole_diameter_m=0.12),
            changed(paraboloid(), feed_diameter_m=0.12),
        )
    )
    assert shadowed == pytest.approx(whole, abs=0.001)
    assert abs(holed - whole) > 1


def test_a_horn_that_hides_more_than_the_subreflector_is_warned_of_and_counted_when_its_size_is_given():
    antenna = gu(sub=9, flat=(10, 94))
    unsized, sized = solved(antenna), solved(changed(antenna, feed_diameter_m=0.4064))
    assert "feed_shadow" in codes(unsized) & codes(sized)
    assert sized.geometry.dimensions["shadow_diameter_m"] > 2 * 9 * 0.0254
    loss = unsized.frequencies[0].gain_dbi - sized.frequencies[0].gain_dbi
    message = next(warning.message for warning in unsized.warnings if warning.code == "feed_shadow")
    assert float(message.split("about ")[1].split()[0]) == pytest.approx(loss, rel=0.1)


def test_a_feed_moved_sideways_scans_the_beam_the_other_way_by_the_beam_deviation_factor():
    """Ruze (1965): the factor is the mean of 1/(1 + (r/2f)^2), weighted by the field times r^3."""

    def weight(r):
        return math.cos(2 * math.atan(r / 0.462)) / (1 + (r / 0.462) ** 2) * r**3

    factor = quad(lambda r: weight(r) / (1 + (r / 0.462) ** 2), 0, 0.3)[0] / quad(weight, 0, 0.3)[0]
    peak = figures(paraboloid(feed_offset_m=[0.003, 0.004, 0])).peak
    assert peak.theta_deg == pytest.approx(math.degrees(factor * 0.005 / 0.231), rel=0.005)
    assert peak.phi_deg == pytest.approx(180 + math.degrees(math.atan2(4, 3)), abs=0.3)


def test_a_beam_scanned_by_many_widths_is_found():
    result = solved(
        changed(paraboloid(8, feed_offset_m=[0.06, 0, 0]), focal_length_m=0.48),
        cuts={"phi_deg": [0], "theta_deg": {"start": -12, "stop": 0, "step": 0.005}},
    )
    cut, found = result.patterns[0].cuts[0], result.frequencies[0]
    assert found.gain_dbi == pytest.approx(cut.co_dbi.max(), abs=0.001)
    assert -found.peak.theta_deg == pytest.approx(cut.theta_deg[cut.co_dbi.argmax()], abs=0.01)


def test_defocus_costs_what_its_phase_error_predicts():
    def field(part):
        return quad(
            lambda t: math.cos(t) * math.tan(t / 2) * part(2 * math.pi * 0.4 * math.cos(t)),
            0,
            2 * math.atan(0.3 / 0.462),
        )[0]

    expected = (field(math.cos) ** 2 + field(math.sin) ** 2) / silver_field(0, 0.3) ** 2
    result = solved(paraboloid(feed_offset_m=[0, 0, 0.004]))
    assert result.frequencies[0].efficiency.phase == pytest.approx(expected, abs=0.005)
    assert result.patterns[0].symmetric


@pytest.mark.parametrize("foot", [0.2, 0.29])
def test_in_a_dish_that_rises_above_its_feed_struts_stop_only_the_rays_that_meet_them(foot):
    """Rays from the focus, cast one by one at three struts 6 mm wide."""
    focus, body, width = 0.12, 0.02, 0.006
    radius = np.linspace(body, 0.3, 20_001)
    rise, climb = radius**2 / (4 * focus) - focus, foot**2 / (4 * focus) - focus
    along = body * rise / (climb * radius - rise * (foot - body))
    met = np.where((along >= 0) & (along <= 1), body + along * (foot - body), np.inf)
    nearest = np.minimum(met, np.where(radius < foot, radius, np.inf))
    expected = np.trapezoid(6 * np.arcsin(width / 2 / nearest) * radius, radius) / (math.pi * 0.3**2)
    struts = {"count": 3, "width_m": width, "foot_radius_m": foot}
    antenna = changed(paraboloid(struts=struts), focal_length_m=focus, feed_diameter_m=2 * body)
    found = synthesized(antenna).geometry.dimensions["strut_shadow_fraction"]
    assert found == pytest.approx(expected, rel=0.01)


def test_a_hole_in_the_feeds_shadow_is_counted_once_by_the_general_engine():
    antenna = changed(paraboloid(hole_diameter_m=0.03), feed_diameter_m=0.06, offset_m=1e-6)
    expected = (silver_field(0.03, 0.3) / silver_field(0, 0.3)) ** 2
    assert figures(antenna).efficiency.blockage == pytest.approx(expected, abs=0.003)


def test_a_rough_dish_is_as_opaque_as_a_smooth_one():
    cuts = {"phi_deg": [0], "theta_deg": {"start": 115, "stop": 150, "step": 0.05}}
    smooth, rough = (
        solved(gu(field="near") | {"surface_rms_mm": rms}, cuts=cuts).patterns[0].cuts[0] for rms in (0, 1.4)
    )
    for part in (slice(300), slice(300, None)):
        assert rough.co_dbi[part].max() == pytest.approx(smooth.co_dbi[part].max(), abs=0.3)
