"""The `optimization` job: the best values for some fields of a request."""

import re
from contextlib import suppress
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from solver.schema.base import WHOLE, Count, Frequency, Model, Name, Real, Workload, refuse
from solver.schema.cost import Cost, search_cost, usual_evaluations
from solver.schema.explanations import hint
from solver.schema.figures import Figures
from solver.schema.job import JobRequest
from solver.schema.link import LinkFigures
from solver.schema.masks import MaskRequest, Masks, require_solved
from solver.schema.pattern import PatternRequest
from solver.schema.satellite import SatelliteView
from solver.schema.search import Evaluations, SearchResult
from solver.schema.station import Elevation, StationFigures, StationRequest
from solver.schema.table import is_named, numeric_columns
from solver.schema.variants import (
    Analyzed,
    Base,
    InvalidVariantError,
    OutOfRangeError,
    Pointer,
    is_within,
    unsampled,
    value_at,
    variant,
)

ILLUMINATION = "/antenna/optics/illumination"
DEFAULT_KNOTS = 10
_DIMENSIONS = ("_m", "_deg", "_fraction", "eccentricity", "magnification", "illumination_error_db")
"""How the names of dimensions end. Which of them an antenna has is known only once it is synthesised."""
_NEED_A_RECEIVER = ("g_over_t_dbk", "system_temperature_k")
_NEED_MODCODS = ("data_gb_per_day", "data_rate_mbps", "es_n0_db")
_HOLDERS = re.compile(r"^(base\.)?(antenna\.optics|(geometry\.)?dimensions|frequencies)\.(?!\d)")


def _as_a_column(figure: str) -> str:
    """A figure may be written by its place in the request or the result, with dots or as a pointer."""
    return _HOLDERS.sub("", figure.removeprefix("/").replace("/", "."))


Figure = Annotated[Name, AfterValidator(_as_a_column)]


class Variable(Model):
    pointer: Pointer
    """A number in `base`, whose value there is the start. `/antenna/optics/illumination` frees the whole
    law, between levels of `min` and `max` dB."""
    min: Real
    max: Real
    knots: Annotated[Count, Field(ge=4, le=40), WHOLE] | None = None
    """For a free illumination: at how many radii its level is chosen; 10 by default."""

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if not 0 < self.max - self.min < 1e300:
            refuse(f"max ({self.max:g}) must be greater than min ({self.min:g})", "max")
        if self.pointer != ILLUMINATION and self.knots:
            refuse(f"knots is only for {ILLUMINATION}", "knots")
        if self.pointer == ILLUMINATION and (self.min < -60 or self.max > 0):
            refuse("an illumination's levels lie between -60 and 0 dB: try min -25 and max 0")
        return self


class _Where(Model):
    frequency_ghz: Frequency | None = None
    """One of the base's. By default the worst of them all counts, and likewise for elevations."""
    elevation_deg: Elevation | None = None


class Objective(_Where):
    maximize: Figure | None = None
    """A figure, such as `gain_dbi` or `g_over_t_dbk`."""
    minimize: Figure | None = None
    """A figure, such as `near_sidelobe_db` or `diameter_m`."""

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        if (self.maximize is None) == (self.minimize is None):
            refuse("give either maximize or minimize, with a figure such as gain_dbi")
        return self

    @property
    def figure(self) -> str:
        return self.maximize or self.minimize or ""


class Constraint(_Where):
    figure: Figure
    min: Real | None = None
    max: Real | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            refuse("give min, max or both")
        if self.min is not None and self.max is not None and self.max <= self.min:
            refuse(f"max ({self.max:g}) must be greater than min ({self.min:g})", "max")
        return self


class OptimizationRequest(JobRequest):
    """Find the values, within bounds, that give the best figure and meet the constraints and masks."""

    kind: Literal["optimization"]
    base: Base
    """The search starts from its values. Its masks must pass."""
    variables: list[Variable] = Field(min_length=1, max_length=60)
    objective: Objective
    constraints: list[Constraint] = Field(default_factory=list, max_length=60)
    masks: Masks = Field(default_factory=list)
    """For a `station` base, in place of its own."""
    search: Literal["local", "global"] = "local"
    """`global` spends half of the evaluations on the whole range before it refines the best."""
    max_evaluations: Evaluations = 600
    """A step takes one for each variable and knot, and two to eight more."""

    @model_validator(mode="after")
    def _variables_are_numbers(self) -> Self:
        for index, each in enumerate(self.variables):
            field = f"variables/{index}/pointer"
            try:
                start = value_at(self.base, each.pointer)
            except InvalidVariantError as error:
                refuse(error.detail, field)
            if each.pointer != ILLUMINATION and not _is_real(start, each.pointer):
                refuse(f"{each.pointer} is not a continuous number: try its choices in a sweep", field)
            for other in (earlier.pointer for earlier in self.variables[:index]):
                if is_within(other, each.pointer) or is_within(each.pointer, other):
                    refuse(f"this overlaps the variable {other}", field)
            if each.pointer != ILLUMINATION:
                self._require_values(each, start, f"variables/{index}")
        return self

    def _require_values(self, variable: Variable, start: float | None, field: str) -> None:
        """Refuse a range that lies wholly outside the field's own, as one in millimetres does."""
        if start is not None and variable.min <= start <= variable.max:
            return
        details = []
        for value in (variable.min, (variable.min + variable.max) / 2, variable.max):
            try:
                variant(self.base, [(variable.pointer, value)])
            except OutOfRangeError as error:
                details.append(error.detail)
            except InvalidVariantError:
                return
        if len(details) == 3:
            refuse(f"{variable.pointer} takes no value from min to max: {details[0]}", f"{field}/min")

    @model_validator(mode="after")
    def _figures_exist(self) -> Self:
        if self.masks and (self.base.masks or isinstance(self.base, PatternRequest)):
            refuse("base holds its own masks: move these into it", "masks")
        require_solved(self.masks, self.base.frequencies_ghz or [self.base.antenna.design_frequency_ghz])
        aim = "maximize" if self.objective.maximize is not None else "minimize"
        require_figure(self.base, len(self.all_masks()), self.objective.figure, f"objective/{aim}")
        require_place(self.base, self.objective, "objective")
        for index, each in enumerate(self.constraints):
            require_figure(self.base, len(self.all_masks()), each.figure, f"constraints/{index}/figure")
            require_place(self.base, each, f"constraints/{index}")
        return self

    def all_masks(self) -> list[MaskRequest]:
        return self.masks or self.base.masks

    def workload(self) -> Workload:
        """Time at the mean of the bounds' costs; size and memory at the largest of them."""
        numbers = [each for each in self.variables if each.pointer != ILLUMINATION]
        corners = [[(each.pointer, bound)] for each in numbers for bound in (each.min, each.max)]
        searched = self.base.model_copy(update={"masks": self.all_masks()})
        answers, steps = [], []
        for changes in [[], *corners, [(each.pointer, each.max) for each in numbers]]:
            with suppress(InvalidVariantError):
                answers.append((changed := variant(searched, changes)).cost())
                steps.append(unsampled(changed).cost())
        answer, step = (Cost.of_each(each).times(1 / len(each)) for each in (answers, steps))

        def where(pointer: str) -> str:
            varied = [index for index, each in enumerate(self.variables) if each.pointer == pointer]
            if pointer == "/masks" and self.masks:
                return pointer
            return f"/variables/{varied[0]}/max" if varied else f"/base{pointer}"

        size = sum(
            (each.knots or DEFAULT_KNOTS) if each.pointer == ILLUMINATION else 1 for each in self.variables
        )
        evaluations = usual_evaluations(size, self.max_evaluations, everywhere=self.search == "global")
        return Workload.of(search_cost(step.moved(where), evaluations) + answer.moved(where))


def require_figure(base: Analyzed, masks: int, figure: str, field: str) -> None:
    """Refuse a name that `base`, with so many `masks`, has no figure for."""
    known = numeric_columns(isinstance(base, StationRequest))
    if lacking := _lacking_for(base, masks, figure):
        refuse(f"{figure} needs {lacking}", field)
    unnumbered = ".".join(part for part in figure.split(".") if not part.isdigit())
    if any(is_named(each, unnumbered) for each in known):
        return
    if any(is_named(each, figure) for each in numeric_columns(station=True)):
        refuse(f"{figure} needs a base of kind station", field)
    if (inner := unnumbered.removeprefix("frequencies.").removeprefix("elevations.")) in known:
        refuse(f"write {inner}, and choose a frequency_ghz or elevation_deg beside it if need be", field)
    if "." in figure or not figure.endswith(_DIMENSIONS):
        groups = list(dict.fromkeys(each.split(".")[0] for each in known))
        advice = hint(figure, [*groups, *known, "diameter_m"])
        refuse(f"unknown figure {figure!r}{advice or f'; use a dimension or {_listed(groups)}'}", field)


def _lacking_for(base: Analyzed, masks: int, figure: str) -> str | None:
    group, *inner = figure.split(".")
    if group == "masks" and not masks:
        return "a mask"
    if group == "masks" and inner and inner[0].isdecimal() and int(inner[0]) >= masks:
        return f"more masks than the {masks} given: they are counted from 0"
    if not isinstance(base, StationRequest):
        return None
    if group != "link" and figure.endswith(_NEED_A_RECEIVER) and not base.receiver:
        return "a receiver in base"
    if group == "at_satellite" and not (base.satellite and base.satellite.longitude_deg is not None):
        return "a geostationary satellite in base"
    if group == "satellite" and not base.satellite:
        return "a satellite in base"
    if figure.endswith(_NEED_MODCODS) and not (
        base.link and base.link.downlink and base.link.downlink.modcods
    ):
        return "a link in base whose downlink has modcods"
    if figure.endswith("y_factor_db") and not base.y_factors:
        return "y_factors in base"
    if group == "link" and not base.link:
        return "a link in base"
    if group == "link" and inner[:1] in (["downlink"], ["uplink"]) and not getattr(base.link, inner[0]):
        return f"a link with its {inner[0]} in base"
    return None


def require_place(base: Analyzed, where: _Where, field: str) -> None:
    """Refuse a frequency or an elevation at which `base` is not solved."""
    frequencies = variant(base).frequencies_ghz
    if where.frequency_ghz is not None and where.frequency_ghz not in frequencies:
        refuse(f"must be one of the base's frequencies: {_listed(frequencies)}", f"{field}/frequency_ghz")
    elevations = base.elevations_deg if isinstance(base, StationRequest) else []
    if where.elevation_deg is not None and where.elevation_deg not in elevations:
        refuse("must be one of the elevations_deg of a station base", f"{field}/elevation_deg")


def _is_real(value: object, pointer: str) -> bool:
    """An optional number that is not given is None, and the whole numbers are few."""
    whole = pointer.endswith(("/count", "/nbar", "/points"))
    return not whole and not isinstance(value, bool) and isinstance(value, int | float | None)


def _listed(items: list[str] | list[float]) -> str:
    return ", ".join(each if isinstance(each, str) else f"{each:g}" for each in items[:30])


class Chosen(Model):
    pointer: str
    value: float | None
    """Null for a free illumination, which is in `antenna`."""
    at_bound: Literal["min", "max"] | None = None


class OptimizationResult(SearchResult):
    kind: Literal["optimization"] = "optimization"
    variables: list[Chosen]
    frequencies: list[Figures] | list[StationFigures]
    """As a job of the base's kind gives them."""
    link: LinkFigures | None = None
    satellite: SatelliteView | None = None
