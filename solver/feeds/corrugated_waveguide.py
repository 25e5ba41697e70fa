"""The open corrugated waveguide, with its slots as an impedance wall (Gu 1995, section 2.1)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize, special

from solver.feeds.modes import TE11_ROOT, TM11_ROOT, Mode
from solver.feeds.rings import RingAperture, RoundAperture
from solver.numerics.quadrature import Resolution
from solver.patterns.polarization import Jones


def _slot_field(mouth: float, bottom: float) -> tuple[float, float]:
    """E_z at a slot's mouth, and k r times its slope there. The arguments are k times the two radii."""
    j, y = special.j1(bottom), special.y1(bottom)
    value = special.j1(mouth) * y - special.y1(mouth) * j
    return float(value), float(mouth * (special.j0(mouth) * y - special.y0(mouth) * j) - value)


def _wall_field(x: float) -> tuple[float, float]:
    """J1(x) and x J1'(x), whose ratio is Gu's F."""
    return float(special.j1(x)), float(x * special.j0(x) - special.j1(x))


def _slot_angle(mouth: float, bottom: float) -> float:
    """arctan(S), for Gu's slot admittance S, which has poles."""
    value, slope = _slot_field(mouth, bottom)
    return math.atan2(slope * math.copysign(1, value), abs(value))


@dataclass(frozen=True)
class CorrugatedWaveguide(RoundAperture):
    """An open corrugated guide in HE11: the mode whose root lies between those of TE11 and TM11."""

    wavenumber: float
    radius: float
    """From the axis to the tips of the teeth."""
    slot_depth: float
    """From the tips of the teeth to the bottom of the slots."""

    def _residual(self, x: float, ka: float) -> float:
        """How far the root x misses F - (beta/k)^2 / F = (K/k)^2 S, as an angle that falls as x rises.

        This is Gu's characteristic equation 2.12, where K/k is misprinted as k/K.
        """
        value, slope = _wall_field(x)
        transverse = (x / ka) ** 2
        guide = math.atan2((1 - transverse) * value**2 - slope**2, abs(transverse * value * slope))
        return guide - _slot_angle(ka, ka * (1 + self.slot_depth / self.radius))

    def _propagates(self, ka: float) -> bool:
        return ka >= TM11_ROOT or (ka > TE11_ROOT and self._residual(ka, ka) < 0)

    @cached_property
    def cutoff(self) -> float:
        """The wavenumber at the start of the pass band that holds this frequency, or else of the next."""
        trials = np.linspace(TE11_ROOT, TM11_ROOT, 65)
        trials = np.unique(np.append(trials, np.clip(self.ka, TE11_ROOT, TM11_ROOT)))
        passing = np.array([self._propagates(ka) for ka in trials])
        starts = np.flatnonzero(passing[1:] & ~passing[:-1])
        here = trials[starts] < self.ka
        start = starts[here][-1] if self._propagates(self.ka) else starts[~here][0]
        edge = optimize.bisect(lambda ka: self._propagates(ka) - 0.5, trials[start], trials[start + 1])
        return float(edge) / self.radius

    @cached_property
    def root(self) -> float:
        """The transverse wavenumber K times the radius, which solves Gu's 2.12. It is 2.405 at balance."""
        bounds = TE11_ROOT + 1e-12, min(TM11_ROOT - 1e-12, self.ka)
        ends = [self._residual(x, self.ka) for x in bounds]
        if ends[0] * ends[1] >= 0:
            # Slots of no depth, or half a wave deep, make a smooth wall.
            return bounds[int(ends[0] > 0)]
        return float(optimize.brentq(self._residual, *bounds, args=(self.ka,), xtol=1e-13))

    @property
    def _beta(self) -> float:
        return math.sqrt(1 - (self.root / self.ka) ** 2)

    @property
    def hybrid_factor(self) -> float:
        """The ratio of the mode's TE part to its TM part, -(beta/k) / F (Gu 2.11). It is 1 at balance."""
        value, slope = _wall_field(self.root)
        return -self._beta * value / slope

    def modes(self, jones: Jones) -> list[Mode]:
        mode = Mode("HE11", self.cutoff, 1, mu=1)
        if self.wavenumber <= self.cutoff:
            return [mode]
        return [replace(mode, beta=self._beta, root=self.root, hybrid_factor=self.hybrid_factor)]

    def rings(self, widest_sine: float) -> RingAperture:
        rho, weights = Resolution().rule(0, self.radius, self.ka * widest_sine + self.root)
        x, beta, factor = self.root * rho / self.radius, self._beta, self.hybrid_factor
        ratio = special.j1(x) / x
        tm = np.array([special.j0(x) - ratio, ratio], dtype=complex) * (rho * weights)
        te = tm[::-1]
        return RingAperture(rho, 0 * rho, 0 * rho, beta * tm + factor * te, tm + beta * factor * te)
