"""Conical horns that radiate their spherical modes from the wavefront across the rim (Gu 1995, 2.71)."""

import math
from dataclasses import dataclass
from functools import cached_property

from solver.feeds.cone import Cone
from solver.feeds.modes import Mode
from solver.feeds.rings import RingAperture, RoundAperture
from solver.patterns.polarization import Jones


@dataclass(frozen=True)
class ConicalHorn(RoundAperture):
    """A horn that is smooth, dual-mode or corrugated, as its `cone` is, and ends in a rim of `radius`."""

    wavenumber: float
    radius: float
    cone: Cone

    def modes(self, jones: Jones) -> list[Mode]:
        return self.cone.modes(self.radius / math.sin(self.cone.half_angle), jones)

    @cached_property
    def _cap(self) -> RingAperture:
        return self.cone.cap(self.wavenumber, self.radius)

    def rings(self, widest_sine: float) -> RingAperture:
        return self._cap
