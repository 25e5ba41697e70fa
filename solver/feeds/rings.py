"""Round apertures with first-order fields, whose far field is a sum of Bessel functions over rings."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from solver.feeds.aperture import ApertureCurrents
from solver.feeds.base import SymmetricFeed
from solver.feeds.modes import ModalFeed
from solver.numerics.interpolation import BandLimitedPlanes
from solver.numerics.quadrature import Resolution, midpoints
from solver.numerics.vectors import power_of, towards
from solver.patterns.polarization import Jones, from_planes, to_cartesian
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class RingAperture:
    """The field of the x port across a surface of revolution, on n rings of radius `rho` and height `z`."""

    rho: Reals
    z: Reals
    tilt: Reals
    """The angle from the axis to the surface's normal, on each ring."""
    field: Complexes
    """The co-polar E (2, n) at phi = 0 and at 90 degrees, times each ring's area per radian of phi."""
    companion: Complexes
    """The same for H x n, which equals E in a free wave."""

    def planes(self, wavenumber: float, theta: Reals) -> Complexes:
        """The co-polar far field (2, m) in the E and H planes, at m angles, to the scale of `field`.

        This is the Kirchhoff-Huygens integral (Gu 1995, 2.23), with the part round each ring in closed form.
        """
        cos, sin = np.cos(theta), np.sin(theta)
        argument = np.maximum(wavenumber * np.outer(sin, self.rho), 1e-30)
        j0, j1 = special.j0(argument), special.j1(argument)
        advance = np.exp(1j * wavenumber * np.outer(cos, self.z)) if self.z.any() else 1.0
        bessels = j0 * advance, j1 * advance, (2 * j1 / argument - j0) * advance

        def moments(along: Complexes, around: Complexes) -> list[Complexes]:
            radial = along * np.cos(self.tilt)
            terms = radial + around, 2j * along * np.sin(self.tilt), radial - around
            return [np.einsum("ar,r", bessel, term) for bessel, term in zip(bessels, terms, strict=True)]

        n0, n1, n2 = moments(self.companion[0], self.companion[1])
        l0, l1, l2 = moments(self.field[1], self.field[0])
        e_plane = (n0 - n2) * cos + n1 * sin + l0 + l2
        h_plane = (l0 - l2) * cos + l1 * sin + n0 + n2
        return 0.25j * wavenumber * np.array([e_plane, h_plane])

    def currents(self, count: int, jones: Jones) -> ApertureCurrents:
        """The equivalent currents for the excitation `jones`, with `count` elements on each ring."""
        phi, step = midpoints(0, 2 * math.pi, count)
        rho, z, tilt = self.rho[:, None], self.z[:, None], self.tilt[:, None]
        field, companion = (
            to_cartesian(from_planes(planes[..., None] * step[0], phi, jones), tilt, phi).reshape(3, -1)
            for planes in (self.field, self.companion)
        )
        points = np.array(np.broadcast_arrays(rho * np.cos(phi), rho * np.sin(phi), z)).reshape(3, -1)
        return ApertureCurrents.across(points, towards(tilt, phi).reshape(3, -1), field, companion)


class RoundAperture(ModalFeed, SymmetricFeed):
    """A feed with first-order fields in a round aperture of `radius`. The origin is its rim's centre."""

    radius: float

    @abstractmethod
    def rings(self, widest_sine: float) -> RingAperture:
        """The aperture field, to any scale, sampled for directions up to asin(`widest_sine`) off the axis.

        A `widest_sine` of 1 serves for the whole sphere.
        """

    @property
    def aperture_radius(self) -> float:
        return self.radius

    @cached_property
    def _unscaled(self) -> BandLimitedPlanes:
        rings = self.rings(1.0)
        return BandLimitedPlanes(lambda theta: rings.planes(self.wavenumber, theta), self.ka + 1)

    @cached_property
    def _amplitude(self) -> float:
        theta, weights = Resolution(density=1.5).rule(0, math.pi, 2 * math.pi * (self.ka + 2))
        return 2 / math.sqrt(np.sum(power_of(self._unscaled(theta)) * np.sin(theta) * weights))

    def planes(self, theta: Reals) -> Complexes:
        return self._amplitude * self._unscaled(theta)

    def near_field(self, points: Reals, jones: Jones) -> tuple[Complexes, Complexes]:
        """The exact E and H of the aperture's equivalent currents."""
        off_axis = np.hypot(points[0], points[1])
        widest_sine = float(np.max((off_axis + self.radius) / np.hypot(off_axis + self.radius, points[2])))
        nearest = np.hypot(np.maximum(off_axis - self.radius, 0), points[2])
        ring_sine = float(np.max(off_axis / np.maximum(nearest, np.maximum(off_axis, 1e-30))))
        count = Resolution().modes(self.ka * ring_sine) + 4
        scaled = (self._amplitude * jones[0], self._amplitude * jones[1])
        return self.rings(widest_sine).currents(count, scaled).near_field(self.wavenumber, points)
