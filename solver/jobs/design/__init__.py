"""The `design` job. Each family is searched alone, and the best of all is then solved as the answer."""

from collections.abc import Sequence

from pydantic import TypeAdapter

from solver import progress
from solver.errors import DesignError
from solver.jobs.design.family import best_of_family
from solver.jobs.design.found import Found
from solver.jobs.design.result import result_of
from solver.jobs.parts import Outcome, Reader, Round, Runner, solve_in_turn
from solver.schema import DesignRequest, DesignResult, Result
from solver.schema.design_result import FAMILIES, Alternative
from solver.schema.job import Notice
from solver.schema.sweep import PointError

SEARCHING = {"ideal": 0.95, "as_built": 0.65}
"""The share of the progress."""
IMPOSSIBLE = "impossible_design"
_OUTCOME = TypeAdapter[Found | PointError](Found | PointError)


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
        self._request, self._searching = request, (3 + SEARCHING[request.detail]) / 4

    def next_round(self, ended: Sequence[Outcome]) -> Round | None:
        if ended or self._request.configuration != "any":
            return None
        return Round(len(FAMILIES), self._searching, "families", FAMILIES)

    def solve(self, index: int, read: Reader, run: Runner) -> bytes:
        found: Found | PointError
        try:
            found = best_of_family(self._request.alone()[index])
        except DesignError as error:
            found = PointError(code=IMPOSSIBLE, detail=error.detail, pointer=error.pointer)
        return found.model_dump_json().encode()

    def result(self, ended: Sequence[Outcome]) -> DesignResult:
        outcomes = [_OUTCOME.validate_json(each) if isinstance(each, bytes) else each for each in ended]
        errors = {
            name: each for name, each in zip(FAMILIES, outcomes, strict=True) if isinstance(each, PointError)
        }
        found = sorted((each for each in outcomes if isinstance(each, Found)), key=lambda each: each.rank)
        if not found:
            raise DesignError(errors[FAMILIES[0]].detail, errors[FAMILIES[0]].pointer or "")
        others = [
            Alternative(configuration=name, feasible=False, reason=each.detail)
            for name, each in errors.items()
        ]
        with progress.span(self._searching, 1):
            best = self._request.alone()[FAMILIES.index(found[0].summary.configuration)]
            result = result_of(best, found[0], [*(each.summary for each in found), *others])
        lost = [
            Notice(
                code="family_lost",
                message=f"The search for a {name} did not end, and might have done better. {each.detail}",
            )
            for name, each in errors.items()
            if each.code != IMPOSSIBLE
        ]
        return result.model_copy(update={"warnings": [*lost, *result.warnings]})
