"""A descent on quick scores: slopes, then a few trials in a trust region, until that stops paying."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.jobs.search.evaluations import EvaluationCache
from solver.jobs.search.jacobian import Jacobian, PeriodsAt, jacobian_at
from solver.numerics.minimax import PENALTY, Score, minimum
from solver.numerics.quadratic import QuadraticModel
from solver.units import Reals

FIRST_RADIUS, LARGEST_RADIUS = 0.12, 0.25
"""Of the trust region, as a share of each variable's range."""
ROUNDS = 4
"""Of two trials each, on one set of slopes."""
WORTHWHILE = 0.01
"""In dB: the least progress for which a search goes on, besides a twentieth of any shortfall."""
PATIENCE = 3
"""Sets of slopes in which to make some progress."""
FAR_OFF = 1.0
"""A shortfall that short steps cannot remove."""
SETTLING_STEPS = 7


class _Trial(NamedTuple):
    """A point, with the merit and the shortfall that a short step back inside the constraints would leave."""

    merit: float
    shortfall: float
    x: Reals


def _merit(trial: _Trial) -> float:
    return trial.merit


def worthwhile(shortfall: float) -> float:
    """The least gain in merit that counts as progress."""
    return WORTHWHILE + PENALTY * shortfall / 20


class Descent:
    """It keeps what it has learnt of the curvatures from one run to the next."""

    def __init__(self, evaluations: EvaluationCache, periods_at: PeriodsAt, start: Reals) -> None:
        self._evaluations, self._periods_at = evaluations, periods_at
        self._model: QuadraticModel | None = None
        self._radius, self._coarse = FIRST_RADIUS, True
        self.jacobian: Jacobian | None = None
        """The latest."""
        self.x = start
        """The most promising point so far, which may lie just outside the constraints."""

    def run(self) -> None:
        """Ends when fine slopes promise too little or twice give too little, or when it goes nowhere."""
        stalled, nearest, centres = False, [], []
        while here := self._evaluations.quick(self.x):
            self._evaluations.leave(self.x)
            nearest.append(self._evaluations.best_quick()[1].shortfall)
            if len(nearest) > PATIENCE and nearest[-1] > max(FAR_OFF, 0.95 * nearest[-1 - PATIENCE]):
                return
            periods = self._periods_at(self.x)
            coarse = self._coarse and bool(periods.any())
            self.jacobian = jacobian_at(self._evaluations, self.x, here, periods, coarse)
            if self._model:
                self._model.move_to(self.x, here, self.jacobian.score)
            else:
                self._model = QuadraticModel(self.x, here, self.jacobian.score)
            # A fine slope holds for only a part of a ripple's period.
            reach = np.where((periods > 0) & (not coarse), periods / 5, 1)
            start, best, hoped = self._advance(self._model, self.jacobian, here, reach)
            least, gained = worthwhile(best.shortfall), start.merit - best.merit
            # A trial's promise can be false, as beside a jump in a margin. Fresh slopes show that.
            centres.append(start)
            if len(centres) > PATIENCE:
                earlier = min(centres[:-PATIENCE], key=_merit)
                if min(map(_merit, centres[-PATIENCE:])) > earlier.merit - least:
                    self.x = min(centres, key=_merit).x
                    return
            self._coarse = gained > 3 * least
            if (
                gained <= least
                and not coarse
                and (stalled or best is start or start.merit - hoped < 2 * least)
            ):
                return
            stalled = gained <= least

    def _advance(
        self, model: QuadraticModel, jacobian: Jacobian, here: Score, reach: Reals
    ) -> tuple[_Trial, _Trial, float]:
        """The model's centre, the best of some trials from which it learns, and the most it hoped."""

        def judged(x: Reals, score: Score) -> _Trial:
            return _Trial(*jacobian.promise(x, score, model.jacobian_at(x)), x)

        start = best = judged(model.centre, here)
        self._radius, most = max(self._radius, FIRST_RADIUS / 2), start.merit
        for done in range(ROUNDS):
            bold = minimum(model.score_at, model.jacobian_at, model.centre, np.minimum(reach, self._radius))
            hoped, length = judged(bold, model.score_at(bold)).merit, float(np.abs(bold - model.centre).max())
            most, gained = min(most, hoped), start.merit - best.merit
            if (done or here.shortfall < WORTHWHILE) and best.merit - hoped < max(gained / 3, WORTHWHILE / 4):
                break
            points = [bold, (bold + best.x) / 2]
            self._evaluations.expect(points)
            scored = [(x, score) for x in points if (score := self._evaluations.quick(x))]
            for each in scored:
                model.learn(*each)
            trials = [judged(*each) for each in scored]
            reached = next((each.merit for each in trials if each.x is bold), np.inf)
            if reached > best.merit:
                self._radius = 0.6 * length
            elif start.merit - reached > (start.merit - hoped) / 2:
                self._radius = min(max(self._radius, 1.6 * length), LARGEST_RADIUS)
            best = min([best, *trials], key=_merit)
            self.x = best.x
            if gained > 0.9 * (start.merit - best.merit) > 0:
                break
        return start, best, most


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
