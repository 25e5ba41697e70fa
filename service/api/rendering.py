"""From a job as it is stored to the bytes of an answer. The API runs these in side processes."""

import math
from dataclasses import dataclass
from datetime import datetime

import orjson

from dishforge.problems import ProblemError, problem
from service.views import catalog
from service.views.sheet import Window
from service.views.solved_job import SolvedJob
from solver.schema import Pattern
from worker.packing import unpack


@dataclass(frozen=True)
class Stored:
    request: bytes
    result: bytes
    frequencies_ghz: list[float]
    """Those to show."""
    patterns: list[bytes]
    """At those frequencies, packed."""

    def job(self) -> SolvedJob:
        patterns = [unpack(each, Pattern) for each in self.patterns]
        first = next(iter(self.frequencies_ghz), None)
        return SolvedJob(orjson.loads(self.request), orjson.loads(self.result), patterns, first)


def chosen_frequencies(request: bytes, result: bytes, wanted: float | None, several: bool) -> list[float]:
    job = SolvedJob(orjson.loads(request), orjson.loads(result))
    offered = job.frequencies_ghz
    if wanted is None:
        return job.reported_frequencies() if several else offered[:1]
    if matching := [each for each in offered if math.isclose(each, wanted)]:
        return matching[:1]
    listing = ", ".join(f"{each:.12g}" for each in offered)
    detail = f"Its frequencies are {listing} GHz." if offered else "Leave frequency_ghz out."
    raise ProblemError(problem(404, "no_frequency", f"This job has nothing at {wanted:.12g} GHz. {detail}"))


def sheet_json(stored: Stored) -> bytes:
    return catalog.sheet(stored.job()).model_dump_json().encode()


def plot_file(stored: Stored, name: str, format: str, window: Window | None) -> bytes:
    job = stored.job()
    plot = catalog.plot(job, name, window)
    if format == "json":
        return plot.model_dump_json().encode()
    from service.views.drawing import picture

    return picture(plot, format, job.title)


def report_html(stored: Stored, solved_at: datetime, job_id: str) -> bytes:
    from service.views.report import report

    return report(stored.job(), stored.frequencies_ghz, solved_at, job_id)
