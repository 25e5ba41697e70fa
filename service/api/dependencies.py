"""What routes ask for by annotation: the caller, the caller's job, and what that job produced."""

import math
from dataclasses import dataclass
from typing import Annotated

import orjson
from fastapi import Depends, Path, Query, Request
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from dishforge.job import Job
from dishforge.problems import ProblemError, problem
from service.api.auth import Keyring
from service.api.offload import Offload
from service.api.parameters import refuse_misspelt_parameters
from service.settings import Settings
from solver.schema import Geometry, Pattern
from solver.schema.samples import Source
from worker.endings import Endings
from worker.packing import unpack
from worker.problems import refusal
from worker.store import JobStore


@dataclass(frozen=True)
class Context:
    """What one API process shares between its requests."""

    settings: Settings
    keyring: Keyring
    store: JobStore
    endings: Endings
    offload: Offload


@dataclass(frozen=True)
class Access:
    """The service, as the holder of one key may use it."""

    owner: str
    settings: Settings
    store: JobStore
    endings: Endings
    offload: Offload


def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


async def caller(request: Request) -> Access:
    """Answers 401 for a missing or unknown key."""
    context = context_of(request)
    owner = context.keyring.owner(request.headers.get("authorization", ""))
    if request.scope["query_string"]:
        refuse_misspelt_parameters(request)
    return Access(owner, context.settings, context.store, context.endings, context.offload)


Caller = Annotated[Access, Depends(caller)]
JobId = Annotated[str, Path(alias="id", description="The job's `id`.")]


async def read_body(request: Request, limit: int, setting: str) -> bytes:
    """The request's bytes. Answers 413, naming `setting`, as soon as they are known to pass `limit`."""
    detail = f"The body is beyond the size limit of {limit:,} bytes ({setting})."
    too_large = ProblemError(problem(413, "limit_exceeded", detail))
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise too_large
    except ClientDisconnect:
        raise refusal("incomplete_body", "the connection closed before the whole body came") from None
    return bytes(body)


async def _uploaded_file(request: Request, access: Caller) -> bytes:
    return await read_body(request, access.settings.max_import_bytes, "DISHFORGE_MAX_IMPORT_BYTES")


UploadedFile = Annotated[bytes, Depends(_uploaded_file)]
"""A body that is a file's raw bytes."""


async def _own_job(job_id: JobId, request: Request) -> Job:
    # FastAPI walks a dependency's whole tree each time that it is named, so those below name few.
    access = await caller(request)
    return await access.store.get(access.owner, job_id)


OwnJob = Annotated[Job, Depends(_own_job)]
"""Answers 404 for a job that is missing or belongs to another key."""


async def _succeeded_job(job: OwnJob) -> Job:
    if job.status == "succeeded":
        return job
    if job.has_ended:
        reason = f": {job.error.detail}" if job.error else "."
        detail = f"There is no result, since the job's status is {job.status}{reason}"
    else:
        detail = f"The job is still {job.status}. GET {job.links['self']}?wait=60 answers when it ends."
    raise ProblemError(problem(409, f"job_{job.status}", detail))


SucceededJob = Annotated[Job, Depends(_succeeded_job)]
"""Answers 409 until the job has succeeded."""


async def result_json(job: SucceededJob, request: Request) -> bytes:
    store = context_of(request).store
    return await store.read(job, (await store.contents(job)).result)


ResultJson = Annotated[bytes, Depends(result_json)]


def _geometry(job: SucceededJob, content: ResultJson) -> Geometry:
    geometry = orjson.loads(content).get("geometry")
    if geometry is None:
        raise ProblemError(problem(404, "no_geometry", f"This {job.kind} job has no geometry."))
    return Geometry.model_validate(geometry)


JobGeometry = Annotated[Geometry, Depends(_geometry)]


async def _pattern(
    job: SucceededJob,
    request: Request,
    frequency_ghz: Annotated[
        float | None, Query(gt=0, allow_inf_nan=False, description="By default, the job's first frequency.")
    ] = None,
    source: Annotated[
        Source, Query(description="`subreflector` gives the field that the subreflector scatters.")
    ] = "antenna",
) -> Pattern:
    store = context_of(request).store
    offered = [blob for blob in (await store.contents(job)).patterns if blob.source == source]
    if not offered:
        what = "pattern" if source == "antenna" else f"{source} pattern"
        raise ProblemError(problem(404, "no_pattern", f"This {job.kind} job has no {what}."))
    wanted = frequency_ghz or offered[0].frequency_ghz
    nearest = min(offered, key=lambda blob: abs(blob.frequency_ghz - wanted))
    if not math.isclose(nearest.frequency_ghz, wanted):
        listing = ", ".join(f"{blob.frequency_ghz:.12g}" for blob in offered)
        detail = f"This job has no pattern at {wanted:.12g} GHz. Its frequencies are {listing} GHz."
        raise ProblemError(problem(404, "no_pattern", detail))
    return await run_in_threadpool(unpack, await store.read(job, nearest), Pattern)


JobPattern = Annotated[Pattern, Depends(_pattern)]
"""The pattern that the query's `frequency_ghz` and `source` choose."""
