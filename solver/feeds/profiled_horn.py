"""A round horn that is known by its metal, with its inside solved by mode matching.

Each section has modes in proportion to its radius. Their number rises by half at a time, to 600, until the
error that is judged to be left in the reflection and the far field is small enough. That estimate remembers
the last five changes, and allows for a groove that resonates and for a smooth wall in small steps. It was
fitted on four horns at 55 frequencies. At 16 more, in a comb of resonances and asked for -50 dB, it was never
below the departure from a solution with about 490 modes.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.feeds import guide_modes
from solver.feeds.base import SymmetricFeed
from solver.feeds.mode_matching import Response, Sections, Settled, settled
from solver.feeds.modes import ModalFeed, Mode, guide_admittance
from solver.feeds.rings import RingAperture, RoundAperture
from solver.numerics.quadrature import Resolution
from solver.patterns.polarization import Jones
from solver.units import Reals


@dataclass(frozen=True, eq=False)
class ProfiledHorn(ModalFeed, SymmetricFeed):
    """Its aperture lies in the plane z = 0. Its field is relative to the power that it radiates."""

    wavenumber: float
    sections: Sections
    outside: Reals
    """The corners (rho, z) of its outside, shape (2, n), from the aperture's rim to the axis behind."""
    accuracy: float
    """The error allowed in its reflection, and in its far field as a share of the peak."""

    @cached_property
    def inside(self) -> Settled:
        """The network between its input and its aperture."""
        return settled(self.sections, self.wavenumber, self.accuracy)

    @property
    @abstractmethod
    def response(self) -> Response:
        """Its inside, loaded by what lies beyond the aperture."""

    @property
    def reflection(self) -> complex:
        """Of TE11, at the start of the first section."""
        return complex(self.response.reflection[0, 0, 0])

    @property
    def aperture_radius(self) -> float:
        return float(self.sections.radius[-1])

    @property
    def body_radius(self) -> float:
        return float(self.outside[0].max())

    def modes(self, jones: Jones) -> list[Mode]:
        """Those of its input guide."""
        k, cutoffs = self.wavenumber, guide_modes.roots(3) / self.sections.radius[0]
        return [
            Mode(
                guide_modes.name_of(n),
                cutoff,
                float(not n),
                1,
                beta=guide_admittance(cutoff, k) if cutoff < k else None,
            )
            for n, cutoff in enumerate(cutoffs.tolist())
        ]


class MatchedHorn(ProfiledHorn, RoundAperture):
    """The last section is taken to go on for ever, and its waves to radiate as they are."""

    @cached_property
    def response(self) -> Response:
        return self.inside.interior.loaded(np.diag(self._admittances))

    @property
    def _admittances(self) -> np.ndarray:
        return guide_modes.admittances(self.inside.interior.modes, self.wavenumber * self.aperture_radius)

    @property
    def radius(self) -> float:  # type: ignore[override]
        """The aperture's."""
        return self.aperture_radius

    def rings(self, widest_sine: float) -> RingAperture:
        phase = guide_modes.roots(self.inside.interior.modes)[-1] + self.ka * widest_sine
        rho, weights = Resolution().rule(0, self.radius, phase)
        even, twice = (
            guide_modes.fields(self.inside.interior.modes, self.radius, rho) * (rho * weights)[:, None]
        )
        planes, voltages = np.array([even + twice, even - twice]), self.response.voltages[0, :, 0]
        field, companion = (
            np.einsum("prm,m", planes, each) for each in (voltages, self._admittances * voltages)
        )
        return RingAperture(rho, 0 * rho, 0 * rho, field, companion)


def unit_power(response: Response) -> np.ndarray:
    """The aperture's voltages (modes,) under TE11, scaled so that the horn radiates 4 pi."""
    returned = float(np.sum(np.abs(response.reflection[0, :, 0]) ** 2))
    return np.asarray(response.voltages[0, :, 0] * math.sqrt(4 * math.pi / max(1 - returned, 1e-12)))
