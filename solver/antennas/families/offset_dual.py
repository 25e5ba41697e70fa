"""The dual offset antennas of Shore and Sletten (1984)."""

import math

from solver.antennas.offset import OffsetModel
from solver.optics.offset import OffsetOptics, offset_dual
from solver.optics.rims import Superellipse
from solver.schema import Antenna
from solver.schema.optics import OffsetDual


def build(antenna: Antenna, spec: OffsetDual) -> OffsetModel:
    return OffsetModel(antenna, conics(spec, Superellipse(0.0, *spec.outline())))


def conics(spec: OffsetDual, rim: Superellipse) -> OffsetOptics:
    """The request's paraboloid and subreflector, cut to this rim."""
    conic = (
        spec.eccentricity,
        spec.length_m("interfocal_distance_m"),
        math.radians(spec.subreflector_tilt_deg),
    )
    feed_tilt = spec.feed_tilt_deg and math.radians(spec.feed_tilt_deg)
    extension = math.radians(spec.subreflector_extension_deg)
    return offset_dual(rim, spec.length_m("focal_length_m"), *conic, feed_tilt, extension)
