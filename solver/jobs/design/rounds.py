"""A design's search: descend on drafts, solve the whole antenna there, correct the drafts, and go on.

A draft has an ideal horn, thin shadows for struts and no allowances, at the ends of the bands. The whole
antenna is what a job would solve; as built, that is the horn's metal and the struts' currents by full wave.
What the whole antenna adds to each margin changes slowly, so a few rounds settle it (space mapping).
"""

from contextlib import suppress
from functools import partial

import numpy as np

from solver import progress
from solver.antennas.symmetric import SymmetricModel
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.jobs.design.correction import Correction, worst_of
from solver.jobs.design.draft import Drafter
from solver.jobs.design.horn import Throat
from solver.jobs.design.readings import RESERVES_DB, Needs
from solver.jobs.design.space import DesignSpace
from solver.jobs.design.whole import NEARLY_MET, SEARCH_ACCURACY_DB, Solved, Whole
from solver.jobs.search.descent import FAR_OFF, Descent, stepped_inside
from solver.jobs.search.evaluations import Draft, EvaluationCache, SpentError, rounded
from solver.jobs.search.strategy import nothing_evaluated, possible_start
from solver.numerics.minimax import Score
from solver.schema import Antenna
from solver.schema.cost import usual_evaluations
from solver.schema.variants import validated
from solver.units import Reals

ROUNDS = 8
FIRST_PRICE = 1.5
"""Of a shortfall of a decibel. One of gain is worth 1.15 tenths of the diameter."""
SETTLED = {"ideal": 0.015, "as_built": 0.05}
"""The gain in merit, in dB or in tenths of the diameter, for which another round is not worth its cost."""


class Rounds:
    def __init__(self, space: DesignSpace) -> None:
        request = space.request
        self._space, self._needs = space, Needs(request)
        model = request.model.model_copy(
            update={"accuracy_db": SEARCH_ACCURACY_DB, "blockage": space.blockage}
        )
        self._drafter = Drafter(self._needs, model, space.first_diameter, space.feed_tilt)
        self.whole = Whole(space, self._needs)
        self.evaluations = EvaluationCache(
            self._draft, self.whole.score, self._needs.objective, request.max_evaluations
        )
        self.evaluations.usual = usual_evaluations(
            space.start().size, request.max_evaluations, everywhere=False
        )
        self._corrections: list[Correction] = []
        self.converged = False

    def best_from(self, start: Reals) -> Solved:
        """The best antenna that was solved whole. Raises `DesignError` if none that was tried can exist."""
        evaluations = self.evaluations
        x = possible_start(evaluations, evaluations.resumed(start), evaluations.quick)
        descent = Descent(
            evaluations, self._space.periods_at, x, SETTLED[self._space.request.detail] * 2 / 3, FIRST_PRICE
        )
        with suppress(SpentError), evaluations.keeping(min(1 + evaluations.most // 6, 2 * ROUNDS)):
            self._make_throat(descent.x)
            with suppress(DesignError), progress.headed_span(0, 0, "solving the first antenna"):
                self._correct(x, evaluations.comparable(self.whole.solve(x, batches=0).score), 0)
            self._corrections.clear()
            descent.run()
            self._make_throat(descent.x)
            self._refine(descent, descend=True)
            self.converged = True
        if not self.converged:
            with suppress(SpentError):
                self._refine(descent, descend=False)
        if not (scored := evaluations.scored(exact=True)):
            raise nothing_evaluated(evaluations)
        best = min(scored, key=lambda each: (0 if self._passes(each[1]) else each[1].shortfall, each[1].cost))
        return self.whole.solved[rounded(best[0]).tobytes()]

    def _draft(self, x: Reals) -> Draft:
        antenna = synthesize(validated(Antenna, self._space.sketch(x)), draft=True)
        assert isinstance(antenna, SymmetricModel)
        readings, turns = self._drafter.read(antenna)
        return Draft(self._needs.score(antenna.diameter, readings, self._space.limits(antenna)), turns)

    def _make_throat(self, x: Reals) -> None:
        if self._space.request.detail == "as_built":
            with progress.span(0, 0, "designing the horn"):
                self.whole.throat = Throat.designed(self._space.request.requirements, *self._space.horn(x))

    def _correct(self, x: Reals, whole: Score, failures: int) -> None:
        """Make the drafts agree with `whole` at x, but aim further inside for each failure to get inside.

        Other frequencies show other ripples, so over bands what the last round saw still counts.
        """
        draft = self.evaluations.uncorrected(x)
        assert draft is not None
        lobes, (level, lobe) = self._needs.lobes(draft), RESERVES_DB["as_built"]
        step = 0.3 if self._space.request.detail == "as_built" else 0.1
        aim = np.where(lobes, lobe, level) * ~whole.firm * step * failures
        latest = Correction.between(draft, whole.moved(np.append(0 * whole.costs, -aim)), lobes)
        kept = self._corrections[-1:] if self._space.request.requirements.bands_ghz else []
        self._corrections = [*kept, latest]
        self.evaluations.corrected = partial(worst_of, tuple(self._corrections))

    def _passes(self, whole: Score) -> bool:
        """As built, a lobe may use a part of its reserve."""
        return bool(
            (whole.margins + NEARLY_MET * self._needs.lobes(whole) * bool(self.whole.throat) >= 0).all()
        )

    def _refine(self, descent: Descent, descend: bool) -> None:
        evaluations, hopeless, failures = self.evaluations, 0, 0
        x, good, settled = descent.x, self._space.gentlest(descent.x), SETTLED[self._space.request.detail]
        for _ in range(ROUNDS):
            if descent.jacobian:
                with suppress(SpentError), evaluations.keeping(1):
                    x = (stepped_inside(x, descent.jacobian, evaluations.quick) or (x,))[0]
            if (whole := evaluations.exact(x)) is None:
                x = (x + good) / 2
                continue
            good = x
            if not descent.jacobian:
                return
            expected = evaluations.quick(x) or whole
            failures += bool(whole.shortfall)
            self._correct(x, whole, failures)
            loose = whole.cost - descent.jacobian.best_nearby(x, evaluations.quick(x) or whole)
            if self._passes(whole) and (loose < settled or not descend):
                return
            hopeless = hopeless + 1 if min(expected.shortfall, whole.shortfall) > FAR_OFF / 2 else 0
            if hopeless > 1:
                return
            if descend and (abs(loose) > settled or whole.shortfall > FAR_OFF / 3):
                descent.x = x
                descent.run()
                x = descent.x
