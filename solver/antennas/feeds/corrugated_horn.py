"""The `corrugated_horn` feed."""

import math
from collections.abc import Iterator

from solver.antennas.feeds.limits import gigahertz
from solver.antennas.feeds.model import Band, HornModel, cone_dimensions, given
from solver.feeds.cone import Cone, corrugated_cone
from solver.feeds.conical_horn import ConicalHorn
from solver.feeds.corrugated_horn import CorrugatedHorn
from solver.feeds.rings import RoundAperture
from solver.patterns.polarization import Jones
from solver.schema.feeds import CorrugatedHornFeed
from solver.schema.job import Notice

WIDEST_FLARE = math.radians(30)
LARGEST_PHASE_ERROR = math.pi / 8


class CorrugatedHornModel(HornModel[CorrugatedHornFeed, RoundAperture]):
    band = Band(
        2.0,
        "stays balanced, though plain slots serve less than an octave. Use a tabulated feed for each band",
    )

    def flare(self) -> Cone:
        return corrugated_cone(math.radians(given(self.spec.flare_half_angle_deg)))

    def physics(self, wavenumber: float) -> RoundAperture:
        radius, cone = given(self.spec.aperture_radius_m), self.flare()
        if self.spec.model == "spherical_mode":
            return ConicalHorn(wavenumber, radius, cone)
        return CorrugatedHorn(wavenumber, radius, cone.half_angle)

    def dimensions(self) -> dict[str, float]:
        return cone_dimensions(self.spec.aperture_radius_m, self.spec.flare_half_angle_deg)

    def doubts(self, feed: RoundAperture, ports: Jones, distance: float) -> Iterator[Notice]:
        flare = math.radians(given(self.spec.flare_half_angle_deg))
        error = feed.ka * (math.tan(flare) / 2 - math.tan(flare / 2))
        if self.spec.model == "aperture" and (flare > WIDEST_FLARE or error > LARGEST_PHASE_ERROR):
            message = (
                f"At {gigahertz(feed.wavenumber):g} GHz the horn is beyond the aperture model: its flare is "
                f"{math.degrees(flare):.3g} degrees (at most 30), and the quadratic phase errs by "
                f"{math.degrees(error):.0f} degrees at the rim (at most 22.5). Set model to spherical_mode."
            )
            yield Notice(code="wide_flare", message=message)


build = CorrugatedHornModel
