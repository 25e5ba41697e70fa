"""The `sweep` job. The service solves the same points on many workers, and gathers them the same way."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.errors import DesignError
from solver.jobs.parts import Outcome, Reader, Round, Runner, solve_in_turn
from solver.schema import PatternResult, Result, StationResult
from solver.schema.figures import Figures
from solver.schema.job import Notice
from solver.schema.station import StationFigures
from solver.schema.sweep import PointError, SweepPoint, SweepRequest, SweepResult
from solver.schema.variants import Analyzed, InvalidVariantError


def run(request: SweepRequest) -> SweepResult:
    result = solve_in_turn(Parts(request))
    assert isinstance(result, SweepResult)
    return result


@dataclass(frozen=True)
class Parts:
    """One round, with a part for each point. See `solver.jobs.parts.Divided`."""

    request: SweepRequest

    def next_round(self, ended: Sequence[Outcome]) -> Round | None:
        return None if ended else Round(self.request.count())

    def solve(self, index: int, read: Reader, run: Runner) -> bytes:
        return solve_point(self.request, index, run).model_dump_json().encode()

    def result(self, ended: Sequence[Outcome]) -> SweepResult:
        points = [
            SweepPoint.model_validate_json(each)
            if isinstance(each, bytes)
            else failed_point(self.request, index, each)
            for index, each in enumerate(ended)
        ]
        return gathered(self.request, points)


def solve_point(request: SweepRequest, index: int, solve: Callable[[Analyzed], Result]) -> SweepPoint:
    """A point that is malformed or impossible comes back failed."""
    try:
        result = solve(request.point(index))
    except DesignError as error:
        code = "invalid_request" if isinstance(error, InvalidVariantError) else "impossible_design"
        return failed_point(request, index, PointError(code=code, detail=error.detail, pointer=error.pointer))
    assert isinstance(result, PatternResult | StationResult)
    point = SweepPoint(values=request.values_of(index), status="succeeded", warnings=result.warnings)
    point = point.model_copy(update={"dimensions": result.geometry and result.geometry.dimensions})
    if isinstance(result, PatternResult):
        return point.model_copy(update={"frequencies": [*map(_without_outlines, result.frequencies)]})
    stations = [_without_budgets(each) for each in result.frequencies]
    satellite = result.satellite.without_passes() if result.satellite else None
    return point.model_copy(update={"frequencies": stations, "link": result.link, "satellite": satellite})


def failed_point(request: SweepRequest, index: int, error: PointError) -> SweepPoint:
    return SweepPoint(values=request.values_of(index), status="failed", error=error)


def gathered(request: SweepRequest, points: list[SweepPoint]) -> SweepResult:
    warnings = []
    if errors := [point.error for point in points if point.error]:
        message = f"{len(errors)} of {len(points)} points failed. The first: {errors[0].detail}"
        warnings.append(Notice(code="points_failed", message=message))
    firsts = {each.code: each.message for point in reversed(points) for each in reversed(point.warnings)}
    counts = Counter(code for point in points for code in dict.fromkeys(each.code for each in point.warnings))
    warnings += [
        Notice(code=code, message=f"In {count} of {len(points)} points. The first: {firsts[code]}")
        for code, count in counts.items()
    ]
    return SweepResult(
        pointers=[each.pointer for each in request.parameters], points=points, warnings=warnings
    )


def _without_outlines(figures: Figures) -> Figures:
    masks = [each.model_copy(update={"limits": [], "exceeded": [], "warnings": []}) for each in figures.masks]
    return figures.model_copy(update={"masks": masks})


def _without_budgets(figures: StationFigures) -> StationFigures:
    elevations = [each.model_copy(update={"budget": []}) for each in figures.elevations]
    return figures.model_copy(
        update={"elevations": elevations, "pattern": _without_outlines(figures.pattern)}
    )
