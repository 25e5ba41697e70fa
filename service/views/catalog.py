"""Every view, in the order in which a sheet shows them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

from dishforge.problems import ProblemError, problem
from service.views import cuts, figures, geometry, inputs, maps, searches, station, sweeps, verdicts
from service.views.curves import thinned
from service.views.sheet import Plot, Section, Sheet, Table, Window
from service.views.solved_job import SolvedJob
from worker.problems import refusal

_MOST_STATIONS = 4

View = Callable[[SolvedJob], Plot | None]
"""Gives None for a job that has nothing to show in it."""

PLOTS: dict[str, View] = {
    **{f"sweep-{name}": partial(sweeps.curves, name=name) for name in sweeps.FIGURES},
    "history": searches.history,
    "shortfall": searches.shortfall,
    "near-in": cuts.near_in,
    "wide": cuts.wide,
    "co-map": partial(maps.contours, name="co"),
    "cross-map": partial(maps.contours, name="cross"),
    "phase": cuts.feed_phase,
    "g-over-t": station.g_over_t,
    "noise": station.noise,
    "passes": station.passes,
    "efficiency": figures.efficiency,
    "gain": figures.gain,
    "section": geometry.section,
    "aperture": geometry.aperture,
    "aperture-phase": geometry.aperture_phase,
    "aperture-co": partial(geometry.aperture_map, component="co"),
    "aperture-cross": partial(geometry.aperture_map, component="cross"),
    "departure": geometry.departure,
    "subreflector": cuts.subreflector,
}
TABLES = (sweeps.tables, searches.tables, verdicts.tables, station.tables, figures.tables, geometry.tables)
HEADLINES = [each.headlines for each in (sweeps, searches, station, figures, verdicts, geometry)]


def _views(job: SolvedJob) -> dict[str, View]:
    return PLOTS | {f"mask-{index + 1}": partial(cuts.mask, index=index) for index in range(len(job.masks))}


def plots(job: SolvedJob) -> list[Plot]:
    return [thinned(found) for view in _views(job).values() if (found := view(job))]


def plot(job: SolvedJob, name: str, window: Window | None = None) -> Plot:
    """`window` is the stretch of the x axis to show."""
    view = _views(job).get(name)
    if not view or not (found := view(job)):
        names = ", ".join(each.name for each in plots(job))
        detail = " ".join([f"This job has no such plot. It has: {names}.", *_hints(job)])
        raise ProblemError(problem(404, "no_plot", detail))
    if window:
        if found.x.log and window[0] <= 0:
            raise refusal("invalid_parameter", "query parameter from: must be above 0 on a logarithmic axis")
        found = found.model_copy(update={"x": found.x.model_copy(update={"range": window})})
    return thinned(found)


def sheet(job: SolvedJob, *others: SolvedJob) -> Sheet:
    """`others` are the same job at further frequencies. They add whatever differs there."""
    drawn = {(each.name, each.frequency_ghz): each for one in (job, *others) for each in plots(one)}
    tables = [each for one in (job, *others) for make in (*TABLES, inputs.tables) for each in make(one)]
    return _sheet(job, [*drawn.values()], tables, [*_hints(job)])


def summary(job: SolvedJob) -> Sheet:
    """A short sheet, for a terminal: no plots, no inputs, and of the rest what matters most to its kind."""
    noise = [station.elevations(job, each) for each in job.parts.stations[:_MOST_STATIONS]]
    every = [*noise, *(each for make in TABLES for each in make(job))]
    tables = [each for each in every if each.section in job.parts.summary]
    left_out = "Station" in job.parts.summary and len(job.parts.stations) > _MOST_STATIONS
    return _sheet(job, [], tables, [f"Noise is given at the first {_MOST_STATIONS} frequencies."] * left_out)


def _sheet(job: SolvedJob, drawn: list[Plot], tables: list[Table], hints: list[str]) -> Sheet:
    used = {each.section for each in drawn} | {each.section for each in tables}
    return Sheet(
        title=job.title,
        kind=job.result["kind"],
        solver_version=job.result["solver_version"],
        frequencies_ghz=job.frequencies_ghz,
        frequency_ghz=job.frequency_ghz,
        sections=[each for each in get_args(Section) if each in used],
        headlines=[each for make in HEADLINES for each in make(job)],
        plots=drawn,
        tables=list({(each.title, *each.columns): each for each in tables}.values()),
        warnings=job.result["warnings"],
        hints=hints,
    )


def _hints(job: SolvedJob) -> Iterator[str]:
    if job.has_antenna_beam and job.pattern() and not maps.contours(job, "co"):
        half_width = min(float(f"{4 * cuts.beamwidth(job.beam):.2g}"), 90)
        yield f'For contour maps, add "grid": {{"half_width_deg": {half_width:g}}} to a pattern request.'
