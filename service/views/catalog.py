"""Which views each part of a result gets, in the order in which a sheet shows them."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import get_args

from dishforge.problems import ProblemError, problem
from service.views import (
    cuts,
    designs,
    figures,
    geometry,
    horn_design,
    horns,
    inputs,
    maps,
    passes,
    searches,
    station,
    sweeps,
    tolerances,
    verdicts,
)
from service.views.curves import thinned
from service.views.notices import for_readers
from service.views.sheet import Headline, Plot, Section, Sheet, Table, Window
from service.views.solved_job import SolvedJob
from worker.problems import refusal

_MOST_STATIONS = 4
_OF_THE_FIELD = ("near-in", "wide", "co-map")


def _plots(job: SolvedJob) -> Iterator[tuple[str, Callable[[], Plot | None]]]:
    """Each plot's name, and what makes it. That gives None if it finds nothing to show."""
    parts, pattern = job.parts, job.pattern()
    if parts.points:
        yield from ((f"sweep-{name}", partial(sweeps.curves, job, name)) for name in sweeps.FIGURES)
    if study := parts.tolerance:
        for index in range(len(study["spreads"])):
            yield f"spread-{index + 1}", partial(tolerances.spread, study, index)
        for index in range(len(tolerances.watched(study))):
            yield f"sensitivity-{index + 1}", partial(tolerances.sensitivity, study, index)
    if parts.search:
        yield "history", partial(searches.history, parts.search)
        yield "shortfall", partial(searches.shortfall, parts.search)
    if parts.beams:
        yield "near-in", partial(cuts.near_in, job)
        yield "wide", partial(cuts.wide, job)
        yield "co-map", partial(maps.contours, job, "co")
        yield "cross-map", partial(maps.contours, job, "cross")
    if parts.horn_design:
        yield "wide", partial(cuts.wide, job)
    if pattern and pattern.cuts and parts.feed:
        yield "phase", partial(cuts.feed_phase, job, pattern)
    if parts.stations:
        yield "g-over-t", partial(station.g_over_t, job)
        yield "noise", partial(station.noise, job)
        yield "passes", partial(passes.elevations, job)
        yield "horizon", partial(passes.sky, job)
        yield from ((f"{each}-margin", partial(passes.margins, job, each)) for each in ("downlink", "uplink"))
        yield "data-rate", partial(passes.data_rates, job)
    if job.has_antenna_beam:
        yield "efficiency", partial(figures.efficiency, job)
    yield "gain", partial(figures.gain, job)
    if job.horn:
        yield "match", partial(horns.match, job)
        yield "cross-polar", partial(horns.cross_polar, job)
        yield "horn", partial(horns.section, job, job.horn)
    if parts.horn_design:
        yield "taper", partial(horns.taper, job)
        yield "phase-center", partial(horns.phase_center, job)
    if parts.geometry:
        yield "section", partial(geometry.section, parts.geometry, job.horn)
        yield "aperture", partial(geometry.aperture, parts.geometry)
        yield "aperture-phase", partial(geometry.aperture_phase, parts.geometry)
        yield "aperture-co", partial(geometry.aperture_map, parts.geometry, "co")
        yield "aperture-cross", partial(geometry.aperture_map, parts.geometry, "cross")
        yield "surface-map", partial(geometry.surface_map, parts.geometry)
        yield "departure", partial(geometry.departure, parts.geometry)
    if job.has_antenna_beam and job.has_subreflector:
        yield "subreflector", partial(cuts.subreflector, job)
    if job.masks:
        yield "failure", partial(cuts.failure, job)
    yield from ((f"mask-{index + 1}", partial(cuts.mask, job, index)) for index in range(len(job.masks)))


def _words(job: SolvedJob) -> Iterator[Headline | Table]:
    """The headlines and tables of the result."""
    parts = job.parts
    if parts.points:
        yield from chain(sweeps.headlines(job), sweeps.tables(job))
    if parts.tolerance:
        yield from chain(
            tolerances.headlines(parts.tolerance), tolerances.tables(job.request, parts.tolerance)
        )
    if search := parts.search:
        yield from searches.headlines(search, parts)
        if parts.design:
            yield from chain(designs.headlines(search), designs.leading_tables(search))
        else:
            yield searches.answer(search)
        yield from searches.constraints(search, parts)
        yield from designs.tables(search) if parts.design else ()
        yield from searches.variables(search, parts)
    if parts.horn_design:
        yield from chain(
            horn_design.headlines(job.request, parts.horn_design), horn_design.tables(job, parts.horn_design)
        )
    if job.station:
        yield from chain(
            passes.headlines(job), station.headlines(job), station.tables(job), passes.tables(job)
        )
    if parts.beams and not parts.is_station:
        yield from figures.headlines(job)
    if job.verdicts:
        yield verdicts.headline(job)
        yield from verdicts.tables(job.verdicts)
    if parts.beams:
        yield from figures.feed_tables(job, parts.feed) if parts.feed else figures.antenna_tables(job)
    elif parts.geometry:
        yield from geometry.headlines(parts.geometry)
    if (part := parts.geometry or parts.feed or parts.horn_design) and part["dimensions"]:
        yield geometry.dimensions(part["dimensions"])


def plots(job: SolvedJob) -> list[Plot]:
    return [thinned(found) for _, make in _plots(job) if (found := make())]


def plot(job: SolvedJob, name: str, window: Window | None = None) -> Plot:
    """`window` is the stretch of the x axis to show."""
    make = dict(_plots(job)).get(name)
    if not make or not (found := make()):
        names = ", ".join(each.name for each in plots(job))
        raise ProblemError(problem(404, "no_plot", f"This job has no such plot. It has: {names}."))
    if window:
        if found.x.log and window[0] <= 0:
            raise refusal("invalid_parameter", "query parameter from: must be above 0 on a logarithmic axis")
        found = found.model_copy(update={"x": found.x.model_copy(update={"range": window})})
    return thinned(found)


def sheet(job: SolvedJob, *others: SolvedJob) -> Sheet:
    """`others` are the same job at further frequencies. They add whatever differs there."""
    drawn = {(each.name, each.frequency_ghz): each for one in (job, *others) for each in plots(one)}
    words = [*_words(job)]
    words += [each for one in others for each in _words(one) if isinstance(each, Table)]
    made = _sheet(job, [*drawn.values()], [*words, *inputs.tables(job)], [*_hints(job)])
    first = ["Compliance"] * bool(made.failing_ghz) + ["Station"] * job.parts.is_station
    sections = sorted(made.sections, key=lambda each: each not in [*first, "Study"])
    return made.model_copy(update={"warnings": for_readers(made.warnings), "sections": sections})


def summary(job: SolvedJob) -> Sheet:
    """A short sheet, for a terminal: no plots, no inputs, and of the rest what matters most to its kind."""
    noise = [station.elevations(job, each) for each in job.parts.stations[:_MOST_STATIONS]]
    every = [*noise, *_words(job)]
    words = [each for each in every if isinstance(each, Headline) or each.section in job.parts.summary]
    left_out = "Station" in job.parts.summary and len(job.parts.stations) > _MOST_STATIONS
    return _sheet(job, [], words, [f"Noise is given at the first {_MOST_STATIONS} frequencies."] * left_out)


def _sheet(job: SolvedJob, drawn: list[Plot], words: list[Headline | Table], hints: list[str]) -> Sheet:
    tables = {(each.title, *each.columns): each for each in words if isinstance(each, Table)}.values()
    used = {each.section for each in drawn} | {each.section for each in tables}
    return Sheet(
        title=job.title,
        kind=job.result["kind"],
        solver_version=job.result["solver_version"],
        frequencies_ghz=job.frequencies_ghz,
        frequency_ghz=job.frequency_ghz,
        failing_ghz=verdicts.failing_ghz(job),
        over_bands=bool(job.parts.bands_ghz),
        sections=[each for each in get_args(Section) if each in used],
        headlines=[each for each in words if isinstance(each, Headline)],
        plots=drawn,
        tables=[*tables],
        # Obstacles have a table.
        warnings=[each for each in job.result["warnings"] if each["code"] != "obstacle"],
        hints=hints,
    )


def _hints(job: SolvedJob) -> Iterator[str]:
    if job.has_antenna_beam and not job.may_solve:
        missing = [name for name, make in _plots(job) if name in _OF_THE_FIELD and not make()]
        if missing:
            yield f"The report also has {', '.join(missing)}, for which this antenna must be solved again."
