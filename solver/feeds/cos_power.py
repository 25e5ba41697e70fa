"""The textbook feed (Silver 1949)."""

import math
from dataclasses import dataclass

import numpy as np

from solver.feeds.base import SymmetricFeed
from solver.patterns.polarization import Jones, X
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class CosPower(SymmetricFeed):
    """A point source with gain 2(n + 1) cos^n(theta) forwards and nothing behind, n being `exponent`."""

    wavenumber: float
    exponent: float

    @property
    def ka(self) -> float:
        """The ka of an aperture whose pattern varies as fast. The source itself has no size."""
        return 3 * math.sqrt(self.exponent) + 1

    def planes(self, theta: Reals) -> Complexes:
        cos = np.cos(theta)
        field = np.where(cos > 0, np.abs(cos) ** (self.exponent / 2), 0) * math.sqrt(2 * self.exponent + 2)
        return np.array([field, field], dtype=complex)

    def phase_centre(self, cone: float, jones: Jones = X) -> float:
        return 0.0
