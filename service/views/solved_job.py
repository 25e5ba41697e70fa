"""A job that has succeeded, seen at one of its frequencies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from service.views.kinds import Json, Parts, parts_of
from solver.schema import Pattern

MOST_REPORTED = 3


@dataclass(frozen=True)
class SolvedJob:
    request: Json
    result: Json
    patterns: Sequence[Pattern] = ()
    chosen_ghz: float | None = None

    def at(self, frequency_ghz: float) -> Self:
        return replace(self, chosen_ghz=frequency_ghz)

    @cached_property
    def parts(self) -> Parts:
        return parts_of(self.request, self.result)

    @property
    def title(self) -> str:
        return self.request["name"] or f"{self.result['kind'].capitalize()} job"

    @property
    def frequencies_ghz(self) -> list[float]:
        return [each["frequency_ghz"] for each in self.parts.beams]

    @cached_property
    def frequency_ghz(self) -> float | None:
        """The chosen one, or else the first."""
        return self.chosen_ghz or next(iter(self.frequencies_ghz), None)

    @property
    def beam(self) -> Json:
        """The beam's figures at that frequency; empty for a job with none, as is `station`."""
        return next((each for each in self.parts.beams if each["frequency_ghz"] == self.frequency_ghz), {})

    @property
    def station(self) -> Json:
        return next((each for each in self.parts.stations if each["frequency_ghz"] == self.frequency_ghz), {})

    @property
    def has_antenna_beam(self) -> bool:
        return bool(self.parts.beams) and not self.parts.feed

    @property
    def masks(self) -> list[Json]:
        """The verdicts at that frequency."""
        return self.beam["masks"] if self.has_antenna_beam else []

    @property
    def verdicts(self) -> list[tuple[float, Json]]:
        """Those at every frequency, each after its frequency."""
        beams = self.parts.beams if self.has_antenna_beam else ()
        return [(beam["frequency_ghz"], verdict) for beam in beams for verdict in beam["masks"]]

    @property
    def gain_name(self) -> str:
        """The name of the beam's peak level."""
        return "directivity_dbi" if self.parts.feed else "gain_dbi"

    def pattern(self, source: str = "antenna") -> Pattern | None:
        wanted = (self.frequency_ghz, source)
        return next((each for each in self.patterns if (each.frequency_ghz, each.source) == wanted), None)

    def reported_frequencies(self) -> list[float]:
        """Those at which a report draws: all of a few; of many, both ends and the worst for the masks."""
        if len(every := self.frequencies_ghz) <= MOST_REPORTED:
            return every
        headrooms = [(each["headroom_db"], at) for at, each in self.verdicts if each["passed"] is not None]
        between = min(headrooms)[1] if headrooms else sorted(every)[len(every) // 2]
        return sorted({min(every), between, max(every)})
