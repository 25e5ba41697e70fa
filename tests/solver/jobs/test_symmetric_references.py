"""Rotationally symmetric antennas against published figures and an independent, converged PO code."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from solver.numerics.cubics import Cubic
from solver.optics import shaping
from tests.solver.antennas import (
    changed,
    classical,
    dijk_classical,
    figures,
    gu,
    paraboloid,
    shaped_25m,
    solved,
    synthesized,
)

WIDE = [[10, 0], [25, 0], [60, 0], [120, 0]]


@pytest.mark.parametrize(
    ("antenna", "blockage", "gain", "beamwidth", "sidelobe", "wide"),
    [
        (paraboloid(), "none", 44.692, 1.107, -25.07, None),
        (classical(), "none", 44.132, 1.154, -23.53, [3.49, -0.41, -22.69, -17.72]),
        (classical(), "shadow", 43.660, 1.120, -18.46, [5.72, -0.34, -23.96, -16.92]),
        (classical("gregorian"), "none", 44.222, 1.172, -26.68, [1.20, -0.21, -21.56, -15.01]),
        (classical("gregorian"), "shadow", 43.758, 1.138, -20.33, [3.71, -0.23, -22.83, -14.48]),
        (shaped_25m(), "shadow", 60.162, 0.1771, -16.78, None),
        (shaped_25m(), "none", 60.162, 0.1771, -16.78, None),
        (shaped_25m("gregorian"), "shadow", 60.145, 0.1772, -16.72, None),
    ],
)
def test_reference_antennas_have_their_gain_beamwidth_and_sidelobes(
    antenna, blockage, gain, beamwidth, sidelobe, wide
):
    result = solved(antenna, blockage=blockage, directions=WIDE)
    found = result.frequencies[0]
    assert found.gain_dbi == pytest.approx(gain, abs=0.01)
    assert found.beamwidth_deg.xz == pytest.approx(beamwidth, rel=0.003)
    assert found.first_sidelobe_db.xz == pytest.approx(sidelobe, abs=0.1)
    assert found.accuracy.estimated_error_db < -80
    assert found.accuracy.power_balance == pytest.approx(1, abs=0.05)
    if wide:
        assert result.patterns[0].directions.co_dbi == pytest.approx(wide, abs=0.3)


@pytest.mark.parametrize(
    ("exponent", "focal_length"), [(2, 0.231), (6, 0.3), (1, 0.18), (0, 0.12), (2, 0.12)]
)
def test_a_paraboloid_has_the_efficiency_of_silvers_integral(exponent, focal_length):
    half_angle = 2 * math.atan(0.3 / (2 * focal_length))
    lit = min(half_angle, math.pi / 2)
    integral = quad(
        lambda t: math.sqrt(2 * (exponent + 1) * math.cos(t) ** exponent) * math.tan(t / 2), 0, lit
    )[0]
    efficiency = figures(changed(paraboloid(exponent), focal_length_m=focal_length)).efficiency
    assert efficiency.total == pytest.approx((integral / math.tan(half_angle / 2)) ** 2, rel=1e-4)
    assert efficiency.feed_spillover == pytest.approx(1 - math.cos(lit) ** (exponent + 1), rel=1e-4)
    assert (efficiency.phase, efficiency.polarization, efficiency.other) == pytest.approx((1, 1, 1), abs=2e-4)


@pytest.mark.parametrize(("configuration", "eccentricity"), [("cassegrain", 1.78599), ("gregorian", 0.55991)])
def test_a_classical_subreflector_has_its_eccentricity(configuration, eccentricity):
    dimensions = synthesized(classical(configuration)).geometry.dimensions
    assert dimensions["eccentricity"] == pytest.approx(eccentricity, abs=1e-5)
    assert dimensions["path_error_m"] < 1e-9


@pytest.mark.parametrize(
    ("configuration", "depth", "tip"), [("cassegrain", 4.8912, 2.5080), ("gregorian", 4.4262, 3.8587)]
)
def test_the_shaped_25_m_antenna_has_its_depth_and_tip(configuration, depth, tip):
    dimensions = synthesized(shaped_25m(configuration)).geometry.dimensions
    assert dimensions["main_depth_m"] == pytest.approx(depth, abs=1e-4)
    assert dimensions["feed_to_subreflector_m"] == pytest.approx(tip, abs=1e-4)


def test_dijks_shaped_main_departs_from_his_paraboloid_by_about_a_hundredth_of_its_diameter():
    main = synthesized(shaped_25m()).geometry.main
    departure = main.z_m - main.x_m**2 / (4 * 0.33 * 25)
    assert np.ptp(departure) / 25 == pytest.approx(0.0082, abs=2e-4)


# Gain and margin by plain PO: on the surfaces that Dishforge shapes (`ring_sum` in benchmarks/plain.py), and
# on those that the reference shaped itself, for the feed's amplitude alone.
GUS_ANTENNAS = pytest.mark.parametrize(
    ("antenna", "as_shipped", "for_amplitude"),
    [
        (gu(), (57.085, 2.003), (57.05, 1.9)),
        (gu(main=157, sub=24, flat=(24, 150)), (61.126, 0.276), (61.07, 0.2)),
        (gu("gregorian"), (57.024, 1.635), (56.99, 1.0)),
        (gu("gregorian", 157, 24, (24, 150)), (61.149, 0.709), (61.10, 0.8)),
        (gu(sub=9, flat=(10, 94)), (56.964, -0.875), (56.89, -0.7)),
        (gu(sub=9, flat=(10, 34)), (56.527, 1.160), (56.49, 0.8)),
    ],
)


def gain_and_margin(antenna):
    result = solved(antenna, cuts={"phi_deg": [0, 90], "theta_deg": {"start": 1, "stop": 48, "step": 0.01}})
    margins = [32 - 25 * np.log10(cut.theta_deg) - cut.co_dbi for cut in result.patterns[0].cuts]
    return result.frequencies[0].gain_dbi, np.min(margins)


@GUS_ANTENNAS
def test_gus_antennas_have_their_gain_and_their_margin_to_the_envelope(antenna, as_shipped, for_amplitude):
    """Shaping for the feed's phase too gains a little."""
    gain, margin = gain_and_margin(antenna)
    assert gain == pytest.approx(as_shipped[0], abs=0.002)
    assert margin == pytest.approx(as_shipped[1], abs=0.01)
    assert 0 < gain - for_amplitude[0] < 0.15
    assert margin * for_amplitude[1] > 0


@GUS_ANTENNAS
def test_gus_antennas_shaped_for_amplitude_alone_are_the_references(
    antenna, as_shipped, for_amplitude, monkeypatch
):
    def without_phase(source, theta, distance, rate, pointed, true_wavefront=shaping.wavefront):
        wave = true_wavefront(source, theta, distance, rate, pointed)
        return replace(wave, delay=Cubic.spline(theta, 0 * theta))

    monkeypatch.setattr(shaping, "wavefront", without_phase)
    gain, margin = gain_and_margin(antenna)
    assert gain == pytest.approx(for_amplitude[0], abs=0.01)
    assert margin == pytest.approx(for_amplitude[1], abs=0.06)


def test_gus_horn_has_its_taper_and_phase_centre():
    result = solved(gu())
    assert result.frequencies[0].edge_taper_db == pytest.approx(-18.14, abs=0.01)
    assert result.geometry.dimensions["phase_center_behind_aperture_m"] / 0.0254 == pytest.approx(
        32.6, abs=0.05
    )


@pytest.mark.parametrize(
    ("antenna", "printed", "computed"),
    [(dijk_classical(0.25, 24, -10.5), 0.742, 0.7506), (dijk_classical(0.48, 27, -10), 0.733, 0.7386)],
)
def test_dijks_classical_antennas_have_their_efficiency(antenna, printed, computed):
    total = figures(antenna).efficiency.total
    assert total == pytest.approx(computed, abs=0.001)
    assert total == pytest.approx(printed, abs=0.01)


def test_two_millimetres_of_error_cost_dijks_share_of_the_gain_at_each_frequency():
    smooth, rough = (
        solved(shaped_25m(surface_rms_mm=rms), frequencies_ghz=[4, 6], directions=[[150, 0]])
        for rms in (0, 2)
    )
    for before, after, share in zip(smooth.frequencies, rough.frequencies, (0.894, 0.776), strict=True):
        assert after.efficiency.total / before.efficiency.total == pytest.approx(share, abs=5e-4)
        assert after.efficiency.surface == pytest.approx(share, abs=5e-4)
        assert after.first_sidelobe_db.xz == pytest.approx(before.first_sidelobe_db.xz, abs=0.05)
