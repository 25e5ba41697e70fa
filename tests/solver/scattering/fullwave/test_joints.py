"""Bodies with corners and junctions. The wavelength is 1 unless a test says otherwise."""

from itertools import pairwise

import numpy as np
import pytest

from solver.numerics.dipoles import aperture_fields
from solver.numerics.parallel import using_threads
from solver.numerics.quadrature import midpoints
from solver.patterns.polarization import X
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.currents import induced_currents
from solver.scattering.fullwave.matrix import impedance_matrix
from solver.scattering.fullwave.mesh import Curve, joints_of, meshed, segment
from solver.scattering.po.interpolation import to_cylindrical
from solver.scattering.po.rings import RingCurrents
from solver.units import decibels, wavelength_of
from tests.solver.scattering.fullwave.test_currents import (
    THETA,
    WEIGHTS,
    K,
    cross_section,
    mie,
    plane_wave,
    scattered,
)


def arc(radius, start, stop, centre=(0, 0)):
    """Between two angles from +z, in either direction."""
    centre, turn = np.array(centre)[:, None], stop - start
    return Curve(
        0,
        1,
        lambda t: centre + radius * np.array([np.sin(start + turn * t), np.cos(start + turn * t)]),
        lambda t: radius * turn * np.array([np.cos(start + turn * t), -np.sin(start + turn * t)]),
    )


def polyline(*points):
    return [segment(start, stop) for start, stop in pairwise(points)]


def departure(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


def lit_by_a_loop(curves, rho, z, theta, order, wavelength=1.0):
    """The E and H planes of a body and a loop of current J_phi = sin(phi), over the loop's own at +z."""
    k, (phi, steps) = 2 * np.pi / wavelength, midpoints(0, 2 * np.pi, 48)
    points = np.array([rho * np.cos(phi), rho * np.sin(phi), np.full(phi.size, z)])
    dipoles = np.array([-np.sin(phi), np.cos(phi), 0j * phi]) * np.sin(phi) * steps

    def incident(rings):
        on_the_diagonal = np.array([rings[0] / np.sqrt(2), rings[0] / np.sqrt(2), rings[1]])
        return to_cylindrical(aperture_fields(k, points, dipoles, 0 * dipoles, on_the_diagonal)[0])

    ring = np.array([[rho], [z]])
    currents = induced_currents(Basis(meshed(curves, wavelength, ring), order), k, incident)
    body = RingCurrents(k, *currents.rings, currents.moments).far_field(X)
    loop = RingCurrents(k, *ring, np.array([[0], [1 + 0j], [0]])).far_field(X)
    return (body.planes(theta) + loop.planes(theta)) / abs(loop.planes(np.zeros(1))[0, 0])


RADIUS = 0.8
UPPER, LOWER = (tuple(RADIUS * np.array([np.sin(angle), np.cos(angle)])) for angle in (1, 2))
ARCS = [arc(RADIUS, 1, 0), arc(RADIUS, 1, 2), arc(RADIUS, np.pi, 2)]
INSIDES = {
    "nothing": [],
    "a diaphragm": [segment((0, UPPER[1]), UPPER)],
    "four sheets at a junction": [segment(UPPER, LOWER), segment(LOWER, (0, 0)), segment((0.3, 0.5), UPPER)],
}


@pytest.mark.parametrize("inside", INSIDES)
def test_a_sphere_cut_into_arcs_that_run_both_ways_scatters_as_mie_says_whatever_is_inside(inside):
    assert departure(scattered(ARCS + INSIDES[inside], 9), mie(RADIUS)) < 1e-7


@pytest.mark.parametrize("whole", [False, True], ids=["a corner", "a junction of four"])
def test_two_spheres_that_cross_at_right_angles_have_the_polarisability_of_kelvins_three_images(whole):
    """Across the axis it is 4 pi (a^3 + b^3 - c^3), where c is the radius of the circle that they share."""
    a, b, apart = np.array([4, 3, 5]) * 2e-4 / K
    angle, centre = np.arctan2(b, a), (0, apart)
    outside = [arc(a, np.pi, angle), arc(b, 0, np.pi / 2 + angle, centre)]
    inside = [arc(a, 0, angle), arc(b, np.pi / 2 + angle, np.pi, centre)] if whole else []
    # At 90 degrees in the H plane the magnetic dipole radiates nothing.
    found = abs(scattered(outside + inside, 9, np.array([np.pi / 2]))[1, 0])
    assert found == pytest.approx(K**2 * (a**3 + b**3 - (a * b / apart) ** 3), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("gap", "far_end", "most"),
    [(0.002, (0.498, 0.23), 1e-5), (0.04, (0.5, 0.4), 1e-4), (0.002, (0.5, 0.4), 1e-4)],
    ids=["parallel", "at 3 degrees", "at 0.14 degrees"],
)
def test_a_lining_just_inside_a_closed_can_carries_no_current(gap, far_end, most):
    """The far field hardly cares which of two close sheets a current is on. This tells them apart."""
    foot = (0.5 - gap, -0.4)
    can = polyline((0, -0.4), foot, (0.5, -0.4), (0.5, 0.4), (0, 0.4))
    currents = induced_currents(Basis(meshed([*can, segment(foot, far_end)], 1.0), 9), K, plane_wave)
    *_, wall, _, lining = (np.abs(rings.currents).sum() for rings in currents.on_each_curve())
    assert lining < most * wall


FLANGED = [(0, -0.3), (0.3, -0.3), (0.3, 0.1), (0.3, 0.3), (0, 0.3)]
BODIES = {
    "cylinder": polyline((0, -0.3), (0.4, -0.3), (0.4, 0.3), (0, 0.3)),
    "flanged cylinder": [*polyline(*FLANGED), segment((0.6, 0.1), (0.3, 0.1))],
    "wedge of 2 degrees": polyline((0.2, 0), (1, 0), (0.2, 0.028)),
    "tube with a thin wall": polyline((0.5, 0), (0.5, 1), (0.52, 1), (0.52, 0), (0.5, 0)),
    "torus": [arc(0.3, 0, 2 * np.pi, (1, 0))],
}


@pytest.mark.parametrize("body", BODIES)
def test_a_body_with_joints_obeys_the_optical_theorem_and_its_field_converges(body):
    coarse, fine, finest = (scattered(BODIES[body], order, np.append(THETA, 0)) for order in (5, 10, 14))
    assert cross_section(fine[:, :-1]) == pytest.approx(-4 * np.pi / K * fine[0, -1].imag, rel=1e-6)
    assert departure(fine, finest) < min(1e-5, departure(coarse, finest) / 10)


def test_a_torus_is_the_same_wherever_its_curve_begins():
    halves = [arc(0.3, 1, 4, (1, 0)), arc(0.3, 1 + 2 * np.pi, 4, (1, 0))]
    assert departure(scattered(BODIES["torus"]), scattered(halves)) < 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_neither_the_order_nor_the_direction_of_the_curves_matters(seed):
    random = np.random.default_rng(seed)
    ends = [*pairwise(FLANGED), ((0.6, 0.1), (0.3, 0.1))]
    curves = [segment(*random.permutation(pair)) for pair in random.permutation(ends)]
    assert departure(scattered(curves, 7), scattered(BODIES["flanged cylinder"], 7)) < 1e-6


def test_ends_are_joined_despite_rounding_but_not_across_a_slit_or_on_the_axis():
    curves = [segment((0, 0), (0.3, 0)), segment((0.1 + 0.2, 0), (1, 0)), segment((1.0001, 0), (0, 0))]
    assert joints_of(curves).tolist() == [[0, 1], [1, 3], [4, 5]]


def test_threads_do_not_change_one_bit_of_the_matrix_at_a_junction():
    basis = Basis(meshed(BODIES["flanged cylinder"], 1.0), 5)
    with using_threads(1):
        serial = impedance_matrix(basis, K)
    with using_threads(3):
        assert np.array_equal(impedance_matrix(basis, K), serial)


MEEP = {
    "cylinder": [
        [0.4511, 0.1984, 0.3429, 0.1312, 0.6074, 1.4712, 1.8513],
        [0.4511, 0.1461, 0.1619, 0.2959, 0.7320, 1.4828, 1.8513],
    ],
    "flanged cylinder": [
        [0.3880, 0.1414, 0.1730, 0.1375, 0.6505, 1.3931, 2.1033],
        [0.3880, 0.1109, 0.2242, 0.3531, 0.7391, 1.5427, 2.1033],
    ],
}
"""Magnitudes in the E and H planes, every 30 degrees from +z, by FDTD in Meep's cylindrical coordinates.

Each is twice the value at 160 cells a wavelength less that at 80. Those two differ by up to 0.27 dB.
"""


@pytest.mark.parametrize("body", MEEP)
def test_a_loop_beside_a_cylinder_radiates_as_fdtd_says(body):
    found = lit_by_a_loop(BODIES[body], 0.25, -0.6, np.radians(np.arange(0, 181, 30)), 9)
    assert np.abs(20 * np.log10(np.abs(found) / MEEP[body])).max() < 0.1


def test_a_corrugated_horn_with_teeth_of_a_millimetre_radiates_as_fdtd_says():
    """Meep on 0.25 mm cells at 12.5 GHz, with a guide that runs back without end.

    Here the guide is closed behind a small loop. Only TE11 reaches the slots, so the pattern is the same.
    """
    points = [(0, -40), (11, -40), (11, 0)]
    for slot, depth in enumerate([10, 9, 8, 7, 7] + [6] * 15):
        tooth, z = 12 + slot, 5 * slot
        points += [(tooth + depth, z), (tooth + depth, z + 4), (tooth, z + 4), (tooth, z + 5)]
    horn = polyline(*1e-3 * np.array([*points, (40, 100), (40, -45), (0, -45)]))
    theta = np.concatenate([np.radians([0, 20, 40]), THETA])
    planes = lit_by_a_loop(horn, 0.003, -0.033, theta, 3, wavelength_of(12.5e9))
    planes /= planes[0, 0]
    directivity = 4 / np.sum(np.abs(planes[:, 3:]) ** 2 * np.sin(THETA) * WEIGHTS)
    cross_polar = np.abs(planes[0] - planes[1])[theta < np.radians(60)].max() / 2
    assert decibels(directivity) == pytest.approx(16.59, abs=0.05)
    levels = decibels(np.abs(planes[:, 1:3]) ** 2)
    assert levels == pytest.approx(np.array([[-5.71, -25.46], [-6.12, -26.13]]), abs=0.1)
    assert decibels(cross_polar**2) == pytest.approx(-38.5, abs=1.5)
