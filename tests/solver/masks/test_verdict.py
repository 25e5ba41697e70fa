"""Verdicts on fields that are known in closed form."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import optimize, special

from solver.analysis.compliance import verdicts_on
from solver.analysis.masked_beam import MaskedBeam
from solver.numerics.vectors import angles_of, frame_along, towards
from solver.patterns.farfield import FarField, SymmetricField
from solver.patterns.masks.rules import Station
from solver.patterns.masks.scan import Radiator
from solver.patterns.polarization import JONES, co_and_cross
from solver.schema.masks import NamedMask, OwnMask

AIRY_FIRST_SIDELOBE = 5.135622, -17.570150
"""The first zero of J2, and the level of 2 J1(u) / u there."""


def airy(theta, d):
    u = np.maximum(math.pi * d * np.abs(np.sin(theta)), 1e-9)
    return math.pi * d * 2 * special.j1(u) / u * (np.cos(theta) > 0)


def round_field(e_plane, h_plane=None, polarization="x"):
    h_plane = h_plane or e_plane
    return SymmetricField(
        lambda theta: np.array([e_plane(theta), h_plane(theta)], complex), JONES[polarization]
    )


@dataclass(frozen=True)
class Formula(FarField):
    """A co-polar field given against the angles in degrees about a direction."""

    amplitude: object
    peak: tuple = (0.0, 0.0)

    def at(self, theta, phi):
        p, azimuth = np.degrees(angles_of(frame_along(*self.peak).T @ towards(theta, phi)))
        return np.array([self.amplitude(p, azimuth), 0 * p], complex)


def judged(field, mask, d=100, polarization="x", ghz=6.0, spillover=None, error_db=-200, **beam):
    station = Station(ghz * 1e9, d, 20 * math.log10(math.pi * d), 60 / d, spillover)
    model = OwnMask if "segments" in mask else NamedMask
    (verdict,) = verdicts_on(
        MaskedBeam(Radiator(field, polarization, d, **beam), station, error_db), [model(**mask)]
    )
    return verdict, [notice.code for notice in verdict.warnings]


def level(start, stop, level_db=0, **more):
    return {"segments": [{"from_deg": start, "to_deg": stop, "level_db": level_db}], **more}


def from_db(gain_db):
    return round_field(lambda theta: 10 ** (gain_db(np.degrees(theta)) / 20))


def hump(p, centre, width, height):
    """Parabolic in dB: `height` at the centre, and 0 at half the `width` from it."""
    return height * (1 - (2 * (p - centre) / width) ** 2)


@pytest.mark.parametrize("d", [7.3, 61.7, 240, 2400])
def test_the_margin_is_that_of_the_first_airy_sidelobe_at_its_true_peak(d):
    u, sidelobe_db = AIRY_FIRST_SIDELOBE
    mask = level(70 / d, 80, -20, relative_to="peak")
    verdict, _ = judged(round_field(lambda theta: airy(theta, d)), mask, d)
    assert verdict.passed is False
    assert verdict.worst_margin_db == pytest.approx(-20 - sidelobe_db, abs=5e-4)
    assert verdict.headroom_db == verdict.worst_margin_db
    assert verdict.worst_theta_deg == pytest.approx(math.degrees(math.asin(u / math.pi / d)), rel=3e-3)
    (over,) = verdict.exceeded
    edges = [optimize.brentq(lambda x: 2 * special.j1(x) / x + 0.1, u, null) for null in (3.83, 7.01)]
    found = math.pi * d * np.sin(np.radians([over.from_deg, over.to_deg]))
    assert found == pytest.approx(edges, abs=0.01 * math.pi)  # a hundredth of a lobe


def test_the_main_lobe_counts_where_the_mask_starts_on_it():
    verdict, _ = judged(round_field(lambda theta: airy(theta, 20)), level(2, 30, 10), 20)
    assert verdict.worst_theta_deg == 2
    assert verdict.worst_margin_db == pytest.approx(10 - 20 * math.log10(airy(math.radians(2), 20)), abs=1e-9)


def test_the_margin_follows_the_size_of_the_aperture_without_jumps():
    sizes = np.linspace(99.5, 100.5, 41)
    mask = {"name": "itu-r-s.465", "from_deg": 2, "to_deg": 20}
    margins = [judged(round_field(lambda t, d=d: airy(t, d)), mask, d)[0].worst_margin_db for d in sizes]
    assert np.abs(np.diff(margins, 2)).max() < 1e-3


@pytest.mark.parametrize("component", ["co", "cross"])
@pytest.mark.parametrize("polarization", JONES)
def test_no_plane_of_a_symmetric_field_is_worse_than_the_one_reported(polarization, component):
    field = round_field(lambda t: airy(t, 30), lambda t: airy(t, 23) * np.exp(9j * t), polarization)
    verdict, _ = judged(field, level(4, 25, component=component), 30, polarization)
    everywhere = field.cuts(np.radians(np.arange(0, 180, 3.0)), np.radians(np.linspace(4, 25, 2101)))
    highest = np.abs(co_and_cross(everywhere, polarization)[component == "cross"]).max()
    assert verdict.worst_margin_db == pytest.approx(-20 * math.log10(highest), abs=1e-3)


@pytest.mark.parametrize("peak_deg", [(0.1, 90), (6, 33)])
def test_angles_count_from_the_peak_of_a_scanned_beam(peak_deg):
    peak = tuple(np.radians(peak_deg))
    field = Formula(
        lambda p, azimuth: airy(np.radians(p), 30) * (1 + 0.1 * np.cos(np.radians(azimuth - 202))), peak
    )
    u, sidelobe_db = AIRY_FIRST_SIDELOBE
    verdict, _ = judged(field, level(2.4, 30, relative_to="peak"), 30, peak=peak)
    assert verdict.worst_margin_db == pytest.approx(-sidelobe_db - 20 * math.log10(1.1), abs=2e-3)
    assert verdict.worst_theta_deg == pytest.approx(math.degrees(math.asin(u / math.pi / 30)), abs=0.01)
    assert verdict.worst_phi_deg == pytest.approx(202, abs=1)
    in_one_plane, _ = judged(field, level(2.4, 30, relative_to="peak", phi_deg=112), 30, peak=peak)
    assert in_one_plane.worst_margin_db == pytest.approx(-sidelobe_db, abs=2e-3)


@pytest.mark.parametrize("peak_deg", [(0, 0), (3, 70)])
@pytest.mark.parametrize(("width", "d"), [(6, 20), (0.7, 160)])
def test_a_lobe_as_narrow_as_the_aperture_allows_is_found_between_any_planes(width, d, peak_deg):
    peak = tuple(np.radians(peak_deg))
    field = Formula(
        lambda p, azimuth: 0.01 + np.exp(-(((p - 41) / 4) ** 2) - ((azimuth + 147.6) / width) ** 2), peak
    )
    verdict, _ = judged(field, level(30, 50), d, peak=peak)
    assert verdict.worst_margin_db == pytest.approx(-20 * math.log10(1.01), abs=3e-3)
    assert (verdict.worst_theta_deg, verdict.worst_phi_deg) == pytest.approx((41, 212.4), abs=0.1)


@pytest.mark.parametrize(
    ("width", "height", "passed"), [(17, 2.9, True), (17.6, 2.9, False), (5, 3.1, False)]
)
def test_25_209_allows_3_db_over_a_tenth_of_the_range(width, height, passed):
    field = from_db(lambda p: -10 + np.maximum(hump(p, 130, width, height), -20))
    verdict, codes = judged(field, {"name": "fcc-25.209"})
    tangent = verdict.allowances[0]
    assert (verdict.passed, codes) == (passed, [])
    assert verdict.worst_margin_db == pytest.approx(-height, abs=1e-4)
    assert (tangent.share_used, tangent.excess_used_db) == pytest.approx((width / 173, height), abs=1e-4)
    assert verdict.headroom_db == pytest.approx(min(3 - height, -hump(17.3 / 2, 0, width, height)), abs=2e-3)
    over = verdict.exceeded[0]
    assert (over.from_deg, over.to_deg) == pytest.approx((130 - width / 2, 130 + width / 2), abs=1e-3)


def test_the_headroom_over_many_narrow_lobes_is_the_level_that_half_their_width_passes():
    field = round_field(lambda theta: np.cos(100 * math.pi * theta))
    verdict, _ = judged(field, level(0, 180, allowances=[{"excess_db": 9, "share": 0.5}]))
    assert verdict.headroom_db == pytest.approx(3.0103, abs=0.01)


def test_the_spillover_lobe_has_6_db_of_its_own_and_a_warning_unless_its_region_was_stated():
    field = from_db(lambda p: -10 + np.maximum(hump(p, 100, 24, 5.5), -20))
    assert judged(field, {"name": "fcc-25.209"})[0].passed is False
    verdict, codes = judged(field, {"name": "fcc-25.209"}, spillover=(85, 115))
    assert (verdict.passed, codes) == (True, ["mask_spillover_region"])
    assert verdict.headroom_db == pytest.approx(0.5, abs=1e-3)
    assert [each.share_used for each in verdict.allowances[:2]] == pytest.approx([0.8, 0], abs=1e-3)
    verdict, codes = judged(field, {"name": "fcc-25.209", "spillover_deg": [85, 115]})
    assert (verdict.passed, codes) == (True, [])


def test_25_209_pools_the_two_sides_of_the_beam_and_ka_band_25_218_does_not():
    field = Formula(
        lambda p, azimuth: 10 ** (np.maximum(hump(p, 120, 30, 2), -30) / 20) * (np.abs(azimuth) < 90)
    )
    pooled, _ = judged(field, {"name": "fcc-25.209", "arc_phi_deg": 0}, 20, ghz=29.5)
    apart, _ = judged(field, {"name": "fcc-25.218", "arc_phi_deg": 0}, 20, ghz=29.5)
    assert (pooled.passed, apart.passed) == (True, False)
    assert pooled.allowances[0].share_used == pytest.approx(30 / 346, abs=1e-4)
    assert apart.allowances[0].share_used == pytest.approx(30 / 173, abs=1e-4)


def test_with_the_arc_known_each_limit_holds_only_in_its_own_plane():
    def bright(theta):
        p = np.maximum(np.degrees(theta), 1)
        return 10 ** ((30 - 25 * np.log10(p)) / 20) * np.exp(-((p / 12) ** 40))

    field = round_field(bright, lambda theta: bright(theta) / 2)
    mask = {"name": "fcc-25.209", "component": "co", "to_deg": 7}
    margins = [judged(field, mask | {"arc_phi_deg": arc})[0].worst_margin_db for arc in (None, 0, 90)]
    assert margins == pytest.approx([-1, -1, 2], abs=1e-4)
    mask = {"name": "itu-r-s.1855", "from_deg": 2, "to_deg": 7}
    margins = [judged(field, mask | {"arc_phi_deg": arc})[0].worst_margin_db for arc in (None, 0, 90)]
    assert margins == pytest.approx([-1, -1, 2], abs=1e-4)


@pytest.mark.parametrize(("raised", "by_db", "passed"), [(6, 9, True), (7, 1, False), (1, 10.1, False)])
def test_s580_lets_a_tenth_of_the_peaks_through(raised, by_db, passed):
    def lobes(theta):
        p = np.degrees(theta)
        return 10 ** (np.where((p > 100) & (p < 100 + 2 * raised), by_db - 10, -12) / 20) * np.sin(
            p * math.pi / 2
        )

    verdict, codes = judged(round_field(lobes), {"name": "itu-r-s.580", "from_deg": 48})
    assert (verdict.passed, codes) == (passed, ["mask_unchecked"])
    assert verdict.allowances[0].share_used == pytest.approx(raised / 66)


def test_a_window_with_few_peaks_counts_its_width_and_ripple_under_2_db_is_no_peak():
    field = from_db(lambda p: -10 + np.maximum(hump(p, 100, 20, 8), -6) + 0.5 * np.sin(6 * p) * (p > 120))
    verdict, _ = judged(field, {"name": "itu-r-s.580", "from_deg": 48})
    assert verdict.passed is False
    assert verdict.allowances[0].share_used == pytest.approx(20 / 132, abs=1e-4)


@pytest.mark.parametrize(("ghz", "unit"), [(6, "4khz"), (14.25, "4khz"), (29.5, "mhz")])
def test_the_highest_input_density_just_passes(ghz, unit):
    field = round_field(lambda theta: airy(theta, 80) + 0.3 * np.sin(40 * theta))
    name = f"input_density_dbw_per_{unit}"
    highest = getattr(judged(field, {"name": "fcc-25.218"}, 80, ghz=ghz)[0], f"max_{name}")
    for step, passed in ((-0.002, True), (0.002, False)):
        verdict, _ = judged(field, {"name": "fcc-25.218", name: highest + step}, 80, ghz=ghz)
        assert verdict.passed is passed
        assert getattr(verdict, f"max_{name}") == pytest.approx(highest, abs=1e-3)


def test_a_pattern_on_the_25_209_envelope_earns_the_routine_density_of_its_band():
    field = from_db(lambda p: 29 - 25 * np.log10(np.maximum(p, 0.5)))
    for ghz, routine in ((6, -2.7), (14.25, -14)):
        verdict, _ = judged(field, {"name": "fcc-25.218", "to_deg": 7}, ghz=ghz)
        assert verdict.max_input_density_dbw_per_4khz == pytest.approx(routine, abs=1e-6)


def test_a_main_lobe_branch_is_judged_only_on_request():
    field = round_field(lambda theta: airy(theta, 100))
    assert judged(field, {"name": "itu-rr-ap8"})[0].from_deg == pytest.approx(
        0.2 * math.sqrt(49.943 - 32), abs=1e-4
    )
    verdict, _ = judged(field, {"name": "itu-rr-ap8", "from_deg": 0, "to_deg": 0.7})
    assert (verdict.passed, verdict.worst_theta_deg) == (True, 0)


def test_a_range_outside_the_mask_does_not_pass():
    verdict, codes = judged(from_db(np.zeros_like), {"name": "itu-r-s.465", "to_deg": 0.9})
    assert (verdict.passed, verdict.worst_margin_db, codes) == (None, None, ["mask_not_applicable"])
    assert "from 1 to 180" in verdict.reason


def test_a_margin_within_the_numerical_error_carries_a_warning():
    field = from_db(lambda p: 0 * p - 10.5)
    assert judged(field, level(50, 90, -10), error_db=-75)[1] == ["mask_marginal"]
    assert judged(field, level(50, 90, -10), error_db=-95)[1] == []


def test_a_clients_mask_has_logarithmic_and_straight_segments_and_its_own_allowance():
    segments = [
        {"from_deg": 1, "to_deg": 10, "level_db": 30, "per_decade_db": -20},
        {"from_deg": 10, "to_deg": 101, "level_db": 9, "end_db": -0.1},
    ]
    mask = {"name": "operator", "segments": segments}
    verdict, _ = judged(from_db(np.zeros_like), mask)
    assert (verdict.name, verdict.passed, verdict.worst_theta_deg) == ("operator", False, 101)
    assert verdict.exceeded[0].from_deg == pytest.approx(100)
    assert np.interp([1, 5, 50], verdict.limits[0].theta_deg, verdict.limits[0].limit_dbi) == pytest.approx(
        [30, 16.02, 5], abs=0.03
    )
    verdict, _ = judged(from_db(np.zeros_like), mask | {"allowances": [{"excess_db": 1, "share": 0.05}]})
    assert (verdict.passed, verdict.allowances[0].share_used) == (True, pytest.approx(0.01))
    assert verdict.headroom_db == pytest.approx(0.4, abs=1e-3)
