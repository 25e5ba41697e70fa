"""The one Celery task: claim a job, solve it, and store how it ended."""

import logging
import math
import time
from functools import lru_cache
from multiprocessing.sharedctypes import RawValue

import orjson
from pydantic import ValidationError

import solver
from dishforge.problems import Problem, ProblemError, problem
from solver.checkpoint import Checkpoint, resuming
from solver.jobs.parts import divided
from solver.schema import DesignError, Request, parse_request
from solver.schema.problems import field_errors
from worker.connections import connect
from worker.leases import Lease, LeaseLostError, claim
from worker.parts import run_part
from worker.problems import impossible, unprocessable
from worker.roster import Roster
from worker.settings import WorkerSettings
from worker.watch import Watch

log = logging.getLogger(__name__)


class JobRunner:
    """Made in the worker's main process, and inherited by each child of its pool."""

    def __init__(self, settings: WorkerSettings, roster: Roster) -> None:
        self._settings = settings
        self._roster = roster
        self._redis = connect(settings)
        self._hand_back_at = RawValue("d", math.inf)

    def wind_down(self) -> None:
        """Give the jobs in every child a little time to finish, after which they are handed back."""
        deadline = time.monotonic() + self._settings.stop_grace_s
        self._hand_back_at.value = min(self._hand_back_at.value, deadline)

    def run(self, called: str) -> None:
        lease = claim(self._redis, called, self._settings.lease_ms, self._must_hand_back)
        if lease is None:
            return
        context = {"job_id": lease.job_id, "attempt": lease.attempt}
        level = logging.INFO if lease.part is None else logging.DEBUG
        log.log(level, "job started", extra=context)
        started = time.monotonic()
        try:
            with self._roster.holding(lease):
                outcome = self._solve(lease)
        except LeaseLostError:
            log.info("job stopped", extra=context)
        except Exception as error:
            reason = _problem_of(error)
            words = "job failed" if lease.fail(reason) else "job stopped"
            log.warning(words, extra=context | {"code": reason.code}, exc_info=reason.status == 500)
        except SystemExit:
            # A service manager may signal the pool's children as well as their parent.
            self._hand_back(lease)
            raise
        else:
            log.log(level, outcome, extra=context | {"seconds": round(time.monotonic() - started, 3)})

    def _solve(self, lease: Lease) -> str:
        """Returns the words for the log."""
        with (
            Watch(lease, self._settings, self._must_hand_back, lambda: self._hand_back(lease)) as watch,
            resuming(Checkpoint(lease.checkpoint, watch.leave)),
        ):
            request = _request_in(lease.request) if lease.part is None else _whole_in(lease.request)
            if job := divided(request):
                return run_part(lease, job, watch.on_progress, self._settings)
            lease.succeed(solver.run(request, watch.on_progress, self._settings.threads))
            return "job succeeded"

    def _must_hand_back(self) -> bool:
        return bool(time.monotonic() >= self._hand_back_at.value)

    def _hand_back(self, lease: Lease) -> None:
        if lease.release():
            log.info("job handed back", extra={"job_id": lease.job_id})


def _request_in(content: bytes) -> Request:
    document = orjson.loads(content)
    try:
        return parse_request(document)
    except ValidationError as error:
        # The API that accepted it belongs to another release.
        raise ProblemError(unprocessable("invalid_request", field_errors(error, document))) from error


_whole_in = lru_cache(maxsize=8)(_request_in)
"""Every part of a job has the same request, and checking a sweep's means checking all its points."""


def _problem_of(error: Exception) -> Problem:
    if isinstance(error, ProblemError):
        return error.problem
    if isinstance(error, DesignError):
        return impossible(error)
    if isinstance(error, MemoryError):
        return problem(500, "memory_limit", "The job needs more memory than its worker has. Ask for less.")
    detail = (
        f"The solver failed ({type(error).__name__}). The worker's log has the cause, under the job's id."
    )
    return problem(500, "internal_error", detail)
