"""The `tolerance` job: what random errors do to an antenna, and how large they may be."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from solver.patterns.masks.rules import Component, Plane
from solver.schema.base import WHOLE, Count, Model, Real, Workload, refuse
from solver.schema.cost import Cost, job_cost
from solver.schema.job import JobRequest, JobResult
from solver.schema.optimization import Constraint, require_figure, require_place
from solver.schema.station import StationRequest
from solver.schema.variants import (
    Analyzed,
    Base,
    InvalidVariantError,
    Pointer,
    is_within,
    unsampled,
    value_at,
    variant,
)

MOST_ROWS = 200_000
USUAL_YIELD = 0.95
_MAP = "/antenna/surface_map"
_ZERNIKE = re.compile(rf"{_MAP}/zernike/(\d{{1,3}}),(-?\d{{1,3}})(/dz_mm)?", re.ASCII)
_AXIS_DRAFT, _PAIR_DRAFT, _MODELLED = 0.7, 0.15, 0.04
"""In plain solves: a draft with its far sidelobes, one without, and a sample of the model."""
_SEARCHING = 3
"""How many times over the search for tolerances reads the samples."""

Size = Annotated[Real, Field(gt=0, le=1e9)]


class RandomError(Model):
    """How one number scatters about its value in `base`. Give neither size, and the job finds a `sigma`."""

    pointer: Pointer
    """Such as `/antenna/subreflector_misalignment/tilt_deg/0`, whether or not `base` states it.
    `/antenna/surface_map/zernike/2,-2` adds the term n = 2, m = -2, in millimetres."""
    sigma: Size | None = None
    """The standard deviation of a normal error, in the field's own unit."""
    plus_minus: Size | None = None
    """The limit of a uniform one."""

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if self.sigma and self.plus_minus:
            refuse("give sigma for a normal error or plus_minus for a uniform one, not both", "plus_minus")
        return self

    @property
    def size(self) -> float | None:
        return self.sigma or self.plus_minus

    def zernike(self) -> tuple[int, int] | None:
        """The n and m of the term that it adds, if it adds one."""
        found = _ZERNIKE.fullmatch(self.pointer)
        return (int(found[1]), int(found[2])) if found else None


class ToleranceRequest(JobRequest):
    """Build a `pattern` or `station` request many times over, with random errors."""

    kind: Literal["tolerance"]
    base: Base
    errors: list[RandomError] = Field(min_length=1, max_length=40)
    """They are independent. The reflectors keep their shape, unless the error is in `optics` or in the design
    frequency: that one is another drawing, made exactly."""
    samples: Annotated[Count, Field(ge=2, le=10_000), WHOLE] = 500
    seed: Annotated[Count, Field(ge=0, lt=2**53), WHOLE] = 0
    constraints: list[Constraint] = Field(default_factory=list, max_length=60)
    """What a sample must meet, besides the masks of `base`."""
    max_loss_db: Annotated[Real, Field(gt=0, le=10)] | None = None
    """The most gain that a sample may lose, at any frequency."""
    min_yield: Annotated[Real, Field(ge=0.5, le=0.999)] | None = None
    """The share of antennas that must pass, for the errors whose size is to be found; 0.95 by default."""
    method: Literal["auto", "plain"] = "auto"
    """`plain` solves every sample. `auto` reads them from a model of the field, if that pays and holds."""
    checks: Annotated[Count, Field(ge=0, le=100), WHOLE] = 4
    """How many samples are also solved plainly, to test the model."""

    @model_validator(mode="after")
    def _errors_are_of_numbers(self) -> Self:
        for index, each in enumerate(self.errors):
            field = f"errors/{index}"
            if any(
                (each.zernike() or each.pointer) == (e.zernike() or e.pointer) for e in self.errors[:index]
            ):
                refuse(f"{each.pointer} has an error already", f"{field}/pointer")
            self._require_a_number(each, f"{field}/pointer")
            reach = each.plus_minus or 2 * (each.sigma or 1e-7)
            for deviation in (-reach, reach):
                try:
                    self.sample([deviation * (other is each) for other in self.errors])
                except InvalidVariantError as error:
                    name = "sigma" if each.sigma else "plus_minus" if each.plus_minus else "pointer"
                    opening = f"{each.pointer} cannot be {self.nominal(each) + deviation:.4g}"
                    refuse(f"{opening}, as in many samples it would: {error.detail}", f"{field}/{name}")
        return self

    def _require_a_number(self, error: RandomError, field: str) -> None:
        if error.zernike():
            if (given := self.base.antenna.surface_map) and not given.zernike:
                refuse("Zernike terms cannot be added to a surface_map of points", field)
            return
        try:
            value = value_at(self.base, error.pointer)
        except InvalidVariantError as reason:
            advice = f". For a Zernike term write {_MAP}/zernike/N,M" * is_within(error.pointer, _MAP)
            refuse(reason.detail + advice, field)
        if value is None:
            refuse(f"base has no {error.pointer} to scatter about: give it there", field)
        if isinstance(value, list | tuple):
            refuse(f"{error.pointer} is a list: name one of its numbers, as {error.pointer}/0", field)
        if isinstance(value, bool) or not isinstance(value, int | float) or _is_whole(error.pointer):
            refuse(f"{error.pointer} is not a continuous number: try its choices in a sweep", field)

    @model_validator(mode="after")
    def _has_something_to_judge(self) -> Self:
        for index, each in enumerate(self.constraints):
            require_figure(self.base, len(self.base.masks), each.figure, f"constraints/{index}/figure")
            require_place(self.base, each, f"constraints/{index}")
        if (rows := self.samples * self._rows()) > MOST_ROWS:
            detail = f"samples times frequencies and elevations make {rows:,} rows"
            refuse(f"{detail}; the limit is {MOST_ROWS:,}", "samples")
        if not (free := self.free()):
            if self.min_yield:
                refuse("min_yield is for errors whose size is to be found: leave out a sigma", "min_yield")
            return self
        if not (self.max_loss_db or self.min_yield):
            refuse(
                "give sigma or plus_minus; or max_loss_db or min_yield, to have it found", f"errors/{free[0]}"
            )
        if not (self.max_loss_db or self.constraints or self.base.masks):
            refuse("every antenna passes: give max_loss_db, constraints, or masks in base", "min_yield")
        if self._varies_a_mask():
            refuse("tolerances cannot be found while a mask has an error of its own", "errors")
        if self.samples < (fewest := round(5 / (1 - (self.min_yield or USUAL_YIELD)))):
            refuse(f"so high a yield takes at least {fewest} samples to measure", "samples")
        return self

    def _rows(self) -> int:
        base = variant(self.base)
        if isinstance(base, StationRequest):
            return len(base.all_frequencies_ghz()) * len(base.elevations_deg)
        return len(base.frequencies_ghz)

    def _varies_a_mask(self) -> bool:
        return any(is_within(each.pointer, "/masks") for each in self.errors)

    def free(self) -> list[int]:
        """The errors whose size is to be found."""
        return [index for index, each in enumerate(self.errors) if each.size is None]

    def nominal(self, error: RandomError) -> float:
        """The value about which it scatters."""
        return 0.0 if error.zernike() else float(value_at(self.base, error.pointer))

    def sample(self, deviations: Sequence[float]) -> Analyzed:
        """`base` with a deviation added for each error. Raises `InvalidVariantError`."""
        changes: list[tuple[str, Any]] = []
        terms = []
        for error, deviation in zip(self.errors, map(float, deviations), strict=True):
            if deviation and (term := error.zernike()):
                terms.append({"n": term[0], "m": term[1], "dz_mm": deviation})
            elif deviation:
                changes.append((error.pointer, self.nominal(error) + deviation))
        request = variant(self.base, changes)
        if terms:
            given = request.antenna.surface_map and request.antenna.surface_map.zernike
            request = variant(request, [(_MAP, {"zernike": [*(given or ()), *terms]})])
        return unsampled(request)

    def is_modelled(self) -> bool:
        """Whether a model of the field is tried first. The search for tolerances always needs one."""
        pays = self._model_solves() + self.checks < self._plain_solves()
        return bool(self.free()) or (self.method == "auto" and pays and not self._varies_a_mask())

    def _plain_solves(self) -> int:
        return 1 + 2 * len(self.errors) + self.samples

    def _model_solves(self) -> float:
        count, probes = len(self.errors), 6 * len(self.free())
        drafts = 2 * count * _AXIS_DRAFT + (count * (count - 1) / 2 + probes) * _PAIR_DRAFT
        return 2 + drafts + _MODELLED * self.samples * (_SEARCHING if probes else 1)

    def workload(self) -> Workload:
        """As if the model holds."""
        try:
            usual = self.sample([(each.size or 1e-7) / 4 for each in self.errors])
        except InvalidVariantError:
            usual = unsampled(variant(self.base))
        solve = usual.cost().without("realigning", "job").moved(lambda pointer: f"/base{pointer}")
        is_modelled, probes = self.is_modelled(), 4 * len(self.free())
        solves = self._plain_solves() * (self.method == "plain" or not is_modelled)
        cost = job_cost("/base") + solve.times(solves + (1 + self.checks) * is_modelled)
        if is_modelled:
            count, frequencies = len(self.errors), len(usual.frequencies_ghz)
            draft = solve.without("mask", "sphere", "rod_")
            cost += draft.times(1 + 2 * count + count * (count - 1) / 2 + probes)
            # The model holds the field in planes, and struts add planes.
            size = usual.antenna.wavelengths(max(usual.frequencies_ghz)) * bool(usual.masks)
            reach = max((getattr(each, "to_deg", None) or 180 for each in usual.masks), default=0)
            lobes = size * reach / 180 * (2 if usual.antenna.struts else 1)
            read = frequencies * self.samples * (_SEARCHING if probes else 1)
            cost += Cost.of("/samples", model_samples=read, model_masks=read * len(usual.masks))
            kept = frequencies if probes or getattr(usual, "link", None) else 1
            cost += Cost.of("/errors", model_lobes=read * lobes, field_model=kept * (2 * count + 8) * lobes)
        return replace(Workload.of(cost.repeated_by("/samples", self.samples / 2)), pattern_points=0)


def _is_whole(pointer: str) -> bool:
    return pointer.endswith(("/count", "/nbar", "/points", "/n", "/m"))


class Statistic(Model):
    """Of one figure over the samples that have it. `p05` is the 5th percentile."""

    nominal: float
    mean: float
    p05: float
    p50: float
    p95: float
    model_error: float | None = None
    """The rms by which the model missed the checks; null if there was no model, or no check."""


class PlaceStatistics(Model):
    frequency_ghz: float
    elevation_deg: float | None = None
    statistics: dict[str, Statistic]


class Sensitivity(Model):
    """What one error does alone to one figure of `statistics`."""

    pointer: str
    figure: str
    below: float
    """The figure's change with the error at minus its `sigma` or `plus_minus`."""
    above: float
    share: float
    """Its part in the mean square change that all the errors make, each alone."""


class RequirementYield(Model):
    """A mask, a constraint or `max_loss_db`."""

    name: str
    nominal_passes: bool
    share_passing: float


class PatternSpread(Model):
    """The highest gain in the directions that one limit of a mask judges, near each angle from the beam.

    Any relief that the mask grants across the arc is taken off it.
    """

    frequency_ghz: float
    mask: str
    component: Component
    plane: Plane
    theta_deg: list[float]
    limit_dbi: list[float]
    nominal_dbi: list[float]
    p05_dbi: list[float]
    p50_dbi: list[float]
    p95_dbi: list[float]


class Sample(Model):
    deviations: list[float]
    """From the base's values, one for each error."""
    passed: bool | None
    """Null if it was not solved, as for lack of time."""
    figures: dict[str, float] = Field(default_factory=dict)
    """Those that have sensitivities, as in `statistics`."""
    error: str | None = None
    """Why it has none. An antenna that cannot exist has not passed."""


class ModelCheck(Model):
    """One figure of a sample that was both read from the model and solved."""

    sample: int
    figure: str
    modelled: float
    solved: float


class ToleranceResult(JobResult):
    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)

    kind: Literal["tolerance"] = "tolerance"
    yield_: float = Field(validation_alias="yield", serialization_alias="yield")
    """The share of the samples that meet every requirement. In Python it is `yield_`."""
    yield_interval: tuple[float, float]
    """Where that of many more would lie, with 95% confidence (Wilson)."""
    requirements: list[RequirementYield]
    tolerances: list[RandomError]
    """The request's errors, each with its size, given or found. They can be posted again."""
    statistics: dict[str, Statistic]
    """By the figure's name in a sweep. Each sample counts with its worst over frequencies and elevations."""
    places: list[PlaceStatistics]
    """The same at each frequency and elevation."""
    sensitivities: list[Sensitivity]
    """Of gain, G/T, pointing, the masks' headroom and what is constrained; for each, the largest first."""
    spreads: list[PatternSpread]
    method: Literal["model", "plain"]
    checks: list[ModelCheck]
    samples: list[Sample]
