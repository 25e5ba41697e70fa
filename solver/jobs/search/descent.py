"""A descent on quick scores: slopes, then a few trials in a trust region, until that stops paying."""

from collections.abc import Callable

import numpy as np

from solver.jobs.search.evaluations import EvaluationCache
from solver.jobs.search.jacobian import Jacobian, PeriodsAt, jacobian_at
from solver.numerics.minimax import PENALTY, Score, around, minimum
from solver.numerics.quadratic import QuadraticModel
from solver.units import Reals

RADIUS = 0.12
"""Of the first trust region, as a share of each variable's range."""
TRIALS = 4
"""Pairs of them, on one set of slopes."""
WORTHWHILE = 0.01
"""In dB: the least progress for which a search goes on."""
FAR_OFF = 1.0
"""A shortfall that short steps cannot remove."""
SETTLING_STEPS = 7


class Descent:
    """It keeps what it has learnt of the curvatures from one run to the next."""

    def __init__(
        self, evaluations: EvaluationCache, periods_at: PeriodsAt, start: Reals, price: float = PENALTY
    ) -> None:
        """A low `price` for a shortfall lets long steps follow a curved constraint. It rises if need be."""
        self._evaluations, self._periods_at, self._price = evaluations, periods_at, price
        self._model: QuadraticModel | None = None
        self._radius, self._bounds = RADIUS, around(start, 1)
        self.jacobian: Jacobian | None = None
        """The latest."""
        self.x = start
        """The best point so far, which may lie just outside the constraints."""

    def run(self, leash: Reals | float = 1.0) -> None:
        """Ends when two sets of slopes in turn give too little, or one that promises no more.

        No variable goes further than its `leash` from where it starts.
        """
        stalled, self._bounds, self._radius = False, around(self.x, leash), RADIUS
        while here := self._evaluations.quick(self.x):
            self._evaluations.leave(self.x)
            periods = self._periods_at(self.x)
            self.jacobian = jacobian_at(self._evaluations, self.x, here, periods, coarse=not stalled)
            if self._model:
                self._model.move_to(self.x, here, self.jacobian.score)
            else:
                self._model = QuadraticModel(self.x, here, self.jacobian.score)
            # A fine slope holds for only a part of a ripple's period.
            best, hoped = self._advance(self._model, here, np.where((periods > 0) & stalled, periods / 5, 1))
            least = WORTHWHILE + self._price * best.shortfall / 20
            if self._merit(here) - self._merit(best) > least:
                stalled = False
            elif not stalled and (self._merit(here) - hoped > 2 * least or periods.any()):
                stalled = True
            elif best.shortfall > 5 * WORTHWHILE and self._price < PENALTY:
                self._price, self._radius, stalled = min(5 * self._price, PENALTY), RADIUS, False
            else:
                return

    def _merit(self, score: Score) -> float:
        return score.cost + self._price * score.shortfall

    def _advance(self, model: QuadraticModel, best: Score, reach: Reals) -> tuple[Score, float]:
        """Move to the best of some trials, from which the model learns. Also gives the most that it hoped."""
        self._radius, most = max(self._radius, RADIUS / 3), self._merit(best)
        for _ in range(TRIALS):
            bounds = around(model.centre, np.minimum(reach, self._radius)).clip(*self._bounds)
            bold = minimum(model.score_at, model.jacobian_at, model.centre, bounds, self._price)
            hoped, before = self._merit(model.score_at(bold)), self._merit(best)
            most = min(most, hoped)
            if before - hoped < WORTHWHILE / 10:
                break
            points, reached = [bold, (bold + self.x) / 2], np.inf
            self._evaluations.expect(points)
            for x in points:
                if score := self._evaluations.quick(x):
                    model.learn(x, score)
                    reached = self._merit(score) if x is bold else reached
                    if self._merit(score) < self._merit(best):
                        self.x, best = x, score
            length = float(np.abs(bold - model.centre).max())
            if reached > before:
                self._radius = 0.7 * length
            elif before - reached > (before - hoped) / 2:
                self._radius = min(max(self._radius, 1.5 * length), 2 * RADIUS)
        return best, most


def stepped_inside(
    x: Reals, jacobian: Jacobian, score_at: Callable[[Reals], Score | None]
) -> tuple[Reals, Score] | None:
    """Aim further inside the constraints each time that they are not met, without turning the ripples."""
    lacked = np.zeros(len(jacobian.score))
    for _ in range(SETTLING_STEPS):
        if (score := score_at(x)) is None or score.shortfall > FAR_OFF:
            break
        if not score.shortfall:
            return x, score
        x = jacobian.inside(x, score.moved(lacked))
        lacked[score.costs.size :] += np.minimum(score.margins, 0)
    return None
