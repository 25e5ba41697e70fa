"""A worker's right to run one job. Every write is fenced by the attempt's number."""

import logging
import time
import uuid
from dataclasses import dataclass
from typing import Any

from redis import Redis
from redis.exceptions import BusyLoadingError, OutOfMemoryError, ReadOnlyError, ResponseError

from dishforge.problems import Problem, ProblemError, problem
from solver.schema.job import JobResult
from worker.connections import STORE_ERRORS
from worker.outputs import CHUNK_BYTES, output_fields, output_links
from worker.scripts import source

_RETRY_S = 0.2
_PASSING_STATES = ("BUSY", "MISCONF", "MASTERDOWN", "NOREPLICAS")

log = logging.getLogger(__name__)


class LeaseLostError(Exception):
    """The job is not this attempt's to run: it was cancelled, deleted or taken back."""


@dataclass(frozen=True)
class Lease:
    redis: Redis
    job_id: str
    attempt: int
    length_ms: int
    request: bytes
    part: int | None = None
    """For a part of a sweep, whose request this is: the point's index, or their count to gather them."""

    def renew(self, progress: float, stage: str) -> bool:
        """Whether the job is still ours. While Redis is away, assume so: the fence has the last word."""
        try:
            return bool(run_script(self.redis, "renew", *self._fence, self.length_ms, progress, stage))
        except STORE_ERRORS:
            return True

    def succeed(self, result: JobResult) -> None:
        batch: list[str | bytes] = []
        for field, content in output_fields(result):
            if batch and sum(map(len, batch)) + len(content) > CHUNK_BYTES:
                self._write(batch)
                batch = []
            batch += [field, content]
        self._write(batch, links=" ".join(output_links(result)))

    def spread(self, points: int, seconds: float) -> None:
        """Give up a sweep to its parts, which may take `seconds` between them."""
        _insist(self.redis, "spread", *self._fence, points, round(seconds * 1000))

    def settle(self, point: str) -> None:
        """End a part with its point's JSON."""
        _require_written(_insist(self.redis, "settle", *self._fence, point))

    def ended_points(self, start: int, stop: int) -> list[bytes | None]:
        """How each ended: a point's JSON, or `!` and a problem's; None if it was never started."""
        if (found := _insist(self.redis, "gather", *self._fence, start, stop)) is None:
            raise LeaseLostError
        return list(found)

    def fail(self, reason: Problem) -> bool:
        return bool(_insist(self.redis, "fail", *self._fence, reason.model_dump_json()))

    def release(self) -> bool:
        """Put the job back in the queue. If Redis is away, the lease will run out to the same effect."""
        try:
            return bool(run_script(self.redis, "release", *self._fence))
        except STORE_ERRORS:
            return False

    @property
    def _fence(self) -> tuple[str, int]:
        return self.job_id, self.attempt

    def _write(self, fields: list[str | bytes], links: str = "") -> None:
        _require_written(_insist(self.redis, "write", *self._fence, links, *fields))


def _require_written(outcome: bytes) -> None:
    if outcome == b"fenced":
        raise LeaseLostError
    if outcome == b"store_full":
        detail = "The job store is too full for this result. Delete old jobs or ask for fewer points."
        raise ProblemError(problem(507, "store_full", detail))


def claim(redis: Redis, job_id: str, length_ms: int) -> Lease | None:
    """The lease on a queued job; None if the job is running elsewhere, has ended or is gone."""
    answer = _insist(redis, "claim", job_id, uuid.uuid4().hex, length_ms)
    if not answer:
        return None
    attempt, request, part = answer
    return Lease(redis, job_id, int(attempt), length_ms, request, None if part is None else int(part))


def run_script(redis: Redis, name: str, *arguments: str | bytes | float) -> Any:
    return redis.register_script(source(name))(args=arguments)


def _insist(redis: Redis, name: str, job_id: str, *arguments: str | bytes | float) -> Any:
    """Run a script that is safe to repeat, until Redis answers."""
    complained = False
    while True:
        try:
            return run_script(redis, name, job_id, *arguments)
        except STORE_ERRORS as error:
            if not _will_pass(error):
                raise
            if not complained:
                log.warning("waiting for the store: %s", error, extra={"job_id": job_id})
            complained = True
            time.sleep(_RETRY_S)


def _will_pass(error: Exception) -> bool:
    if isinstance(error, BusyLoadingError | OutOfMemoryError | ReadOnlyError):
        return True
    return not isinstance(error, ResponseError) or str(error).startswith(_PASSING_STATES)
