"""A paraboloid with a hyperboloid or an ellipsoid on its axis."""

import math

from solver.antennas.symmetric import SymmetricModel
from solver.optics.conics import classical_dual
from solver.schema import Antenna
from solver.schema.optics import ClassicalDual


def build(antenna: Antenna, spec: ClassicalDual) -> SymmetricModel:
    main, subreflector = spec.diameter_m / 2, spec.length_m("subreflector_diameter_m") / 2
    cone, gregorian = math.radians(spec.feed_half_angle_deg), spec.configuration == "gregorian"
    return SymmetricModel(
        antenna, classical_dual(main, spec.length_m("focal_length_m"), subreflector, cone, gregorian)
    )
