"""Feeds that radiate through an aperture of any shape, by the Kirchhoff-Huygens integral (Gu 1995, 2.23).

The modes' tangential E and H radiate by the Kirchhoff-Huygens integral (Gu 1995, 2.23), near and far. Nothing
is reflected at the aperture, and the outside carries no current.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.feeds.modes import ModalFeed
from solver.numerics.dipoles import aperture_fields, radiation_sum
from solver.numerics.nufft import fourier_series_2d
from solver.numerics.quadrature import Resolution, Rule, gauss
from solver.numerics.vectors import angles_of, cross, dot, power_of, towards
from solver.patterns.polarization import Jones, X
from solver.units import Complexes, Reals

Y: Jones = (0, 1)
RESOLUTION = Resolution(digits=6)
DIRECT_PAIRS = 2e6
"""Below this many pairs of an element and a direction, summing beats interpolating."""


@dataclass(frozen=True)
class ApertureCurrents:
    """An aperture's equivalent currents J = n x H and M = E x n at `points`, each times its area.

    All three arrays have shape (3, n).
    """

    points: Reals
    electric: Complexes
    magnetic: Complexes

    @classmethod
    def across(
        cls, points: Reals, normals: Reals, field: Complexes, companion: Complexes
    ) -> "ApertureCurrents":
        """The currents (Love's equivalence) on a surface whose unit `normals` point the way the wave goes.

        `field` is the tangential E, and `companion` is H x n, which equals E in a free wave. Both have shape
        (3, n), and are already multiplied by each element's area.
        """
        return cls(points, -companion, cross(field, normals))

    def far_field(self, wavenumber: float, directions: Reals) -> Complexes:
        """The Cartesian far field (3, m) along unit vectors (3, m), with its phase referred to the origin."""
        electric = radiation_sum(wavenumber, self.points, self.electric, directions)
        magnetic = radiation_sum(wavenumber, self.points, self.magnetic, directions)
        transverse = electric - dot(electric, directions) * directions
        return (transverse - cross(directions, magnetic)) * (-0.25j * wavenumber / math.pi)

    def near_field(self, wavenumber: float, points: Reals) -> tuple[Complexes, Complexes]:
        """The exact E and H, each (3, m), at points (3, m) off the aperture."""
        return aperture_fields(wavenumber, self.points, self.electric, self.magnetic, points)


def product_rule(first: Rule, second: Rule) -> tuple[Reals, Reals, Reals]:
    """The two-dimensional rule made of two rules: each node's two coordinates and its weight, all flat."""
    (a, a_weights), (b, b_weights) = first, second
    return np.repeat(a, b.size), np.tile(b, a.size), np.outer(a_weights, b_weights).ravel()


class _Port:
    """One port's currents and far field, scaled to radiate 4 pi.

    Continued over the poles, the far field is a short Fourier series in theta and phi. The series costs no
    more than the power integral would, and then gives any number of directions.
    """

    def __init__(self, wavenumber: float, currents: ApertureCurrents, ka: float, parity: int) -> None:
        self._wavenumber = wavenumber
        order = 2 * math.ceil(RESOLUTION.modes(ka) / 2)
        theta, phi = np.linspace(0, math.pi, order + 1)[:, None], np.linspace(0, math.pi, order + 1)
        half = currents.far_field(wavenumber, towards(theta, phi).reshape(3, -1)).reshape(3, order + 1, -1)
        mirror = parity * np.array([1, -1, 1])[:, None, None]
        sphere = np.concatenate([half, mirror * half[:, :, -2:0:-1]], axis=2)
        torus = np.concatenate([sphere, np.roll(sphere[:, -2:0:-1], order, axis=2)], axis=1)
        scale = 1 / math.sqrt(_mean_power(torus))
        self._series = np.fft.fft2(torus * scale, norm="forward")
        self.currents = ApertureCurrents(
            currents.points, currents.electric * scale, currents.magnetic * scale
        )

    def far_field(self, directions: Reals) -> Complexes:
        if directions.shape[1] * self.currents.points.shape[1] < DIRECT_PAIRS:
            return self.currents.far_field(self._wavenumber, directions)
        return fourier_series_2d(self._series, *angles_of(directions), 1e-8)


def _mean_power(torus: Complexes) -> float:
    """The mean power over the sphere of a field sampled evenly over a whole turn of theta and of phi."""
    order = torus.shape[1] // 2
    cosines, weights = gauss(-1, 1, order + 1)
    waves = np.exp(1j * np.outer(np.arccos(cosines), np.fft.fftfreq(2 * order, 0.5 / order)))
    rings = waves @ np.fft.fft(torus, axis=1, norm="forward")
    return float(power_of(rings).mean(axis=1) @ weights / 2)


class ApertureFeed(ModalFeed):
    """A feed that is its own mirror image in the plane y = 0, with one mode for each linear polarisation.

    That symmetry keeps the ports' powers apart, so any mixture of them radiates 4 pi as well. The two modes
    are in phase at the aperture.
    """

    @abstractmethod
    def currents(self, jones: Jones) -> ApertureCurrents:
        """The aperture currents of one port, `X` or `Y`, to any scale and fine enough for every direction."""

    @cached_property
    def _x_port(self) -> _Port:
        return _Port(self.wavenumber, self.currents(X), self.ka, 1)

    @cached_property
    def _y_port(self) -> _Port:
        return _Port(self.wavenumber, self.currents(Y), self.ka, -1)

    def _driven(self, jones: Jones) -> list[tuple[complex, _Port]]:
        """A port that is not driven is never built: its mode may be cut off."""
        x = [(jones[0], self._x_port)] if jones[0] else []
        return x + ([(jones[1], self._y_port)] if jones[1] else [])

    def far_field(self, directions: Reals, jones: Jones) -> Complexes:
        return np.asarray(sum(weight * port.far_field(directions) for weight, port in self._driven(jones)))

    def near_field(self, points: Reals, jones: Jones) -> tuple[Complexes, Complexes]:
        ports = [(weight, port.currents) for weight, port in self._driven(jones)]
        electric = np.asarray(sum(weight * each.electric for weight, each in ports))
        magnetic = np.asarray(sum(weight * each.magnetic for weight, each in ports))
        return ApertureCurrents(ports[0][1].points, electric, magnetic).near_field(self.wavenumber, points)
