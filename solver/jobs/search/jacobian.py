"""How a quick score, and the phases of its ripples, change round a point."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.jobs.search.evaluations import EvaluationCache
from solver.numerics.minimax import Score, proximal_step
from solver.units import Reals

PeriodsAt = Callable[[Reals], Reals]
"""For a point, the period of the figures' ripple with each variable; 0 where there is none."""

STEP = 2e-3
"""Of a variable's range: far above the field's numerical noise."""
STIFFNESS = 10.0
"""A step on slopes alone is charged half the square of this many times its length."""
RADIAN = 0.03
"""The length that such a step is charged for turning a ripple by a radian."""


@dataclass(frozen=True)
class Jacobian:
    score: Reals
    """Of the score's `vector`."""
    turns: Reals
    """Of the direct field's phase at each frequency."""
    own_turns: Reals
    """Of the phases of the variables' own ripples, each with its variable alone."""

    def in_phase(self, x: Reals, score: Score, turns: Reals) -> Reals:
        """A point near x, and no worse than need be, at which the direct field is turned back by `turns`."""
        return self._stepped(x, score, self.score, turns) if turns.size else x

    def inside(self, x: Reals, score: Score) -> Reals:
        """The nearest point to x that should meet the constraints, with the ripples as they are at x."""
        margins_only = self.score * (np.arange(len(self.score)) >= score.costs.size)[:, None]
        return self._stepped(x, score, margins_only, np.zeros(len(self.turns)))

    def best_nearby(self, x: Reals, score: Score) -> float:
        """The merit that a short step would leave."""
        return score.moved(
            self.score @ (self._stepped(x, score, self.score, np.zeros(len(self.turns))) - x)
        ).merit

    def _stepped(self, x: Reals, score: Score, slopes: Reals, turns: Reals) -> Reals:
        springs = np.vstack([RADIAN * self.turns, self._springs])
        strains = np.append(RADIAN * turns, np.zeros(x.size))
        return x + proximal_step(x, score, slopes, STIFFNESS * springs, STIFFNESS * strains)

    @property
    def _springs(self) -> Reals:
        return np.diag(np.hypot(1, RADIAN * self.own_turns))


def jacobian_at(
    evaluations: EvaluationCache, x: Reals, here: Score, periods: Reals, coarse: bool
) -> Jacobian:
    """By one-sided differences. `coarse` ones span a whole period of a variable's ripple, and so miss it."""
    steps = np.maximum(periods * coarse, STEP)
    evaluations.expect(x + np.diag(np.where(x + steps <= 1, steps, -steps)))
    score, turns = np.zeros((here.vector.size, x.size)), np.zeros((evaluations.turns(x).size, x.size))
    for index, step in enumerate(np.diag(steps)):
        for sign in (1, -1):
            beside = x + sign * step
            if 0 <= beside[index] <= 1 and (there := evaluations.quick(beside)):
                turned = np.exp(1j * (evaluations.turns(beside) - evaluations.turns(x)))
                score[:, index] = sign * (there.vector - here.vector) / steps[index]
                turns[:, index] = sign * np.angle(turned) / steps[index]
                break
    return Jacobian(score, turns, 2 * math.pi / np.where(periods, periods, np.inf))
