"""Shaped offset Gregorians of one sound proportion, whose horn and illumination a design chooses.

Near its beam such an antenna radiates as a symmetric one would if nothing cast a shadow, and that is far
quicker to solve. So that is its sketch, with the feed's spillover turned as the feed is.
"""

import math
from typing import Any

import numpy as np

from solver.antennas.model import AntennaModel
from solver.antennas.offset import OffsetModel
from solver.jobs.design import supports
from solver.jobs.design.space import DesignSpace, Json, Ranges
from solver.jobs.search.answer import Limit
from solver.schema.design_result import Supports
from solver.schema.optimization import Constraint
from solver.units import Reals

CONICS = {"f_over_d": 0.6, "eccentricity": 0.5, "interfocal_over_d": 0.3, "subreflector_tilt_deg": 7.5}
"""They leave a tenth of the diameter between the beam and the subreflector."""
SKETCH = {"subreflector": 0.233, "cone_deg": 16.3, "rim_deg": 50.0}
"""What those conics come to."""
EXTENSION_DEG = 10
"""For a mask with no arc. The feed looks away from the beam, and on that side would spill over the limit."""
BOOMS_APART = 0.3, 0.1
"""At the main reflector and at the subreflector, over the diameter."""


class OffsetSpace(DesignSpace):
    feed_tilt = math.radians(14.7)
    blockage = "none"

    @property
    def struts(self) -> None:
        return None

    def _ranges(self) -> Ranges:
        return super()._ranges() | {name: (value,) * 3 for name, value in SKETCH.items()}

    def antenna(self, x: Reals) -> Json:
        antenna = super().antenna(x)
        kept = {name: antenna["optics"][name] for name in ("diameter_m", "feed_diameter_m")}
        shape: dict[str, Any] = {"type": "shaped_offset_dual", "configuration": "gregorian", **CONICS}
        if any(getattr(each, "arc_phi_deg", None) is None for each in self.request.requirements.masks):
            shape["subreflector_extension_deg"] = EXTENSION_DEG
        return antenna | {"optics": shape | kept | {"illumination": self._illumination(x)}}

    def sketch(self, x: Reals) -> Json:
        antenna = super().antenna(x)
        changes = {"configuration": "gregorian", "feed_diameter_m": 0, "illumination": self._illumination(x)}
        return antenna | {"optics": antenna["optics"] | changes}

    def _illumination(self, x: Reals) -> Json:
        return self.illumination(x, 0)

    def limits(self, model: AntennaModel) -> list[Limit]:
        return [each for each in super().limits(model) if each[0].figure == "horn_length_m"]

    def fixed_limits(self, model: AntennaModel) -> list[Limit]:
        given, geometry = self.request.limits, model.geometry()
        assert geometry.subreflector is not None
        built = geometry.dimensions | {
            "main_depth_m": _depth(geometry.main.x_m, geometry.main.z_m),
            "subreflector_vertex_z_m": float(geometry.subreflector.z_m.max()),
            "subreflector_diameter_m": geometry.dimensions["subreflector_rim_width_m"],
        }
        constraints = [Constraint(figure=name, min=0) for name in built if name.endswith("_clearance_m")]
        for figure, bound, value in (
            ("main_depth_m", "max", given.max_depth_m),
            ("subreflector_vertex_z_m", "max", given.max_height_m),
            ("subreflector_diameter_m", "min", given.min_subreflector_diameter_m),
            ("subreflector_diameter_m", "max", given.max_subreflector_diameter_m),
        ):
            constraints += [Constraint.model_validate({"figure": figure, bound: value})] if value else []
        return [(each, built[each.figure]) for each in constraints]

    def supported(self, antenna: Json, model: AntennaModel) -> Supports:
        """Two booms run from under the dish's lower edge to under the subreflector's, outside the rays."""
        assert isinstance(model, OffsetModel)
        ends = []
        for surface, apart in zip((model.main, model.first_reflector), BOOMS_APART, strict=True):
            rim = surface.rim(720).points
            lower = rim[:, rim[0] < rim[0].mean()]
            ends.append(lower[:, np.abs(lower[1] - apart * model.diameter / 2).argmin()])
        length = math.dist(*ends)
        width = supports.stock(length)
        foot, top = (np.round(each - (2 * width, 0, 0), 4) for each in ends)
        antenna["rods"] = [
            {"from_m": (foot * side).tolist(), "to_m": (top * side).tolist(), "diameter_m": width}
            for side in np.array([[1, 1, 1], [1, -1, 1]])
        ]
        return supports.described(2, length, width)


def _depth(x: Reals, z: Reals) -> float:
    """Of a section, from the chord between its ends."""
    run, rise = x[-1] - x[0], z[-1] - z[0]
    return float(np.abs((x - x[0]) * rise - (z - z[0]) * run).max() / math.hypot(run, rise))
