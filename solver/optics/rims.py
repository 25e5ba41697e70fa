"""The outline of an aperture, or of what stands in front of one, seen along z."""

import math
from dataclasses import dataclass

import numpy as np

from solver.units import Complexes, Reals


@dataclass(frozen=True)
class Superellipse:
    """|(x - `centre`) / `half_x`|^n + |y / `half_y`|^n = 1, in metres, where n is the `exponent`.

    Points inside have two coordinates. `radial` names the similar curve through the point by its own half_x.
    `azimuth` is the point's polar angle once y is scaled to make half_y equal to half_x. On a circle these
    are polar coordinates.
    """

    centre: float
    half_x: float
    half_y: float
    exponent: float = 2.0

    @classmethod
    def circle(cls, radius: float, centre: float = 0.0) -> "Superellipse":
        """About (`centre`, 0)."""
        return cls(centre, radius, radius)

    @property
    def is_round(self) -> bool:
        """Whether it is a circle."""
        return self.half_x == self.half_y and self.exponent == 2

    @property
    def area(self) -> float:
        """In square metres."""
        n = self.exponent
        unit = math.pi if n == 2 else 4 * math.gamma(1 + 1 / n) ** 2 / math.gamma(1 + 2 / n)
        return unit * (self.half_x * self.half_y)

    @property
    def diameter(self) -> float:
        """Its greatest width, which for a squarish one is from corner to corner."""
        longer, shorter = max(self.half_x, self.half_y), min(self.half_x, self.half_y)
        if self.exponent == 2:
            return 2 * longer
        power = 2 * self.exponent / (self.exponent - 2)
        return float(2 * longer * (1 + (shorter / longer) ** power) ** (1 / power))

    @property
    def ends(self) -> tuple[float, float]:
        """Its least and its greatest x."""
        return self.centre - self.half_x, self.centre + self.half_x

    @property
    def orders(self) -> int:
        """The azimuthal order by which the harmonics of its corners have died away."""
        return 0 if self.exponent == 2 else math.ceil(6 * self.exponent)

    def half_height(self, x: Reals) -> Reals:
        """The y of the outline at each x; 0 beyond its ends."""
        inside = np.maximum(1 - np.abs((x - self.centre) / self.half_x) ** self.exponent, 0)
        return np.asarray(self.half_y * inside ** (1 / self.exponent))

    def spokes(self, azimuth: Reals) -> tuple[Complexes, Complexes]:
        """x + j y from the centre for a unit of `radial`, and its derivative by `azimuth`."""
        cos, sin, aspect, n = np.cos(azimuth), np.sin(azimuth), self.half_y / self.half_x, self.exponent
        spoke, turn = cos + 1j * (aspect * sin), 1j * (aspect * cos) - sin
        if n == 2:
            return spoke, turn
        along_x, along_y = np.abs(cos) ** (n - 2), np.abs(sin) ** (n - 2)
        total = along_x * cos**2 + along_y * sin**2
        stretch = total ** (-1 / n)
        return stretch * spoke, stretch * (turn + spoke * (cos * sin * (along_x - along_y) / total))

    def jacobian(self, radial: Reals, azimuth: Reals) -> Reals:
        """The area that a unit step of each coordinate covers."""
        if self.exponent == 2:
            return radial * (self.half_y / self.half_x)
        spoke, turn = self.spokes(azimuth)
        return np.asarray(radial * (spoke.conj() * turn).imag)

    def coordinates(self, x: Reals, y: Reals) -> tuple[Reals, Reals]:
        """`radial` and `azimuth` of points, inside it or not."""
        x, y, n = x - self.centre, y * (self.half_x / self.half_y), self.exponent
        return (np.abs(x) ** n + np.abs(y) ** n) ** (1 / n), np.arctan2(y, x)
