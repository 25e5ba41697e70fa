"""Rays through two offset reflectors of any shape. They know only the surfaces and the feed."""

import numpy as np

from solver.feeds.source import Source
from solver.numerics.vectors import angles_of, cross, dot, norm, power_of, reflected, unit
from solver.optics.alignment import meeting
from solver.optics.offset_rays import OffsetRays
from solver.optics.surfaces import Surface
from solver.patterns.polarization import component, from_cartesian
from solver.units import Complexes, Reals

_STEP = 1e-4
"""To the two rays that bound a tube with each: in radians, and in fractions of the subreflector."""


def trace_shaped(
    source: Source, subreflector: Surface, main: Surface, fraction: Reals, azimuth: Reals
) -> OffsetRays:
    """Rays that meet the subreflector `fraction` of the way out to its rim at each `azimuth`, both (n,).

    They arrive square to the feed's co-polar wavefront, and each tube keeps its power. The phase of the field
    is the whole of it, and the path includes the feed's own lag.
    """
    count, step, k = fraction.size, _STEP * subreflector.outer, source.wavenumber
    radial = np.maximum(fraction, 1e-3) * subreflector.outer
    patch = subreflector.patch(
        np.concatenate([radial, radial - step, radial]), np.concatenate([azimuth, azimuth, azimuth + _STEP])
    )
    electric, magnetic = source.near_field(patch.points)
    co = _co_polar(source, patch.points, electric)
    leaving = reflected(_arriving(source, patch.points, co), patch.normals)
    length, normals = meeting(main, patch.points, leaving)
    landing, inner, beside = np.split(patch.points + length * leaving, 3, axis=1)
    area = np.abs(cross(landing - inner, beside - landing)[2]) / (step * _STEP)

    patch, electric, onwards = patch.taken(slice(count)), electric[:, :count], length[:count] - landing[2]
    power = -dot(cross(electric, magnetic[:, :count].conj()).real, patch.area_normals)
    field = reflected(reflected(electric * np.exp(-1j * k * onwards), patch.normals), normals[:, :count])[:2]
    field *= np.sqrt(np.maximum(power, 0) / area / np.maximum(power_of(field), 1e-300))
    path = norm(patch.points - source.centre[:, None]) + onwards
    # The feed's lag is known only within a turn, but the whole path varies by far less than that.
    phasors = co[:count] * np.exp(-1j * k * path)
    return OffsetRays(patch.points, landing, field, path.mean() - np.angle(phasors / phasors.sum()) / k)


def _co_polar(source: Source, points: Reals, electric: Complexes) -> Complexes:
    """Of the feed's field (3, n), without the phase of a spherical wave from its phase centre."""
    offsets = source.axes.T @ (points - source.centre[:, None])
    co = component(from_cartesian(source.axes.T @ electric, *angles_of(offsets)), source.ports)
    return np.asarray(co * np.exp(1j * source.wavenumber * norm(offsets)))


def _arriving(source: Source, points: Reals, co: Complexes) -> Reals:
    """The wavefront's normals (3, n), from the phase a little way off on two sides of each point."""
    outwards, aside = unit(points - source.centre[:, None]), 0.02 / source.wavenumber
    first = unit(cross(source.axes[:, 1, None], outwards))
    sideways = np.zeros_like(points)
    for way in (first, cross(outwards, first)):
        beside = points + aside * way
        lead = np.angle(_co_polar(source, beside, source.near_field(beside)[0]) / co)
        sideways -= way * lead / (source.wavenumber * aside)
    return np.asarray(sideways + outwards * np.sqrt(np.maximum(1 - dot(sideways, sideways), 0)))
