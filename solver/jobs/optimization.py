"""The `optimization` job."""

from typing import Any

import numpy as np

from solver import progress
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.jobs.search.answer import answer_of
from solver.jobs.search.candidate import Candidate, NoSuchDimensionError, score_of
from solver.jobs.search.evaluations import Draft, EvaluationCache, rounded
from solver.jobs.search.free_form import as_shares, free_form, knots
from solver.jobs.search.ripple import Beat
from solver.jobs.search.strategy import Search
from solver.schema import OptimizationRequest, OptimizationResult
from solver.schema.cost import usual_evaluations
from solver.schema.job import Notice
from solver.schema.optimization import DEFAULT_KNOTS, ILLUMINATION, Chosen, Variable
from solver.schema.variants import value_at, variant
from solver.units import Reals, wavelength_of

SEARCHING = 0.97
"""The share of the progress."""
AT_BOUND = 1e-3
"""Of a variable's range."""
LONGEST_PERIOD = 0.06
"""Of a variable's range. In a range so narrow that it holds a longer ripple, that ripple is what matters."""
_SUBREFLECTOR, _SHARE = "/antenna/optics/subreflector_diameter_m", "/antenna/optics/subreflector_over_d"


def run(request: OptimizationRequest) -> OptimizationResult:
    beat = Beat()

    def candidate_at(x: Reals) -> Candidate:
        changed = variant(request.base, _changes(request, x).items())
        return Candidate(changed, request.all_masks(), request.objective, request.constraints)

    def draft(x: Reals) -> Draft:
        return Draft(score_of(candidate_at(x), beat), np.array([*beat.turns.values()]))

    start = np.concatenate([_start(request, each) for each in request.variables])
    periods = np.concatenate([np.full(_size(each), _period(request, each)) for each in request.variables])
    explore, most = request.search == "global", request.max_evaluations
    evaluations = EvaluationCache(draft, lambda x: score_of(candidate_at(x), None), request.objective, most)
    evaluations.usual = usual_evaluations(start.size, most, everywhere=explore)
    search = Search(evaluations, lambda _: periods)
    try:
        with progress.span(0, SEARCHING), evaluations.searching():
            x = search.best_from(start, explore)
        with progress.headed_span(SEARCHING, 1, "verifying the answer"):
            answer = answer_of(
                candidate_at(rounded(x)), evaluations.used, evaluations.history, search.converged
            )
    except NoSuchDimensionError:
        raise
    except DesignError as error:
        in_base = error.pointer and not (error.pointer == "/masks" and request.masks)
        raise DesignError(error.detail, f"/base{error.pointer}" if in_base else error.pointer) from None
    chosen = [_chosen(*pair) for pair in _shares(request, x)]
    return OptimizationResult(
        **answer.fields | {"warnings": [*answer.fields["warnings"], *_bound_notices(chosen)]},
        variables=chosen,
        frequencies=(answer.station or answer.pattern).frequencies,
        link=answer.station.link if answer.station else None,
        satellite=answer.station.satellite if answer.station else None,
    )


def _size(variable: Variable) -> int:
    return (variable.knots or DEFAULT_KNOTS) if variable.pointer == ILLUMINATION else 1


def _period(request: OptimizationRequest, variable: Variable) -> float:
    """The figures ripple once for each wavelength of a subreflector's diameter."""
    if variable.pointer not in (_SUBREFLECTOR, _SHARE):
        return 0.0
    antenna = request.base.antenna
    span = (variable.max - variable.min) * (antenna.aperture_m() if variable.pointer == _SHARE else 1)
    period = wavelength_of(antenna.design_frequency_ghz * 1e9) / span
    return period if period <= LONGEST_PERIOD else 0.0


def _shares(request: OptimizationRequest, x: Reals) -> list[tuple[Variable, Reals]]:
    """Each variable with its part of a point in the unit cube."""
    ends = np.cumsum([_size(each) for each in request.variables])
    return list(zip(request.variables, np.split(x, ends[:-1]), strict=True))


def _number(variable: Variable, share: Reals) -> float:
    span = variable.max - variable.min
    rounded = round(variable.min + float(share[0]) * span, 7 - int(np.floor(np.log10(span))))
    return min(max(rounded, variable.min), variable.max)


def _changes(request: OptimizationRequest, x: Reals) -> dict[str, Any]:
    shares = _shares(request, x)
    changes: dict[str, Any] = {v.pointer: _number(v, s) for v, s in shares if v.pointer != ILLUMINATION}
    for variable, share in shares:
        if variable.pointer == ILLUMINATION:
            levels = variable.min + share * (variable.max - variable.min)
            changes[ILLUMINATION] = free_form(levels, _shadow(request, changes))
    return changes


def _shadow(request: OptimizationRequest, changes: dict[str, Any]) -> float:
    subreflector, share, main = (
        changes.get(each, value_at(request.base, each))
        for each in (_SUBREFLECTOR, _SHARE, "/antenna/optics/diameter_m")
    )
    return float(min(max(share or subreflector / main, 0.01), 0.9)) if main else 0.1


def _start(request: OptimizationRequest, variable: Variable) -> Reals:
    """As near to the base as the bounds allow."""
    span = variable.max - variable.min
    if variable.pointer != ILLUMINATION:
        value = value_at(request.base, variable.pointer)
        return np.array([0.5 if value is None else (value - variable.min) / span]).clip(0, 1)
    fractions = knots(_size(variable), _shadow(request, {}))
    try:
        traced = synthesize(request.base.antenna).geometry().aperture
    except DesignError:
        return as_shares(-10 * fractions**2, span)
    return as_shares(np.interp(fractions, traced.radius_m / traced.radius_m[-1], traced.power_db), span)


def _chosen(variable: Variable, share: Reals) -> Chosen:
    if variable.pointer == ILLUMINATION:
        return Chosen(pointer=variable.pointer, value=None)
    value = _number(variable, share)
    if AT_BOUND < share[0] < 1 - AT_BOUND:
        return Chosen(pointer=variable.pointer, value=value)
    return Chosen(pointer=variable.pointer, value=value, at_bound="min" if share[0] < 0.5 else "max")


def _bound_notices(chosen: list[Chosen]) -> list[Notice]:
    if not (held := [f"{each.pointer} at its {each.at_bound}" for each in chosen if each.at_bound]):
        return []
    return [Notice(code="at_bound", message=f"Wider bounds may do better: the answer has {', '.join(held)}.")]
