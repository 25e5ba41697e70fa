"""The near field that a far field implies.

Each Cartesian component of E and H solves the scalar wave equation, so it is expanded in spherical harmonics,
and each degree is carried inwards by its spherical Hankel function.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from solver import progress
from solver.errors import DesignError
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import angles_of, cross, norm, towards
from solver.units import Complexes, Reals

HIGHEST_DEGREE = 600
NEGLIGIBLE = 1e-9
MOST_LOST = 1e-4
"""The share of the power that may lie in waves which are cut off at the nearest point."""
_TERMS_AT_ONCE = 1 << 21


@dataclass(frozen=True)
class SphericalWaves:
    """A field as a sum of outgoing spherical waves about the point to which its phase is referred."""

    coefficients: Complexes
    """Shape (degrees, orders, 6), for the Cartesian parts of E and then H. Orders run as an FFT's do."""

    @staticmethod
    def of(far_field: Callable[[Reals, Reals], Complexes], degree: int, order: int) -> "SphericalWaves":
        """The expansion of `far_field(theta, phi)`, which is Cartesian (3, n), up to `degree` and `order`.

        The degree is capped at `HIGHEST_DEGREE`, and the highest degrees are dropped if they hold no power.
        """
        degree = min(degree, HIGHEST_DEGREE)
        order = min(order, degree)
        cosines, weights = gauss(-1, 1, 2 * degree)
        theta, phi = np.arccos(cosines), np.arange(2 * order + 1) * 2 * math.pi / (2 * order + 1)
        polar, azimuth = np.repeat(theta, phi.size), np.tile(phi, theta.size)
        electric = far_field(polar, azimuth)
        both = np.concatenate([electric, cross(towards(polar, azimuth), electric)]).reshape(6, theta.size, -1)
        rings = (np.fft.fft(both) * weights[:, None] * 2 * math.pi / phi.size).T
        coefficients = np.zeros((degree + 1, phi.size, 6), dtype=complex)
        for part in _parts(theta.size, coefficients):
            legendre = special.sph_legendre_p_all(degree, order, theta[part])[0]
            coefficients += np.einsum("nmt,mtc->nmc", legendre, rings[:, part])
        needed = np.count_nonzero(SphericalWaves(coefficients).shares_from() > NEGLIGIBLE)
        return SphericalWaves(coefficients[: max(order + 1, needed)])

    def shares_from(self) -> Reals:
        """For each degree, the share of the power that lies in it and in all above it."""
        beyond = np.cumsum(np.sum(np.abs(self.coefficients) ** 2, axis=(1, 2))[::-1])[::-1]
        return np.asarray(beyond / beyond[0])

    def fields(self, points: Reals) -> tuple[Complexes, Complexes]:
        """E and H over k, each (3, n), at points (3, n) given as k times their offsets from the centre.

        Raises `DesignError` for a point so near that waves which carry power are cut off there.
        """
        distance, (theta, phi) = norm(points), angles_of(points)
        needed = int(np.count_nonzero(self.shares_from() > MOST_LOST))
        if distance.min() < needed:
            raise DesignError(
                f"the feed's pattern implies sources within {needed / (2 * math.pi):.3g} wavelengths, and a "
                f"reflector comes within {distance.min() / (2 * math.pi):.3g}, where the pattern does not "
                "fix the near field: set the feed's field to 'far', or move the reflector away"
            )
        degrees, count, _ = self.coefficients.shape
        orders, coefficients = np.fft.fftfreq(count, 1 / count), self.coefficients.reshape(-1, 6)
        out = np.empty((distance.size, 6), dtype=complex)
        for part in _parts(distance.size, self.coefficients):
            progress.report()
            legendre = special.sph_legendre_p_all(degrees - 1, count // 2, theta[part])[0]
            turns = np.exp(1j * np.outer(orders, phi[part]))
            terms = legendre * _outgoing(degrees, distance[part])[:, None] * turns
            out[part] = np.einsum("kp,kc->pc", terms.reshape(len(coefficients), -1), coefficients)
        return out.T[:3], out.T[3:]


def _parts(count: int, coefficients: Complexes) -> list[slice]:
    size = max(1, _TERMS_AT_ONCE // coefficients[..., 0].size)
    return [slice(start, start + size) for start in range(0, count, size)]


def _outgoing(degrees: int, x: Reals) -> Complexes:
    """h_n(x) / j^(n + 1), which tends to exp(-jx) / x. Cut off past n = x, where it would swell noise."""
    radial = np.empty((degrees + 1, x.size), dtype=complex)
    radial[0] = np.exp(-1j * x) / x
    radial[1] = radial[0] * (1 + 1 / (1j * x))
    for n in range(1, degrees):
        radial[n + 1] = (radial[n - 1] + (2 * n + 1) / (1j * x) * radial[n]) * (n + 1 <= x)
    return radial[:degrees]
