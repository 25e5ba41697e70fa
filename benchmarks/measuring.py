"""Timing, peak memory and the verdict on a ratio."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]

_ALONE = """
import json, resource, sys, time, solver, solver.jobs
solver.jobs.warm_up()
start = time.perf_counter()
figures = solver.run(json.load(sys.stdin)).frequencies[0]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
print(time.perf_counter() - start, peak, figures.accuracy.estimated_error_db)
"""


def example(name: str) -> Any:
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


def best_times(
    works: Mapping[str, Callable[[], object]],
    repeats: int,
    choose: Callable[[list[float]], float] = min,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """The least time of each, by default. They take turns, so that a busy spell falls on all alike."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(repeats):
        for name, work in works.items():
            start = clock()
            work()
            times[name].append(clock() - start)
    return {name: choose(each) for name, each in times.items()}


def alone(request: Any) -> tuple[float, float, float]:
    """Seconds, peak gigabytes and estimated error of a request, solved in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-c", _ALONE],
        input=json.dumps(request),
        text=True,
        stdout=subprocess.PIPE,
        check=True,
        cwd=ROOT,
    )
    seconds, gigabytes, error_db = map(float, done.stdout.split())
    return seconds, gigabytes, error_db


def holds(what: str, value: float, least: float = float("-inf"), most: float = float("inf")) -> bool:
    met = least <= value <= most
    target = f"at least {least:g}" if most == float("inf") else f"at most {most:g}"
    print(f"{what}: {value:.3g} ({target}{'' if met else ': MISSED'})")
    return met


def peak_megabytes() -> float:
    """Of this process, so far."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
