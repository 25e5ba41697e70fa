"""The inside of a horn whose walls meet in one apex."""

import math
from abc import ABC, abstractmethod

import numpy as np

from solver.feeds.modes import Mode
from solver.numerics.quadrature import Resolution
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals


class Flare(ABC):
    """A horn's walls and modes, in a frame whose origin is the apex and whose z is the horn's axis.

    The modes are spherical waves that fill the walls.
    """

    @abstractmethod
    def modes(self, distance: float, jones: Jones) -> list[Mode]:
        """Its lowest modes in order, with the cut-offs that they have at `distance` from the apex."""

    @abstractmethod
    def rays(self, phase_rate: float, resolution: Resolution) -> tuple[Reals, Reals]:
        """A quadrature rule over the inside: unit vectors (3, n), and their solid angles (n,).

        It follows the modes times a factor whose phase turns by up to `phase_rate` radians for each radian of
        direction.
        """

    @abstractmethod
    def wall(self, count: int, scale: float = 1.0) -> Reals:
        """Unit vectors (3, 4 `count` + 1) in order round the walls, the last being the first.

        With a `scale` below 1, they lie that share of the way from the axis to the walls.
        """

    @abstractmethod
    def field(self, directions: Reals, jones: Jones) -> Complexes:
        """E times the distance (3, n), far from the apex, along unit vectors (3, n) inside the walls.

        The phase of the outgoing wave is left out. Its squared magnitude integrates to 1 over solid angle.
        """


def round_a_square(count: int) -> tuple[Reals, Reals]:
    """x and y of 4 `count` + 1 points round the square from -1 to 1, anticlockwise from (-1, -1) and back."""
    corners = np.arange(5) * count
    steps = np.arange(4 * count + 1)
    return np.interp(steps, corners, [-1, 1, 1, -1, -1]), np.interp(steps, corners, [-1, -1, 1, 1, -1])


def longest_chord(rim: Reals) -> float:
    """The greatest distance between two of the points (3, n)."""
    return float(np.linalg.norm(rim[:, None] - rim[:, :, None], axis=0).max())


def widest_angle(flare: Flare) -> float:
    """The largest angle between the axis and any wall."""
    return math.acos(float(flare.wall(32)[2].min()))
