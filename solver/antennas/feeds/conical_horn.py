"""The `conical_horn` feed."""

import math

from solver.antennas.feeds.model import Band, HornModel, cone_dimensions, given
from solver.feeds.cone import Cone, smooth_cone
from solver.feeds.conical_horn import ConicalHorn
from solver.schema.feeds import ConicalHornFeed

DUAL_MODE = Band(
    1.05,
    "keeps the phase between its two modes, which in a real horn holds over about 5%. Run this frequency "
    "with its own tm11_phase_deg",
)


class ConicalHornModel(HornModel[ConicalHornFeed, ConicalHorn]):
    @property
    def band(self) -> Band | None:
        return DUAL_MODE if self.spec.tm11_share else None

    def flare(self) -> Cone:
        half_angle, phase = map(math.radians, (self.spec.flare_half_angle_deg, self.spec.tm11_phase_deg))
        return smooth_cone(half_angle, self.spec.tm11_share, phase)

    def physics(self, wavenumber: float) -> ConicalHorn:
        return ConicalHorn(wavenumber, given(self.spec.aperture_radius_m), self.flare())

    def dimensions(self) -> dict[str, float]:
        return cone_dimensions(self.spec.aperture_radius_m, self.spec.flare_half_angle_deg)


build = ConicalHornModel
