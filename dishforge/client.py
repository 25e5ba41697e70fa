"""The client of a running service. httpx is slow to load, so it is imported only once a client is made."""

import json
import logging
import math
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import cache
from typing import Any, Self, TypeVar
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from dishforge.hosts import is_loopback
from dishforge.job import Job
from dishforge.problems import Problem, ProblemError, problem
from solver.schema import Pattern, Request, Result
from solver.schema.gain import Gain

_CONNECT_S = 5
_ANSWER_S = 60
_SOLVING_S = 900
"""For an answer for which the service may solve the antenna again, by full wave."""
_LONG_POLL_S = 30
_PROGRESS_POLL_S = 0.5
_PAUSE_S = 0.5
_PASSING = (429, 502, 503, 504)
_MALFORMED = problem(400, "bad_address", "The address or a key is malformed.")

T = TypeVar("T")
log = logging.getLogger("dishforge")


class _OutageError(ProblemError):
    """A failure that may pass."""

    def __init__(self, reason: Problem, pause_s: float = _PAUSE_S) -> None:
        super().__init__(reason)
        self.pause_s = pause_s


class _Page(BaseModel):
    jobs: list[Job]
    next_cursor: str | None


class Client:
    """Posts jobs to the service at `url`, with the API `key` if it wants one. Threads may share a client.

    A call that meets an outage, a lost answer or a full queue is tried again for `retry_s` seconds. Whatever
    is refused, fails or stays out of reach raises `ProblemError`. A job is given as a `Job` or by its id.
    """

    def __init__(self, url: str, key: str | None = None, *, retry_s: float = 60) -> None:
        import httpx

        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self.retry_s = retry_s
        try:
            self._http = httpx.Client(
                base_url=self.url,
                headers={"Authorization": f"Bearer {key}"} if key else None,
                # A proxy named in the environment cannot reach this machine's loopback.
                trust_env=not is_loopback(httpx.URL(self.url).host),
            )
        except (httpx.InvalidURL, UnicodeError):
            raise ProblemError(_MALFORMED) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop the connections. Jobs go on."""
        self._http.close()

    def ping(self) -> None:
        """Raise at once, with no second try, unless a service is at this address and takes the key."""
        self._try("GET", "/v1/masks", _CONNECT_S)

    def submit(self, request: Request | Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Queue a request. However often it has to be sent, it makes one job.

        With an `idempotency_key` of your own, so does a later call, even from another process.
        """
        key = (idempotency_key or uuid.uuid4().hex).encode()
        headers = {b"Content-Type": b"application/json", b"Idempotency-Key": key}
        return _read(Job, self._send("POST", "/v1/jobs", content=_json(request), headers=headers))

    def job(self, job: Job | str) -> Job:
        """The job as it stands, whatever its status."""
        return _read(Job, self._send("GET", _path(job)))

    def jobs(
        self,
        *,
        labels: Mapping[str, str] | None = None,
        name: str | None = None,
        created_after: datetime | None = None,
        status: str | None = None,
        kind: str | None = None,
    ) -> Iterator[Job]:
        """This key's jobs, newest first: those with all of `labels`, that match whatever else is given."""
        query = {"name": name, "created_after": created_after and created_after.astimezone().isoformat()}
        query |= {"status": status, "kind": kind, "limit": "200"}
        given: dict[str, Any] = {key: value for key, value in query.items() if value is not None}
        given["label"] = [f"{key}:{value}" for key, value in (labels or {}).items()]
        while True:
            page = _read(_Page, self._send("GET", "/v1/jobs", params=given))
            yield from page.jobs
            if not page.next_cursor:
                return
            given["cursor"] = page.next_cursor

    def wait(
        self,
        job: Job | str,
        *,
        timeout_s: float | None = None,
        on_progress: Callable[[float, str], None] | None = None,
    ) -> Job:
        """The job once it has succeeded. One that fails or is cancelled raises `ProblemError`.

        `TimeoutError` comes after `timeout_s`, and leaves the job running. `on_progress(fraction, stage)` is
        called twice a second.
        """
        deadline = time.monotonic() + (math.inf if timeout_s is None else timeout_s)
        path, poll_s = _path(job), _PROGRESS_POLL_S if on_progress else _LONG_POLL_S
        while True:
            hold_s = min(poll_s, max(deadline - time.monotonic(), 0))
            job = _read(Job, self._send("GET", path, deadline, params={"wait": round(hold_s, 3)}))
            if job.status == "succeeded":
                return job
            if job.has_ended:
                raise ProblemError(job.error or problem(409, "job_cancelled", "The job was cancelled."))
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {job.id} is still {job.status} after {timeout_s:g} s.")
            if on_progress:
                on_progress(job.progress, job.stage or job.status)

    def cancel(self, job: Job | str) -> Job:
        """Stop a job that is queued or running. Cancelling twice is harmless."""
        return _read(Job, self._send("POST", f"{_path(job)}/cancel"))

    def fetch(self, job: Job | str, part: str, **query: str | float | None) -> bytes:
        """The bytes of a route under the job: `fetch(job, "pattern", format="stk")`."""
        given = {name: value for name, value in query.items() if value is not None}
        answer_s = _ANSWER_S if part in ("request", "result") else _SOLVING_S
        return self._send("GET", f"{_path(job)}/{part}", answer_s=answer_s, params=given)

    def result(self, job: Job | str) -> Result:
        """The result of a job that has succeeded, without its patterns."""
        result: Result = _read(Result, self.fetch(job, "result"))  # type: ignore[arg-type]
        return result

    def pattern(self, job: Job | str, *, frequency_ghz: float | None = None) -> Pattern:
        """The pattern at one of the job's frequencies, by default the first."""
        return _read(Pattern, self.fetch(job, "pattern", frequency_ghz=frequency_ghz))

    def workshop(self, job: Job | str) -> bytes:
        """A zip archive of the drawings, tables, tolerances, data sheet and requests of the job's antenna."""
        return self.fetch(job, "workshop")

    def gain(
        self,
        job: Job | str,
        directions: ArrayLike | None = None,
        *,
        az_el: ArrayLike | None = None,
        pointing: ArrayLike | None = None,
        frequency_ghz: float | None = None,
    ) -> Gain:
        """The gain of the job's antenna towards rows of `[theta, phi]`, in degrees.

        A station also takes rows of `az_el`, with the beam on one `pointing` or on one for each row.
        """
        asked = {
            "directions": directions,
            "az_el": az_el,
            "pointing": pointing,
            "frequency_ghz": frequency_ghz,
        }
        content = _json({name: value for name, value in asked.items() if value is not None})
        headers = {"Content-Type": "application/json"}
        path = f"{_path(job)}/gain"
        return _read(Gain, self._send("POST", path, answer_s=_SOLVING_S, content=content, headers=headers))

    def _send(
        self, method: str, path: str, deadline: float = math.inf, answer_s: float = 0, **options: Any
    ) -> bytes:
        """Try until it works, or for `retry_s` from the first failure. `deadline` is the caller's own."""
        give_up_at = None
        while True:
            # With a second's grace, for an answer that is held until the deadline.
            timeout_s = min(answer_s or _ANSWER_S, max(deadline - time.monotonic(), 0) + 1)
            try:
                return self._try(method, path, timeout_s, **options)
            except _OutageError as outage:
                now, reason = time.monotonic(), outage.problem
                if now >= deadline:
                    raise TimeoutError(f"The time ran out. {reason.detail}") from None
                if now + outage.pause_s > (give_up_at or now + self.retry_s):
                    raise ProblemError(reason) from None
                if not give_up_at:
                    log.warning("%s: %s; trying again for %g s", self.url, reason.code, self.retry_s)
                    give_up_at = now + self.retry_s
                time.sleep(min(outage.pause_s, deadline - now))

    def _try(self, method: str, path: str, timeout_s: float, **options: Any) -> bytes:
        import httpx

        timeout = httpx.Timeout(timeout_s, connect=min(timeout_s, _CONNECT_S))
        try:
            answer = self._http.request(method, path, timeout=timeout, **options)
        except (httpx.UnsupportedProtocol, httpx.LocalProtocolError, httpx.InvalidURL, UnicodeError):
            raise ProblemError(_MALFORMED) from None
        except httpx.HTTPError as error:
            raise _OutageError(problem(503, "unreachable", f"Cannot reach {self.url}: {error}")) from None
        if answer.is_success:
            for warning in answer.headers.get_list("Dishforge-Warning"):
                log.warning("%s", warning)
            return answer.content
        detail = f"{self.url} answered {answer.status_code}, and not as a Dishforge service does."
        reason = problem(502, "bad_answer", detail)
        if answer.headers.get("content-type") == "application/problem+json":
            reason = _read(Problem, answer.content)
        if reason.code == "no_such_route" and not path.startswith("/v1/jobs/"):
            detail = f"There is nothing at {answer.url}: give the service's own address, with no route."
            reason = problem(404, reason.code, detail)
        if answer.status_code not in _PASSING or reason.code == "share_full":
            raise ProblemError(reason)
        asked = answer.headers.get("retry-after", "")
        raise _OutageError(reason, max(int(asked) if asked.isdecimal() else 0, _PAUSE_S))


def _path(job: Job | str) -> str:
    return f"/v1/jobs/{quote(job if isinstance(job, str) else job.id, safe='')}"


def _json(value: object) -> str:
    return json.dumps(value, default=_jsonable, separators=(",", ":"))


def _jsonable(value: object) -> object:
    if isinstance(value, BaseModel):
        # Defaults are left to the service, which may be too old to know some of the fields.
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else to_jsonable_python(value)


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def _read(model: type[T], content: bytes) -> T:
    """Fields that a newer service has added are left out."""
    try:
        found: T = _adapter(model).validate_json(content, extra="ignore")
    except ValidationError as error:
        detail = "The answer is not from a Dishforge service, or is from one too new for this client."
        raise ProblemError(problem(502, "bad_answer", detail)) from error
    return found
