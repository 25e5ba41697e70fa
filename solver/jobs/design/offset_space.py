"""Shaped offset Gregorians of a few sound proportions, whose horn and illumination a design chooses.

Near its beam a large one radiates as a symmetric one would if nothing cast a shadow, and that is ten to a
hundred times as quick to solve. So that is its sketch, with the feed's spillover turned as the feed is.
A small one's rear lobes matter too, and it is its own sketch.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.antennas.model import AntennaModel
from solver.antennas.offset import OffsetModel
from solver.antennas.reflector import ReflectorModel
from solver.jobs.design import supports
from solver.jobs.design.space import DesignSpace, Json, Ranges
from solver.jobs.search.answer import Limit
from solver.schema.design import SMALL_OFFSET
from solver.schema.design_result import Supports
from solver.schema.optimization import Constraint
from solver.units import Reals, wavelength_of

CONICS = {"f_over_d": 0.6, "eccentricity": 0.5, "interfocal_over_d": 0.3}
SKETCH = {"subreflector": 0.233, "rim_deg": 50.0}
"""What those conics come to."""
LEAST_LAG = 0.25
"""In wavelengths. A horn with less has dips in its pattern that no smooth reflectors can fill."""
BOOMS_APART = 0.3, 0.1
"""At the main reflector and at the subreflector, over the diameter."""


class _Layout(NamedTuple):
    """Angles in degrees. The last two follow from the first, with the turn that shaping gives the feed."""

    subreflector_tilt: float
    extension: float
    cone: float
    feed_tilt: float


COMPACT = _Layout(7.5, 0, 16.3, 10)
"""It leaves a tenth of the diameter between the beam and the subreflector."""
EXTENDED = COMPACT._replace(extension=10)
"""For a mask with no arc. The feed looks away from the beam, and on that side would spill over the limit."""
TILTED = _Layout(11, 0, 17, 15.5)
"""For an arc across the offset. The spillover then crosses it nearer the beam, under a higher limit."""


class OffsetSpace(DesignSpace):
    has_shadow = False

    @property
    def _is_small(self) -> bool:
        wavelength = wavelength_of(max(self.request.requirements.edges_ghz()) * 1e9)
        return self.first_diameter < SMALL_OFFSET * wavelength

    @property
    def _layout(self) -> _Layout:
        arcs = [getattr(each, "arc_phi_deg", None) for each in self.request.requirements.masks]
        if None in arcs:
            return EXTENDED
        return (
            TILTED if arcs and all(abs(math.cos(math.radians(each or 0))) < 0.2 for each in arcs) else COMPACT
        )

    @property
    def feed_tilt(self) -> float:
        return 0.0 if self._is_small else math.radians(self._layout.feed_tilt)

    @property
    def struts(self) -> None:
        return None

    def _ranges(self) -> Ranges:
        """The cone is the conics', so it is the horn's lag that first keeps it short enough."""
        size, longest = (
            6.8 if self.request.requirements.masks else 5.8,
            self._longest_horn(self.first_diameter),
        )
        lag = max(self._length_times_lag(size, self._layout.cone) / longest, 0.33)
        horn = {
            "horn_size": (0.4, 1.0, size / _largest_horn(lag)),  # over the largest that can be shaped
            "horn_lag": (LEAST_LAG, 0.7, lag),
        }
        fixed = SKETCH | {"cone_deg": self._layout.cone}
        return super()._ranges() | horn | {name: (value,) * 3 for name, value in fixed.items()}

    def values(self, x: Reals) -> dict[str, float]:
        values = super().values(x)
        higher = values["shaped_ghz"] / self._middle_ghz
        return values | {
            "horn_size": values["horn_size"] * _largest_horn(higher * values["horn_lag"]) / higher
        }

    def _optics(self, x: Reals) -> Json:
        optics = {"type": "shaped_offset_dual", "configuration": "gregorian", **CONICS}
        optics["subreflector_tilt_deg"] = self._layout.subreflector_tilt
        optics["subreflector_extension_deg"] = self._layout.extension
        return optics | {"illumination": self.illumination(x, 0)}

    def sketch(self, x: Reals) -> Json:
        if self._is_small:
            return self.antenna(x)
        optics = {"configuration": "gregorian", "diameter_m": self.values(x)["diameter"]}
        return self.antenna(x) | {
            "optics": super()._optics(x) | optics | {"illumination": self.illumination(x, 0)}
        }

    def limits(self, model: AntennaModel) -> list[Limit]:
        assert isinstance(model, ReflectorModel)
        longest = Constraint(figure="horn_length_m", max=self._longest_horn(model.diameter))
        return [(longest, model.placement.dimensions()["horn_length_m"])]

    def _longest_horn(self, diameter: float) -> float:
        """It stands outside the beam, and the narrow cone needs about 20 wavelengths."""
        roomy = max(super()._longest_horn(diameter), min(diameter / 3, 22 * self._wavelength))
        return self.request.limits.max_horn_length_m or roomy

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


def _largest_horn(lag: float) -> float:
    """The `horn_size` that puts about -24 dB on the subreflector's rim. Shaping fails at -26 or so."""
    return 4.2 + 10 * lag


def _depth(x: Reals, z: Reals) -> float:
    """Of a section, from the chord between its ends."""
    run, rise = x[-1] - x[0], z[-1] - z[0]
    return float(np.abs((x - x[0]) * rise - (z - z[0]) * run).max() / math.hypot(run, rise))
