"""A job's pattern and geometry, as JSON or as other programs' files."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from dishforge.job import Job
from service.api import files
from service.api.answers import file_answer, json_answer, streamed_json_answer
from service.api.dependencies import Caller, JobGeometry, JobPattern, SucceededJob, result_json
from service.api.openapi import Responses, content, problems
from solver.exports import SurfaceName
from solver.formats.export import one_line
from solver.formats.registry import GEOMETRY_WRITERS, PATTERN_WRITERS, Writer
from solver.formats.text.lengths import Unit
from worker.problems import refusal

WARNING = "Dishforge-Warning"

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


@router.get("/pattern", responses=_answers("Pattern", PATTERN_WRITERS))
async def get_pattern(
    request: Request,
    job: SucceededJob,
    pattern: JobPattern,
    access: Caller,
    format: PatternFormat = PatternFormat["json"],
) -> Response:
    """The pattern at one frequency. If the job's samples cannot fill a format, a 422 says which would."""
    if format == "json":
        return streamed_json_answer(pattern)
    result = await result_json(job, request)
    download = await access.offload(files.pattern_file, pattern, format.value, job.name, result)
    part = "-subreflector" * (pattern.source == "subreflector")
    return _file(download, PATTERN_WRITERS[format], job, f"{part}-{pattern.frequency_ghz:.12g}GHz")


@router.get("/geometry", responses=_answers("Geometry", GEOMETRY_WRITERS))
async def get_geometry(
    request: Request,
    job: SucceededJob,
    geometry: JobGeometry,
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
    # Someone will cut metal to this, so a step or a unit that would be ignored is refused.
    if near := next(
        (
            key
            for key in request.query_params
            if key.startswith(("step", "unit")) and key not in ("step_mm", "unit")
        ),
        "",
    ):
        raise refusal("invalid_parameter", f"query parameter {one_line(near, 30)}: write step_mm or unit")
    if format == "json":
        if surface or step_mm or unit != "m":
            raise refusal(
                "invalid_parameter", "surface, unit and step_mm do not apply to JSON: add format=csv"
            )
        return json_answer(geometry)
    writer = GEOMETRY_WRITERS[format]
    download = await access.offload(
        files.geometry_file, geometry, format.value, job.name, surface, unit, step_mm
    )
    surface = surface or ("main" if writer.one_surface else None)
    return _file(download, writer, job, f"-{surface}" * bool(surface) + f"-{unit}")


def _file(download: files.Download, writer: Writer[Any], job: Job, part: str) -> Response:
    answer = file_answer(download.content, writer.media_type, job, part + writer.suffixes[0])
    for notice in download.notices:
        answer.headers.append(WARNING, f"{notice.code}: {notice.message}")
    return answer
