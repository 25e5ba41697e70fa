"""An antenna that a search might choose, and how it scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from solver.analysis.antenna import Analysis, solution_of, some_figures
from solver.analysis.compliance import verdicts_on
from solver.analysis.mask_rules import Discrimination, plan_or_reason
from solver.analysis.masked_beam import MaskedBeam, masked_beam
from solver.analysis.station.budget import station_figures
from solver.analysis.station.terminal import Terminal
from solver.antennas.model import AntennaModel
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.jobs import run_job
from solver.jobs.search.ripple import Beat
from solver.numerics.minimax import Score
from solver.patterns.masks.bands import banded_headroom, unlimited
from solver.schema import StationRequest, StationResult
from solver.schema.figures import Figures
from solver.schema.masks import MaskRequest, Verdict
from solver.schema.optimization import Constraint, Objective
from solver.schema.problems import hint
from solver.schema.station import StationFigures
from solver.schema.table import Row, figure_rows, is_named, numeric_columns
from solver.schema.variants import Analyzed
from solver.units import Reals

HEADROOM_DB = 0.1
"""Aimed at under each mask, so that the field's numerical error cannot reverse the verdict."""
_DECIBELS = ("_db", "_dbi", "_dbk", "_dbw", "_dbhz", "_4khz", "_per_mhz")
_COLUMNS = numeric_columns(station=True)
_CHECKS = "accuracy", "path_error_m", "illumination_error_db"
"""Figures that come from the checks which a draft leaves out."""
_READ_BY_A_TERMINAL = "gain_dbi", "efficiency"


class NoSuchDimensionError(DesignError):
    """The objective or a constraint names a dimension that the antenna lacks. The pointer leads to it."""


@dataclass(frozen=True)
class Candidate:
    request: Analyzed
    masks: Sequence[MaskRequest]
    objective: Objective
    constraints: Sequence[Constraint]

    def requirements(self, headroom_db: float = 0.0) -> list[Constraint]:
        masks = [f"masks.{index}.headroom_db" for index in range(len(self.masks))]
        return [*self.constraints, *(Constraint(figure=each, min=headroom_db) for each in masks)]

    @property
    def figures(self) -> list[str]:
        """The names in the objective and the constraints."""
        return [self.objective.figure, *(each.figure for each in self.constraints)]

    def mentions(self, *parts: str) -> bool:
        """Whether a figure of one of these parts of a result is wanted, other than a mask's headroom."""
        return any(each.startswith(parts) and not each.endswith("headroom_db") for each in self.figures)


def score_of(candidate: Candidate, beat: Beat | None) -> Score:
    """Costs are in the objective's own unit.

    With `beat` it is a draft, whose ripple is held still. Without, it is solved and judged as a job would be.
    """
    whole = beat is None
    checked = whole or candidate.mentions(*_CHECKS)
    antenna = synthesize(candidate.request.antenna, draft=not checked)
    dimensions = _dimensions(candidate, antenna)
    rows = _measured(candidate, antenna, dimensions, whole, checked, beat)
    soft = [margins_of(each, values_of(rows, each)) for each in candidate.requirements(HEADROOM_DB)]
    margins = np.concatenate([np.zeros(0), *soft])
    sign = -1 if candidate.objective.maximize else 1
    return Score(sign * values_of(rows, candidate.objective), margins, np.zeros(margins.size, dtype=bool))


def values_of(rows: list[Row], wanted: Objective | Constraint) -> Reals:
    """Every value that the name stands for, at the frequencies and elevations wanted."""
    names = dict.fromkeys(name for row in rows for name in row)
    columns = _columns(tuple(names), wanted.figure)
    values = [
        row.get(name)
        for row in rows
        if wanted.frequency_ghz in (None, row["frequency_ghz"])
        and wanted.elevation_deg in (None, row.get("elevation_deg"))
        for name in columns
    ]
    if not (numbers := [each for each in values if isinstance(each, float | np.ndarray)]):
        raise DesignError(f"the antenna has no {wanted.figure}")
    return np.hstack(numbers)


@lru_cache(maxsize=256)
def _columns(names: tuple[str, ...], figure: str) -> list[str]:
    return [name for name in names if is_named(name, figure)]


def margins_of(constraint: Constraint, values: Reals) -> Reals:
    """In dB for a figure in dB, and otherwise in per cent of the limit."""
    relative = not in_decibels(constraint.figure)
    margins = [
        sign * (values - limit) * (100 / max(abs(limit) or 1, 1e-9) if relative else 1)
        for sign, limit in ((1, constraint.min), (-1, constraint.max))
        if limit is not None
    ]
    return np.clip(np.concatenate(margins), -1e9, 1e9)


def in_decibels(figure: str) -> bool:
    return any(part.endswith(_DECIBELS) for part in figure.split("."))


@cache
def _is_dimension(figure: str) -> bool:
    return "." not in figure and not any(is_named(each, figure) for each in _COLUMNS)


def _dimensions(candidate: Candidate, antenna: AntennaModel) -> dict[str, float]:
    """None, unless one is wanted. The schema cannot know which dimensions an antenna has."""
    if not any(map(_is_dimension, candidate.figures)):
        return {}
    dimensions, aim = antenna.dimensions(), "maximize" if candidate.objective.maximize else "minimize"
    for index, figure in enumerate(candidate.figures):
        if _is_dimension(figure) and figure not in dimensions:
            advice = hint(figure, list(dimensions)) or f"; its dimensions are {', '.join(dimensions)}"
            pointer = f"/constraints/{index - 1}/figure" if index else f"/objective/{aim}"
            raise NoSuchDimensionError(f"the antenna has no {figure}{advice}", pointer)
    return dimensions


def _measured(
    candidate: Candidate,
    antenna: AntennaModel,
    dimensions: dict[str, float],
    whole: bool,
    checked: bool,
    beat: Beat | None,
) -> list[Row]:
    """The table of the figures that are wanted, in which a mask's headroom is an array by bands."""
    request, masks = candidate.request, candidate.masks
    judged = masks if whole or candidate.mentions("masks") else ()
    names = {"frequency_ghz", "masks", *(each.split(".")[0] for each in candidate.figures)}
    names.update(_READ_BY_A_TERMINAL if isinstance(request, StationRequest) else ())
    job = run_job(request) if candidate.mentions("link.", "at_satellite.", "satellite.") else None
    rows: list[Row] = []
    reasons = []
    for index, frequency in enumerate(request.frequencies_ghz):
        hold = partial(beat.held, index) if beat else None
        solution = solution_of(antenna, frequency, request.model, hold, checked)
        beam = masked_beam(antenna, frequency, solution)
        pattern = some_figures(
            antenna, frequency, solution, verdicts_on(beam, judged) if judged else [], names
        )
        figures: Figures | StationFigures = pattern
        if isinstance(job, StationResult):
            figures = job.frequencies[index].model_copy(update={"pattern": pattern})
        elif isinstance(request, StationRequest):
            terminal = Terminal(request, antenna, Analysis(solution, pattern, []))
            figures = station_figures(terminal, request.elevations_deg)
        bands, unjudged = bands_of(beam, masks, pattern.masks)
        banded = {f"masks.{number}.headroom_db": band for number, band in enumerate(bands)}
        link, satellite = getattr(job, "link", None), getattr(job, "satellite", None)
        rows += [row | banded for row in figure_rows([figures], dimensions, link, satellite)]
        reasons.append(unjudged)
    for number, mask in enumerate(masks):
        if all(number in each for each in reasons):
            raise DesignError(
                f"{mask.name} cannot pass, as it does not apply: {reasons[0][number]}", "/masks"
            )
    return rows


def bands_of(
    beam: MaskedBeam, masks: Sequence[MaskRequest], verdicts: Sequence[Verdict]
) -> tuple[list[Reals], dict[int, str]]:
    """Each mask's headroom by bands, and why those that do not apply do not.

    If there are `verdicts`, the least of each mask's bands is its verdict's headroom.
    """
    owners, checks, unjudged = [], [], {}
    bands = [unlimited() for _ in masks]
    for number, mask in enumerate(masks):
        if isinstance(plan := plan_or_reason(mask, beam.station), str):
            unjudged[number] = plan
        elif isinstance(plan, Discrimination):
            bands[number][:] = plan.headroom_db
        else:
            owners += [number] * len(plan.checks)
            checks += plan.checks
    for number, headroom in zip(owners, banded_headroom(beam.radiator, checks), strict=True):
        bands[number] = np.minimum(bands[number], headroom)
    for band, verdict in zip(bands, verdicts, strict=False):
        band += 0 if verdict.headroom_db is None else verdict.headroom_db - band.min()
    return bands, unjudged
