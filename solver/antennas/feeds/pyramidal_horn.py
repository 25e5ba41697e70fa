"""The `pyramidal_horn` feed."""

import math
from collections.abc import Iterator

from solver.antennas.feeds.limits import gigahertz
from solver.antennas.feeds.model import HornModel, given
from solver.feeds.pyramidal_horn import Pyramid, PyramidalHorn
from solver.patterns.polarization import Jones
from solver.schema.feeds import PyramidalHornFeed
from solver.schema.job import Notice

WIDEST_FLARE_DEG = 30


class PyramidalHornModel(HornModel[PyramidalHornFeed, PyramidalHorn]):
    band = None

    def flare(self) -> Pyramid:
        spec = self.spec
        return Pyramid((math.radians(spec.flare_half_angle_x_deg), math.radians(spec.flare_half_angle_y_deg)))

    def physics(self, wavenumber: float) -> PyramidalHorn:
        sides = given(self.spec.aperture_x_m), given(self.spec.aperture_y_m)
        return PyramidalHorn(wavenumber, sides, self.flare().half_angles)

    def dimensions(self) -> dict[str, float]:
        x, y = self.flare().half_angles
        return {
            "length_x_m": given(self.spec.aperture_x_m) / math.tan(x) / 2,
            "length_y_m": given(self.spec.aperture_y_m) / math.tan(y) / 2,
        }

    def doubts(self, feed: PyramidalHorn, ports: Jones, distance: float) -> Iterator[Notice]:
        if self.spec.widest_half_angle_deg() > WIDEST_FLARE_DEG:
            message = (
                f"At {gigahertz(feed.wavenumber):g} GHz the pyramidal horn's pattern is approximate: its "
                f"model holds for flares up to {WIDEST_FLARE_DEG} degrees."
            )
            yield Notice(code="wide_flare", message=message)


build = PyramidalHornModel
