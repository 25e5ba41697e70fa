"""The pyramidal horn: the rectangular guide's lowest modes, spread out by the flare."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.feeds.aperture import RESOLUTION, ApertureCurrents, ApertureFeed, Y, product_rule
from solver.feeds.flare import Flare, round_a_square
from solver.feeds.modes import Mode, by_cutoff, guide_admittance, port_shares
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import Z_AXIS, power_of, unit
from solver.patterns.polarization import Jones, X
from solver.units import Complexes, Reals

Pair = tuple[float, float]
"""A value along x, and one along y."""


def _rectangular_modes(sides: Pair, jones: Jones) -> list[Mode]:
    """TEmn has m half periods along x and n along y, so the x port drives TE01 and the y port TE10."""
    shares = dict(zip(("TE01", "TE10"), port_shares(jones), strict=True))
    orders = (0, 1), (1, 0), (1, 1), (0, 2), (2, 0)
    cutoffs = {f"TE{m}{n}": math.pi * math.hypot(m / sides[0], n / sides[1]) for m, n in orders}
    return by_cutoff([Mode(name, cutoff, shares.get(name, 0)) for name, cutoff in cutoffs.items()])


@dataclass(frozen=True)
class PyramidalHorn(ApertureFeed):
    """A plane rectangular aperture, centred on the origin. Each pair of walls may have an apex of its own."""

    wavenumber: float
    sides: Pair
    """The aperture's whole sides, along x and along y."""
    half_angles: Pair
    """From the axis to the walls, in the xz and in the yz plane."""

    @property
    def aperture_radius(self) -> float:
        return self.width / 2

    @property
    def width(self) -> float:
        return math.hypot(*self.sides)

    @property
    def lengths(self) -> Pair:
        """The distances along the axis to the aperture, from the apex in the xz and in the yz plane."""
        x, y = (side / 2 / math.tan(angle) for side, angle in zip(self.sides, self.half_angles, strict=True))
        return x, y

    def modes(self, jones: Jones) -> list[Mode]:
        return _rectangular_modes(self.sides, jones)

    def currents(self, jones: Jones) -> ApertureCurrents:
        k, port = self.wavenumber, 0 if jones[0] else 1
        rules = (
            RESOLUTION.rule(-side / 2, side / 2, k * side * (1 + math.sin(angle)) + math.pi)
            for side, angle in zip(self.sides, self.half_angles, strict=True)
        )
        x, y, weights = product_rule(*rules)
        # The true paths from the apexes: the textbook's parabolas overstate them in a wide flare.
        x_length, y_length = self.lengths
        lag = k * ((np.hypot(x_length, x) - x_length) + (np.hypot(y_length, y) - y_length))
        cutoff = math.pi / self.sides[1 - port]
        field = np.zeros((3, x.size), dtype=complex)
        field[port] = np.cos(cutoff * (y, x)[port]) * np.exp(-1j * lag) * weights
        companion = complex(guide_admittance(cutoff, k)) * field
        return ApertureCurrents.across(np.array([x, y, 0 * x]), Z_AXIS, field, companion)


@dataclass(frozen=True)
class Pyramid(Flare):
    """The inside of four plane walls that meet in one apex.

    Each port's E is normal to one pair of walls, and falls as a cosine of the angle towards the other pair.
    """

    half_angles: Pair
    """From the axis to the walls, in the xz and in the yz plane."""

    def modes(self, distance: float, jones: Jones) -> list[Mode]:
        """Those of a rectangular guide whose sides are the arcs between the walls at `distance`."""
        x, y = self.half_angles
        return _rectangular_modes((2 * distance * x, 2 * distance * y), jones)

    def rays(self, phase_rate: float, resolution: Resolution) -> tuple[Reals, Reals]:
        rules = (
            resolution.rule(-angle, angle, 2 * angle * (phase_rate + 8) + 2 * math.pi)
            for angle in self.half_angles
        )
        x, y, weights = product_rule(*rules)
        directions = _through(x, y)
        return directions, weights * directions[2] ** 3 / (np.cos(x) * np.cos(y)) ** 2

    def wall(self, count: int, scale: float = 1.0) -> Reals:
        x, y = round_a_square(count)
        return _through(x * scale * self.half_angles[0], y * scale * self.half_angles[1])

    def _unscaled(self, directions: Reals, jones: Jones) -> Complexes:
        x, y = np.arctan2(directions[:2], directions[2])
        along_x = np.cos(y * (math.pi / 2 / self.half_angles[1])) * np.array([np.cos(x), 0 * x, -np.sin(x)])
        along_y = np.cos(x * (math.pi / 2 / self.half_angles[0])) * np.array([0 * y, np.cos(y), -np.sin(y)])
        return np.asarray(jones[0] * along_x + jones[1] * along_y, dtype=complex)

    @cached_property
    def _norms(self) -> list[float]:
        directions, solid_angles = self.rays(0, Resolution(density=2))
        return [math.sqrt(power_of(self._unscaled(directions, port)) @ solid_angles) for port in (X, Y)]

    def field(self, directions: Reals, jones: Jones) -> Complexes:
        return self._unscaled(directions, (jones[0] / self._norms[0], jones[1] / self._norms[1]))


def _through(x_angle: Reals, y_angle: Reals) -> Reals:
    """The directions whose projections on the xz and yz planes make these angles with the axis."""
    return unit(np.array([np.tan(x_angle), np.tan(y_angle), np.ones_like(x_angle)]))
