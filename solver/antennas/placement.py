"""A feed fixed in an antenna: placed at the design frequency, and then left there."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solver.antennas.feeds.horn_sizing import sized_for_far_field
from solver.antennas.feeds.limits import band_notices, feed_notices, point_source_notices
from solver.antennas.feeds.registry import build_feed, feed_dimensions
from solver.errors import pointing_at
from solver.feeds.base import Feed, PointSource
from solver.feeds.source import Source
from solver.patterns.polarization import JONES
from solver.schema import Antenna
from solver.schema import feeds as specs
from solver.schema.job import Notice
from solver.units import Reals, wavenumber_of


@dataclass(frozen=True)
class FeedPlacement:
    antenna: Antenna
    cone: float
    """The half angle over which the phase centre is found."""
    axes: Reals
    position: Reals = field(default_factory=lambda: np.zeros(3))
    """Of the phase centre at the design frequency."""
    _built: dict[float, tuple[Feed, float, list[Notice]]] = field(default_factory=dict)

    def moved_to(self, position: Reals) -> "FeedPlacement":
        return replace(self, position=position)

    def aligned(self) -> Source:
        """The source that the reflectors are designed for."""
        return self._source(self.antenna.design_frequency_ghz, np.zeros(3))

    def source(self, frequency_ghz: float) -> Source:
        """The source as built, misalignment included."""
        return self._source(frequency_ghz, np.array(self.antenna.feed_offset_m))

    def notices_at(self, frequency_ghz: float, distance: float = math.inf) -> list[Notice]:
        """Warnings about the model of a feed that lights a reflector `distance` from its phase centre."""
        feed, _, notices = self._feed(frequency_ghz)
        notices = notices + band_notices(self._spec, self.antenna.design_frequency_ghz, frequency_ghz)
        return notices + (point_source_notices(feed.feed, distance) if isinstance(feed, PointSource) else [])

    def dimensions(self) -> dict[str, float]:
        sizes = {f"horn_{name}": value for name, value in feed_dimensions(self._spec).items()}
        return sizes | {"phase_center_behind_aperture_m": 0.0 - self.aligned().centre_z}

    @cached_property
    def _spec(self) -> specs.Feed:
        wavenumber = wavenumber_of(self.antenna.design_frequency_ghz * 1e9)
        return sized_for_far_field(self.antenna.feed, wavenumber, self.cone)

    def _source(self, frequency_ghz: float, offset: Reals) -> Source:
        feed, centre_z, _ = self._feed(frequency_ghz)
        origin = self.position + offset - self._feed(self.antenna.design_frequency_ghz)[1] * self.axes[:, 2]
        return Source(feed, origin, self.axes, centre_z, JONES[self.antenna.polarization])

    def _feed(self, frequency_ghz: float) -> tuple[Feed, float, list[Notice]]:
        """The feed, its phase centre and its warnings."""
        if frequency_ghz not in self._built:
            wavenumber = wavenumber_of(frequency_ghz * 1e9)
            jones = JONES[self.antenna.polarization]
            with pointing_at("/antenna/feed"):
                feed = build_feed(self._spec, wavenumber, jones)
                ports = Source(feed, self.position, self.axes, 0, jones).ports
                centre_z = feed.phase_centre(self.cone, ports)
            notices = feed_notices(self._spec, feed, jones)
            # A feed that is known only by its pattern radiates from its phase centre too.
            if getattr(self._spec, "field", "far") == "far":
                feed = PointSource(feed, centre_z, wavenumber)
            self._built[frequency_ghz] = feed, centre_z, notices
        return self._built[frequency_ghz]
