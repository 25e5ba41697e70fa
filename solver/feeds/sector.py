"""Modes between two coaxial walls and two half-planes (van 't Klooster 1978, sections 4.3 and 5.3).

Across the walls runs t: the radius between cylinders, or the polar angle between cones. With p = t or sin(t),
and ds = dt / p, both Bessel's and Legendre's equations become u'' - mu^2 u + lambda p^2 u = 0. Solving that
as a Sturm-Liouville problem finds every mode in order, for any mu, and no false one.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg

from solver.feeds.flare import round_a_square
from solver.numerics.quadrature import gauss
from solver.units import Reals

DEGREES = (32, 64, 128, 256, 512, 1024)
"""The degrees of Legendre series to try in turn. A mode of high order clings to one wall, and needs more."""
PORT_MODES = ("TE11", "TE01")
"""The modes of the x port, whose E runs across the coaxial walls, and of the y port, whose E runs round."""
LOWEST_MODES = ("TE01", "TE11", "TE21", "TE02", "TE12", "TM11")


@dataclass(frozen=True)
class Sector:
    """The region between two coaxial walls, at t = `inner` and `outer`, and two half-planes."""

    inner: float
    outer: float
    half_angle: float
    """The half-planes lie at phi = -`half_angle` and +`half_angle`."""
    conical: bool
    """True if the walls are cones and t is a polar angle; false if they are cylinders and t is a radius."""

    @property
    def middle(self) -> float:
        """The t midway between the coaxial walls."""
        return (self.inner + self.outer) / 2

    def wall(self, count: int, scale: float = 1.0) -> tuple[Reals, Reals]:
        """t and phi of 4 `count` + 1 points round the walls, or `scale` of the way there from the middle."""
        across, around = round_a_square(count)
        return self.middle + scale * across * (self.outer - self.middle), scale * around * self.half_angle

    def scale_factor(self, t: Reals) -> Reals:
        """p(t), the length of one radian of phi: in metres between cylinders, or on the unit sphere."""
        return np.sin(t) if self.conical else t

    def conformal(self, t: Reals) -> Reals:
        """s(t), the integral of dt / p. Equal steps in s and in phi have equal lengths."""
        return np.log(np.tan(t / 2) if self.conical else t)

    @property
    def conformal_span(self) -> tuple[float, float]:
        """The middle of the range of s between the walls, and half of that range."""
        low, high = self.conformal(np.array([self.inner, self.outer]))
        return (low + high) / 2, (high - low) / 2


def _galerkin(sector: Sector, mu: float, transverse_electric: bool, degree: int) -> tuple[Reals, Reals]:
    """Rising eigenvalues, and in columns the Legendre series of u, scaled so that p u has unit norm in s."""
    x, weights = gauss(-1, 1, degree + 24)
    centre, half = sector.conformal_span
    s = centre + half * x
    scale_factor = 1 / np.cosh(s) if sector.conical else np.exp(s)
    # Differences of Legendre polynomials two apart vanish at both walls, and have orthogonal slopes.
    basis = (np.eye(degree + 1) - np.eye(degree + 1, k=2))[:, 0 if transverse_electric else 2 :]
    values = legendre.legvander(x, degree) @ basis
    slopes = legendre.legvander(x, degree - 1) @ legendre.legder(basis) / half
    stiffness = (slopes.T * weights) @ slopes + mu**2 * (values.T * weights) @ values
    mass = (values.T * (weights * scale_factor**2)) @ values
    # Shifted and inverted, since p may be tiny at a wall and the stiffness is singular for mu = 0.
    shift = (1 / half**2 + mu**2) / float(scale_factor.max()) ** 2
    inverses, vectors = linalg.eigh(mass, stiffness + shift * mass)
    keep = slice(-2 if transverse_electric and mu == 0 else -1, -11, -1)
    return 1 / inverses[keep] - shift, basis @ vectors[:, keep] / np.sqrt(inverses[keep] * half)


@dataclass(frozen=True)
class SectorMode:
    """TEmn or TMmn: m half periods between the half-planes, and the n-th eigenvalue for that m."""

    sector: Sector
    name: str

    @property
    def mu(self) -> float:
        """The azimuthal order, m pi over the angle between the half-planes. It need not be whole."""
        return int(self.name[2]) * math.pi / (2 * self.sector.half_angle)

    @property
    def port(self) -> int:
        """The port whose symmetry it has: 0 for x, if m is odd, and 1 for y, if m is even."""
        return 1 - int(self.name[2]) % 2

    @property
    def eigenvalue(self) -> float:
        """The square of the cut-off wavenumber between cylinders; nu (nu + 1) between cones."""
        return _solved(self)[0]

    @property
    def nu(self) -> float:
        """The degree of the Legendre functions. It has a meaning only between cones."""
        return math.sqrt(self.eigenvalue + 0.25) - 0.5

    def _unsigned(self, t: Reals, phi: Reals) -> Reals:
        sector, mu = self.sector, self.mu
        series = _solved(self)[1]
        centre, half = sector.conformal_span
        x = (sector.conformal(t) - centre) / half
        value, slope = legendre.legval(x, series), legendre.legval(x, legendre.legder(series)) / half
        cos, sin = np.cos(mu * (phi + sector.half_angle)), np.sin(mu * (phi + sector.half_angle))
        parts = [mu * value * sin, slope * cos] if self.name[1] == "E" else [slope * sin, mu * value * cos]
        norm = math.sqrt(self.eigenvalue * sector.half_angle * (1 if mu else 2))
        return np.asarray(np.array(parts) / (norm * sector.scale_factor(t)))

    @cached_property
    def _sign(self) -> float:
        t = np.linspace(self.sector.inner, self.sector.outer, 201)
        co_polar = self._unsigned(t, 0 * t)[self.port]
        return float(np.sign(co_polar[np.abs(co_polar) > 1e-3 * np.abs(co_polar).max()][0]))

    def field(self, t: Reals, phi: Reals) -> Reals:
        """The transverse E (2, n), along t and along phi. Its square integrates to 1 over the section.

        The sign makes the port's own component positive next to the middle of the inner wall.
        """
        return self._sign * self._unsigned(t, phi)


@lru_cache(maxsize=256)
def _solved(mode: SectorMode) -> tuple[float, Reals]:
    """Its eigenvalue, and the Legendre series of its u."""
    index = int(mode.name[3]) - 1
    for degree in DEGREES:
        eigenvalues, vectors = _galerkin(mode.sector, mode.mu, mode.name[1] == "E", degree)
        series = vectors[:, index]
        needed = np.flatnonzero(np.abs(series) > 1e-10 * np.abs(series).max())[-1] + 1
        if needed < degree - 2:
            break
    return float(eigenvalues[index]), series[:needed]
