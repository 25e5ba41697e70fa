"""Progress for jobs that are made of many solves, whose own stages would only flicker."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context

from solver import progress


@contextmanager
def headed_span(start: float, stop: float, stage: str) -> Iterator[None]:
    """Like `progress.span`, but `stage` stands whatever the enclosed work calls its own."""
    with progress.span(start, stop, stage):
        outside = copy_context()
        with progress.reporting_to(lambda fraction, _: outside.run(progress.report, fraction)):
            yield
