"""Zernike polynomials that are even in y, tabulated for Galerkin's method on the unit disc."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from solver.numerics.quadrature import midpoints
from solver.units import Reals


@dataclass(frozen=True)
class EvenZernikes:
    """The terms R_n^m(t) cos(m phi), at nodes that run ring by ring over the half disc y > 0.

    The last ring is the rim, which has no weight.
    """

    n: np.ndarray
    m: np.ndarray
    rings: Reals
    spokes: Reals
    points: Reals
    """x and y of the nodes, shape (2, nodes)."""
    weights: Reals
    """Each node's share of the area."""
    tables: Reals
    """Each term, and its derivatives by x, y, xx, xy and yy: shape (6, nodes, terms)."""
    analysis: Reals
    """The matrix (terms, nodes) that gives a function's coefficients from its values."""

    def on_grid(self, coefficients: Reals, t: Reals, phi: Reals) -> Reals:
        """A series on rings `t` (rings, 1) and spokes `phi` (1, spokes)."""
        return np.asarray((radial_terms(self.n, self.m, t)[0] * coefficients) @ np.cos(self.m[:, None] * phi))

    @property
    def at_centre(self) -> Reals:
        """Each term's value at the origin."""
        return np.asarray((self.m == 0) * (-1.0) ** (self.n // 2))


def radial_terms(n: np.ndarray, m: np.ndarray, t: Reals, derivatives: bool = False) -> list[Reals]:
    """R_n^m(t) = t^m P_k^(0,m)(2 t^2 - 1), k = (n - m) / 2; and, for t > 0, its first two derivatives."""
    k, x, power = (n - m) // 2, 2 * t**2 - 1, t**m
    value = power * special.eval_jacobi(k, 0, m, x)
    if not derivatives:
        return [value]
    by_x = power * (k > 0) * (k + m + 1) / 2 * special.eval_jacobi(np.maximum(k - 1, 0), 1, m + 1, x)
    first = m * value / t + 4 * t * by_x
    by_xx = (k > 1) * (k + m + 1) * (k + m + 2) / 4 * special.eval_jacobi(np.maximum(k - 2, 0), 2, m + 2, x)
    return [value, first, m * (m - 1) * value / t**2 + (8 * m + 4) * by_x + 16 * t**2 * power * by_xx]


@lru_cache(maxsize=4)
def even_zernikes(degree: int, orders: int) -> EvenZernikes:
    """Those with n <= `degree` and m <= `orders`. The nodes have a margin against aliasing."""
    m, n = np.array([(m, n) for m in range(orders + 1) for n in range(m, degree + 1, 2)]).T
    squares, shares = special.roots_sh_legendre(math.ceil(0.65 * degree) + 2)
    rings, spokes = np.append(np.sqrt(squares), 1), midpoints(0, math.pi, math.ceil(1.2 * orders) + 2)[0]
    t, phi = rings[:, None, None], spokes[:, None]
    value, first, second = radial_terms(n, m, t, derivatives=True)
    even, odd, cos, sin = np.cos(m * phi), -m * np.sin(m * phi), np.cos(phi), np.sin(phi)
    outwards, around = first * even, value * odd / t
    rr, rp, pp = second * even, (first - value / t) * odd / t, (first / t - value * (m / t) ** 2) * even
    tables = np.array(
        [
            value * even,
            cos * outwards - sin * around,
            sin * outwards + cos * around,
            cos**2 * rr - 2 * cos * sin * rp + sin**2 * pp,
            cos * sin * (rr - pp) + (cos**2 - sin**2) * rp,
            sin**2 * rr + 2 * cos * sin * rp + cos**2 * pp,
        ]
    ).reshape(6, -1, n.size)
    weights = np.repeat(np.append(shares, 0), spokes.size) / spokes.size
    analysis = ((n + 1) * np.where(m, 2, 1))[:, None] * tables[0].T * weights
    points = np.array([t * cos, t * sin]).reshape(2, -1)
    return EvenZernikes(n, m, rings, spokes, points, weights, tables, analysis)
