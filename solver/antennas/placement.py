"""A feed fixed in an antenna: placed at the design frequency, and then left there."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver.antennas.feeds.horn_sizing import sized_for_far_field
from solver.antennas.feeds.limits import point_source_notices
from solver.antennas.feeds.model import FeedModel, feed_model
from solver.antennas.reuse import reused
from solver.errors import pointing_at
from solver.feeds.base import Feed, PointSource
from solver.feeds.source import Source
from solver.patterns.polarization import JONES
from solver.schema import Antenna
from solver.schema.base import ApertureFeed
from solver.schema.job import Notice
from solver.units import Reals, wavenumber_of


@dataclass(frozen=True)
class FeedPlacement:
    """Where a request's feed stands in the antenna's frame, in metres, and its `Source` at any frequency."""

    antenna: Antenna
    cone: float
    """The half angle, in radians, over which the phase centre is found."""
    axes: Reals
    """The feed's own x, y and z, as the columns of a rotation."""
    position: Reals = field(default_factory=lambda: np.zeros(3))
    """The phase centre (3,) at the design frequency."""
    reach: float | None = None
    """If given, a horn is placed by its phase centre as seen from this distance, and not from afar."""
    _built: dict[tuple[float, str], tuple[Feed, float]] = field(default_factory=dict)

    def aligned(self) -> Source:
        """The source that the reflectors are designed for. Its centre is the point that goes at the focus."""
        source = self._source(self.antenna.design_frequency_ghz, np.zeros(3), self.antenna.polarization)
        return replace(source, centre_z=self._placed_z)

    def source(self, frequency_ghz: float) -> Source:
        """The source as built, misalignment included, with its own phase centre at that frequency."""
        offset = np.array(self.antenna.feed_offset_m)
        return self._source(frequency_ghz, offset, self.antenna.polarization_at(frequency_ghz))

    def displaced(self) -> Source:
        """The `aligned` source, moved by the misalignment."""
        source = self.aligned()
        return replace(source, origin=source.origin + self.antenna.feed_offset_m)

    def notices_at(self, frequency_ghz: float, distance: float) -> list[Notice]:
        """Warnings about the model of a feed that lights a reflector `distance` from its phase centre."""
        feed = self._feed(frequency_ghz, self.antenna.polarization_at(frequency_ghz))[0]
        ports = self.source(frequency_ghz).ports
        band = self._model.band_notices(self.antenna.design_frequency_ghz, frequency_ghz)
        near = point_source_notices(feed, distance) if self.antenna.feed.is_point_source() else ()
        return [*self._model.notices(feed, ports, distance), *band, *near]

    def dimensions(self) -> dict[str, float]:
        """The feed's sizes that a geometry reports, each with its unit in its name."""
        sizes = {f"horn_{name}": value for name, value in self._model.dimensions().items()}
        return sizes | {"phase_center_behind_aperture_m": 0.0 - self.aligned().centre_z}

    @cached_property
    def _model(self) -> FeedModel[Any, Feed]:
        wavenumber = wavenumber_of(self.antenna.design_frequency_ghz * 1e9)
        wanted = self.antenna.feed, wavenumber, self.cone
        return feed_model(reused(("sized", *wanted), lambda: sized_for_far_field(*wanted)))

    @cached_property
    def _placed_z(self) -> float:
        """The point that goes at the focus, in the feed's own frame."""
        spec = self.antenna.feed
        if isinstance(spec, ApertureFeed) and spec.phase_center_behind_aperture_m is not None:
            return -spec.phase_center_behind_aperture_m
        feed, centre_z = self._feed(self.antenna.design_frequency_ghz, self.antenna.polarization)
        if self.reach and isinstance(spec, ApertureFeed) and not spec.is_point_source():
            source = Source(feed, np.zeros(3), np.eye(3), centre_z, JONES[self.antenna.polarization])
            return source.near_phase_centre(self.cone, self.reach)
        return centre_z

    def _source(self, frequency_ghz: float, offset: Reals, polarization: str) -> Source:
        feed, centre_z = self._feed(frequency_ghz, polarization)
        if self.antenna.feed.is_point_source():
            feed = PointSource(feed, centre_z, feed.wavenumber)
        origin = self.position + offset - self._placed_z * self.axes[:, 2]
        return Source(feed, origin, self.axes, centre_z, JONES[polarization])

    def _feed(self, frequency_ghz: float, polarization: str) -> tuple[Feed, float]:
        """The feed, and the z of its phase centre in its own frame."""
        if (key := (frequency_ghz, polarization)) not in self._built:
            jones, wavenumber = JONES[polarization], wavenumber_of(frequency_ghz * 1e9)
            with pointing_at("/antenna/feed"):
                model = self._model
                feed = reused(("feed", model.spec, *key), lambda: model.working(wavenumber, jones))
                ports = Source(feed, self.position, self.axes, 0, jones).ports
                seen = "phase centre", model.spec, *key, self.cone, ports
                self._built[key] = feed, reused(seen, lambda: feed.phase_centre(self.cone, ports))
        return self._built[key]
