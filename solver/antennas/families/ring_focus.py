"""The axially displaced ellipse."""

import math

from solver.antennas.symmetric import SymmetricModel
from solver.optics.conics import ring_focus
from solver.schema import Antenna
from solver.schema.optics import RingFocus


def build(antenna: Antenna, spec: RingFocus) -> SymmetricModel:
    radius, ring = spec.diameter_m / 2, spec.length_m("subreflector_diameter_m") / 2
    cone = math.radians(spec.feed_half_angle_deg)
    return SymmetricModel(antenna, ring_focus(radius, spec.length_m("focal_length_m"), ring, cone))
