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
    """The beam parameter kb at which the far field at `angle` is `taper_db`, a negative level, from its peak.

    Raises `DesignError` if even a Huygens element, with kb = 0, is narrower than that.
    """
    huygens_db = 20 * math.log10((1 + math.cos(angle)) / 2)
    if taper_db > huygens_db:
        raise DesignError(
            f"no Gaussian beam is as wide as {taper_db:g} dB at {math.degrees(angle):g} degrees: "
            f"taper_db must be {huygens_db:.2f} or lower at that angle"
        )
    return (huygens_db - taper_db) * math.log(10) / 20 / (1 - math.cos(angle))


def kb_for_waist(waist_radius: float, wavenumber: float) -> float:
    """The beam parameter kb = (k w0)^2 / 2, for a waist whose field falls to 1/e at the radius w0."""
    return (wavenumber * waist_radius) ** 2 / 2


@dataclass(frozen=True)
class GaussianBeam(SymmetricFeed):
    """A beam with the far field (1 + cos theta) exp(kb (cos theta - 1)), and its waist at the origin."""

    wavenumber: float
    kb: float
    """k times the confocal distance b. The source lies at z = -jb (Deschamps 1971)."""

    @property
    def width(self) -> float:
        """Three waist radii, which hold 99% of the power."""
        return 3 * math.sqrt(2 * self.kb) / self.wavenumber

    @property
    def ka(self) -> float:
        """The ka of an aperture whose pattern varies as fast. The beam itself has no edge."""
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
        """The exact E and H of crossed electric and magnetic dipoles at the complex point."""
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
