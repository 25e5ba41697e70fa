"""The skyline of the terrain round a site."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solver.numerics.vectors import full_turn
from solver.units import Reals

TURN = 2 * math.pi
OPENING_DEG = 10
"""How far to each side the skyline is averaged, in finding where it is lowest."""


@dataclass(frozen=True, eq=False)
class Horizon:
    """Elevations at ascending azimuths, in radians, joined by straight lines. They span more than a turn."""

    azimuths: Reals
    elevations: Reals

    @classmethod
    def through(cls, azimuths_deg: ArrayLike, elevations_deg: ArrayLike) -> Self:
        """From corners in any order. Two at one azimuth make a wall. Below level counts as level."""
        azimuths, elevations = np.array(azimuths_deg, dtype=float), np.radians(np.maximum(elevations_deg, 0))
        if _runs_backwards(azimuths):
            azimuths, elevations = azimuths[::-1], elevations[::-1]
        # A list that closes the circle ends just short of where it began.
        azimuths = np.where(azimuths == azimuths.min() + 360, azimuths - 1e-9, azimuths) % 360
        order = np.argsort(azimuths, kind="stable")
        turns = np.radians(np.add.outer([-360, 0, 360], azimuths[order]))
        return cls(turns.ravel(), np.tile(elevations[order], 3))

    def elevation(self, azimuth: ArrayLike) -> Reals:
        """The skyline's elevation at each azimuth."""
        return np.asarray(np.interp(np.mod(azimuth, TURN), self.azimuths, self.elevations))

    def most_open(self) -> float:
        """The azimuth, to a degree, about which the skyline is lowest."""
        azimuths, sides = full_turn(360), np.radians(np.arange(-OPENING_DEG, OPENING_DEG + 1))
        return float(azimuths[self.elevation(azimuths[:, None] + sides).mean(axis=1).round(12).argmin()])


def _runs_backwards(azimuths_deg: Reals) -> bool:
    """Whether a list goes round from north through west. It may cross north, as [350, 350, 10, 10] does."""
    steps = np.diff(azimuths_deg)
    if votes := np.sign([*steps, azimuths_deg[0] - azimuths_deg[-1]]).sum():
        return bool(votes < 0)
    # Between just two azimuths it ascends, unless that is the long way round.
    return bool(-180 <= steps.sum() < 0 or steps.sum() == -360)
