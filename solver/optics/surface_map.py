"""A smooth displacement over an aperture: from Zernike terms, or through surveyed points.

A thin-plate spline passes through the points and runs on to the rim. Detail finer than their mean spacing is
dropped.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft, special
from scipy.interpolate import RBFInterpolator

from solver.numerics.quadrature import gauss
from solver.numerics.vectors import full_turn
from solver.optics.rims import CIRCLE, Superellipse
from solver.units import Complexes, Reals

SMOOTHING = 1e-7
"""Of the thin-plate spline on a unit disc. It keeps points that almost coincide from making a cliff."""


@dataclass(frozen=True)
class DiscSeries:
    """Re sum of `terms`[i, m] T_i(2 t - 1) exp(j m phi), at the fraction t of the way to the rim."""

    terms: Complexes
    rim: Superellipse = CIRCLE
    """With a half_x of 1. t and phi are its coordinates, so the disc is stretched to fit it."""

    @classmethod
    def sampling(
        cls, function: Callable[[Reals, Reals], Reals], degree: int, orders: int, rim: Superellipse = CIRCLE
    ) -> "DiscSeries":
        """The series through `function`(t, phi), whose arguments broadcast to (rings, azimuths)."""
        t = (1 + np.cos((np.arange(degree + 1) + 0.5) * (math.pi / (degree + 1)))) / 2
        values = function(t[:, None], full_turn(2 * orders + 2)[None])
        terms = 2 * fft.rfft(fft.dct(values, axis=0) / t.size, norm="forward")[:, : orders + 1]
        terms[0] /= 2
        terms[:, 0] /= 2
        return cls(terms, rim)

    @classmethod
    def zernike(cls, terms: Iterable[tuple[int, int, float]], rim: Superellipse = CIRCLE) -> "DiscSeries":
        """The sum of terms (n, m, size) that are `size` on the rim: cos(m phi), or sin(-m phi) if m < 0."""
        terms = list(terms)

        def total(t: Reals, phi: Reals) -> Reals:
            found = np.zeros((t.size, phi.size))
            for n, m, size in terms:
                radial = t ** abs(m) * special.eval_jacobi((n - abs(m)) // 2, 0, abs(m), 2 * t**2 - 1)
                found += size * radial * (np.cos(m * phi) if m >= 0 else np.sin(-m * phi))
            return found

        return cls.sampling(total, max(1, *(n for n, _, _ in terms)), max(abs(m) for _, m, _ in terms), rim)

    @classmethod
    def through(cls, points: Reals, values: Reals, rim: Superellipse = CIRCLE) -> "DiscSeries":
        """A thin-plate spline through `points` (n, 2) inside `rim`, to the detail that they can hold."""
        spline = RBFInterpolator(points, values, smoothing=SMOOTHING)

        def sampled(t: Reals, phi: Reals) -> Reals:
            places = t * rim.spokes(phi)[0]
            x, y = places.real, places.imag
            return np.asarray(spline(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape))

        # Evenly spread points lie sqrt(area / n) apart. This is their Nyquist phase over the longest radius.
        nyquist = math.pi * math.sqrt(values.size / rim.area) * rim.diameter / 2
        return cls.sampling(sampled, math.ceil(0.6 * nyquist) + 8, math.ceil(nyquist) + 4 + rim.orders, rim)

    @cached_property
    def _with_derivatives(self) -> Complexes:
        outwards = np.pad(2 * chebyshev.chebder(self.terms), [(0, 1), (0, 0)])
        return np.array([self.terms, outwards, 1j * np.arange(self.terms.shape[1]) * self.terms])

    def at(self, t: Reals, phi: Reals) -> Reals:
        """The value, and its derivatives by t and by phi: shape (3, n)."""
        (rings, ring), (spokes, spoke) = (np.unique(each, return_inverse=True) for each in (t, phi))
        on_rings = chebyshev.chebvander(2 * rings - 1, len(self.terms) - 1) @ self._with_derivatives
        if rings.size * spokes.size <= 4 * t.size:
            waves = np.exp(1j * np.outer(np.arange(self.terms.shape[1]), spokes))
            return np.asarray((on_rings @ waves).real[:, ring, spoke])
        total, turn = np.zeros((3, t.size), dtype=complex), np.exp(1j * phi)
        for order in np.ascontiguousarray(on_rings.transpose(2, 0, 1)[::-1]):
            total *= turn
            total += order.take(ring, axis=1)
        return total.real

    @cached_property
    def _over_the_disc(self) -> tuple[Reals, Reals, Reals]:
        """Values, slopes for a unit radius, and shares of the area, at the nodes of an exact rule."""
        (t, weights), phi = (
            gauss(0, 1, len(self.terms) + 8),
            full_turn(2 * self.terms.shape[1] + 30 + 2 * self.rim.orders),
        )
        t, weights, phi = np.repeat(t, phi.size), np.repeat(weights, phi.size), np.tile(phi, t.size)
        (value, outwards, around), (spoke, turn) = self.at(t, phi), self.rim.spokes(phi)
        stretch = self.rim.jacobian(np.ones(t.size), phi)
        # What little the series aliases does not vanish at the centre, and is no true slope there.
        slope = np.abs(spoke * around / np.maximum(t, 0.05) - turn * outwards) / stretch
        return value, slope, t * weights * stretch / np.sum(t * weights * stretch)

    @property
    def mean(self) -> float:
        """Over the disc's area."""
        value, _, shares = self._over_the_disc
        return float(shares @ value)

    @property
    def rms(self) -> float:
        """Over the disc's area, about the mean."""
        value, _, shares = self._over_the_disc
        return math.sqrt(shares @ (value - self.mean) ** 2)

    @property
    def rms_slope(self) -> float:
        """For a disc of unit radius."""
        _, slope, shares = self._over_the_disc
        return math.sqrt(shares @ slope**2)

    @property
    def steepest(self) -> float:
        """The greatest slope, likewise."""
        return float(self._over_the_disc[1].max())
