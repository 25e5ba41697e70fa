"""The `design` job. Each family is searched alone, and the best of all is then solved as the answer."""

from collections.abc import Sequence

from solver import progress
from solver.errors import DesignError
from solver.jobs.design.family import best_of_family
from solver.jobs.design.found import Found
from solver.jobs.design.result import result_of
from solver.jobs.parts import Outcome, Reader, Round, Runner, solve_in_turn
from solver.schema import DesignRequest, DesignResult, Result
from solver.schema.design_result import FAMILIES, Alternative
from solver.schema.sweep import PointError

SEARCHING = {"ideal": 0.95, "as_built": 0.65}
"""The share of the progress."""


def run(request: DesignRequest) -> Result:
    if request.configuration == "any":
        return solve_in_turn(Parts(request))
    with progress.span(0, SEARCHING[request.detail]):
        found = best_of_family(request)
    with progress.span(SEARCHING[request.detail], 1):
        return result_of(request, found, [])


class Parts:
    """The configuration `any` has one for each family."""

    def __init__(self, request: DesignRequest) -> None:
        self._request = request

    def next_round(self, ended: Sequence[Outcome]) -> Round | None:
        return Round(len(FAMILIES), 0.9) if self._request.configuration == "any" and not ended else None

    def solve(self, index: int, read: Reader, run: Runner) -> bytes:
        try:
            return best_of_family(self._request.alone()[index]).model_dump_json().encode()
        except DesignError as error:
            return (
                b"?"
                + PointError(code="impossible_design", detail=error.detail, pointer=error.pointer)
                .model_dump_json()
                .encode()
            )

    def result(self, ended: Sequence[Outcome]) -> DesignResult:
        outcomes = [*map(_read, ended)]
        errors = {
            name: each for name, each in zip(FAMILIES, outcomes, strict=True) if isinstance(each, PointError)
        }
        if not (
            found := sorted(
                (each for each in outcomes if isinstance(each, Found)), key=lambda each: each.rank
            )
        ):
            raise DesignError(errors[FAMILIES[0]].detail, errors[FAMILIES[0]].pointer or "")
        others = [
            Alternative(configuration=name, feasible=False, reason=each.detail)
            for name, each in errors.items()
        ]
        with progress.span(0.9, 1):
            best = self._request.alone()[FAMILIES.index(found[0].summary.configuration)]
            return result_of(best, found[0], [*(each.summary for each in found), *others])


def _read(outcome: Outcome) -> Found | PointError:
    if isinstance(outcome, PointError):
        return outcome
    return (
        PointError.model_validate_json(outcome[1:])
        if outcome.startswith(b"?")
        else Found.model_validate_json(outcome)
    )
