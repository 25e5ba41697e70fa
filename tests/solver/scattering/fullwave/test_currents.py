from itertools import pairwise

import numpy as np
import pytest
from scipy import special

from solver.numerics.parallel import using_threads
from solver.numerics.quadrature import gauss
from solver.patterns.polarization import X
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.currents import induced_currents
from solver.scattering.fullwave.mesh import Curve, meshed, segment

K = 2 * np.pi
THETA, WEIGHTS = gauss(0, np.pi, 200)


def plane_wave(rings):
    return np.outer([1, -1, 0], np.exp(-1j * K * rings[1]))


def sphere(radius):
    return Curve(
        0,
        np.pi,
        lambda t: radius * np.array([np.sin(t), np.cos(t)]),
        lambda t: radius * np.array([np.cos(t), -np.sin(t)]),
    )


def scattered(curves, order=13, theta=THETA):
    """The E and H planes, for a unit plane wave along +z and a unit wavelength."""
    currents = induced_currents(Basis(meshed(curves, 1.0), order), K, plane_wave)
    return sum(rings.far_field(X).planes(theta) for rings in currents.on_each_curve())


def cross_section(planes):
    return np.pi * np.sum(np.abs(planes) ** 2 * np.sin(THETA) * WEIGHTS)


def mie(radius):
    """Mie's series for a perfect conductor, with exp(+j omega t)."""
    x = K * radius
    n = np.arange(1, int(x + 4 * x ** (1 / 3) + 10))
    j, dj = special.spherical_jn(n, x), special.spherical_jn(n, x, derivative=True)
    h, dh = j - 1j * special.spherical_yn(n, x), dj - 1j * special.spherical_yn(n, x, derivative=True)
    electric, magnetic = np.array([(j + x * dj) / (h + x * dh), j / h]) * (2 * n + 1) / (n * (n + 1))
    _, slope, bend = special.legendre_p_all(n[-1], np.cos(THETA), diff_n=2)[:, 1:]
    pi, tau = slope, np.cos(THETA) * slope - np.sin(THETA) ** 2 * bend
    return np.array([electric @ tau + magnetic @ pi, electric @ pi + magnetic @ tau]) / (1j * K)


@pytest.mark.parametrize("radius", [0.02, 0.3, 2.74371 / K, 2, 10])
def test_a_sphere_scatters_as_mie_says_at_every_angle_even_at_an_inner_resonance(radius):
    found, expected = scattered([sphere(radius)]), mie(radius)
    assert np.abs(20 * np.log10(np.abs(found / expected))).max() < 0.05
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()


@pytest.mark.parametrize("ka", [0.01, 0.1, 0.3])
def test_a_small_disc_has_the_cross_section_of_bouwkamps_series(ka):
    radius = ka / K
    series = 128 / (27 * np.pi) * radius**2 * ka**4 * (1 + 22 / 25 * ka**2 + 7312 / 18375 * ka**4)
    found = cross_section(scattered([segment((0, 0), (radius, 0))]))
    assert found == pytest.approx(series, rel=1e-6 + 0.1 * ka**6, abs=0)


BODIES = {
    "disc": [segment((0, 0), (4, 0))],
    "cone with a tip": [segment((0, 0), (3, 2))],
    "ring": [segment((1.5, 0), (4, 1))],
    "pinhole": [segment((0.003, 0), (4, 0))],
    "discs a tenth of a wavelength apart": [segment((0, 0), (3, 0)), segment((0, 0.1), (1, 0.1))],
}


@pytest.mark.parametrize("body", BODIES)
def test_the_power_that_a_body_scatters_is_what_its_shadow_takes_from_the_wave(body):
    planes = scattered(BODIES[body], theta=np.append(THETA, 0))
    assert cross_section(planes[:, :-1]) == pytest.approx(-4 * np.pi / K * planes[0, -1].imag, rel=1e-6)


@pytest.mark.parametrize("body", BODIES)
def test_the_field_converges_as_the_order_rises(body):
    *coarse, finest = (scattered(BODIES[body], order) for order in (5, 8, 11, 17))
    errors = [np.abs(each - finest).max() / np.abs(finest).max() for each in coarse]
    assert all(finer < coarser / 4 for coarser, finer in pairwise(errors))
    assert errors[-1] < 2e-5


def test_the_field_converges_as_the_elements_are_cut_smaller():
    expected, errors = mie(2), []
    for pretended_wavelength in (0.4, 0.2, 0.1):
        basis = Basis(meshed([sphere(2)], pretended_wavelength), 4)
        (rings,) = induced_currents(basis, K, plane_wave).on_each_curve()
        errors.append(np.abs(rings.far_field(X).planes(THETA) - expected).max())
    assert all(finer < coarser / 16 for coarser, finer in pairwise(errors))


def test_a_pinhole_changes_nothing():
    whole, pierced = scattered(BODIES["disc"]), scattered(BODIES["pinhole"])
    assert np.abs(pierced - whole).max() < 1e-5 * np.abs(whole).max()


def test_threads_do_not_change_the_answer():
    with using_threads(1):
        serial = scattered([sphere(8)])
    with using_threads(3):
        assert np.abs(scattered([sphere(8)]) - serial).max() < 1e-9 * np.abs(serial).max()
