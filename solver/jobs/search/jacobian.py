"""How a quick score, and the phases of its ripple, change round a point."""

from dataclasses import dataclass

import numpy as np

from solver.jobs.search.evaluations import EvaluationCache
from solver.numerics.minimax import Score
from solver.units import Reals

STEP = 2e-3
"""Of a variable's range: far above the field's numerical noise."""
MOST_STEPS = 12
RIPPLE_DB = 0.5
"""What a radian of the ripple's phase is taken to cost, in the worst margin."""


@dataclass(frozen=True)
class Jacobian:
    at: Reals
    score: Reals
    """The Jacobian of the score's `vector`."""
    turns: Reals
    """By how much one step of each variable turns each phase, but for whole turns."""

    def in_phase(self, x: Reals, score: Score, turns: Reals) -> Reals:
        """A point near x at which the ripple is as it was held, so that the exact score is like the quick.

        It is reached by whole steps of the one variable that does least harm.
        """
        if not turns.size:
            return x
        best, least = x, np.inf
        for steps in sorted(range(-MOST_STEPS, MOST_STEPS + 1), key=abs):
            for index in np.flatnonzero(np.abs(x + steps * STEP - 0.5) <= 0.5):
                left = np.abs(np.angle(np.exp(1j * (turns + steps * self.turns[:, index])))).max()
                moved = score.moved(steps * STEP * self.score[:, index])
                # Slopes are trusted less the further they are carried.
                harm = moved.merit(1.0) + RIPPLE_DB * left + 0.002 * abs(steps)
                if harm < least:
                    best, least = x + steps * STEP * np.eye(x.size)[index], harm
        return best


def jacobian_at(evaluations: EvaluationCache, x: Reals, here: Score) -> Jacobian:
    """By one-sided differences."""
    score, turns = np.zeros((here.vector.size, x.size)), np.zeros((evaluations.turns(x).size, x.size))
    for index, direction in enumerate(np.eye(x.size)):
        for sign in (1, -1):
            beside = x + sign * STEP * direction
            if 0 <= beside[index] <= 1 and (there := evaluations.quick(beside)):
                score[:, index] = sign * (there.vector - here.vector) / STEP
                turns[:, index] = sign * (evaluations.turns(beside) - evaluations.turns(x))
                break
    return Jacobian(x, score, turns)
