"""From an antenna's description to its design, by the type of its optics."""

import math
from collections.abc import Callable
from typing import Any

from solver import progress
from solver.antennas.horn_reflector import HornReflectorModel
from solver.antennas.model import AntennaModel
from solver.antennas.offset import OffsetModel
from solver.antennas.placement import FeedPlacement
from solver.antennas.shaped import ShapedModel
from solver.antennas.sized_design import with_sized_horn
from solver.antennas.surveyed import RetrofitModel, TabulatedModel
from solver.antennas.symmetric import SymmetricModel
from solver.errors import pointing_at
from solver.feeds.source import axes_at
from solver.optics import conics, offset
from solver.optics.symmetric import SymmetricOptics
from solver.schema import Antenna
from solver.schema.optics import ClassicalDual, OffsetDual, Paraboloid


def _symmetric(antenna: Antenna, optics: SymmetricOptics) -> AntennaModel:
    placement = FeedPlacement(antenna, optics.cone, axes_at(0, looks_back=optics.subreflector is None))
    return SymmetricModel(antenna, optics, placement)


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def _paraboloid(antenna: Antenna, spec: Paraboloid) -> AntennaModel:
    radius, tilt = spec.diameter_m / 2, _radians(spec.feed_tilt_deg)
    if spec.is_symmetric():
        return _symmetric(antenna, conics.front_fed(radius, spec.focal_length_m))
    return OffsetModel(antenna, offset.offset_paraboloid(radius, spec.focal_length_m, spec.offset_m, tilt))


def _classical_dual(antenna: Antenna, spec: ClassicalDual) -> AntennaModel:
    optics = conics.classical_dual(
        spec.diameter_m / 2,
        spec.focal_length_m,
        spec.subreflector_diameter_m / 2,
        math.radians(spec.feed_half_angle_deg),
        spec.configuration == "gregorian",
    )
    return _symmetric(antenna, optics)


def _offset_dual(antenna: Antenna, spec: OffsetDual) -> AntennaModel:
    optics = offset.offset_dual(
        spec.diameter_m / 2,
        spec.focal_length_m,
        spec.eccentricity,
        spec.interfocal_distance_m,
        math.radians(spec.subreflector_tilt_deg),
        _radians(spec.feed_tilt_deg),
    )
    return OffsetModel(antenna, optics)


BUILDERS: dict[str, Callable[[Antenna, Any], AntennaModel]] = {
    "paraboloid": _paraboloid,
    "classical_dual": _classical_dual,
    "shaped_dual": ShapedModel,
    "retrofit_dual": RetrofitModel,
    "tabulated_dual": TabulatedModel,
    "offset_dual": _offset_dual,
    "horn_reflector": HornReflectorModel,
}


def synthesize(antenna: Antenna) -> AntennaModel:
    """Raises `DesignError` for an antenna that cannot exist."""
    with progress.span(0, 0.05, "synthesis"), pointing_at("/antenna/optics"):
        return with_sized_horn(antenna, lambda each: BUILDERS[each.optics.type](each, each.optics))
