"""A surveyed main reflector, and the new subreflector that brings it into phase."""

import numpy as np

from solver.antennas.placement import FeedPlacement
from solver.antennas.surveyed import SurveyedModel, fitted_dish
from solver.optics.retrofit import Retrofit, retrofit_dual
from solver.optics.ring_retrofit import RingRetrofit
from solver.optics.symmetric import SymmetricOptics
from solver.schema import Antenna
from solver.schema.job import Notice
from solver.schema.surveyed import RetrofitDual

VERTEX_TOLERANCE = 1e-7
LOOSE_PLACE = 1 / 20
"""Wavelengths."""


class RetrofitModel(SurveyedModel):
    def __init__(self, antenna: Antenna, spec: RetrofitDual) -> None:
        main = fitted_dish(spec.main)
        radius = spec.length_m("subreflector_diameter_m") / 2
        vertex_z, self._is_ring = spec.subreflector_vertex_z_m, spec.configuration == "ring_focus"
        if self._is_ring:
            retrofit: Retrofit = RingRetrofit.of(main.profile, spec.feed_z_m, radius, vertex_z)
        else:
            retrofit = Retrofit(main.profile, spec.feed_z_m, spec.configuration == "gregorian", radius)
        if vertex_z is None or self._is_ring:
            optics, placement = _retrofitted(antenna, retrofit)
        else:
            optics, placement = _retrofitted_at(antenna, retrofit, vertex_z)
        by_slope = vertex_z is None
        self._place_error = main.rim_slope_error * retrofit.vertex_per_rim_slope() if by_slope else 0.0
        super().__init__(antenna, optics, placement, {"main": main})

    def dimensions(self) -> dict[str, float]:
        return super().dimensions() | {"subreflector_vertex_uncertainty_m": self._place_error}

    def notices(self) -> list[Notice]:
        if self._place_error < LOOSE_PLACE * self.wavelength:
            return super().notices()
        instead = "" if self._is_ring else " instead of the diameter"
        message = (
            "The subreflector is placed by the main's slope at the rim, which this survey leaves "
            f"uncertain enough to move it by {1e3 * self._place_error:.2g} mm or more. It is in phase where "
            f"it is. To fix its place, give subreflector_vertex_z_m{instead}."
        )
        return [*super().notices(), Notice(code="subreflector_place", message=message)]


build = RetrofitModel


def _retrofitted(antenna: Antenna, retrofit: Retrofit) -> tuple[SymmetricOptics, FeedPlacement]:
    placement = FeedPlacement(antenna, retrofit.cone, np.eye(3))
    return retrofit_dual(retrofit, placement.aligned()), placement


def _retrofitted_at(
    antenna: Antenna, retrofit: Retrofit, vertex_z: float
) -> tuple[SymmetricOptics, FeedPlacement]:
    """The feed's own phase moves the vertex a little from where it is aimed, so the aim is corrected."""
    aim = vertex_z
    for _ in range(8):
        optics, placement = _retrofitted(antenna, retrofit.with_vertex_at(aim))
        if abs(miss := optics.first.height_at(0) - vertex_z) < VERTEX_TOLERANCE:
            break
        aim -= miss
    return optics, placement
