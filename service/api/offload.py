"""Heavy work for a request, such as parsing or writing a file, done in a process of its own.

A thread would share the interpreter's lock with every status poll, and could not be stopped.
"""

import os
import resource
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import ParamSpec, TypeVar

import anyio
import anyio.to_process

from dishforge.problems import ProblemError, problem
from service.settings import Settings
from solver.errors import DesignError
from worker.problems import impossible, refusal

P = ParamSpec("P")
T = TypeVar("T")


class Offload:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._places = anyio.Semaphore(settings.offload_processes)
        self._processes = anyio.CapacityLimiter(settings.offload_processes)

    async def __call__(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """The answer of a module-level function. A `DesignError` or a passed limit becomes a 422."""
        seconds, megabytes = self._settings.offload_time_limit_s, self._settings.job_memory_limit_mb
        call = partial(_confined, partial(work, *args, **kwargs), megabytes)
        await self._take_a_place(seconds)
        try:
            with anyio.fail_after(seconds):
                return await anyio.to_process.run_sync(call, cancellable=True, limiter=self._processes)
        except TimeoutError:
            limit = f"time limit of {seconds:g} s (DISHFORGE_OFFLOAD_TIME_LIMIT_S)"
        except MemoryError:
            limit = f"memory limit of {megabytes:g} MB (DISHFORGE_JOB_MEMORY_LIMIT_MB)"
        except anyio.BrokenWorkerProcess as error:
            raise _busy("The process that was preparing this answer died.") from error
        finally:
            self._places.release()
        raise refusal("limit_exceeded", f"preparing this answer passed the {limit}: ask for less")

    async def _take_a_place(self, seconds: float) -> None:
        try:
            with anyio.fail_after(seconds):
                await self._places.acquire()
        except TimeoutError:
            raise _busy("Too many files are being read or written (DISHFORGE_OFFLOAD_PROCESSES).") from None


def _busy(reason: str) -> ProblemError:
    return ProblemError(problem(503, "busy", f"{reason} Try again shortly."))


def _confined(work: Callable[[], T], megabytes: float) -> T:
    _confine(megabytes)
    try:
        return work()
    except DesignError as error:
        raise ProblemError(impossible(error)) from None


@cache
def _confine(megabytes: float) -> None:
    os.nice(5)
    # Refused where the system's own limit is lower already.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (int(megabytes * 2**20),) * 2)
