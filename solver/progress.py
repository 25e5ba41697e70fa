"""Progress reports, which are also the points at which a solve can be cancelled."""

import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from typing import Generic, TypeVar

Listener = Callable[[float, str], None]
Step = TypeVar("Step", bound=Hashable)


@dataclass(frozen=True)
class _Pace:
    """A step's place in the whole, and the CPU time that it should take."""

    start: float
    width: float
    seconds: float
    began: float

    def plausible(self, done: float) -> float:
        """Loops report without knowing how many more will follow, so the time spent bounds what they say."""
        spent = (time.process_time() - self.began) / self.seconds
        least, most = 0.95 * math.tanh(0.8 * spent), math.tanh(1.6 * spent)
        return min(max(done, self.start + least * self.width), self.start + most * self.width)


@dataclass
class _Meter:
    listener: Listener
    start: float = 0.0
    width: float = 1.0
    stage: str = "starting"
    reached: float = 0.0
    pace: _Pace | None = None


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def reporting_to(listener: Listener | None) -> Iterator[None]:
    """Send the progress of the enclosed work to `listener`."""
    token = _meter.set(_Meter(listener) if listener else None)
    try:
        yield
    finally:
        _meter.reset(token)


@contextmanager
def span(start: float, stop: float, stage: str | None = None) -> Iterator[None]:
    """Mark the enclosed work as the part from `start` to `stop` of the current span."""
    meter = _meter.get()
    if meter is None:
        yield
        return
    outer = meter.start, meter.width, meter.stage
    meter.start += start * meter.width
    meter.width *= stop - start
    meter.stage = stage or meter.stage
    try:
        report(0.0)
        yield
    finally:
        meter.start, meter.width, meter.stage = outer


@contextmanager
def headed_span(start: float, stop: float, stage: str, name: str = "") -> Iterator[None]:
    """Like `span`, for work that is made of many solves: `stage` stands, since theirs would only flicker.

    Work that has a `name` adds that, with its own stage.
    """

    def pass_on(fraction: float, own: str) -> None:
        if name and (meter := _meter.get()):
            meter.stage = f"{stage}; {name}: {own}"
        report(fraction)

    with span(start, stop, stage):
        outside = copy_context()
        with reporting_to(lambda fraction, own: outside.run(pass_on, fraction, own)):
            yield


class Plan(Generic[Step]):
    """Shares out the current span among steps, in their order, by the CPU seconds that each should take."""

    def __init__(self, seconds: Mapping[Step, float]) -> None:
        self._seconds, self._ends = seconds, dict[Step, tuple[float, float]]()
        total, start = sum(seconds.values()) or 1, 0.0
        for step, each in seconds.items():
            self._ends[step] = start, (start := start + each / total)

    @contextmanager
    def span(self, step: Step, stage: str | None = None) -> Iterator[None]:
        """Enclose that step's work."""
        meter, (start, stop) = _meter.get(), self._ends[step]
        if meter is None:
            yield
            return
        outer, where = meter.pace, (meter.start + start * meter.width, (stop - start) * meter.width)
        meter.pace = _Pace(*where, max(self._seconds[step], 1e-6), time.process_time())
        try:
            with span(start, stop, stage):
                yield
        finally:
            meter.pace = outer


def report(fraction: float = 0.0) -> None:
    """Say how much of the current span is done. Progress never runs backwards."""
    meter = _meter.get()
    if meter is not None:
        done = meter.start + fraction * meter.width
        meter.reached = min(1.0, max(meter.reached, meter.pace.plausible(done) if meter.pace else done))
        meter.listener(meter.reached, meter.stage)
