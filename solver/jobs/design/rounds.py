"""A design's search: descend on drafts, solve the whole antenna there, correct the drafts, and go on.

A draft has an ideal horn and thin shadows for struts, at the ends of the bands. The whole antenna is what a
job would solve; as built, that is the horn's metal and the struts' currents by full wave. What the whole
antenna adds to each margin changes slowly, so a few rounds settle it (space mapping).
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile

import numpy as np

from solver.antennas.reflector import ReflectorModel
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.jobs.design.correction import Correction, worst_of
from solver.jobs.design.draft import Drafter
from solver.jobs.design.horn import Throat
from solver.jobs.design.readings import Needs
from solver.jobs.design.space import DesignSpace
from solver.jobs.design.whole import NEARLY_MET, SEARCH_ACCURACY_DB, Solved, Whole
from solver.jobs.search.descent import FAR_OFF, Descent, stepped_inside
from solver.jobs.search.evaluations import Draft, EvaluationCache, SpentError
from solver.jobs.search.jacobian import Jacobian
from solver.jobs.search.strategy import nothing_evaluated, possible_start
from solver.numerics.minimax import Score
from solver.schema import Antenna
from solver.schema.cost import usual_evaluations
from solver.schema.variants import validated
from solver.units import Reals

ROUNDS = 10
PRICE = 1.5
"""Of a shortfall of a decibel. One of gain is worth 1.15 tenths of the diameter."""
SETTLED = 0.03
"""The gain in merit, in dB or in tenths of the diameter, for which another round is not worth its cost."""
RIPPLE = 0.06
"""More of the same for a built antenna under a mask, whose lobes ripple by as much between samples."""
REACH = 0.1
"""The share of each range over which a correction is first trusted. It halves with each round."""
AIMS_DB = 0.005, 0.05
"""How much further inside a level, and any other margin, is put for each failure in a row."""


class Rounds:
    def __init__(self, space: DesignSpace) -> None:
        request = space.request
        self._space, self._needs, self._is_built = space, Needs(request), request.detail == "as_built"
        blockage = "shadow" if space.has_shadow else "none"
        model = request.model.model_copy(update={"accuracy_db": SEARCH_ACCURACY_DB, "blockage": blockage})
        self._drafter = Drafter(self._needs, model, space.first_diameter, space.feed_tilt)
        self._whole = Whole(space, self._needs)
        self.evaluations = EvaluationCache(
            self._draft, self._solve, self._needs.objective, request.max_evaluations
        )
        self.evaluations.usual = usual_evaluations(
            space.start().size, request.max_evaluations, everywhere=False
        ) * (1 + self._is_built)
        self._start, self._solved = list[Solved](), list[Solved]()
        self.converged = False

    def best_from(self, start: Reals) -> Solved:
        """The best antenna that was solved whole. Raises `DesignError` if none that was tried can exist."""
        evaluations = self.evaluations
        x = possible_start(evaluations, evaluations.resumed(start), evaluations.quick)
        descent = Descent(evaluations, self._space.periods_at, x, PRICE)
        with suppress(SpentError), evaluations.keeping(min(1 + evaluations.most // 6, 2 * ROUNDS)):
            descent.x = self._first(x)
            descent.run()
            if self._is_built:
                # A fresh descent often goes further, and costs far less than a round.
                descent = Descent(evaluations, self._space.periods_at, descent.x, PRICE)
                descent.run()
            self._make_throat(descent.x)
            self._go_round(descent)
            self._retreat()
            self._concede(descent)
            self.converged = True
        if not self.converged:
            with suppress(SpentError):
                self._salvage(descent)
        self._solved += self._start
        if not self._solved:
            raise nothing_evaluated(evaluations)
        return self._best_verified()

    def _draft(self, x: Reals) -> Draft:
        antenna = synthesize(validated(Antenna, self._space.sketch(x)), draft=True)
        assert isinstance(antenna, ReflectorModel)
        readings, turns = self._drafter.read(antenna)
        return Draft(self._needs.score(antenna.diameter, readings, self._space.limits(antenna)), turns)

    def _solve(self, x: Reals) -> Score:
        self._solved.append(self._whole.solve(x))
        return self._solved[-1].score

    def _make_throat(self, x: Reals) -> None:
        if self._is_built:
            with self.evaluations.pausing("designing the horn"):
                self._whole.throat = Throat.designed(self._space.request.requirements, *self._space.horn(x))

    def _first(self, x: Reals) -> Reals:
        """The start, or one that is easier to shape, with the drafts corrected there."""
        self._make_throat(x)
        for share in (0, 0.3, 0.7):
            first = x + share * (self._space.gentlest(x) - x)
            with suppress(DesignError), self.evaluations.pausing("solving the first antenna"):
                if self.evaluations.uncorrected(first):
                    self._start = [self._whole.solve(first)]
                    self._correct(self._start, 0)
                    return first
        return x

    def _go_round(self, descent: Descent) -> None:
        """Ends when the best antenna passes at all frequencies, and the drafts promise none much better."""
        evaluations, hopeless = self.evaluations, 0
        for done in range(ROUNDS):
            known = len(self._solved)
            if (whole := self._solve_near(descent)) is None or not self._solved:
                continue
            hopeless += min((evaluations.quick(descent.x) or whole).shortfall, whole.shortfall) > FAR_OFF / 2
            hopeless += len(self._solved) == known
            if hopeless > 1:
                return
            promised = self._go_on(descent, REACH / 2**done)
            if self._is_settled(self._best(), promised):
                if self._verified(self._best()).passes:
                    return
                self._go_on(descent, REACH / 2 ** (done + 1))

    def _retreat(self) -> None:
        """After a near miss, aim well inside the lobes that failed, and go round again from there."""
        if not self._solved or (best := self._best_verified()).passes or best.score.shortfall > FAR_OFF:
            return
        whole, draft = self._score(best), self.evaluations.uncorrected(best.x)
        assert draft is not None
        aim = np.append(0 * whole.costs, FAR_OFF * self._needs.lobes(whole) * (whole.margins < 0))
        self.evaluations.corrected = partial(Score.moved, change=whole.vector - draft.vector - aim)
        descent = Descent(self.evaluations, self._space.periods_at, best.x, PRICE)
        descent.run(self._space.leash(3 * REACH))
        self._start, self._solved = [*self._start, *self._solved], []
        self._go_round(descent)

    def _concede(self, descent: Descent) -> None:
        """Under the worst shortfall all others are free. So give that one up, and meet the rest."""
        if not self._solved or min(self._best().shortfalls[:2]) < SETTLED:
            return
        best, evaluations = self._best(), self.evaluations
        self._correct([best], 1)
        corrected = evaluations.corrected
        can_grow = best.built.diameter < 0.99 * self._space.diameters[1]
        levels, lobes, _ = best.shortfalls
        shortfall, kind = (lobes, self._needs.lobes) if can_grow else (levels, self._needs.levels)
        given_up = (shortfall + NEARLY_MET) * kind(best.score)
        evaluations.corrected = lambda draft: corrected(draft).moved(np.append(0 * draft.costs, given_up))
        descent.x = best.x
        descent.run(self._space.leash(REACH / 4))
        self._solve_near(descent)

    def _salvage(self, descent: Descent) -> None:
        """With the few evaluations that are left, get inside the constraints."""
        whole = self._solve_near(descent)
        for _ in range(ROUNDS):
            if not (whole and self._solved and descent.jacobian) or self._best_verified().passes:
                return
            whole = self.evaluations.exact(descent.jacobian.inside(self._best().x, self._score(self._best())))

    def _solve_near(self, descent: Descent) -> Score | None:
        """Solve the nearest point that should pass. If that cannot exist, fall back towards one that can."""
        evaluations = self.evaluations
        if descent.jacobian:
            with suppress(SpentError), evaluations.keeping(1):
                descent.x = (stepped_inside(descent.x, descent.jacobian, evaluations.quick) or [descent.x])[0]
        if (whole := evaluations.exact(descent.x)) is None:
            known = [self._best()] if self._solved else self._start
            descent.x = (descent.x + (known[0].x if known else self._space.gentlest(descent.x))) / 2
        return whole

    def _go_on(self, descent: Descent, reach: float) -> float:
        """Descend from the `_centre`, and give the merit that is promised."""
        evaluations, centre = self.evaluations, self._centre(descent.jacobian)
        descent.x, here = centre.x, evaluations.quick(centre.x)
        assert here is not None
        if descent.jacobian and not self._is_built:
            # An ideal antenna is much like its draft, so the old slopes will often do.
            promised = descent.jacobian.best_nearby(centre.x, here)
            if abs(here.cost - promised) < SETTLED / 2 and stepped_inside(
                centre.x, descent.jacobian, evaluations.quick
            ):
                return promised
        for length in (reach, 3 * max(reach, REACH / 2)):
            descent.run(self._space.leash(length))
            if (there := evaluations.quick(descent.x) or here).shortfall < AIMS_DB[1]:
                break
        return _merit(there)

    def _is_settled(self, best: Solved, promised: float) -> bool:
        is_rippled = self._is_built and bool(self._space.request.requirements.masks)
        return best.passes and self._score(best).cost - promised < SETTLED + RIPPLE * is_rippled

    def _score(self, solved: Solved) -> Score:
        return self.evaluations.comparable(solved.score)

    def _best(self) -> Solved:
        return min(self._solved, key=lambda each: each.rank)

    def _best_verified(self) -> Solved:
        """More frequencies may show the best to be worse than another, which is then verified in its turn."""
        while (best := self._best()).unsolved_ghz and best.score.shortfall < FAR_OFF:
            self._verified(best)
        return best

    def _verified(self, solved: Solved) -> Solved:
        with self.evaluations.pausing("solving more frequencies"):
            self._solved[index := self._solved.index(solved)] = self._whole.verified(solved)
        return self._solved[index]

    def _centre(self, jacobian: Jacobian | None) -> Solved:
        """The antenna to go on from, with the drafts corrected there: the latest near the most promising.

        Each saw other phases of the ripples, so over bands all those nearby count.
        """

        def once_mended(solved: Solved) -> float:
            score = self._score(solved)
            return min(_merit(score), jacobian.best_nearby(solved.x, score) if jacobian else np.inf)

        best, near = min(self._solved, key=once_mended), self._space.leash(REACH / 3)
        group = [each for each in self._solved if (np.abs(each.x - best.x) <= near).all()]
        failures = len([*takewhile(lambda each: not each.passes, self._solved[:0:-1])])
        self._correct(group if self._space.request.requirements.bands_ghz else group[-1:], failures)
        return group[-1]

    def _correct(self, group: list[Solved], failures: int) -> None:
        """Make the drafts agree with the worst margins of these antennas, and with the costs of the last."""
        corrections = []
        for each in group:
            draft, whole = self.evaluations.uncorrected(each.x), self._score(each)
            assert draft is not None
            lobes = self._needs.lobes(whole)
            if self._is_built and not self._space.has_shadow:
                # A real horn's spillover ripples by a decibel or two, and the share is kept for that.
                most = np.where(self._needs.spillover_on_an_arc(whole), draft.margins, np.inf)
                whole = replace(whole, margins=np.minimum(whole.margins, most))
            aim = np.append(0 * whole.costs, np.where(lobes | whole.firm, *AIMS_DB[::-1]) * failures)
            corrections.append(Correction.between(draft, whole.moved(-aim), lobes & self._space.has_shadow))
        self.evaluations.corrected = partial(worst_of, corrections)


def _merit(score: Score) -> float:
    return score.cost + PRICE * score.shortfall
