"""Rays through an offset system, each carrying the feed's vector field to the aperture."""

from dataclasses import dataclass

import numpy as np

from solver.feeds.source import Source
from solver.numerics.vectors import cross, dot, norm, power_of, reflected, unit
from solver.optics.offset import OffsetOptics
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class OffsetRays:
    """n rays from the feed to the aperture, by geometrical optics."""

    first: Reals
    """The points (3, n) at which they meet the first reflector."""
    landing: Reals
    """The points (3, n) at which they meet the main reflector."""
    field: Complexes
    """E_x and E_y (2, n) in the aperture, with the phase of the geometric path taken out.

    Its squared magnitude is the power through unit area, of a feed that radiates 4 pi.
    """
    path: Reals
    """The geometric path (n,) from the feed to any aperture plane, less that plane's z."""


def trace_offset(optics: OffsetOptics, source: Source, fraction: Reals, azimuth: Reals) -> OffsetRays:
    """Rays through the first reflector, `fraction` of the way out to its rim at each `azimuth`, both (n,).

    They leave the feed's nominal position with the source's own near field, and each tube keeps its power.
    """
    surface = optics.unextended or optics.subreflector or optics.main
    radial = np.maximum(fraction, 1e-4) * surface.outer
    patch = surface.patch(radial, azimuth)
    electric, magnetic = source.near_field(patch.points)
    power = -dot(cross(electric, magnetic.conj()).real, patch.area_normals)
    path = norm(patch.points - optics.feed_position[:, None])
    electric = -reflected(electric * np.exp(1j * source.wavenumber * path), patch.normals)
    landing = _landing(optics, radial, azimuth)
    if optics.subreflector:
        normals = unit(np.array([-landing[0], -landing[1], 0 * path + 2 * optics.focal_length]))
        electric = -reflected(electric, normals)
    step = 1e-5
    outwards = (_landing(optics, radial + step * surface.outer, azimuth) - landing) / (step * surface.outer)
    around = (_landing(optics, radial, azimuth + step) - landing) / step
    density = np.maximum(power, 0) / np.abs(cross(outwards, around)[2])
    field = electric[:2] * np.sqrt(density / np.maximum(power_of(electric[:2]), 1e-300))
    return OffsetRays(patch.points, landing, field, path + norm(landing - patch.points) - landing[2])


def _landing(optics: OffsetOptics, radial: Reals, azimuth: Reals) -> Reals:
    """The points (3, n) on the main reflector that rays reach from these coordinates on the first."""
    if optics.subreflector is None:
        return optics.main.patch(radial, azimuth).points
    patch = (optics.unextended or optics.subreflector).patch(radial, azimuth)
    start, way = patch.points, reflected(unit(patch.points - optics.feed_position[:, None]), patch.normals)
    a = way[0] ** 2 + way[1] ** 2
    b = start[0] * way[0] + start[1] * way[1] - 2 * optics.focal_length * way[2]
    c = start[0] ** 2 + start[1] ** 2 - 4 * optics.focal_length * start[2]
    return np.asarray(start - way * c / (b + np.sqrt(np.maximum(b**2 - a * c, 0))))


def distance_outside_rays(rim_rays: OffsetRays, point: Reals) -> float:
    """How far a point (3,) in the plane y = 0 lies from the nearer rim ray from subreflector to main.

    The distance is negative if the point lies between the two rim rays, and so blocks the beam.
    """
    start, end = rim_rays.first, rim_rays.landing
    way, offset = end - start, point[:, None] - start
    along = dot(offset, way) / dot(way, way)
    distance = float(norm(offset - way * np.clip(along, 0, 1)).min())
    sides = cross(way, offset)[1]
    return -distance if sides[0] * sides[1] < 0 and 0 < along.mean() < 1 else distance
