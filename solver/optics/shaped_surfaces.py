"""Offset reflectors that depart smoothly from a conic."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from solver.numerics.vectors import dot, norm
from solver.optics.surface_map import DiscSeries
from solver.optics.surfaces import ConicCap, Dish, Patch
from solver.units import Reals

FADING = 0.05
"""The fraction of the cone over which a subreflector's curvature returns to its conic's, beyond the cone."""


@dataclass(frozen=True)
class ShapedDish(Dish):
    """A dish that is raised along z by `lift`, in metres over the disc of its own two coordinates."""

    lift: DiscSeries = field(kw_only=True)

    @property
    def generatrix(self) -> None:
        return None

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        patch, up = super().patch(radial, azimuth), np.array([[0.0], [0], [1]])
        lift, outwards, around = self.lift.at(radial / self.outer, azimuth)
        return replace(
            patch,
            points=patch.points + up * lift,
            outwards=patch.outwards + up * (outwards / self.outer),
            around=patch.around + up * around,
        )


@dataclass(frozen=True)
class ShapedCap(ConicCap):
    """A cap whose distance from its focus is the conic's times exp(`swell`).

    The series is over the directions inside `cone`, in stereographic projection: its fraction of the radius
    is tan(theta / 2) / tan(cone / 2). Beyond that the surface goes on with no step in its curvature.
    """

    swell: DiscSeries = field(kw_only=True)
    cone: float = field(kw_only=True)

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        patch, focus = super().patch(radial, azimuth), self.conic.focus[:, None]
        offsets = patch.points - focus
        distance, scale = norm(offsets), math.tan(self.cone / 2)
        x, y, z = (dot(self.axes[:, column, None], offsets) for column in range(3))
        depth = scale * (distance + z)
        # Rounded, so that the points of a ring share the work of the series.
        t, phi = np.maximum(np.hypot(x, y) / depth, 1e-7).round(14), np.arctan2(y, x).round(14)
        swell, by_t, by_phi = self._swell_at(t, phi)
        cos, sin, factor = np.cos(phi), np.sin(phi), np.exp(swell)

        def derivative(step: Reals) -> Reals:
            dx, dy, dz = (dot(self.axes[:, column, None], step) for column in range(3))
            outwards = dx * cos + dy * sin - t * scale * (dot(offsets, step) / distance + dz)
            change = (by_t * outwards + by_phi / t * (dy * cos - dx * sin)) / depth
            return np.asarray(factor * (step + offsets * change))

        points = focus + factor * offsets
        return Patch(points, derivative(patch.outwards), derivative(patch.around), patch.lit_side)

    def _swell_at(self, t: Reals, phi: Reals) -> Reals:
        found = self.swell.at(np.minimum(t, 1), phi)
        if (beyond := t > 1 + 1e-12).any():
            past = t[beyond] - 1
            slope, curvature, slope_by_phi = self._slope.at(np.ones(past.size), phi[beyond])
            curvature_by_phi = self._curvature.at(np.ones(past.size), phi[beyond])[2]
            turned = -FADING * np.expm1(-past / FADING)
            risen = FADING * (past - turned)
            found[0, beyond] += slope * past + curvature * risen
            found[1, beyond] += curvature * turned
            found[2, beyond] += slope_by_phi * past + curvature_by_phi * risen
        return found

    @cached_property
    def _slope(self) -> DiscSeries:
        return DiscSeries(np.asarray(2 * chebyshev.chebder(self.swell.terms)))

    @cached_property
    def _curvature(self) -> DiscSeries:
        return DiscSeries(np.asarray(2 * chebyshev.chebder(self._slope.terms)))
