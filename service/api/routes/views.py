"""A job for people: its data sheet, its plots, its report and its workshop's files."""

from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Request, Response

from service.api import rendering
from service.api.dependencies import Caller, SucceededJob
from service.api.openapi import content, files, problems
from service.api.parts import part_of
from worker.problems import refusal

_HTML = {"text/html": {"schema": {"type": "string"}}}
_NO_SCRIPTS = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}

router = APIRouter(prefix="/v1/jobs/{id}", tags=["views"], responses=problems(401, 404, 409, 422, 503))

Frequency = Annotated[
    float | None, Query(gt=0, allow_inf_nan=False, description="One of the job's; by default its first.")
]


@router.get("/sheet", responses={200: {"content": content("Sheet")}})
async def get_sheet(
    request: Request, job: SucceededJob, access: Caller, frequency_ghz: Frequency = None
) -> Response:
    """The headlines, tables and plots that fit the job, as data. The page draws this."""
    return await part_of(request, access, job, rendering.sheet_file, frequency_ghz)


@router.get(
    "/plots/{name}.{format}",
    responses={200: {"content": content("Plot") | files("image/svg+xml", "image/png")}},
)
async def get_plot(
    request: Request,
    job: SucceededJob,
    access: Caller,
    name: Annotated[str, Path(description="Such as `near-in`, `wide` or `section`. A 404 lists the job's.")],
    format: Literal["svg", "png", "json"],
    frequency_ghz: Frequency = None,
    start: Annotated[
        float | None, Query(alias="from", ge=-1e9, le=1e9, description="With `to`, the range of the x axis.")
    ] = None,
    stop: Annotated[float | None, Query(alias="to", ge=-1e9, le=1e9)] = None,
) -> Response:
    """One plot, as a picture or as data."""
    window = None if start is None or stop is None else (start, stop)
    if (start is None) != (stop is None) or (window and window[1] < window[0] + 1e-9):
        raise refusal("invalid_parameter", "query parameters from and to: give both, with to the greater")
    return _inline(
        await part_of(request, access, job, rendering.plot_file, frequency_ghz, name, format, window)
    )


@router.get("/report", response_class=Response, responses={200: {"content": _HTML}})
async def get_report(
    request: Request,
    job: SucceededJob,
    access: Caller,
    frequency_ghz: Annotated[
        float | None,
        Query(gt=0, allow_inf_nan=False, description="Draw only at this one; by default at up to three."),
    ] = None,
) -> Response:
    """A printable data sheet in one HTML file."""
    return _inline(await part_of(request, access, job, rendering.report_file, frequency_ghz))


@router.get("/workshop", response_class=Response, responses={200: {"content": files("application/zip")}})
async def get_workshop(request: Request, job: SucceededJob, access: Caller) -> Response:
    """A zip of the drawings, tables, tolerances, data sheet and requests, in millimetres, with a README."""
    # Someone will cut metal to this, so a step or a unit that would be ignored is refused.
    if any(key.startswith(("step", "unit")) for key in request.query_params):
        raise refusal("invalid_parameter", "these files are in millimetres: geometry takes unit and step_mm")
    return await part_of(request, access, job, rendering.workshop_file)


def _inline(answer: Response) -> Response:
    """Shown in the browser, and named after the job if it is saved."""
    disposition = answer.headers["Content-Disposition"].replace("attachment", "inline", 1)
    answer.headers.update({"Content-Disposition": disposition, **_NO_SCRIPTS})
    return answer
