"""Every evaluation of a search: counted, remembered, and reported as progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

import numpy as np

from solver.errors import DesignError
from solver.jobs.search.candidate import Candidate, NoSuchDimensionError, in_decibels, score_of
from solver.jobs.search.ripple import Beat
from solver.numerics.minimax import Score
from solver.progress import headed_span
from solver.schema.search import Improvement
from solver.units import Reals

Fidelity = Literal["quick", "steady", "exact"]
"""An exact score is a job's. A steady one holds the ripple still, and a quick one may simplify besides."""


class SpentError(Exception):
    """No evaluations are left."""


class EvaluationCache:
    """`candidate_at(x, whole)` takes a point of the unit cube. Unless `whole`, it may simplify."""

    def __init__(self, candidate_at: Callable[[Reals, bool], Candidate], most: int) -> None:
        self.candidate_at, self.most = candidate_at, most
        self.used, self._kept = 0, 0
        self.history: list[Improvement] = []
        self.first_error: DesignError | None = None
        self.correction: Reals | float = 0.0
        """What the steady score last added to the quick one."""
        self._seen: dict[tuple[bytes, Fidelity], tuple[Reals, Score | None]] = {}
        self._beat = Beat()
        self._turns: dict[bytes, Reals] = {}
        self._best: Score | None = None
        self._unit, self._figure = 0.0, ""

    @contextmanager
    def keeping(self, count: int) -> Iterator[None]:
        """Keep so many evaluations back from the enclosed work."""
        self._kept = count
        try:
            yield
        finally:
            self._kept = 0

    def quick(self, x: Reals) -> Score | None:
        """None for an antenna that cannot exist."""
        score = self._evaluate(x, "quick")
        return score and score.moved(self.correction)

    def exact(self, x: Reals) -> Score | None:
        return self._evaluate(x, "exact")

    def begin_at(self, x: Reals) -> Score | None:
        """An exact score, at whose phase the ripple is then held."""
        self._beat = Beat()
        score = self._evaluate(x, "steady")
        self._seen[_key(x, "exact")] = x.copy(), score
        return score

    def correct_at(self, x: Reals) -> None:
        """Make quick scores agree with the steady one here."""
        steady, quick = self._evaluate(x, "steady"), self._evaluate(x, "quick")
        if steady and quick:
            self.correction = steady.vector - quick.vector

    def turns(self, x: Reals) -> Reals:
        """At a point with a quick score: how far the ripple's phases are from those at which it is held."""
        return self._turns[_key(x, "quick")[0]]

    def forget_quick_scores(self) -> None:
        """They are corrected for one place, and mislead far from it."""
        self._seen = {key: seen for key, seen in self._seen.items() if key[1] == "exact"}

    def scored(self, fidelity: Fidelity) -> list[tuple[Reals, Score]]:
        change = self.correction if fidelity == "quick" else 0.0
        return [(x, s.moved(change)) for (_, kind), (x, s) in self._seen.items() if s and kind == fidelity]

    def _evaluate(self, x: Reals, fidelity: Fidelity) -> Score | None:
        key = _key(x, fidelity)
        if key not in self._seen:
            if self.used + self._kept >= self.most:
                raise SpentError
            self.used += 1
            with headed_span((self.used - 1) / self.most, self.used / self.most, self._stage()):
                score = self._score(x, fidelity)
            self._seen[key] = x.copy(), score
            if fidelity == "quick":
                self._turns[key[0]] = np.array([*self._beat.turns.values()])
            if score and (fidelity != "quick" or self.history):
                self._note(score.moved(self.correction) if fidelity == "quick" else score)
        return self._seen[key][1]

    def _score(self, x: Reals, fidelity: Fidelity) -> Score | None:
        whole = fidelity != "quick"
        try:
            candidate = self.candidate_at(x, whole)
            score = score_of(candidate, whole, None if fidelity == "exact" else self._beat)
        except DesignError as error:
            # If the first antenna that can exist lacks it, the name is a slip, and no other would have it.
            if isinstance(error, NoSuchDimensionError) and not self.history:
                raise
            self.first_error = self.first_error or error
            return None
        if not self._unit:
            self._figure, sign = candidate.objective.figure, -1 if candidate.objective.maximize else 1
            # Where the objective is not in dB, a tenth of its first value counts as one.
            self._unit = sign * (1 if in_decibels(self._figure) else abs(score.cost) / 10 or 1)
        # A figure that only some candidates have, such as a first sidelobe, cannot be compared.
        if self._best and score.vector.size != self._best.vector.size:
            return None
        return replace(score, costs=score.costs / abs(self._unit))

    def _note(self, score: Score) -> None:
        if self._best is None or score.rank < self._best.rank:
            self._best = score
            self.history.append(
                Improvement(
                    evaluation=self.used,
                    objective=score.cost * self._unit,
                    shortfall=score.shortfall,
                    feasible=not score.shortfall,
                )
            )

    def _stage(self) -> str:
        stage = f"evaluation {self.used} of at most {self.most}"
        if not self.history:
            return stage
        best = self.history[-1]
        standing = "best" if best.feasible else "nearest miss"
        return f"{stage}; {standing} so far: {self._figure} {best.objective:.5g}"


def _key(x: Reals, fidelity: Fidelity) -> tuple[bytes, Fidelity]:
    return x.round(12).tobytes(), fidelity
