"""An optimisation's search: find a start, descend on drafts, and settle on exact scores."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import optimize

from solver.errors import DesignError
from solver.jobs.search.descent import WORTHWHILE, Descent, stepped_inside
from solver.jobs.search.evaluations import EvaluationCache, SpentError
from solver.jobs.search.jacobian import Jacobian, PeriodsAt
from solver.numerics.minimax import Score
from solver.units import Reals

SEED = 1968
RANDOM_STARTS = 40


def possible_start(
    evaluations: EvaluationCache, start: Reals, score_at: Callable[[Reals], Score | None]
) -> Reals:
    """The start, or else a point that can exist, sought further and further from it.

    Raises `DesignError` if none of those tried can.
    """
    scattered = np.random.default_rng(SEED).random((RANDOM_STARTS, start.size))
    with suppress(SpentError):
        for tried, other in enumerate(scattered):
            if score_at(point := start + min(tried / 8, 1) * (other - start)):
                return np.asarray(point)
    raise nothing_evaluated(evaluations)


def nothing_evaluated(evaluations: EvaluationCache) -> DesignError:
    """Why a search has no answer at all."""
    error = evaluations.first_error
    assert error is not None
    detail = f"none of {evaluations.used} candidates could be evaluated. The first: {error.detail}"
    return DesignError(detail, error.pointer)


class Search:
    def __init__(self, evaluations: EvaluationCache, periods_at: PeriodsAt) -> None:
        self._evaluations, self._periods_at = evaluations, periods_at
        self._descent: Descent | None = None
        self.converged = False

    def best_from(self, start: Reals, explore: bool) -> Reals:
        """The best point that was scored exactly."""
        evaluations = self._evaluations
        start = possible_start(evaluations, evaluations.resumed(start), evaluations.exact)
        with (
            suppress(SpentError),
            evaluations.keeping(min(evaluations.most // 4, 4 + evaluations.most // 40)),
        ):
            evaluations.quick(start)
            if explore:
                self._explore(start)
            self._refine()
            self.converged = True
        if not self.converged:
            self._salvage()
        return min(evaluations.scored(exact=True), key=lambda each: each[1].rank)[0]

    def _explore(self, start: Reals) -> None:
        """Differential evolution (Storn and Price 1997), on half of the evaluations."""

        def merit(x: Reals) -> float:
            score = self._evaluations.quick(x)
            return score.merit if score else 1e12

        def leave(best: Reals, convergence: float) -> None:
            self._evaluations.leave(best)

        if (
            generations := (self._evaluations.most // 2 - self._evaluations.used) // (6 * start.size) - 1
        ) < 0:
            return
        optimize.differential_evolution(
            merit,
            [(0, 1)] * start.size,
            x0=np.clip(start, 1e-9, 1 - 1e-9),
            popsize=6,
            maxiter=generations,
            tol=0,
            atol=2 * WORTHWHILE,
            polish=False,
            callback=leave,
            rng=SEED,
        )

    def _refine(self) -> None:
        """Descend from the best draft, and settle."""
        evaluations = self._evaluations
        if evaluations.scored(exact=False):
            descent = self._descent = Descent(evaluations, self._periods_at, evaluations.best_quick()[0])
            descent.run()
            assert descent.jacobian is not None
            stepped_inside(
                self._restored(descent.x, descent.jacobian)[0], descent.jacobian, evaluations.exact
            )

    def _salvage(self) -> None:
        """When evaluations run out, the last step may be the best once it is brought inside."""
        evaluations, descent = self._evaluations, self._descent
        if descent and descent.jacobian:
            with suppress(SpentError), evaluations.keeping(3):
                self._restored(descent.x, descent.jacobian)
            with suppress(SpentError), evaluations.keeping(1):
                stepped_inside(evaluations.best_quick()[0], descent.jacobian, evaluations.exact)
        if evaluations.scored(exact=False):
            with suppress(SpentError):
                evaluations.exact(min(evaluations.scored(exact=False), key=lambda each: each[1].rank)[0])

    def _restored(self, x: Reals, jacobian: Jacobian) -> tuple[Reals, Score]:
        """Inside the constraints, which a descent nears from outside, and in phase with the held ripple."""
        evaluations = self._evaluations
        if score := evaluations.quick(x):
            x = jacobian.in_phase(x, score, evaluations.turns(x))
        return stepped_inside(x, jacobian, evaluations.quick) or evaluations.best_quick()
