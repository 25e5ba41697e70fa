"""The mean power that a random surface scatters, and the pattern that holds it (Ruze 1966).

For errors correlated as exp(-(distance / c)^2), and delta = 4 pi rms / lambda, the scattered gain is

    P (2 pi c / lambda)^2 exp(-delta^2) sum(delta^2n / (n n!) exp(-(pi c sin(theta) / lambda)^2 / n)).

P is the share of the feed's power that leaves the main and meets no shadow, and sin(theta) the distance from
the peak in direction cosines. It fades out within about 5 degrees of the aperture's plane.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from solver.patterns.farfield import FarField
from solver.patterns.polarization import JONES, component
from solver.units import Complexes, Reals

ORDERS = np.arange(1, 41)
"""Enough for a surface error of a sixth of a wavelength."""
FADE = math.radians(5)
"""Ruze's pattern depends on sin(theta), so it would come again behind the dish. It ends over this angle."""


@dataclass(frozen=True)
class RuzeScatter:
    """The co-polar gain scattered by errors with the correlation exp(-(distance / c)^2)."""

    variance: float
    """Of the phase: (4 pi rms / lambda)^2."""
    correlation: float
    """c, in wavelengths."""
    share: float
    """Of the feed's power, that leaves the main reflector for the beam."""
    peak: tuple[float, float]
    """Theta and phi of the beam, about which the scatter lies."""

    @property
    def power(self) -> float:
        """The share of the feed's power that the beam loses to it."""
        return -self.share * math.expm1(-self.variance)

    @property
    def reach(self) -> float:
        """The sine of the angle from the beam beyond which it is negligible."""
        return math.sqrt(40 * (3 + 4 * self.variance)) / (math.pi * self.correlation)

    @cached_property
    def _table(self) -> tuple[Reals, Reals]:
        sine, n = np.linspace(0, min(self.reach, 2), 2048), ORDERS[:, None]
        weights = n * math.log(self.variance) - self.variance - np.log(n) - special.gammaln(n + 1)
        log_sum = special.logsumexp(weights - (math.pi * self.correlation * sine) ** 2 / n, axis=0)
        return sine, log_sum + math.log(self.share * (2 * math.pi * self.correlation) ** 2)

    def gain(self, theta: Reals, phi: Reals) -> Reals:
        """As a ratio to isotropic. The angles broadcast, and a negative theta is in the other half-plane."""
        sine, aside = np.sin(theta), math.sin(self.peak[0])
        squared = sine**2 + aside**2 - 2 * aside * sine * np.cos(phi - self.peak[1]) if aside else sine**2
        level = np.exp(np.interp(np.sqrt(np.abs(squared)), *self._table, right=-200))
        forwards = special.expit(2 * (math.pi / 2 - np.abs(theta)) / FADE)
        return np.broadcast_to(level * forwards, np.broadcast(theta, phi).shape)


@dataclass(frozen=True)
class MeanField(FarField):
    """A field whose co-polar gain is the mean over random surfaces, and whose phase is that of `coherent`.

    Powers add, so it is neither linear nor band-limited. What interpolates a field, or takes its series, must
    do so with the parts that `split` gives.
    """

    coherent: FarField
    scatter: RuzeScatter
    polarization: str

    @property
    def cost(self) -> float:
        return self.coherent.cost

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return self.lifted(self.coherent.at(theta, phi), theta, phi)

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        return self.lifted(self.coherent.cuts(phi, theta), theta, phi[:, None])

    def lifted(self, field: Complexes, theta: Reals, phi: Reals) -> Complexes:
        """Samples (2, ...) of a coherent field in these directions, with the scatter's power added."""
        jones = JONES[self.polarization]
        co = component(field, jones)
        mean = np.sqrt(np.abs(co) ** 2 + self.scatter.gain(theta, phi)) * np.exp(1j * np.angle(co))
        return np.asarray(field + np.multiply.outer(np.array(jones), mean - co))


def split(field: FarField) -> tuple[FarField, RuzeScatter | None]:
    """Its coherent part, and any scatter whose power adds to that."""
    return (field.coherent, field.scatter) if isinstance(field, MeanField) else (field, None)
