"""A Gaussian beam that solves Maxwell's equations exactly: a Huygens source at a complex point."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.errors import DesignError
from solver.feeds.base import SymmetricFeed
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import cross, dot
from solver.patterns.polarization import Jones, X
from solver.units import Complexes, Reals


def kb_for_taper(taper_db: float, angle: float) -> float:
    """The beam parameter that puts the far field `taper_db` below its peak at `angle`."""
    huygens_db = 20 * math.log10((1 + math.cos(angle)) / 2)
    if taper_db > huygens_db:
        raise DesignError(
            f"no Gaussian beam is as wide as {taper_db:g} dB at {math.degrees(angle):g} degrees: "
            f"taper_db must be {huygens_db:.2f} or lower at that angle"
        )
    return (huygens_db - taper_db) * math.log(10) / 20 / (1 - math.cos(angle))


def kb_for_waist(waist_radius: float, wavenumber: float) -> float:
    return (wavenumber * waist_radius) ** 2 / 2


@dataclass(frozen=True)
class GaussianBeam(SymmetricFeed):
    """Far field (1 + cos theta) exp(kb (cos theta - 1)), with the waist at the origin."""

    wavenumber: float
    kb: float

    @property
    def ka(self) -> float:
        return 4 * math.sqrt(self.kb) + 2

    @cached_property
    def _amplitude(self) -> float:
        drop, weights = gauss(0, min(2, 20 / max(self.kb, 1)), 48)
        return 1 / math.sqrt(np.sum((2 - drop) ** 2 * np.exp(-2 * self.kb * drop) * weights) / 2)

    def planes(self, theta: Reals) -> Complexes:
        cos = np.cos(theta)
        field = self._amplitude * (1 + cos) * np.exp(self.kb * (cos - 1))
        return np.array([field, field], dtype=complex)

    def near_field(self, points: Reals, jones: Jones) -> tuple[Complexes, Complexes]:
        k = self.wavenumber
        offsets = points + np.array([[0], [0], [1j * self.kb / k]])
        distance = np.sqrt(dot(offsets, offsets))
        along, near = offsets / distance, 1 / (1j * k * distance)
        wave = self._amplitude * np.exp(-1j * k * distance - self.kb) / distance

        def dipole(moment: Complexes) -> Complexes:
            radial = (1 + 3 * near + 3 * near**2) * dot(moment, along)
            return np.asarray((1 + near + near**2) * moment - radial * along)

        electric = np.array([[jones[0]], [jones[1]], [0]], dtype=complex)
        magnetic = np.array([[-jones[1]], [jones[0]], [0]], dtype=complex)
        return (
            wave * (dipole(electric) - (1 + near) * cross(along, magnetic)),
            wave * (dipole(magnetic) + (1 + near) * cross(along, electric)),
        )

    def phase_centre(self, cone: float, jones: Jones = X) -> float:
        return 0.0
