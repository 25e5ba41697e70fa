"""The quick sums over a rod's currents, against plain ones."""

import math

import numpy as np
import pytest

from solver.numerics.dipoles import magnetic_field, radiation_sum
from solver.numerics.tiles import magnetic_field_on_grid
from solver.numerics.vectors import full_turn, towards
from solver.patterns.farfield import synthesized
from solver.patterns.polarization import from_cartesian
from solver.scattering.rods.pattern import RodPattern
from solver.scattering.rods.rod import Rod
from solver.scattering.rods.wheel import Wheel, WheelField

K = 2 * math.pi
RODS = [
    Rod(np.array([18, 3, 5.6]), np.array([2, -1, 22]), 2),
    Rod(np.array([5, 0, 0.5]), np.array([5, 0, 30]), 0.05),
    Rod(np.array([-25, 9, 12]), np.array([25, 9, 12]), 1, 3),
]


def random_currents(rod):
    shares = np.linspace(0, 1, 100)
    points = rod.surface(K, shares)
    return shares, points, np.random.default_rng(1).standard_normal((*points.shape, 2)) @ [1, 1j]


def misfit(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("rod", RODS)
def test_tiles_give_the_field_on_a_dish(rod):
    _, points, currents = random_currents(rod)
    radius, azimuth = 20 * np.sin(np.linspace(0.01, 1.5, 70))[:, None], full_turn(250)
    dish = np.array(np.broadcast_arrays(radius * np.cos(azimuth), radius * np.sin(azimuth), radius**2 / 80))
    cloud = points.reshape(3, -1), currents.reshape(3, -1)
    found = magnetic_field_on_grid(K, *cloud, dish, radius[:, 0].copy()).reshape(3, -1)
    assert misfit(found[:, ::7], magnetic_field(K, *cloud, dish.reshape(3, -1)[:, ::7])) < 2e-3


@pytest.mark.parametrize("rod", RODS)
def test_the_table_gives_the_far_field_in_any_direction(rod):
    shares, points, currents = random_currents(rod)
    theta, phi = np.linspace(-math.pi, math.pi, 601), np.arange(601) * 2.4
    sums = radiation_sum(K, points.reshape(3, -1), currents.reshape(3, -1), towards(theta, phi))
    expected = from_cartesian(sums, theta, phi) * -0.5j
    assert misfit(RodPattern(rod, K, shares, currents).at(theta, phi), expected) < 2e-3


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_a_wheel_sums_its_struts_alike_as_series_and_in_each_direction(count):
    spoke = Rod(np.array([4.0, 0, 1]), np.array([1.0, 0, 5]), 1)
    shares, _, currents = random_currents(spoke)
    wheel = Wheel(spoke, 0.3 + full_turn(count), (0.6, 0.8j))
    field, theta = WheelField(wheel, RodPattern(spoke, K, shares, currents)), np.array([0.0, 0.4, 2.0])
    found = synthesized(field.spectra(theta, 45, (0, 0, 9)), 100)
    assert misfit(found, field.cones(theta, 100, (0, 0, 9))) < 2e-3
