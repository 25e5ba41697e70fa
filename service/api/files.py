"""A job's parts as JSON or as other programs' files, and their files read. Side processes run these."""

from collections.abc import Callable, Iterator
from typing import Concatenate, ParamSpec

import numpy as np
import orjson

from dishforge.problems import ProblemError, problem
from service.api.downloads import File, json_file
from service.api.spool import Spooled
from service.api.stored import Stored
from service.gain import asked_in, gain_of, written
from service.horns import geometry_export, touchstone_export
from service.patterns import pattern_export, pattern_of
from service.settings import Settings
from service.views.solved_job import SolvedJob
from solver.exports import SurfaceName
from solver.formats.export import Export
from solver.formats.passes_csv import passes_csv, tracks_csv
from solver.formats.registry import GEOMETRY_WRITERS, PATTERN_WRITERS
from solver.formats.sweep_csv import sweep_csv
from solver.formats.tolerance_csv import tolerance_csv
from solver.schema import Geometry
from solver.schema.base import Model
from solver.schema.samples import Source
from worker.problems import refusing

_TABLES = {
    "sweep": (sweep_csv, ".csv"),
    "tolerance": (tolerance_csv, ".csv"),
    "tracks": (tracks_csv, "-tracks.csv"),
    "passes": (passes_csv, "-passes.csv"),
}

_NUMBERS_AT_ONCE = 32_768

P = ParamSpec("P")


def imported(
    read: Callable[Concatenate[bytes, P], Model], file: Spooled, *args: P.args, **kwargs: P.kwargs
) -> File:
    """The JSON of what `read` finds in a file."""
    with refusing("unreadable_file"):
        return json_file(read(file.read(), *args, **kwargs).model_dump_json().encode())


def request_file(stored: Stored) -> File:
    return json_file(stored.request_json)


def result_file(stored: Stored, format: str) -> File:
    if format == "json":
        return File(Export(stored.chunks(stored.contents.result)))
    write, suffix = _TABLES[format]
    return File(Export([write(stored.read(stored.contents.result))]), "text/csv", suffix)


def touchstone_file(stored: Stored) -> File:
    return File(touchstone_export(SolvedJob(stored.request, stored.result)), "text/plain", ".s1p")


def pattern_file(stored: Stored, format: str, frequency_ghz: float | None, source: Source) -> File:
    job = stored.seen_at(frequency_ghz, "no_pattern", source)
    if format == "json":
        pattern, notices = pattern_of(job, source)
        return File(Export(json_pieces(pattern.model_dump()), notices))
    writer, part = PATTERN_WRITERS[format], "-subreflector" * (source == "subreflector")
    export = pattern_export(job, format, source)
    return File(export, writer.media_type, f"{part}-{job.frequency_ghz:.12g}GHz{writer.suffixes[0]}")


def gain_file(stored: Stored, body: Spooled, settings: Settings) -> File:
    asked = asked_in(body.read(), settings)
    gain = gain_of(stored.seen_at(asked.frequency_ghz, "no_pattern"), asked)
    return File(Export(json_pieces(written(gain)), tuple(gain.warnings)))


def geometry_file(
    stored: Stored, format: str, surface: SurfaceName | None, unit: str, step_mm: float | None
) -> File:
    job = SolvedJob(stored.request, stored.result)
    if not job.parts.geometry and surface != "feed" and (format == "json" or not job.horn):
        detail = f"This {stored.job.kind} job has no geometry."
        if job.horn:
            detail = (
                f"This {stored.job.kind} job has no reflectors. For its horn, add format=dxf, csv or stl."
            )
        raise ProblemError(problem(404, "no_geometry", detail))
    if format == "json":
        return json_file(Geometry.model_validate(job.parts.geometry).model_dump_json().encode())
    writer, export = GEOMETRY_WRITERS[format], geometry_export(job, format, surface, unit, step_mm)
    surface = surface or ("feed" if not job.parts.geometry else "main" if writer.one_surface else None)
    return File(export, writer.media_type, f"-{surface}" * bool(surface) + f"-{unit}{writer.suffixes[0]}")


def json_pieces(node: object) -> Iterator[bytes]:
    """The JSON of something full of arrays, a little at a time. Bytes are JSON already."""
    if isinstance(node, bytes):
        yield node
    elif isinstance(node, dict):
        yield b"{"
        for index, (name, value) in enumerate(node.items()):
            yield b"," * (index > 0) + orjson.dumps(name) + b":"
            yield from json_pieces(value)
        yield b"}"
    elif isinstance(node, np.ndarray) and node.ndim == 1:
        yield b"["
        for start in range(0, len(node), _NUMBERS_AT_ONCE):
            numbers = np.ascontiguousarray(node[start : start + _NUMBERS_AT_ONCE])
            yield b"," * (start > 0) + orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
        yield b"]"
    elif isinstance(node, list | np.ndarray):
        yield b"["
        for index, value in enumerate(node):
            yield b"," * (index > 0)
            yield from json_pieces(value)
        yield b"]"
    else:
        yield orjson.dumps(node)
