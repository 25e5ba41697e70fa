"""Jobs that are made of parts, which one process solves in turn and a service spreads over its workers."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NamedTuple, Protocol

from solver.jobs import run_job
from solver.progress import headed_span
from solver.schema import Request, Result
from solver.schema.sweep import PointError

Outcome = bytes | PointError
"""What a part gave, or why its worker could not end it."""
Reader = Callable[[int, int], Sequence[Outcome]]
"""Gives the outcomes from one index up to another, of parts in earlier rounds."""
Runner = Callable[[Request], Result]


class Round(NamedTuple):
    """Parts that do not depend on each other."""

    stop: int
    """One past the index of its last part."""
    progress: float = 1.0
    """The job's, once they have ended."""
    noun: str = "points"
    """What the job's stage calls them."""
    names: Sequence[str] = ()
    """A word for each part, if they are few and long. The stage then tells how each stands."""


class Divided(Protocol):
    """A request in parts. It keeps no state: any process gives the same answers from the same outcomes."""

    def next_round(self, ended: Sequence[Outcome]) -> Round | None:
        """What follows the rounds that have ended; None if the result does."""

    def solve(self, index: int, read: Reader, run: Runner) -> bytes:
        """One part. `run` solves any whole request that it holds. What it gives must not begin with `!`."""

    def result(self, ended: Sequence[Outcome]) -> Result:
        """Any progress that it reports is the whole job's, and so starts from that of the last round."""


def divided(request: Request) -> Divided | None:
    """None for a kind whose module has no `Parts`, and for a request that proves to have none."""
    parts = getattr(import_module(f"solver.jobs.{request.kind}"), "Parts", None)
    job: Divided | None = parts(request) if parts else None
    return job if job and job.next_round([]) else None


def solve_in_turn(job: Divided) -> Result:
    """Every part, in this process."""
    ended: list[Outcome] = []
    reached = 0.0
    while following := job.next_round(ended):
        first, stop = len(ended), following.stop
        width = (following.progress - reached) / (stop - first)
        for index in range(first, stop):
            start = reached + width * (index - first)
            stage, name = f"{index} of {stop} {following.noun}", following.names[index : index + 1]
            with headed_span(start, start + width, stage, *name):
                ended.append(job.solve(index, lambda start, stop: ended[start:stop], run_job))
        reached = following.progress
    return job.result(ended)
