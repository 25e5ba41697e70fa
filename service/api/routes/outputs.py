"""A job's result."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from service.api.answers import file_answer, json_answer
from service.api.dependencies import Caller, ResultJson, SucceededJob
from service.api.openapi import content, problems
from solver.formats.sweep_csv import sweep_csv
from worker.problems import refusal

_CSV = {"text/csv": {"schema": {"type": "string"}}}

router = APIRouter(prefix="/v1/jobs/{id}", tags=["results"], responses=problems(401, 404, 409, 422, 503))


@router.get("/result", responses={200: {"content": content("Result") | _CSV}})
async def get_result(
    job: SucceededJob,
    result: ResultJson,
    access: Caller,
    format: Annotated[Literal["json", "csv"], Query(description="`csv` is for a sweep's table.")] = "json",
) -> Response:
    """The figures and the geometry."""
    if format == "json":
        return json_answer(result)
    if job.kind != "sweep":
        raise refusal("invalid_parameter", f"query parameter format: csv is for sweeps, not {job.kind} jobs")
    return file_answer(await access.offload(sweep_csv, result), "text/csv", job, ".csv")
