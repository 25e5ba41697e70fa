"""A job for people: its data sheet, its plots and its report."""

from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Response

from dishforge.job import Job
from service.api import rendering
from service.api.answers import file_answer, json_answer
from service.api.dependencies import Access, Caller, SucceededJob
from service.api.openapi import content, problems
from worker.problems import refusal

# A result can run to many megabytes, and parsing holds the interpreter's lock.
_SMALL_RESULT_BYTES = 1 << 18
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "json": "application/json"}
_FILE = {"schema": {"type": "string", "format": "binary"}}
_NO_SCRIPTS = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
}

router = APIRouter(prefix="/v1/jobs/{id}", tags=["views"], responses=problems(401, 404, 409, 422, 503))

Frequency = Annotated[
    float | None, Query(gt=0, allow_inf_nan=False, description="One of the job's; by default its first.")
]


@router.get("/sheet", responses={200: {"content": content("Sheet")}})
async def get_sheet(job: SucceededJob, access: Caller, frequency_ghz: Frequency = None) -> Response:
    """The headlines, tables and plots that fit the job, as data. The page draws this."""
    stored = await _stored(access, job, frequency_ghz)
    return json_answer(await access.offload(rendering.sheet_json, stored))


@router.get(
    "/plots/{name}.{format}",
    responses={200: {"content": content("Plot") | {"image/svg+xml": _FILE, "image/png": _FILE}}},
)
async def get_plot(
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
    stored = await _stored(access, job, frequency_ghz)
    picture = await access.offload(rendering.plot_file, stored, name, format, window)
    return _inline(file_answer(picture, _MEDIA_TYPES[format], job, f"-{name}.{format}"))


@router.get("/report", response_class=Response, responses={200: {"content": {"text/html": _FILE}}})
async def get_report(
    job: SucceededJob,
    access: Caller,
    frequency_ghz: Annotated[
        float | None,
        Query(gt=0, allow_inf_nan=False, description="Draw only at this one; by default at up to three."),
    ] = None,
) -> Response:
    """A printable data sheet in one HTML file."""
    stored = await _stored(access, job, frequency_ghz, several=True)
    page = await access.offload(rendering.report_html, stored, job.finished_at or job.created_at, job.id)
    return _inline(file_answer(page, "text/html", job, "-report.html"))


async def _stored(access: Access, job: Job, wanted: float | None, several: bool = False) -> rendering.Stored:
    store = access.store
    contents = await store.contents(job)
    request, result = await store.request(job), await store.read(job, contents.result)
    if len(request) + len(result) < _SMALL_RESULT_BYTES:
        frequencies = rendering.chosen_frequencies(request, result, wanted, several)
    else:
        frequencies = await access.offload(rendering.chosen_frequencies, request, result, wanted, several)
    patterns = [
        await store.read(job, blob) for blob in contents.patterns if blob.frequency_ghz in frequencies
    ]
    return rendering.Stored(request, result, frequencies, patterns)


def _inline(answer: Response) -> Response:
    """Shown in the browser, and named after the job if it is saved."""
    disposition = answer.headers["Content-Disposition"].replace("attachment", "inline", 1)
    answer.headers.update({"Content-Disposition": disposition, **_NO_SCRIPTS})
    return answer
