"""A job's result, pattern and geometry, as JSON or as other programs' files."""

import math
from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Any, Literal

import orjson
from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from dishforge.job import Job
from dishforge.problems import ProblemError, problem
from service.api import files
from service.api.answers import file_answer, json_answer, streamed_json_answer
from service.api.dependencies import Caller, SucceededJob
from service.api.openapi import Responses, content, problems
from solver.exports import SurfaceName, export_geometry
from solver.formats.export import Export, one_line
from solver.formats.registry import GEOMETRY_WRITERS, PATTERN_WRITERS, Writer
from solver.formats.sweep_csv import sweep_csv
from solver.formats.text.lengths import Unit
from solver.schema import Geometry, Pattern
from solver.schema.samples import Source
from worker.outputs import PatternBlob
from worker.packing import unpack
from worker.problems import refusal

WARNING = "Dishforge-Warning"
_CSV = {"text/csv": {"schema": {"type": "string"}}}

router = APIRouter(prefix="/v1/jobs/{id}", tags=["results"], responses=problems(401, 404, 409, 422, 503))

PatternFormat = StrEnum("PatternFormat", ["json", *PATTERN_WRITERS])  # type: ignore[misc]
GeometryFormat = StrEnum("GeometryFormat", ["json", *GEOMETRY_WRITERS])  # type: ignore[misc]


def _answers(model: str, writers: Mapping[str, Writer[Any]]) -> Responses:
    kinds = {each.media_type: {"schema": {"type": "string", "format": "binary"}} for each in writers.values()}
    header = {
        "description": "`code: message`, once for each warning about the file.",
        "schema": {"type": "string"},
    }
    return {200: {"content": content(model) | kinds, "headers": {WARNING: header}}}


@router.get("/result", responses={200: {"content": content("Result") | _CSV}})
async def get_result(
    job: SucceededJob,
    access: Caller,
    format: Annotated[Literal["json", "csv"], Query(description="`csv` is for a sweep's table.")] = "json",
) -> Response:
    """The figures and the geometry."""
    result = await access.store.result(job)
    if format == "json":
        return json_answer(result)
    if job.kind != "sweep":
        raise refusal("invalid_parameter", f"query parameter format: csv is for sweeps, not {job.kind} jobs")
    return file_answer(await access.offload(sweep_csv, result), "text/csv", job, ".csv")


@router.get("/pattern", responses=_answers("Pattern", PATTERN_WRITERS))
async def get_pattern(
    job: SucceededJob,
    access: Caller,
    format: PatternFormat = PatternFormat["json"],
    frequency_ghz: Annotated[
        float | None, Query(gt=0, allow_inf_nan=False, description="By default, the job's first frequency.")
    ] = None,
    source: Annotated[
        Source, Query(description="`subreflector` gives the field that the subreflector scatters.")
    ] = "antenna",
) -> Response:
    """The pattern at one frequency. If the job's samples cannot fill a format, a 422 says which would."""
    blob = _chosen((await access.store.contents(job)).patterns, job, frequency_ghz, source)
    pattern = await run_in_threadpool(unpack, await access.store.read(job, blob), Pattern)
    if format == "json":
        return streamed_json_answer(pattern)
    result = await access.store.result(job)
    download = await access.offload(files.pattern_file, pattern, format.value, job.name, result)
    part = "-subreflector" * (pattern.source == "subreflector")
    return _file(download, PATTERN_WRITERS[format], job, f"{part}-{pattern.frequency_ghz:.12g}GHz")


@router.get("/geometry", responses=_answers("Geometry", GEOMETRY_WRITERS))
async def get_geometry(
    request: Request,
    job: SucceededJob,
    access: Caller,
    format: GeometryFormat = GeometryFormat["json"],
    surface: Annotated[
        SurfaceName | None, Query(description="By default all, or `main` in rsf and sfc, which hold one.")
    ] = None,
    unit: Annotated[Unit, Query(description="Of the lengths in the file.")] = "m",
    step_mm: Annotated[
        float | None, Query(ge=1e-3, le=1e5, description="Between points, whatever `unit` is.")
    ] = None,
) -> Response:
    """The reflectors' surfaces and the feed's place. JSON is always whole, and in metres."""
    geometry = await run_in_threadpool(_geometry, job, await access.store.result(job))
    # Someone will cut metal to this, so a step or a unit that would be ignored is refused.
    for key in request.query_params:
        if key.startswith(("step", "unit")) and key not in ("step_mm", "unit"):
            raise refusal("invalid_parameter", f"query parameter {one_line(key, 30)}: write step_mm or unit")
    if format == "json":
        if surface or step_mm or unit != "m":
            raise refusal(
                "invalid_parameter", "surface, unit and step_mm do not apply to JSON: add format=csv"
            )
        return json_answer(geometry)
    writer = GEOMETRY_WRITERS[format]
    download = await access.offload(
        files.exported, export_geometry, geometry, format.value, job.name, surface, unit, step_mm
    )
    surface = surface or ("main" if writer.one_surface else None)
    return _file(download, writer, job, f"-{surface}" * bool(surface) + f"-{unit}")


def _chosen(blobs: list[PatternBlob], job: Job, frequency_ghz: float | None, source: Source) -> PatternBlob:
    if not (offered := [blob for blob in blobs if blob.source == source]):
        what = "pattern" if source == "antenna" else f"{source} pattern"
        raise ProblemError(problem(404, "no_pattern", f"This {job.kind} job has no {what}."))
    wanted = frequency_ghz or offered[0].frequency_ghz
    nearest = min(offered, key=lambda blob: abs(blob.frequency_ghz - wanted))
    if not math.isclose(nearest.frequency_ghz, wanted):
        listing = ", ".join(f"{blob.frequency_ghz:.12g}" for blob in offered)
        detail = f"This job has no pattern at {wanted:.12g} GHz. Its frequencies are {listing} GHz."
        raise ProblemError(problem(404, "no_pattern", detail))
    return nearest


def _geometry(job: Job, result: bytes) -> Geometry:
    if (geometry := orjson.loads(result).get("geometry")) is None:
        raise ProblemError(problem(404, "no_geometry", f"This {job.kind} job has no geometry."))
    return Geometry.model_validate(geometry)


def _file(download: Export, writer: Writer[Any], job: Job, part: str) -> Response:
    answer = file_answer(b"".join(download.chunks), writer.media_type, job, part + writer.suffixes[0])
    for notice in download.notices:
        answer.headers.append(WARNING, f"{notice.code}: {notice.message}")
    return answer
