"""Compiled kernels, and running them on all cores.

Kernels are serial and release the GIL; threads run them in chunks. OpenMP would not survive a worker's fork,
and chunks also give points at which to report progress and to cancel.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any, TypeVar, cast

from numba import njit
from threadpoolctl import ThreadpoolController

from solver import progress
from solver.numerics.kernel_cache import cached_njit
from solver.numerics.machine import cpu_quota, usable_cores

Function = TypeVar("Function", bound=Callable[..., Any])

LONGEST_CHUNK = 0.05
"""Seconds: short enough to cancel promptly."""
ARRAY_CHUNK = 0.005
WORTH_A_THREAD = 4e-4
"""Seconds of work below which handing it over costs more than it saves."""

_threads: ContextVar[int | None] = ContextVar("threads", default=None)


def kernel(function: Function) -> Function:
    """Compile a function, and keep the machine code on disk."""
    return cast(Function, cached_njit(function, nogil=True, fastmath=True, error_model="numpy"))


def exact_kernel(function: Function) -> Function:
    """The same, with every operation rounded as IEEE 754 says."""
    return cast(Function, cached_njit(function, nogil=True, error_model="numpy"))


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it, so that their loops still vectorise."""
    return cast(Function, njit(inline="always", fastmath=True, error_model="numpy")(function))


def thread_count() -> int:
    """The threads that the present work may use: its limit, or else every core that the process has."""
    return _threads.get() or usable_cores()


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Limit the enclosed work to `count` threads; None keeps the present limit."""
    _hold_blas_to_the_quota()
    token = _threads.set(count or _threads.get())
    try:
        yield
    finally:
        _threads.reset(token)


@cache
def _hold_blas_to_the_quota() -> None:
    """BLAS starts a thread for each of the host's cores, which under a quota only stall each other."""
    if math.isfinite(cpu_quota()):
        import_module("scipy.linalg")  # which has a BLAS of its own
        for library in ThreadpoolController().lib_controllers:
            library.set_num_threads(min(library.num_threads, usable_cores()))


@cache
def _pool(size: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(size, thread_name_prefix="kernel")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_chunks(
    work: Callable[[slice], object], count: int, seconds_each: float, array_code: bool = False
) -> None:
    """Call `work` on slices that cover `count` items, each item taking roughly `seconds_each`.

    Work that itself calls this runs serially, in the thread that it was given. `array_code` marks NumPy
    work, which does best in chunks whose temporaries fit the cache, and gains little from threads.
    """
    seconds = count * seconds_each
    longest, worth = (ARRAY_CHUNK, ARRAY_CHUNK) if array_code else (LONGEST_CHUNK, WORTH_A_THREAD)
    threads = thread_count() if seconds > worth else 1
    each = 1 + int(seconds / (threads * longest))
    if threads > 1:
        # With several pieces each, a core that is held up leaves its share to the others.
        each = max(each, min(16, int(seconds / (threads * ARRAY_CHUNK))))
    pieces = min(count, threads * each)
    slices = [slice(count * i // pieces, count * (i + 1) // pieces) for i in range(pieces)]
    if threads == 1 or pieces <= 1:
        for done, part in enumerate(slices, 1):
            work(part)
            progress.report(done / pieces)
        return

    def serially(part: slice) -> None:
        with using_threads(1):
            work(part)

    pending: deque[Future[None]] = deque(_pool(threads).submit(serially, part) for part in slices)
    try:
        while pending:
            pending.popleft().result()
            progress.report(1 - len(pending) / pieces)
    finally:
        wait([future for future in pending if not future.cancel()])
