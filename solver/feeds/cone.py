"""Spherical modes of a circular cone, smooth or corrugated (Gu 1995, section 2.2.1)."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import polynomial
from scipy import optimize

from solver.feeds.aperture import product_rule
from solver.feeds.flare import Flare
from solver.feeds.modes import TM11_ROOT, Mode, by_cutoff, spherical_admittance, spherical_cutoff
from solver.feeds.rings import RingAperture
from solver.numerics.quadrature import Resolution, gauss, midpoints
from solver.numerics.vectors import angles_of, power_of, towards
from solver.patterns.polarization import Jones, from_planes, to_cartesian
from solver.units import Complexes, Reals

SMOOTH_MODES = ("TE11", "TM01", "TE21", "TE01", "TM11")
SERIES_TERMS = 60
"""Enough for the lowest modes of a cone of up to 80 degrees."""


def _legendre(order: int, nu: float, theta: Reals) -> tuple[Reals, Reals]:
    """P and dP/d(theta), both over sin(theta)^(order - 1), from P's hypergeometric series.

    Near the axis it converges like a Bessel function's, however large the degree of a narrow cone's mode.
    """
    half_sines = np.sin(theta / 2) ** 2
    largest = max(float(half_sines.max()), 1e-30)
    n = np.arange(SERIES_TERMS)
    ratios = (order - nu + n) * (order + nu + 1 + n) / ((order + 1 + n) * (n + 1)) * largest
    terms = polynomial.polytrim(np.concatenate([[1], np.cumprod(ratios)]), 1e-16)
    series = polynomial.polyval(half_sines / largest, terms)
    slope = polynomial.polyval(half_sines / largest, polynomial.polyder(terms)) / largest
    return series, order * np.cos(theta) * series + np.sin(theta) ** 2 / 2 * slope


@lru_cache(maxsize=256)
def degree_of(name: str, half_angle: float) -> float:
    """The degree nu of the lowest mode of the kind and order in `name`, in a cone of this half angle.

    At the wall, the Legendre function P vanishes for TM and dP/dtheta for TE. For balanced HE11, dP/dtheta +
    P / sin(theta) does (Gu 1995, 2.66).
    """
    kind, order = name[:2], int(name[2])

    def at_the_wall(nu: float) -> float:
        value, slope = _legendre(order, nu, np.array([half_angle]))
        return float({"TE": slope, "TM": value, "HE": value + slope}[kind][0])

    # nu + 1/2 is near a Bessel root over the half angle. The roots of one kind lie about pi apart.
    trials = np.arange(1.65, 5, 0.5) / half_angle - 0.5
    above = next(i for i, nu in enumerate(trials) if at_the_wall(nu) * at_the_wall(trials[0]) < 0)
    return float(optimize.brentq(at_the_wall, trials[above - 1], trials[above], xtol=1e-12))


@dataclass(frozen=True)
class Cone(Flare):
    """The inside of a conical horn, with the first-order spherical modes that it carries."""

    half_angle: float
    """From the axis to the wall."""
    amplitudes: tuple[tuple[str, complex], ...]
    """Each mode's name and amplitude: TE11 and TM11, or HE11 alone.

    Their squared magnitudes add up to 1. Modes of equal phase add on the axis.
    """

    def modes(self, distance: float, jones: Jones) -> list[Mode]:
        shares = {name: abs(amplitude) ** 2 for name, amplitude in self.amplitudes}
        modes = []
        for name in shares if "HE11" in shares else SMOOTH_MODES:
            # At cut-off a hybrid mode falls apart, and what is left of HE11 is TE11.
            cutoff = spherical_cutoff(degree_of(name.replace("HE", "TE"), self.half_angle), distance)
            nu = degree_of(name, self.half_angle)
            modes.append(Mode(name, cutoff, shares.get(name, 0), int(name[2]), nu))
        return by_cutoff(modes)

    def _shape(self, name: str, theta: Reals) -> Reals:
        value, slope = _legendre(1, degree_of(name, self.half_angle), theta)
        return np.array({"TE11": [value, slope], "TM11": [slope, value], "HE11": [value + slope] * 2}[name])

    @cached_property
    def _weights(self) -> dict[str, complex]:
        theta, weights = gauss(0, self.half_angle, 24)
        areas = math.pi * np.sin(theta) * weights
        return {
            name: amplitude / math.sqrt(np.sum(power_of(self._shape(name, theta)) * areas))
            for name, amplitude in self.amplitudes
            if amplitude
        }

    def _planes(self, theta: Reals, kr: float) -> tuple[Complexes, Complexes]:
        """E and H x r, each (2, n) for the E and H planes, on the wavefront `kr` radians from the apex."""
        field, companion = np.zeros((2, 2, theta.size), dtype=complex)
        for name, weight in self._weights.items():
            admittance = spherical_admittance(name, degree_of(name, self.half_angle), kr)
            wave = self._shape(name, theta) * (weight / math.sqrt(admittance.real))
            field += wave
            companion += admittance * wave
        return field, companion

    def cap(self, wavenumber: float, radius: float) -> RingAperture:
        """The field on the spherical wavefront that spans a rim of `radius`, whose centre is the origin."""
        slant = radius / math.sin(self.half_angle)
        phase = wavenumber * slant * self.half_angle + TM11_ROOT
        theta, weights = Resolution().rule(0, self.half_angle, phase)
        field, companion = self._planes(theta, wavenumber * slant)
        areas = slant * np.sin(theta) * weights
        z = slant * (np.cos(theta) - math.cos(self.half_angle))
        return RingAperture(slant * np.sin(theta), z, theta, field * areas, companion * areas)

    def rays(self, phase_rate: float, resolution: Resolution) -> tuple[Reals, Reals]:
        polar = resolution.rule(0, self.half_angle, phase_rate * self.half_angle + 2 * TM11_ROOT)
        count = 2 * math.ceil(resolution.modes(phase_rate * math.sin(self.half_angle)) / 2 + 2)
        theta, phi, weights = product_rule(polar, midpoints(0, 2 * math.pi, count))
        return towards(theta, phi), weights * np.sin(theta)

    def wall(self, count: int, scale: float = 1.0) -> Reals:
        return towards(scale * self.half_angle, np.linspace(0, 2 * math.pi, 4 * count + 1))

    def field(self, directions: Reals, jones: Jones) -> Complexes:
        theta, phi = angles_of(directions)
        return to_cartesian(from_planes(self._planes(theta, math.inf)[0], phi, jones), theta, phi)


def smooth_cone(half_angle: float, tm11_share: float = 0.0, tm11_phase: float = 0.0) -> Cone:
    """A smooth cone in TE11, or Potter's dual-mode horn (Dijk 1968, section 5.3.1).

    TM11 has `tm11_share` of the power, and leads by `tm11_phase` radians at the aperture.
    """
    tm11 = math.sqrt(tm11_share) * complex(math.cos(tm11_phase), math.sin(tm11_phase))
    return Cone(half_angle, (("TE11", math.sqrt(1 - tm11_share)), ("TM11", tm11)))


def corrugated_cone(half_angle: float) -> Cone:
    """A corrugated cone in the balanced HE11 mode, whose E and H planes are alike."""
    return Cone(half_angle, (("HE11", 1),))
