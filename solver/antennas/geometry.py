"""The parts of a result's geometry, sampled and rounded alike for every family. Lengths are in metres."""

import numpy as np

from solver.numerics.vectors import full_turn
from solver.optics.surfaces import Surface
from solver.schema.geometry import (
    ApertureMap,
    ApertureSamples,
    ConicSurface,
    ProfileSamples,
    SampledSurface,
    Vector,
)
from solver.units import Reals, decibels

PROFILE_POINTS, DRAWN_RAYS = 401, 9
MAP_RINGS, MAP_SPOKES = 17, 48
SURFACE_RINGS, SURFACE_SPOKES = 33, 72


def vector(values: Reals) -> Vector:
    """A point or a direction (3,)."""
    x, y, z = (np.round(values, 12) + 0.0).tolist()
    return x, y, z


def drawn_ray(*corners: Reals | tuple[float, float]) -> ProfileSamples:
    """A ray in the plane y = 0, through points (x, z)."""
    x, z = np.array(corners).round(9).T
    return ProfileSamples(x_m=x, z_m=z)


def main_paraboloid(focus: Reals, rim: Reals) -> ConicSurface:
    """The part inside `rim` (3, n) of the paraboloid with its vertex at the origin and `focus` (3,) on z."""
    return ConicSurface(
        name="main",
        focus_m=vector(focus),
        axis=(0, 0, 1),
        eccentricity=1,
        semi_latus_rectum_m=2 * focus[2],
        rim_m=np.round(rim.T, 10),
    )


def sampled_surface(name: str, surface: Surface) -> SampledSurface:
    """Its rings crowd towards the rim, where shaping bends a reflector most. Corners get more spokes."""
    fraction = np.round(np.sin(np.linspace(0, 1.3, SURFACE_RINGS)) / np.sin(1.3), 6)
    spokes = full_turn(SURFACE_SPOKES + 4 * surface.detail[1])
    radial, azimuth = np.meshgrid(fraction * surface.outer, spokes, indexing="ij")
    x, y, z = np.round(surface.patch(radial.ravel(), azimuth.ravel()).points, 10).reshape(3, *radial.shape)
    return SampledSurface(name=name, fraction=fraction, x_m=x, y_m=y + 0.0, z_m=z)


def aperture_samples(radius: Reals, power: Reals, phase_deg: Reals) -> ApertureSamples:
    """A section of the aperture field, from its `power` (n,) as a ratio to the peak."""
    power_db, phase_deg = np.round(decibels(power), 4) + 0.0, np.round(phase_deg, 3) + 0.0
    return ApertureSamples(radius_m=np.round(radius, 9), power_db=power_db, phase_deg=phase_deg)


def aperture_map(points: Reals, co: Reals, cross: Reals) -> ApertureMap:
    """The map of the co- and cross-polar powers (n,) at `points` (3, n), which run ring by ring."""
    x, y, _ = np.round(points, 6).reshape(3, MAP_RINGS, MAP_SPOKES)
    co_db, cross_db = (np.round(decibels(power / co.max()), 3).reshape(x.shape) for power in (co, cross))
    return ApertureMap(x_m=x, y_m=y, co_db=co_db, cross_db=cross_db)
