"""A job that is made of parts, on many workers. scripts/shared/parts.lua says how they take turns."""

import logging
from functools import partial

import solver
from dishforge.problems import Problem
from solver.jobs.parts import Divided, Outcome
from solver.numerics.parallel import using_threads
from solver.progress import Listener, reporting_to, span
from solver.schema.sweep import PointError
from worker.leases import Lease
from worker.settings import WorkerSettings

_POINTS_AT_ONCE = 100
_NOT_STARTED = PointError(
    code="time_limit",
    detail="The points before it used up the job's time limit (DISHFORGE_JOB_TIME_LIMIT_S). "
    "Post the rest as another job.",
)

log = logging.getLogger(__name__)


def run_part(lease: Lease, job: Divided, on_progress: Listener, settings: WorkerSettings) -> str:
    """Do the piece of a job that the lease is for, and return the words for the log."""
    with reporting_to(on_progress), using_threads(settings.threads):
        if lease.part is None or lease.gathers:
            return _gather(lease, job, settings)
        run = partial(solver.run, on_progress=on_progress, threads=settings.threads)
        lease.settle(job.solve(lease.part, partial(_outcomes, lease), run))
        return "point ended"


def _gather(lease: Lease, job: Divided, settings: WorkerSettings) -> str:
    """Begin the next round, or after the last make the result."""
    ended = _outcomes(lease, 0, lease.part or 0)
    with span(0, 0):
        while following := job.next_round(ended):
            words = following.noun, " ".join(following.names)
            if lease.spread(following.stop, following.progress, settings.job_time_limit_s, *words):
                return "job spread"
            ended += [_NOT_STARTED] * (following.stop - len(ended))
    lease.succeed(job.result(ended))
    log.info("job succeeded", extra={"job_id": lease.job_id.partition(".")[0]})
    return "job gathered"


def _outcomes(lease: Lease, start: int, stop: int) -> list[Outcome]:
    firsts = range(start, stop, _POINTS_AT_ONCE)
    return [
        _outcome(each) for at in firsts for each in lease.ended_points(at, min(at + _POINTS_AT_ONCE, stop))
    ]


def _outcome(stored: bytes | None) -> Outcome:
    if stored is None:
        return _NOT_STARTED
    if stored.startswith(b"!"):
        reason = Problem.model_validate_json(stored[1:])
        return PointError(code=reason.code, detail=reason.detail)
    return stored
