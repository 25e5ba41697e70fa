"""Loaded by every process that the tests start, so that a job can misbehave without keeping a core busy.

A job named "script: hold 2" waits for two seconds, reporting progress, and is then solved as usual. The
store, Celery and the solver are the real ones.
"""

import ctypes
import os
import signal
import time

import solver

_solve = solver.run


def _hold(on_progress, seconds):
    started = time.monotonic()
    while (elapsed := time.monotonic() - started) < float(seconds):
        on_progress(elapsed / float(seconds), f"holding in process {os.getpid()}")
        time.sleep(0.01)


def _gate(on_progress, path):
    while not os.path.exists(path):
        on_progress(0.5, f"waiting in process {os.getpid()}")
        time.sleep(0.01)


def _stick(on_progress, seconds):
    on_progress(0, f"stuck in process {os.getpid()}")
    time.sleep(float(seconds))


def _seize(_, seconds):
    """Sleep without releasing the interpreter's lock."""
    ctypes.PyDLL(None).usleep(round(float(seconds) * 1e6))


def _hog(on_progress, megabytes):
    ballast = b"x" * (int(megabytes) << 20)
    _hold(on_progress, 30)
    return ballast


def _crash(_):
    os.kill(os.getpid(), signal.SIGKILL)


def _fault(_):
    raise ZeroDivisionError("a secret of the server")


_ACTS = {
    "hold": _hold,
    "gate": _gate,
    "stick": _stick,
    "seize": _seize,
    "hog": _hog,
    "crash": _crash,
    "fault": _fault,
}


def _scripted(request, on_progress=None, threads=None):
    name = getattr(request, "name", None) or ""
    if name.startswith("script: "):
        act, *arguments = name.split()[1:]
        _ACTS[act](on_progress, *arguments)
    return _solve(request, on_progress, threads)


solver.run = _scripted
if "SCRIPTED_SEARCHES" in os.environ:
    import scripted_searches  # noqa: F401
