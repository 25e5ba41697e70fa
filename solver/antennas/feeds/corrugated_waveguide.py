"""The `corrugated_waveguide` feed."""

import math
from collections.abc import Iterator

from solver.antennas.feeds.limits import gigahertz
from solver.antennas.feeds.model import FeedModel
from solver.feeds.corrugated_waveguide import CorrugatedWaveguide
from solver.patterns.polarization import Jones
from solver.schema.feeds import CorrugatedWaveguideFeed
from solver.schema.job import Notice

BALANCED = (0.7, 1.4)
"""Hybrid factors that keep the cross-polar lobes below about -28 dB."""


class CorrugatedWaveguideModel(FeedModel[CorrugatedWaveguideFeed, CorrugatedWaveguide]):
    band = None

    def physics(self, wavenumber: float) -> CorrugatedWaveguide:
        return CorrugatedWaveguide(wavenumber, self.spec.radius_m, self.spec.slot_depth_m)

    def doubts(self, feed: CorrugatedWaveguide, ports: Jones, distance: float) -> Iterator[Notice]:
        depth = feed.slot_depth * feed.wavenumber / (2 * math.pi)
        slots = f"At {gigahertz(feed.wavenumber):g} GHz the slots are {depth:.2f} wavelengths deep"
        if depth > 0.5:
            message = (
                f"{slots}. Beyond a half, the guide's dominant wave turns into another mode than HE11, so a "
                "real feed is unlikely to radiate this pattern."
            )
            yield Notice(code="slot_depth", message=message)
        elif not BALANCED[0] < feed.hybrid_factor < BALANCED[1]:
            message = (
                f"{slots} and the hybrid factor is {feed.hybrid_factor:.3g}, not 1, so the E and H planes "
                "differ. Balance needs a little over a quarter of a wavelength."
            )
            yield Notice(code="slot_depth", message=message)


build = CorrugatedWaveguideModel
