"""Shaped dual offset antennas, and the check of each synthesis against an independent ray trace."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from solver.antennas.families.offset_dual import conics
from solver.antennas.families.shaped_dual import law_of, synthesis_notices
from solver.antennas.geometry import sampled_surface
from solver.antennas.offset import OffsetModel
from solver.antennas.placement import FeedPlacement
from solver.antennas.reuse import reused
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import full_turn, norm, power_of
from solver.optics.offset_rays import OffsetRays
from solver.optics.offset_shaping import shaped_offset_dual
from solver.optics.rims import Superellipse
from solver.optics.shaped_rays import trace_shaped
from solver.optics.shaping import ROUGHLY_SETTLED, SETTLED
from solver.schema import Antenna, Geometry
from solver.schema.job import Notice
from solver.schema.shaped_offset import ShapedOffsetDual
from solver.units import Reals, decibels

CHECKED_RINGS, CHECKED_SPOKES = 14, 19


class ShapedOffsetModel(OffsetModel):
    """Two offset reflectors shaped for an illumination, from the conics that the request gives."""

    is_shaped = True

    def __init__(self, antenna: Antenna, spec: ShapedOffsetDual, settled: float = SETTLED) -> None:
        rim = Superellipse(0.0, *spec.outline())
        start, self._law = (
            conics(spec, Superellipse.circle(rim.half_x)),
            law_of(spec.illumination, rim.half_x),
        )
        assert start.subreflector
        reach = float(
            norm(start.subreflector.patch(np.zeros(1), np.zeros(1)).points[:, 0] - start.feed_position)
        )
        placement = FeedPlacement(antenna, start.cone, start.feed_axes, start.feed_position, reach)
        optics = reused(
            (
                "offset shaping",
                spec,
                antenna.feed,
                antenna.design_frequency_ghz,
                antenna.polarization,
                settled,
            ),
            lambda: shaped_offset_dual(
                start, rim, placement.aligned(), self._law, spec.feed_tilt_deg is None, settled
            ),
        )
        super().__init__(antenna, optics, replace(placement, axes=optics.feed_axes))

    def trace(self, fraction: Reals, azimuth: Reals) -> OffsetRays:
        subreflector = self.optics.unextended or self.first_reflector
        return trace_shaped(self.placement.aligned(), subreflector, self.main, fraction, azimuth)

    @cached_property
    def _errors(self) -> tuple[float, float]:
        """Of traced rays: the spread of their paths, and the rms dB by which they miss the illumination."""
        fraction, weights = gauss(0, 1, CHECKED_RINGS)
        azimuth = full_turn(CHECKED_SPOKES)
        rays = self.trace(np.repeat(fraction, azimuth.size), np.tile(azimuth, fraction.size))
        radial = self.main.aperture.coordinates(*rays.landing[:2])[0]
        excess = decibels(power_of(rays.field) / self._law(np.minimum(radial / self.main.outer, 1)))
        source = self.placement.aligned()
        shares = np.repeat(fraction * weights, azimuth.size) * power_of(source.near_field(rays.first)[0])
        excess -= np.average(excess, weights=shares)
        return float(np.ptp(rays.path)), math.sqrt(np.average(excess**2, weights=shares))

    def notices(self) -> list[Notice]:
        path, level = self._errors
        return super().notices() + synthesis_notices(path * self.placement.aligned().wavenumber, level)

    def geometry(self) -> Geometry:
        found, optics = super().geometry(), self.optics
        surfaces = {"main": optics.main, "subreflector": self.first_reflector}
        dimensions = {name: value for name, value in found.dimensions.items() if name != "focal_length_m"}
        changes = {
            "surfaces": [],
            "sampled_surfaces": [sampled_surface(*each) for each in surfaces.items()],
            "dimensions": dimensions | {"illumination_error_db": self._errors[1]},
        }
        return found.model_copy(update=changes)


build = ShapedOffsetModel
draft = partial(ShapedOffsetModel, settled=ROUGHLY_SETTLED)
