"""One paraboloid, front-fed or offset."""

import math

from solver.antennas.offset import OffsetModel
from solver.antennas.symmetric import SymmetricModel
from solver.optics.conics import front_fed
from solver.optics.offset import offset_paraboloid
from solver.optics.rims import Superellipse
from solver.schema import Antenna
from solver.schema.optics import Paraboloid


def build(antenna: Antenna, spec: Paraboloid) -> SymmetricModel | OffsetModel:
    radius, tilt = spec.diameter_m / 2, spec.feed_tilt_deg and math.radians(spec.feed_tilt_deg)
    if spec.is_symmetric():
        return SymmetricModel(antenna, front_fed(radius, spec.length_m("focal_length_m")))
    rim = Superellipse(spec.length_m("offset_m"), *spec.outline())
    return OffsetModel(antenna, offset_paraboloid(rim, spec.length_m("focal_length_m"), tilt))
