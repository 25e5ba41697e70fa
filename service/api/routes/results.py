"""A job's result, pattern, gain and geometry, as JSON or as other programs' files."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from service.api import files, openapi
from service.api.dependencies import Caller, SucceededJob
from service.api.openapi import Responses, content, problems
from service.api.parts import part_of, stored_result
from service.api.uploads import received
from solver.exports import SurfaceName
from solver.formats.export import one_line
from solver.formats.registry import GEOMETRY_WRITERS, PATTERN_WRITERS, Writer
from solver.formats.text.lengths import Unit
from solver.schema.samples import Source
from worker.problems import refusal

_CSV = {"text/csv": {"schema": {"type": "string"}}}
_TEXT = {"text/plain": {"schema": {"type": "string"}}}

router = APIRouter(prefix="/v1/jobs/{id}", tags=["results"], responses=problems(401, 404, 409, 422, 503))

PatternFormat = StrEnum("PatternFormat", ["json", *PATTERN_WRITERS])  # type: ignore[misc]
GeometryFormat = StrEnum("GeometryFormat", ["json", *GEOMETRY_WRITERS])  # type: ignore[misc]


def _answers(model: str, writers: Mapping[str, Writer[Any]]) -> Responses:
    return {200: {"content": content(model) | openapi.files(*(each.media_type for each in writers.values()))}}


@router.get("/result", responses={200: {"content": content("Result") | _CSV | _TEXT}})
async def get_result(
    request: Request,
    job: SucceededJob,
    access: Caller,
    format: Annotated[
        Literal["json", "csv", "s1p"],
        Query(
            description="`csv` is a sweep's table, a tolerance job's samples, or every point of a "
            "satellite's passes. `s1p` is a horn's match, as Touchstone."
        ),
    ] = "json",
) -> Response:
    """The figures and the geometry."""
    if format == "json":
        return await stored_result(request, access, job)
    return await (get_result_csv if format == "csv" else get_result_s1p)(request, job, access)


@router.get("/result.s1p", response_class=Response, responses={200: {"content": _TEXT}})
async def get_result_s1p(request: Request, job: SucceededJob, access: Caller) -> Response:
    """What `result?format=s1p` gives: S11 of a horn that is given by its metal, as Touchstone."""
    return await part_of(request, access, job, files.touchstone_file)


@router.get("/result.csv", response_class=Response, responses={200: {"content": _CSV}})
async def get_result_csv(request: Request, job: SucceededJob, access: Caller) -> Response:
    """What `result?format=csv` gives, for generated clients, which read every answer of a route alike."""
    if job.kind not in ("sweep", "tolerance", "station", "optimization"):
        detail = f"query parameter format: csv is for sweeps, tolerances and passes, not {job.kind} jobs"
        raise refusal("invalid_parameter", detail)
    return await part_of(
        request, access, job, files.result_file, job.kind if job.kind in ("sweep", "tolerance") else "tracks"
    )


@router.get("/passes.csv", response_class=Response, responses={200: {"content": _CSV}})
async def get_passes_csv(request: Request, job: SucceededJob, access: Caller) -> Response:
    """A row for each pass of a station's satellite."""
    return await part_of(request, access, job, files.result_file, "passes")


@router.get("/pattern", responses=_answers("Pattern", PATTERN_WRITERS))
async def get_pattern(
    request: Request,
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
    """The pattern at one frequency. What a format needs beyond the job's samples comes from its field."""
    return await part_of(request, access, job, files.pattern_file, format.value, frequency_ghz, source)


@router.post(
    "/gain",
    responses={200: {"content": content("Gain")}, **problems(413)},
    openapi_extra={"requestBody": {"required": True, "content": content("GainRequest")}},
)
async def get_gain(request: Request, job: SucceededJob, access: Caller) -> Response:
    """The antenna's gain and phase in any directions, whatever samples the job asked for."""
    settings = access.settings
    async with received(request, settings.max_body_bytes, "DISHFORGE_MAX_BODY_BYTES") as body:
        return await part_of(request, access, job, files.gain_file, body, settings)


@router.get("/geometry", responses=_answers("Geometry", GEOMETRY_WRITERS))
async def get_geometry(
    request: Request,
    job: SucceededJob,
    access: Caller,
    format: GeometryFormat = GeometryFormat["json"],
    surface: Annotated[
        SurfaceName | None,
        Query(
            description="By default all, or `main` in rsf and sfc, which hold one. `feed` is a horn's metal "
            "alone, in its own frame."
        ),
    ] = None,
    unit: Annotated[Unit, Query(description="Of the lengths in the file.")] = "m",
    step_mm: Annotated[
        float | None, Query(ge=1e-3, le=1e5, description="Between points, whatever `unit` is.")
    ] = None,
) -> Response:
    """The reflectors' surfaces and the feed's place, or a horn's metal. JSON is whole, and in metres."""
    # Someone will cut metal to this, so a step or a unit that would be ignored is refused.
    for key in request.query_params:
        if key.startswith(("step", "unit")) and key not in ("step_mm", "unit"):
            raise refusal("invalid_parameter", f"query parameter {one_line(key, 30)}: write step_mm or unit")
    if format == "json" and (surface or step_mm or unit != "m"):
        raise refusal("invalid_parameter", "surface, unit and step_mm do not apply to JSON: add format=csv")
    return await part_of(request, access, job, files.geometry_file, format.value, surface, unit, step_mm)
