"""The thread beside a running job: it renews the lease, stores how far the job has come, and stops it."""

import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Self

import psutil

from dishforge.problems import Problem, problem
from worker.leases import Lease, LeaseLostError
from worker.settings import WorkerSettings

_BEAT_S = 0.25
_PATIENCE_S = 1.0

log = logging.getLogger(__name__)


class Watch:
    """Watches over the enclosed work.

    To stop a job it first settles the record, then makes `on_progress` raise. If the solver does not come
    to a progress report soon, it ends the process, and Celery starts another.
    """

    def __init__(
        self,
        lease: Lease,
        settings: WorkerSettings,
        must_hand_back: Callable[[], bool],
        hand_back: Callable[[], None],
    ) -> None:
        self._lease = lease
        self._settings = settings
        self._must_hand_back = must_hand_back
        self._hand_back = hand_back
        self._started = time.monotonic()
        self._progress = (0.0, "starting")
        self._checkpoints: deque[bytes] = deque(maxlen=1)
        self._stopped = False
        self._left = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._watch, name="watch", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._left.set()

    def on_progress(self, fraction: float, stage: str) -> None:
        if self._stopped:
            raise LeaseLostError
        self._progress = (fraction, stage)

    def leave(self, checkpoint: bytes) -> None:
        """The latest is stored at the next beat, so that a search never waits for Redis."""
        self._checkpoints.append(checkpoint)

    def _watch(self) -> None:
        while not self._left.wait(_BEAT_S):
            if not self._may_go_on():
                self._stopped = True
                if not self._left.wait(_PATIENCE_S):
                    log.warning("ending the process to stop its job", extra={"job_id": self._lease.job_id})
                    os._exit(1)

    def _may_go_on(self) -> bool:
        if excess := self._excess():
            # The solver must not grow further while the record waits for a Redis that is away.
            self._stopped = True
            if self._lease.fail(excess):
                log.warning("job failed", extra={"job_id": self._lease.job_id, "code": excess.code})
            return False
        if self._checkpoints:
            self._lease.leave(self._checkpoints.pop())
        if self._must_hand_back():
            self._hand_back()
            return False
        fraction, stage = self._progress
        return self._lease.renew(round(float(fraction), 4), stage)

    def _excess(self) -> Problem | None:
        seconds, megabytes = self._settings.job_time_limit_s, self._settings.job_memory_limit_mb
        advice = "Ask for less, or have the limit raised."
        if time.monotonic() - self._started > seconds:
            detail = f"The job passed the time limit of {seconds:g} s (DISHFORGE_JOB_TIME_LIMIT_S). {advice}"
            return problem(500, "time_limit", detail)
        if psutil.Process().memory_info().rss > megabytes * 2**20:
            limit = f"{megabytes:g} MB (DISHFORGE_JOB_MEMORY_LIMIT_MB)"
            return problem(500, "memory_limit", f"The job passed the memory limit of {limit}. {advice}")
        return None
