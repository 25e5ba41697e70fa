"""The `gaussian` feed."""

import math

from solver.antennas.feeds.cos_power import FIXED_BEAM
from solver.antennas.feeds.model import Band, FeedModel, given
from solver.feeds.gaussian import GaussianBeam, kb_for_taper, kb_for_waist
from solver.schema.feeds import GaussianFeed


class GaussianModel(FeedModel[GaussianFeed, GaussianBeam]):
    @property
    def band(self) -> Band | None:
        return FIXED_BEAM if self.spec.waist_radius_m is None else None

    def physics(self, wavenumber: float) -> GaussianBeam:
        if self.spec.waist_radius_m is not None:
            return GaussianBeam(wavenumber, kb_for_waist(self.spec.waist_radius_m, wavenumber))
        angle = math.radians(given(self.spec.taper_angle_deg))
        return GaussianBeam(wavenumber, kb_for_taper(given(self.spec.taper_db), angle))


build = GaussianModel
