"""The `biconical_segment_horn` feed."""

import cmath
import math
from collections.abc import Iterator

from solver.antennas.feeds.model import HornModel, given
from solver.feeds.biconical_segment_horn import BiconicalSegment, BiconicalSegmentHorn
from solver.feeds.modes import Mode
from solver.feeds.sector import Sector
from solver.schema.feeds import BiconicalSegmentHornFeed
from solver.schema.job import Notice


class BiconicalSegmentHornModel(HornModel[BiconicalSegmentHornFeed, BiconicalSegmentHorn]):
    band = None

    def flare(self) -> BiconicalSegment:
        spec, second = self.spec, self.spec.second_mode
        angles_deg = spec.inner_cone_deg, spec.outer_cone_deg, spec.half_angle_deg
        inner, outer, half_angle = map(math.radians, angles_deg)
        mode = (second.name, cmath.rect(second.amplitude, math.radians(second.phase_deg))) if second else None
        return BiconicalSegment(Sector(inner, outer, half_angle, conical=True), mode)

    def physics(self, wavenumber: float) -> BiconicalSegmentHorn:
        return BiconicalSegmentHorn(wavenumber, given(self.spec.length_m), self.flare())

    def mode_notices(self, modes: list[Mode], wavenumber: float) -> Iterator[Notice]:
        yield from super().mode_notices(modes, wavenumber)
        second = self.spec.second_mode
        if second and second.amplitude and not any(mode.share for mode in modes if mode.name == second.name):
            port = "x" if int(second.name[2]) % 2 else "y"
            message = (
                f"The second mode, {second.name}, has the symmetry of {port} polarisation, so the "
                "polarisation asked for does not excite it."
            )
            yield Notice(code="second_mode_unused", message=message)


build = BiconicalSegmentHornModel
