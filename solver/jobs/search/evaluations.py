"""Every evaluation of a search: counted, remembered, and reported as progress."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, ValidationError

from solver import checkpoint
from solver.antennas.reuse import reusing_parts
from solver.errors import DesignError
from solver.jobs.search.candidate import NoSuchDimensionError, in_decibels
from solver.jobs.search.helpers import CAN_FORK, Helpers
from solver.numerics.minimax import Score
from solver.numerics.parallel import thread_count
from solver.progress import headed_span
from solver.schema.optimization import Objective
from solver.schema.search import Improvement
from solver.units import Reals

LIGHT_S = 1.0
"""A draft that takes longer is mostly kernels, which threads share without a second copy's memory."""


class Draft(NamedTuple):
    """A score that is quick to find, and smooth."""

    score: Score
    turns: Reals
    """At each frequency, the phase of the ripple that it leaves out."""


class _Left(BaseModel):
    """A search's checkpoint."""

    best: list[float]
    used: int
    history: list[Improvement]


class SpentError(Exception):
    """No evaluations are left."""


class EvaluationCache:
    """Scores of the points of the unit cube: `draft` ones, and `exact` ones, which are a job's.

    Both give their costs in the objective's own unit. A draft must depend on its point alone.
    """

    def __init__(
        self,
        draft: Callable[[Reals], Draft],
        exact: Callable[[Reals], Score],
        objective: Objective,
        most: int,
    ) -> None:
        self._draft, self._exact, self._objective, self.most = draft, exact, objective, most
        self.used, self._kept = 0, 0
        self.usual = most
        """How many evaluations such a search is expected to take."""
        self.history: list[Improvement] = []
        self.first_error: DesignError | None = None
        self.corrected: Callable[[Score], Score] = lambda draft: draft
        """Adds to a draft's score what is known to be missing from it."""
        self._seen: dict[tuple[bytes, bool], tuple[Reals, Score | None]] = {}
        self._turns: dict[bytes, Reals] = {}
        self._best: Score | None = None
        self._unit = 0.0
        self._helpers: Helpers[Draft | DesignError] | None = None
        self._light = False

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Enclose the whole search. What it keeps to save time, helpers and built parts, ends with it."""
        try:
            with reusing_parts():
                yield
        finally:
            if self._helpers:
                self._helpers.dismiss()

    def resumed(self, start: Reals) -> Reals:
        """The best point of an attempt that was lost, whose count and history go on; or else `start`."""
        try:
            left = _Left.model_validate_json(checkpoint.current().left or b"")
        except ValidationError:
            return start
        if len(left.best) != start.size:
            return start
        # A quarter is kept, to settle the answer.
        self.used = min(left.used, 3 * self.most // 4)
        self.history = [each for each in left.history if each.evaluation <= self.used]
        return np.array(left.best)

    def expect(self, points: Iterable[Reals]) -> None:
        """Say whose drafts are likely to be asked for next, so that other cores can start on them.

        None is counted or noted until it is asked for, so the search is the same on any number of cores.
        """
        if not (CAN_FORK and self._light and thread_count() > 1):
            return
        tasks = [point for x in points if (point := rounded(x).tobytes(), False) not in self._seen]
        if (tasks := tasks[: self.most - self.used]) and not self._helpers:
            self._helpers = Helpers(self._drafted, min(thread_count() - 1, len(tasks)))
        if self._helpers:
            self._helpers.expect(tasks)

    @contextmanager
    def keeping(self, count: int) -> Iterator[None]:
        """Keep so many evaluations back from the enclosed work."""
        before, self._kept = self._kept, count
        try:
            yield
        finally:
            self._kept = before

    def pausing(self, stage: str) -> AbstractContextManager[None]:
        """Enclose other work, during which the progress stands still."""
        return headed_span(self._share(self.used), self._share(self.used), stage)

    def uncorrected(self, x: Reals) -> Score | None:
        """The draft's own score. None for an antenna that cannot exist, here and below."""
        return self._evaluate(x, exact=False)

    def quick(self, x: Reals) -> Score | None:
        """The draft's score, corrected."""
        score = self.uncorrected(x)
        return score and self.corrected(score)

    def exact(self, x: Reals) -> Score | None:
        return self._evaluate(x, exact=True)

    def turns(self, x: Reals) -> Reals:
        """Those of a point that has been drafted."""
        return self._turns[rounded(x).tobytes()]

    def scored(self, exact: bool) -> list[tuple[Reals, Score]]:
        """All the points that have an exact score, or all that have a quick one."""
        found = [(x, score) for (_, kind), (x, score) in self._seen.items() if score and kind == exact]
        return found if exact else [(x, self.corrected(score)) for x, score in found]

    def best_quick(self) -> tuple[Reals, Score]:
        """The point of least merit, of those with a quick score."""
        return min(self.scored(exact=False), key=lambda each: each[1].merit)

    def comparable(self, score: Score) -> Score:
        """With its costs in the search's unit: a decibel, or else a tenth of the first value."""
        if not self._unit:
            size = 1 if in_decibels(self._objective.figure) else abs(score.cost) / 10 or 1
            self._unit = -size if self._objective.maximize else size
        return replace(score, costs=score.costs / abs(self._unit))

    def _evaluate(self, x: Reals, exact: bool) -> Score | None:
        key = rounded(x).tobytes(), exact
        if key not in self._seen:
            if self.used + self._kept >= self.most:
                raise SpentError
            self.used += 1
            with headed_span(self._share(self.used - 1), self._share(self.used), self._stage()):
                score = self._scored(*key)
            self._seen[key] = x.copy(), score
            if score:
                self._note(score if exact else self.corrected(score))
        return self._seen[key][1]

    def _scored(self, point: bytes, exact: bool) -> Score | None:
        try:
            score = self._exact(np.frombuffer(point)) if exact else self._draft_of(point)
        except DesignError as error:
            # If the first antenna that can exist lacks it, the name is a slip, and no other would have it.
            if isinstance(error, NoSuchDimensionError) and not self._best:
                raise
            self.first_error = self.first_error or error
            return None
        # A figure that only some candidates have, such as a first sidelobe, cannot be compared.
        if self._best and score.vector.size != self._best.vector.size:
            return None
        return self.comparable(score)

    def _draft_of(self, point: bytes) -> Score:
        started = time.process_time()
        found = self._helpers.result(point) if self._helpers else self._drafted(point)
        if isinstance(found, DesignError):
            raise found
        self._light = bool(self._helpers) or time.process_time() - started < LIGHT_S
        self._turns[point] = found.turns
        return found.score

    def _drafted(self, point: bytes) -> Draft | DesignError:
        try:
            return self._draft(np.frombuffer(point))
        except DesignError as error:
            return error

    def _note(self, score: Score) -> None:
        if self._best and self._best.rank <= score.rank:
            return
        self._best, shortfall = score, score.shortfall
        figures = {"objective": score.cost * self._unit, "shortfall": shortfall, "feasible": not shortfall}
        self.history.append(Improvement(evaluation=self.used, **figures))

    def leave(self, best: Reals) -> None:
        """Say where a later attempt should start, if this one is lost."""
        left = _Left(best=best.tolist(), used=self.used, history=self.history)
        checkpoint.current().leave(left.model_dump_json().encode())

    def _share(self, used: int) -> float:
        """Of the search: 0.8 after the usual number of evaluations, and 1 only after the most allowed."""
        return max(used / self.most, 0.97 * math.tanh(1.2 * used / self.usual))

    def _stage(self) -> str:
        stage = f"evaluation {self.used} of at most {self.most}"
        if not self.history:
            return stage
        best = self.history[-1]
        standing = "best" if best.feasible else "nearest miss"
        return f"{stage}; {standing} so far: {self._objective.figure} {best.objective:.5g}"


def rounded(x: Reals) -> Reals:
    """The point that is evaluated for x."""
    return x.round(12) + 0.0
