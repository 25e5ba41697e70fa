"""The corrugated horn as an aperture: HE11 with a quadratic phase (Gu 1995, equations 2.77 to 2.79)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from solver.feeds.modes import HE11_ROOT, TE11_ROOT, Mode
from solver.feeds.rings import RingAperture, RoundAperture
from solver.numerics.quadrature import Resolution
from solver.patterns.polarization import Jones


@dataclass(frozen=True)
class CorrugatedHorn(RoundAperture):
    """A plane aperture of `radius` with the field J0(2.405 rho / radius) exp(-jk rho^2 / (2 length))."""

    wavenumber: float
    radius: float
    flare: float
    """The half angle, from the axis to the wall."""

    @property
    def length(self) -> float:
        """The distance along the axis from the apex to the aperture."""
        return self.radius / math.tan(self.flare)

    def modes(self, jones: Jones) -> list[Mode]:
        # At cut-off a hybrid mode falls apart, and what is left of HE11 is TE11.
        return [Mode("HE11", TE11_ROOT / self.radius, 1, mu=1, root=HE11_ROOT, hybrid_factor=1)]

    def rings(self, widest_sine: float) -> RingAperture:
        phase = self.ka * (widest_sine + math.tan(self.flare)) + HE11_ROOT
        rho, weights = Resolution().rule(0, self.radius, phase)
        lag = self.wavenumber * rho**2 / (2 * self.length)
        field = np.tile(special.j0(HE11_ROOT * rho / self.radius) * np.exp(-1j * lag) * rho * weights, (2, 1))
        return RingAperture(rho, 0 * rho, 0 * rho, field, field)
