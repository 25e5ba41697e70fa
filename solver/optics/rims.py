"""The outline of an aperture, or of what stands in front of one, seen along z."""

import math
from dataclasses import dataclass, field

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
    def circle(cls, radius: float) -> "Superellipse":
        """About the origin."""
        return cls(0.0, radius, radius)

    @property
    def unit(self) -> "Superellipse":
        """The same shape about the origin, with a half_x of 1."""
        return Superellipse(0.0, 1.0, self.half_y / self.half_x, self.exponent)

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

    def width(self, phi: float) -> float:
        """Between its two tangents that are square to the direction `phi` radians from +x."""
        power = self.exponent / (self.exponent - 1)
        along_x, along_y = self.half_x * abs(math.cos(phi)), self.half_y * abs(math.sin(phi))
        return float(2 * (along_x**power + along_y**power) ** (1 / power))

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


CIRCLE = Superellipse.circle(1.0)


@dataclass(frozen=True)
class Silhouette(Superellipse):
    """An outline that is only roughly a superellipse, and takes its `half_height` from points of its own."""

    upper: Reals = field(kw_only=True, compare=False)
    """x and y (2, n) of its upper half, from the least x to the greatest."""

    @classmethod
    def of(cls, rim: Reals, exponent: float) -> "Silhouette":
        """From close points (2, n) once round a rim from y = 0, in which it is its own mirror image."""
        x, y = rim[:, : rim.shape[1] // 2 + 1]
        first, last = sorted((int(x.argmin()), int(x.argmax())))
        upper = np.array([x, np.abs(y)])[:, first : last + 1]
        sizes = float(x.min() + x.max()) / 2, float(np.ptp(x)) / 2, float(np.abs(y).max())
        return cls(*sizes, exponent, upper=upper[:, np.argsort(upper[0])])

    def half_height(self, x: Reals) -> Reals:
        # This power of y is smooth at the ends.
        n = self.exponent
        return np.asarray(np.interp(x, self.upper[0], self.upper[1] ** n, left=0, right=0) ** (1 / n))
