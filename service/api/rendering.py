"""From a job as it is stored to its sheet, plots, report and workshop's files. Side processes run these."""

from dataclasses import replace
from typing import get_args

from service.api.downloads import File, json_file
from service.api.stored import Stored
from service.views import catalog
from service.views.sheet import Window
from service.views.solved_job import SolvedJob
from solver.formats.export import Export
from solver.schema.antenna import Antenna, SolverModel
from solver.schema.samples import Source

_QUICK_S = 3
_SOURCES = get_args(Source)
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "json": "application/json"}


def sheet_file(stored: Stored, frequency_ghz: float | None) -> File:
    """The page waits for this, so it goes without the plots that need a long solve."""
    job = stored.seen_at(frequency_ghz, "no_frequency", *_SOURCES)
    job = replace(job, may_solve=_is_quick_to_solve(job))
    return json_file(catalog.sheet(job).model_dump_json().encode())


def plot_file(
    stored: Stored, frequency_ghz: float | None, name: str, format: str, window: Window | None
) -> File:
    job = stored.seen_at(frequency_ghz, "no_frequency", *_SOURCES)
    plot = catalog.plot(job, name, window)
    if format == "json":
        content = plot.model_dump_json().encode()
    else:
        from service.views.drawing import picture

        content = picture(plot, format, job.title)
    return File(Export([content]), _MEDIA_TYPES[format], f"-{name}.{format}")


def report_file(stored: Stored, frequency_ghz: float | None) -> File:
    from service.views.report import report

    job = stored.seen_at(frequency_ghz, "no_frequency")
    frequencies = [job.chosen_ghz] if frequency_ghz and job.chosen_ghz else job.reported_frequencies()
    job = replace(job, patterns=stored.patterns(frequencies, *_SOURCES))
    page = report(job, frequencies, stored.job.finished_at or stored.job.created_at, stored.job.id)
    return File(Export([page]), "text/html", "-report.html")


def workshop_file(stored: Stored) -> File:
    from service.workshop import workshop

    job = stored.seen_at(None, "no_frequency")
    job = replace(job, patterns=stored.patterns(job.reported_frequencies(), *_SOURCES))
    archive = workshop(job, stored.job.finished_at or stored.job.created_at, stored.job.id)
    return File(archive, "application/zip", "-workshop.zip")


def _is_quick_to_solve(job: SolvedJob) -> bool:
    if not job.has_antenna_beam or not job.parts.analysis:
        return False
    model = SolverModel.model_validate(job.parts.analysis["model"])
    return model.seconds(Antenna.model_validate(job.result["antenna"]), job.beam["frequency_ghz"]) < _QUICK_S
