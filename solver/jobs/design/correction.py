"""What a draft leaves out, carried from points that were solved whole to their neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.numerics.minimax import Score
from solver.units import Reals

DB_A_NEPER = 8.686


@dataclass(frozen=True)
class Correction:
    """A difference is added in dB. But a lobe that is really higher gains an amplitude, so that its dips do
    not show: what lies over it is another field, such as that of the struts."""

    shift: Reals
    """Added to a score's `vector`."""
    floor: Reals
    """The logarithm of the amplitude that is added to each margin's lobe, over the limit's."""

    @classmethod
    def between(cls, draft: Score, whole: Score, lobes: np.ndarray) -> "Correction":
        """`lobes` is true for each margin that is a limit over an amplitude."""
        loss = draft.margins - whole.margins
        buried = (loss > 0) & lobes
        floor = np.full(loss.size, -np.inf)
        floor[buried] = np.log(-np.expm1(-loss[buried] / DB_A_NEPER)) - whole.margins[buried] / DB_A_NEPER
        return cls(np.append(whole.costs - draft.costs, np.where(buried, 0, -loss)), floor)

    def applied(self, draft: Score) -> Score:
        score = draft.moved(self.shift)
        return replace(score, margins=-DB_A_NEPER * np.logaddexp(-score.margins / DB_A_NEPER, self.floor))


def worst_of(corrections: Sequence[Correction], draft: Score) -> Score:
    """The costs by the last of them, and each margin by the one that leaves least."""
    scores = [each.applied(draft) for each in corrections]
    return replace(scores[-1], margins=np.min([each.margins for each in scores], axis=0))
