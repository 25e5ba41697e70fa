"""A worker's right to run one job. Every write is fenced by a token that only this attempt has."""

import logging
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from redis import Redis
from redis.exceptions import OutOfMemoryError

from dishforge.problems import Problem, ProblemError, problem
from solver.schema.job import JobResult
from worker.connections import STORE_ERRORS, described, will_pass
from worker.outputs import CHUNK_BYTES, output_fields, output_links
from worker.scripts import source
from worker.shares import share_is_full

_RETRY_S = 0.2

log = logging.getLogger(__name__)


class LeaseLostError(Exception):
    """The job is not this attempt's to run: it was cancelled, deleted or taken back."""


@dataclass(frozen=True)
class Lease:
    redis: Redis
    job_id: str
    attempt: int
    holder: str
    must_stop: Callable[[], bool]
    """Whether the worker is stopping, and can wait no longer for a Redis that is away."""
    length_ms: int
    request: bytes
    part: int | None = None
    """For a part of a job, whose request this is: the point's index, or their count to gather them."""
    gathers: bool = False
    """Whether the part is the one that follows a round of points."""
    checkpoint: bytes | None = None
    """What an earlier attempt at this search left."""

    def renew(self, progress: float, stage: str) -> bool:
        """Whether the job is still ours. While Redis is away, assume so: the fence has the last word."""
        try:
            return bool(run_script(self.redis, "renew", *self._fence, self.length_ms, progress, stage))
        except STORE_ERRORS:
            return True

    def leave(self, checkpoint: bytes) -> None:
        """Keep it for the next attempt, if Redis answers and has room. A search can do without."""
        if len(checkpoint) <= CHUNK_BYTES:
            with suppress(*STORE_ERRORS):
                run_script(self.redis, "leave", *self._fence, checkpoint)

    def succeed(self, result: JobResult) -> None:
        while not self._write_whole(result):
            log.warning("the store lost part of a result; writing it again", extra={"job_id": self.job_id})

    def spread(
        self, points: int, progress: float, seconds: float, noun: str = "points", names: str = ""
    ) -> bool:
        """Give up a job to its parts, until `points` have ended and it has reached `progress`.

        All its rounds may take `seconds` between them. False if the earlier ones have used those up.
        `noun` and `names` are those of a `Round`, the latter with spaces between them.
        """
        return bool(self._insist("spread", points, progress, round(seconds * 1000), noun, names) != 0)

    def settle(self, point: bytes) -> None:
        """End a part with its outcome."""
        _require_written(self._insist("settle", point))

    def ended_points(self, start: int, stop: int) -> list[bytes | None]:
        """How each ended: a point's outcome, or `!` and a problem's JSON; None if it was never started."""
        if (found := self._insist("gather", start, stop)) is None:
            raise LeaseLostError
        return list(found)

    def fail(self, reason: Problem) -> bool:
        return bool(self._insist("fail", reason.model_dump_json()))

    def release(self) -> bool:
        """Put the job back in the queue. If Redis is away, the lease will run out to the same effect."""
        try:
            return bool(run_script(self.redis, "release", *self._fence))
        except STORE_ERRORS:
            return False

    @property
    def _fence(self) -> tuple[str, str]:
        return self.job_id, self.holder

    def _insist(self, name: str, *arguments: str | bytes | float) -> Any:
        return _insist(self.redis, self.must_stop, name, *self._fence, *arguments)

    def _write_whole(self, result: JobResult) -> bool:
        batch: list[str | bytes] = []
        total = 0
        for field, content in output_fields(result):
            if batch and sum(map(len, batch)) + len(content) > CHUNK_BYTES:
                _require_written(self._insist("write", "", 0, *batch))
                batch = []
            batch += [field, content]
            total += 1
        answer = self._insist("write", " ".join(output_links(result)), total, *batch)
        _require_written(answer)
        return bool(answer[0] == b"written")


def _require_written(answer: list[Any] | None) -> None:
    if answer is None or answer[0] == b"fenced":
        raise LeaseLostError
    if answer[0] == b"share_full":
        raise ProblemError(problem(507, "share_full", share_is_full("this result", *answer[1:])))
    if answer[0] == b"store_full":
        detail = "The job store is too full for this result. Delete old jobs or ask for fewer points."
        raise ProblemError(problem(507, "store_full", detail))


def claim(
    redis: Redis, called: str, length_ms: int, must_stop: Callable[[], bool] = lambda: False
) -> Lease | None:
    """The lease on the job whose turn it is, which need not be the one whose message `called` the worker."""
    holder = uuid.uuid4().hex
    if not (answer := _insist(redis, must_stop, "claim", called, holder, length_ms)):
        return None
    job_id, attempt, request, part, is_point, checkpoint = answer
    index = None if part is None else int(part)
    return Lease(
        redis,
        job_id.decode(),
        int(attempt),
        holder,
        must_stop,
        length_ms,
        request,
        index,
        index is not None and not is_point,
        checkpoint,
    )


def run_script(redis: Redis, name: str, *arguments: str | bytes | float) -> Any:
    try:
        try:
            return redis.register_script(source(name))(args=arguments)
        except OutOfMemoryError:
            return redis.register_script(source(name, out_of_memory=True))(args=arguments)
    except STORE_ERRORS:
        # They may all lead to a server that is no longer the primary.
        redis.connection_pool.disconnect(inuse_connections=False)
        raise


def _insist(
    redis: Redis, must_stop: Callable[[], bool], name: str, job_id: str, *arguments: str | bytes | float
) -> Any:
    """Run a script that is safe to repeat, until Redis answers. None if the worker must stop first."""
    complained = False
    while True:
        try:
            return run_script(redis, name, job_id, *arguments)
        except STORE_ERRORS as error:
            if not will_pass(error):
                raise
            if must_stop():
                return None
            if not complained:
                log.warning("waiting for the store: %s", described(error), extra={"job_id": job_id})
            complained = True
            time.sleep(_RETRY_S)
