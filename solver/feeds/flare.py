"""The inside of a horn whose walls meet in one apex."""

import math
from abc import ABC, abstractmethod

import numpy as np

from solver.feeds.modes import Mode
from solver.numerics.quadrature import Resolution
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals


class Flare(ABC):
    """The apex is the origin and z the axis. Its modes are spherical waves that fill the walls."""

    @abstractmethod
    def modes(self, distance: float, jones: Jones) -> list[Mode]:
        """With the cut-offs that they have at `distance` from the apex."""

    @abstractmethod
    def rays(self, phase_rate: float, resolution: Resolution) -> tuple[Reals, Reals]:
        """Directions and their solid angles, for an integrand that turns `rate` radians in each radian."""

    @abstractmethod
    def wall(self, count: int, scale: float = 1.0) -> Reals:
        """4 `count` + 1 directions round the walls, or `scale` of the way to them. The last is the first."""

    @abstractmethod
    def field(self, directions: Reals, jones: Jones) -> Complexes:
        """E times the distance, far from the apex and without the wave's phase. It carries unit power."""


def round_a_square(count: int) -> tuple[Reals, Reals]:
    """Points in order round the square from -1 to 1, with `count` steps along each side."""
    corners = np.arange(5) * count
    steps = np.arange(4 * count + 1)
    return np.interp(steps, corners, [-1, 1, 1, -1, -1]), np.interp(steps, corners, [-1, -1, 1, 1, -1])


def widest_angle(flare: Flare) -> float:
    """From the axis to the farthest wall."""
    return math.acos(float(flare.wall(32)[2].min()))
