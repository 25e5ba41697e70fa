"""Other programs' files, turned into the parts of a request."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from service.api import files
from service.api.answers import json_answer
from service.api.dependencies import Caller, read_body
from service.api.openapi import content, problems
from solver import imports
from solver.formats.text.lengths import Unit
from solver.schema.base import FREQUENCY_RANGE_GHZ
from worker.problems import refusal

router = APIRouter(prefix="/v1/imports", tags=["imports"], responses=problems(401, 413, 422, 503))

_FILE = {
    "requestBody": {
        "required": True,
        "description": "The file's raw bytes, as `curl --data-binary @FILE` sends them.",
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
SetNumber = Annotated[
    int | None, Query(alias="set", ge=1, description="Which of the file's sets, counted from 1.")
]


async def _raw_file(request: Request, access: Caller) -> bytes:
    content = await read_body(request, access.settings.max_import_bytes, "DISHFORGE_MAX_IMPORT_BYTES")
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise refusal("unreadable_file", "send the file's raw bytes, not a form: curl --data-binary @FILE")
    return content


UploadedFile = Annotated[bytes, Depends(_raw_file)]


@router.post("/feed", responses={200: {"content": content("ImportedFeed")}}, openapi_extra=_FILE)
async def import_feed(
    access: Caller,
    file: UploadedFile,
    frequency_ghz: Annotated[
        float | None,
        Query(
            ge=FREQUENCY_RANGE_GHZ[0],
            le=FREQUENCY_RANGE_GHZ[1],
            description="Picks one of the file's frequencies, or gives that of a file that states none.",
        ),
    ] = None,
    number: SetNumber = None,
) -> Response:
    """A far-field pattern as a `tabulated` feed.

    Reads GRASP .cut and .grd, CST text and .ffs, HFSS .ffd, FEKO .ffe, and tables as CSV or .xlsx.
    """
    return json_answer(await access.offload(files.imported, imports.import_feed, file, frequency_ghz, number))


@router.post("/profile", responses={200: {"content": content("ImportedProfile")}}, openapi_extra=_FILE)
async def import_profile(
    access: Caller,
    file: UploadedFile,
    unit: Annotated[Unit | None, Query(description="Of a file that does not state its own.")] = None,
    number: SetNumber = None,
) -> Response:
    """A reflector's profile, from GRASP .rsf or a table as text or .xlsx."""
    return json_answer(await access.offload(files.imported, imports.import_profile, file, unit, number))
