"""What every type of feed must answer: its physics at a frequency, and where that stops being true."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, NamedTuple, TypeVar

from solver.antennas.feeds import limits
from solver.feeds.base import Feed
from solver.feeds.flare import Flare
from solver.feeds.modes import ModalFeed, Mode
from solver.patterns.polarization import Jones
from solver.schema import feeds as specs
from solver.schema.base import BaseFeed
from solver.schema.job import Notice

Spec = TypeVar("Spec", bound=BaseFeed)
Physics = TypeVar("Physics", bound=Feed)


class Band(NamedTuple):
    """How far from the design frequency, as a ratio, a model holds; and what it wrongly does beyond."""

    ratio: float
    fault: str


@dataclass(frozen=True)
class FeedModel(ABC, Generic[Spec, Physics]):
    """A request's feed. Wavenumbers are in radians a metre."""

    spec: Spec

    @abstractmethod
    def physics(self, wavenumber: float) -> Physics:
        """The feed at one frequency. Raises `DesignError`, with a pointer relative to the feed."""

    @property
    @abstractmethod
    def band(self) -> Band | None:
        """None for a model that follows the real feed at every frequency, or whose `doubts` say where not."""

    def doubts(self, feed: Physics, ports: Jones, distance: float) -> Iterator[Notice]:
        """The warnings of this type alone, beside those that any feed can get."""
        yield from ()

    def dimensions(self) -> dict[str, float]:
        """Sizes that a result reports, each with its unit in its name."""
        return {}

    def working(self, wavenumber: float, jones: Jones) -> Physics:
        """Its `physics`, or `DesignError` if that cannot radiate `jones`."""
        feed = self.physics(wavenumber)
        limits.require_working(feed, jones)
        return feed

    def mode_notices(self, modes: list[Mode], wavenumber: float) -> Iterator[Notice]:
        """Warnings about the guided modes that it carries."""
        return limits.near_cutoff_notices(modes, wavenumber)

    def notices(self, feed: Physics, ports: Jones, distance: float = math.inf) -> Iterator[Notice]:
        """The warnings about `feed`, driven by `ports`, with a reflector `distance` metres from it."""
        if isinstance(feed, ModalFeed):
            yield from self.mode_notices(feed.modes(ports), feed.wavenumber)
        yield from limits.small_feed_notices(feed)
        yield from self.doubts(feed, ports, distance)

    def band_notices(self, design_ghz: float, frequency_ghz: float) -> Iterator[Notice]:
        """A warning for a frequency outside its `band`."""
        if self.band and max(frequency_ghz / design_ghz, design_ghz / frequency_ghz) > self.band.ratio:
            where = f"At {frequency_ghz:g} GHz, far from the design's {design_ghz:g} GHz"
            yield Notice(code="feed_band", message=f"{where}, the feed's model {self.band.fault}.")


class HornModel(FeedModel[Spec, Physics]):
    """A flared feed, which can be part of a horn reflector. There only its `mode_notices` are given."""

    @abstractmethod
    def flare(self) -> Flare:
        """Its inside, which its angles alone decide."""


def feed_model(spec: specs.Feed) -> FeedModel[Any, Feed]:
    """The model of a request's feed."""
    model: FeedModel[Any, Feed] = import_module(f"solver.antennas.feeds.{spec.type}").build(spec)
    return model


def given(value: float | None) -> float:
    """An optional field that validation, or sizing, has made sure of."""
    assert value is not None
    return value


def cone_dimensions(radius_m: float | None, flare_deg: float | None) -> dict[str, float]:
    """A conical horn's size, with the axial length from its apex to its aperture."""
    radius, flare = given(radius_m), given(flare_deg)
    length = radius / math.tan(math.radians(flare))
    return {"aperture_radius_m": radius, "flare_half_angle_deg": flare, "length_m": length}
