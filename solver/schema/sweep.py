"""The `sweep` job: one request solved for many values of some of its fields."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, Strict, model_validator

from solver.schema.base import Model, Real, Workload, refuse
from solver.schema.cost import Cost, job_cost
from solver.schema.figures import Figures
from solver.schema.job import JobRequest, JobResult, Notice
from solver.schema.link import LinkFigures
from solver.schema.pattern import PatternRequest
from solver.schema.satellite import SatelliteView
from solver.schema.station import StationFigures
from solver.schema.variants import (
    Analyzed,
    Base,
    InvalidVariantError,
    NoSuchFieldError,
    Pointer,
    is_within,
    unsampled,
    variant,
)

MOST_POINTS = 10_000
MOST_ROWS = 50_000
LARGEST_VALUES_BYTES = 32 * 2**20
"""Of the values that the points of a result echo."""


class Steps(Model):
    """Numbers from `start` up to and including `stop`."""

    start: Real
    stop: Real
    step: Real

    def numbers(self) -> list[float]:
        # In decimal, so that steps of 0.1 give 0.3 and not 0.30000000000000004.
        start, stop, step = (Decimal(repr(each)) for each in (self.start, self.stop, self.step))
        if not step or (steps := (stop - start) / step) < 0:
            refuse(f"steps of {self.step:g} do not lead from {self.start:g} to {self.stop:g}", "step")
        if steps >= MOST_POINTS:
            refuse(f"this makes more than the limit of {MOST_POINTS:,} points: lengthen step", "step")
        return [float(start + index * step) for index in range(int(steps + Decimal("1e-9")) + 1)]


def _listed(given: Any) -> Any:
    return Steps.model_validate(given).numbers() if isinstance(given, dict | Steps) else given


def _is_json(values: list[Any]) -> list[Any]:
    try:
        json.dumps(values, allow_nan=False, ensure_ascii=False).encode()
    except (TypeError, ValueError):
        refuse("every value must be JSON, with finite numbers and whole characters")
    return values


class Parameter(Model):
    pointer: Pointer
    """The field of `base` to set, such as `/antenna/optics/diameter_m`. It may be one that `base` leaves
    at its default, or an item of a list."""
    values: Annotated[
        list[Any],
        Field(min_length=1, max_length=MOST_POINTS),
        AfterValidator(_is_json),
        BeforeValidator(_listed, json_schema_input_type=list[Any] | Steps),
    ]
    """Numbers, choices or whole objects; or `start`, `stop` and `step`. To change an object's `type`, give
    whole objects."""
    with_previous: Annotated[bool, Strict()] = False
    """Move in step with the parameter before, in place of combining with each of its values."""


class SweepRequest(JobRequest):
    """Solve a `pattern` or `station` request at every combination of some values."""

    kind: Literal["sweep"]
    base: Base
    """No patterns are stored. Without `frequencies_ghz`, each point is solved at its own design frequency."""
    parameters: list[Parameter] = Field(min_length=1, max_length=32)
    """The last one changes fastest."""

    @model_validator(mode="after")
    def _parameters_agree(self) -> Self:
        for index, each in enumerate(self.parameters):
            if each.with_previous and not index:
                refuse("the first parameter has none before it", "parameters/0/with_previous")
            if each.with_previous and len(each.values) != (wanted := len(self.parameters[index - 1].values)):
                detail = f"with_previous needs as many values as the parameter before ({wanted})"
                refuse(f"{detail}, not {len(each.values)}", f"parameters/{index}/values")
            for earlier in self.parameters[:index]:
                if is_within(earlier.pointer, each.pointer):
                    detail = (
                        f"this would overwrite {earlier.pointer}: name a field once, and before its parts"
                    )
                    refuse(detail, f"parameters/{index}/pointer")
        return self

    @model_validator(mode="after")
    def _fits_in_a_result(self) -> Self:
        if (count := self.count()) > MOST_POINTS:
            refuse(f"the values combine into {count:,} points; the limit is {MOST_POINTS:,}", "parameters")
        echoed = sum(len(json.dumps(each.values)) * count // len(each.values) for each in self.parameters)
        if echoed > LARGEST_VALUES_BYTES:
            refuse("the values are too large to repeat in every point: split the sweep", "parameters")
        rows = sum(map(_rows, self._valid_points()))
        if rows > MOST_ROWS:
            detail = f"points times frequencies, elevations and masks make {rows:,} rows"
            refuse(f"{detail}; the limit is {MOST_ROWS:,}", "parameters")
        if not rows:
            self._refuse_for_the_first_point()
        return self

    def _refuse_for_the_first_point(self) -> None:
        try:
            self.point(0)
        except InvalidVariantError as error:
            culprits = [
                f"parameters/{index}/{_part_at_fault(each, error)}"
                for index, each in enumerate(self.parameters)
                if is_within(each.pointer, error.pointer) or is_within(error.pointer, each.pointer)
            ]
            detail = f"no point is a valid request. In the first, {error.pointer or 'base'}: {error.detail}"
            refuse(detail, culprits[-1] if culprits else "parameters")

    def count(self) -> int:
        return math.prod(len(each.values) for each in self.parameters if not each.with_previous)

    def values_of(self, index: int) -> list[Any]:
        """One for each parameter."""
        values = []
        for each in reversed(self.parameters):
            values.append(each.values[index % len(each.values)])
            index //= 1 if each.with_previous else len(each.values)
        return values[::-1]

    def point(self, index: int) -> Analyzed:
        """A point's request, which samples no patterns to speak of. Raises `InvalidVariantError`."""
        pointers = [each.pointer for each in self.parameters]
        return unsampled(variant(self.base, zip(pointers, self.values_of(index), strict=True)))

    def _valid_points(self) -> Iterator[Analyzed]:
        for index in range(self.count()):
            with suppress(InvalidVariantError):
                yield self.point(index)

    def workload(self) -> Workload:
        def where(pointer: str) -> str:
            varied = [index for index, each in enumerate(self.parameters) if is_within(pointer, each.pointer)]
            return f"/parameters/{varied[-1]}/values" if varied else f"/base{pointer}"

        points = Cost.of_each(each.cost().without("job", "shaping") for each in self._valid_points())
        rows = self.count() * _rows(next(self._valid_points()))
        cost = job_cost("/base") + points.moved(where) + Cost.of("/parameters", rows=rows, parts=self.count())
        return replace(Workload.of(cost.repeated_by("/parameters", self.count())), pattern_points=0)


def _part_at_fault(parameter: Parameter, error: InvalidVariantError) -> str:
    misnamed = isinstance(error, NoSuchFieldError) and is_within(parameter.pointer, error.pointer)
    return "pointer" if misnamed else "values"


def _rows(point: Analyzed) -> int:
    elevations = 1 if isinstance(point, PatternRequest) else len(point.elevations_deg)
    return len(point.frequencies_ghz) * max(elevations, len(point.masks))


class PointError(Model):
    code: str
    """As for a job: `invalid_request`, `impossible_design`, `time_limit` and so on."""
    detail: str
    pointer: str = ""
    """Into the point's own request, like the parameters' pointers."""


class SweepPoint(Model):
    values: list[Any]
    """One for each parameter."""
    status: Literal["succeeded", "failed"]
    error: PointError | None = None
    frequencies: list[Figures] | list[StationFigures] = Field(default=[])
    """As the job alone would give them, without the masks' `limits` and `exceeded` or the noise `budget`."""
    dimensions: dict[str, float] = Field(default_factory=dict)
    """Those of the geometry."""
    link: LinkFigures | None = None
    satellite: SatelliteView | None = None
    """Without its `passes`."""
    warnings: list[Notice] = Field(default_factory=list)


class SweepResult(JobResult):
    kind: Literal["sweep"] = "sweep"
    pointers: list[str]
    """Of the parameters."""
    points: list[SweepPoint]
