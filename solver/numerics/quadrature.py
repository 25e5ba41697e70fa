"""Rules for oscillating integrands, sized from the phase that they must follow."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from solver.units import Reals

Rule = tuple[Reals, Reals]
"""Nodes and weights."""

PANEL_PHASE = 440.0
"""Radians on one Gauss panel. Longer panels save few nodes, and their nodes are slow to compute."""


@dataclass(frozen=True)
class Resolution:
    """How finely to sample: `digits` for an analytic integrand, and `density` times that for the rest."""

    digits: float = 8.0
    density: float = 1.0

    @property
    def tolerance(self) -> float:
        """The relative error to ask of a transform."""
        return float(10 ** -(self.digits + 1.5))

    def modes(self, phase_excursion: float) -> int:
        """Terms needed to expand exp(j swing cos t): the order past which J_n(swing) is negligible."""
        tail = 1.8 * math.cbrt(self.digits**2 * phase_excursion)
        return math.ceil(self.density * (phase_excursion + tail + self.digits + 2))

    def rule(self, start: float, stop: float, phase: float) -> Rule:
        """Gauss-Legendre panels for an integrand that turns through at most `phase` radians."""
        panels = max(1, math.ceil(phase / PANEL_PHASE))
        nodes, weights = gauss(0, 1, self.modes(phase / panels / 2) // 2 + 2)
        width = (stop - start) / panels
        return start + width * (np.arange(panels)[:, None] + nodes).ravel(), np.tile(width * weights, panels)


@cache
def _legendre(count: int) -> Rule:
    nodes, weights = special.roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


def gauss(start: float, stop: float, count: int) -> Rule:
    nodes, weights = _legendre(count)
    return start + (stop - start) * nodes, (stop - start) * weights


def midpoints(start: float, stop: float, count: int) -> Rule:
    """The rule of choice over a whole period."""
    step = (stop - start) / count
    return start + step * (np.arange(count) + 0.5), np.full(count, step)


def joined(rules: list[Rule]) -> Rule:
    return np.concatenate([rule[0] for rule in rules]), np.concatenate([rule[1] for rule in rules])
