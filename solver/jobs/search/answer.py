"""A search's answer, solved as the jobs that anyone could post for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.analysis.antenna import distinct
from solver.errors import DesignError
from solver.jobs import pattern, station
from solver.jobs.search.candidate import Candidate, margins_of, values_of
from solver.schema import PatternRequest, PatternResult, StationRequest, StationResult
from solver.schema.job import Notice
from solver.schema.optimization import Constraint
from solver.schema.search import Improvement, Outcome
from solver.schema.table import Row, figure_rows
from solver.units import Reals

Limit = tuple[Constraint, float]
"""With the value that it bounds."""


@dataclass(frozen=True)
class Answer:
    pattern: PatternResult
    station: StationResult | None
    """With the verdicts on the masks in its figures."""
    fields: dict[str, Any]
    """Those of a `SearchResult`."""


def answer_of(
    candidate: Candidate,
    evaluations: int,
    history: list[Improvement],
    converged: bool,
    limits: Sequence[Limit] = (),
) -> Answer:
    """`limits` join the candidate's constraints."""
    radiated, installed = _solved(candidate)
    dimensions = radiated.geometry.dimensions
    rows = figure_rows((installed or radiated).frequencies, dimensions, installed.link if installed else None)
    outcomes = [_outcome(each, rows) for each in candidate.requirements()]
    outcomes += [_judged(each, np.array([value])) for each, value in limits]
    objective = values_of(rows, candidate.objective)
    notices = [*_missed(outcomes), *([] if converged else [_cut_short()])]
    fields = {
        "feasible": all(each.met for each in outcomes),
        "objective_figure": candidate.objective.figure,
        "objective": objective.min() if candidate.objective.maximize else objective.max(),
        "constraints": outcomes,
        "evaluations": evaluations,
        "stopped": "converged" if converged else "max_evaluations",
        "history": history,
        "antenna": radiated.antenna,
        "geometry": radiated.geometry,
        "patterns": radiated.patterns,
        "warnings": distinct([*notices, *radiated.warnings, *(installed.warnings if installed else [])]),
    }
    return Answer(radiated, installed, fields)


def _solved(candidate: Candidate) -> tuple[PatternResult, StationResult | None]:
    request = candidate.request
    if not isinstance(request, StationRequest):
        return pattern.run(request), None
    shared = {name: getattr(request, name) for name in ("antenna", "frequencies_ghz", "model")}
    radiated = pattern.run(PatternRequest(kind="pattern", masks=list(candidate.masks), **shared))
    installed = station.run(request)
    judged = {each.frequency_ghz: each for each in radiated.frequencies}
    figures = [
        each.model_copy(update={"pattern": judged.get(each.frequency_ghz, each.pattern)})
        for each in installed.frequencies
    ]
    return radiated, installed.model_copy(update={"frequencies": figures})


def _outcome(constraint: Constraint, rows: list[Row]) -> Outcome:
    try:
        return _judged(constraint, values_of(rows, constraint))
    except DesignError:
        return Outcome(**dict(constraint), value=None, met=False)


def _judged(constraint: Constraint, values: Reals) -> Outcome:
    margins = margins_of(constraint, values)
    return Outcome(**dict(constraint), value=values[margins.argmin() % values.size], met=margins.min() >= 0)


def _missed(outcomes: list[Outcome]) -> list[Notice]:
    if not (misses := [_miss(each) for each in outcomes if not each.met]):
        return []
    message = f"Nothing was found that meets every constraint. This is the nearest miss: {'; '.join(misses)}."
    return [Notice(code="constraints_not_met", message=message)]


def _miss(outcome: Outcome) -> str:
    what = outcome.figure + (f" at {outcome.frequency_ghz:g} GHz" if outcome.frequency_ghz else "")
    if outcome.value is None:
        return f"there is no {what}"
    if outcome.min is not None and outcome.value < outcome.min:
        return f"{what} is {outcome.value:.5g}, under {outcome.min:.5g}"
    return f"{what} is {outcome.value:.5g}, over {outcome.max:.5g}"


def _cut_short() -> Notice:
    message = "The search used up its evaluations before it settled. More max_evaluations may do better."
    return Notice(code="max_evaluations", message=message)
