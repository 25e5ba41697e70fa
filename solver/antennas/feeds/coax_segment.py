"""The `coax_segment` feed."""

import math

from solver.antennas.feeds.model import FeedModel
from solver.feeds.coax_segment import CoaxSegment
from solver.feeds.sector import Sector
from solver.schema.feeds import CoaxSegmentFeed


class CoaxSegmentModel(FeedModel[CoaxSegmentFeed, CoaxSegment]):
    band = None

    def physics(self, wavenumber: float) -> CoaxSegment:
        radii, half_angle = (self.spec.inner_radius_m, self.spec.outer_radius_m), self.spec.half_angle_deg
        return CoaxSegment(wavenumber, Sector(*radii, math.radians(half_angle), conical=False))


build = CoaxSegmentModel
