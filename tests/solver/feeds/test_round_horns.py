"""Lengths are in wavelengths."""

import math
from math import radians

import numpy as np
import pytest
from scipy import integrate, special

from solver.feeds.cone import corrugated_cone, degree_of, smooth_cone
from solver.feeds.conical_horn import ConicalHorn
from solver.feeds.corrugated_horn import CorrugatedHorn
from solver.feeds.corrugated_waveguide import CorrugatedWaveguide
from solver.patterns.polarization import X
from solver.units import db, wavenumber_of

K = 2 * math.pi
AXIS = np.zeros(1)


def gain_db(feed):
    return db(abs(feed.planes(AXIS)[0, 0]) ** 2)


def cross_polar_db(feed):
    e_plane, h_plane = feed.planes(np.linspace(0, math.pi / 2, 400))
    return db(np.abs((e_plane - h_plane) / 2).max() ** 2) - gain_db(feed)


def test_gus_horn_has_25_dbi_and_an_18_db_taper_at_his_subreflector():
    horn = CorrugatedHorn(wavenumber_of(14.25e9), 8 * 0.0254, radians(12))
    assert gain_db(horn) == pytest.approx(25.01, abs=0.005)
    assert db(abs(horn.planes(np.radians([12.7]))[0, 0]) ** 2) - gain_db(horn) == pytest.approx(
        -18.14, abs=0.01
    )
    assert horn.phase_centre(radians(12.7)) / 0.0254 == pytest.approx(-32.6, abs=0.05)


@pytest.mark.parametrize("flare", [3, 20, 47, 75])
def test_cone_modes_meet_their_wall_conditions_in_legendres_functions(flare):
    def at_the_wall(name):
        nu, theta = degree_of(name, radians(flare)), radians(flare) * np.array([1 - 1e-5, 1, 1 + 1e-5, 0.5])
        below, value, above, scale = special.lpmv(1, nu, np.cos(theta))
        return np.array([value / math.sin(theta[1]), (above - below) / (theta[2] - theta[0])]) / (scale * nu)

    assert at_the_wall("TE11")[1] == pytest.approx(0, abs=1e-6)
    assert at_the_wall("TM11")[0] == pytest.approx(0, abs=1e-6)
    assert at_the_wall("HE11").sum() == pytest.approx(0, abs=1e-6)


def test_a_narrow_cones_modes_are_the_circular_guides():
    flare = radians(0.1)
    roots = [(degree_of(name, flare) + 0.5) * flare for name in ("TE11", "TM01", "TE21", "TM11", "HE11")]
    assert roots == pytest.approx([1.8412, 2.4048, 3.0542, 3.8317, 2.4048], abs=1e-4)


def test_the_two_corrugated_horn_models_agree_at_small_flare_and_part_as_it_widens():
    def difference(flare):
        theta = np.radians(np.linspace(0, 40, 81))
        plane = CorrugatedHorn(K, 4, radians(flare)).planes(theta)
        spherical = ConicalHorn(K, 4, corrugated_cone(radians(flare))).planes(theta)
        return db(np.abs(np.abs(plane) - np.abs(spherical)).max() ** 2 / np.abs(plane).max() ** 2)

    assert difference(2) < -65
    assert difference(6) < -50
    assert difference(35) > -20


def test_a_wide_corrugated_horn_keeps_its_beam_over_an_octave():
    def width(radius):
        theta = np.linspace(0, 1, 1000)
        level = np.abs(ConicalHorn(K, radius, corrugated_cone(radians(40))).planes(theta)[0]) ** 2
        return theta[np.argmax(level < level.max() / 10)]

    assert width(8) == pytest.approx(width(4), rel=0.06)


def test_a_conical_horn_of_no_flare_is_silvers_open_circular_guide():
    radius, root, theta = 0.6, special.jnp_zeros(1, 1)[0], np.radians(np.linspace(1, 170, 40))
    u, beta = K * radius * np.sin(theta), math.sqrt(1 - (root / (K * radius)) ** 2)
    e_plane = (1 + beta * np.cos(theta)) * special.j1(u) / u
    h_plane = (beta + np.cos(theta)) * special.jvp(1, u) / (1 - (u / root) ** 2)
    horn = ConicalHorn(K, radius, smooth_cone(radians(0.1)))
    relative = np.abs(horn.planes(theta) / horn.planes(AXIS))
    assert relative == pytest.approx(np.abs([e_plane, h_plane]) / ((1 + beta) / 2), abs=1e-3)


@pytest.mark.parametrize(("path_error", "efficiency"), [(0.02, 0.836), (3 / 8, 0.52)])
def test_a_conical_horn_has_its_textbook_gain(path_error, efficiency):
    radius, root = 8, special.jnp_zeros(1, 1)[0]
    on_axis = integrate.quad(
        lambda r: special.j0(root * r) * np.exp(-2j * math.pi * path_error * r**2) * r,
        0,
        1,
        complex_func=True,
    )[0]
    integral = abs(on_axis) ** 2 * 2 / ((1 - root**-2) * special.j1(root) ** 2)
    horn = ConicalHorn(K, radius, smooth_cone(2 * math.atan(path_error / radius)))
    assert integral == pytest.approx(efficiency, abs=0.02)
    assert gain_db(horn) == pytest.approx(db(integral * (K * radius) ** 2), abs=0.05)


def test_tm11_evens_out_a_conical_horns_planes_and_removes_its_e_plane_sidelobe():
    plain, dual = (ConicalHorn(K, 3, smooth_cone(radians(3), share)) for share in (0, 0.14))
    first_lobe = np.radians(np.linspace(15, 18, 7))
    assert db(np.abs(plain.planes(first_lobe)[0]).max() ** 2) - gain_db(plain) > -18
    assert db(np.abs(dual.planes(first_lobe + 0.1)[0]).max() ** 2) - gain_db(dual) < -30
    assert cross_polar_db(plain) == pytest.approx(-18.3, abs=0.5)
    assert cross_polar_db(dual) < -32


def test_tm11_in_the_wrong_phase_makes_a_conical_horn_worse():
    assert cross_polar_db(ConicalHorn(K, 3, smooth_cone(radians(3), 0.14, math.pi))) > -14


def test_he11_tends_to_2_405_at_balance():
    guides = [CorrugatedWaveguide(K, radius, 0.25) for radius in (2, 6, 20)]
    errors = [abs(guide.root - special.jn_zeros(0, 1)[0]) for guide in guides]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 5e-4
    assert guides[-1].hybrid_factor == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("depth", [0.1, 0.22, 0.3, 0.42])
def test_the_corrugated_guides_field_matches_the_admittance_of_its_slots(depth):
    guide = CorrugatedWaveguide(K, 1.2, depth)
    x, mouth, bottom = guide.root, K * 1.2, K * (1.2 + depth)
    beta, factor = math.sqrt(1 - (x / mouth) ** 2), guide.hybrid_factor
    e_phi = beta * special.j1(x) / x + factor * special.jvp(1, x)
    h_phi = (mouth / x) * (beta * factor * special.j1(x) / x + special.jvp(1, x))
    slot_e = special.j1(mouth) * special.y1(bottom) - special.y1(mouth) * special.j1(bottom)
    slot_h = special.jvp(1, mouth) * special.y1(bottom) - special.yvp(1, mouth) * special.j1(bottom)
    assert e_phi == pytest.approx(0, abs=1e-10)
    assert h_phi / special.j1(x) == pytest.approx(slot_h / slot_e, abs=1e-8)


def test_he11_becomes_tm11_in_shallow_slots_and_te11_in_half_wave_ones():
    assert CorrugatedWaveguide(K, 2, 1e-5).root == pytest.approx(3.8317, abs=2e-3)
    assert CorrugatedWaveguide(K, 2, 0.5).root == pytest.approx(1.8412, abs=0.02)


def test_cross_polarisation_appears_away_from_balance():
    shallow, balanced, deep = (cross_polar_db(CorrugatedWaveguide(K, 1.5, d)) for d in (0.17, 0.264, 0.37))
    assert balanced < -55
    assert min(shallow, deep) > -36


def test_a_large_balanced_guide_has_the_pattern_of_a_bessel_taper():
    theta = np.radians(np.linspace(0.1, 12, 30))
    u, guide = K * 10 * np.sin(theta), CorrugatedWaveguide(K, 10, 0.252)
    expected = special.j0(u) / (1 - (u / 2.404826) ** 2) * (1 + np.cos(theta)) / 2
    assert guide.planes(theta) / guide.planes(AXIS) == pytest.approx(np.array([expected] * 2), abs=1e-3)
    assert gain_db(guide) == pytest.approx(db(4 / 2.404826**2 * (K * 10) ** 2), abs=0.01)


@pytest.mark.parametrize(("radius", "depth"), [(1, 0.27), (0.5, 0.1), (0.45, 0.3)])
def test_the_corrugated_guides_wave_stops_at_its_cutoff(radius, depth):
    cutoff = CorrugatedWaveguide(K, radius, depth).cutoff
    just_above = CorrugatedWaveguide(cutoff * (1 + 1e-7), radius, depth)
    assert just_above.root == pytest.approx(just_above.ka, rel=1e-3)
    assert CorrugatedWaveguide(cutoff * 0.99, radius, depth).modes(X)[0].cutoff == pytest.approx(cutoff)
