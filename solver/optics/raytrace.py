"""Rays through a finished symmetric system. This knows the surfaces and the feed, not their synthesis."""

import math
from dataclasses import dataclass

import numpy as np

from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.cubics import Cubic
from solver.optics.surfaces import Profile
from solver.optics.symmetric import SymmetricOptics
from solver.units import Reals

RAYS = 201


@dataclass(frozen=True)
class Trace:
    """n rays in a meridian, from the axis to the rim. Points are (x, z), and land on the main at x >= 0."""

    start: Reals
    """Points (2, n) on the subreflector, or the feed's phase centre if there is none."""
    landing: Reals
    """Points (2, n) on the main reflector."""
    power: Reals
    """The power through unit area of the aperture, as a ratio to its peak."""
    path: Reals
    """The path to the aperture's plane in metres, with the feed's own phase, less its power-weighted mean."""

    def outwards(self) -> "Trace":
        """The same rays, in order of the radius at which they land."""
        order = np.argsort(self.landing[0], kind="stable")
        return Trace(*(part[..., order] for part in (self.start, self.landing, self.power, self.path)))

    def radius_at(self, z: float) -> Reals:
        """How far from the axis each ray crosses the plane z on its way to the main; inf if it does not.

        Negative for a ray that has yet to cross the axis, and so must meet whatever stands behind that plane.
        """
        step = self.landing - self.start
        along = (z - self.start[1]) / np.where(step[1] == 0, 1e-300, step[1])
        return np.where((along > 0) & (along < 1), self.start[0] + np.clip(along, 0, 1) * step[0], np.inf)


def trace(optics: SymmetricOptics, source: Source, may_cross: bool = False) -> Trace:
    """`RAYS` rays from a source on the axis to the aperture, evenly spaced in radius on the first reflector.

    Rays leave along the normal of the feed's real wavefront. Where the feed has nulls on the first reflector
    its wavefront means nothing, and they leave straight from the phase centre instead, which changes their
    paths only in second order. They are put in the order in which they land, which a ring focus reverses.
    Rays that land in neither order are refused, unless they `may_cross`.
    """
    first = optics.first
    rho = np.linspace(first.inner, first.outer, RAYS)
    points = np.array([rho, first.height(rho)])
    tangent = np.array([np.ones(RAYS), first.slope(rho)])
    field, flux = source.meridian(*points)
    delay = -np.unwrap(np.angle(field)) / source.wavenumber
    density = np.abs(flux[1] - flux[0] * tangent[1])
    offsets = points - np.array([[0], [source.centre[2]]])
    path = np.hypot(*offsets) + delay
    if optics.subreflector is None:
        return _at_aperture(rho, np.array([0 * rho, 0 * rho + source.centre[2]]), points, density, path)
    straight = np.sum(offsets * tangent, axis=0) / np.hypot(*offsets)
    bent = straight + Cubic.spline(rho, delay).slopes

    phase_jumps = np.abs(np.diff(delay, 2)).max() * source.wavenumber > 0.05
    has_nulls = phase_jumps or density.min() < 1e-6 * density.max()
    order = -1 if optics.is_ring_focus else 1
    for path_rate in [straight] if has_nulls else [bent, straight]:
        leaving = _leaving(tangent, path_rate)
        length = _distance_to(optics.main, points, leaving)
        landing = points + length * leaving
        side = np.array([[math.copysign(1, landing[0, ::order][-1])], [1]])
        start, landing = points * side, landing * side
        in_order = np.all(order * np.diff(landing[0]) > -1e-4 * optics.main.outer)
        if np.all(length > 0) and (may_cross or in_order):
            rays = _at_aperture(rho, start, landing, density, path + length)
            return rays.outwards() if may_cross or order < 0 else rays
    raise DesignError(
        "rays from the subreflector cross one another or miss the main reflector, so the two surfaces do not "
        "form a beam with this feed position"
    )


def _leaving(tangent: Reals, path_rate: Reals) -> Reals:
    """Unit vectors down from the subreflector. By Snell's law, the path grows along it at the same rate."""
    length = np.hypot(*tangent)
    along = np.clip(path_rate / length, -1, 1)
    normal = np.array([tangent[1], -tangent[0]])
    return np.asarray((along * tangent + np.sqrt(1 - along**2) * normal) / length)


def _slope(profile: Profile, x: Reals) -> Reals:
    return np.where(x < 0, -1, 1) * profile.slope(np.clip(np.abs(x), profile.inner, profile.outer))


def _distance_to(profile: Profile, points: Reals, directions: Reals) -> Reals:
    """How far each ray runs to the profile, which is carried on straight past its ends; 0 if it misses."""

    def above(length: Reals) -> Reals:
        x, z = points + length * directions
        rho = np.clip(np.abs(x), profile.inner, profile.outer)
        return np.asarray(z - profile.height(rho) - profile.slope(rho) * (np.abs(x) - rho))

    # A dish is convex, so Newton's method cannot overshoot when it starts from beyond the surface.
    beyond = 4 * (profile.outer + abs(points[1, 0] - profile.height_at(profile.inner)))
    length = np.full(points.shape[1], beyond)
    for _ in range(40):
        closing = directions[1] - directions[0] * _slope(profile, points[0] + length * directions[0])
        step = above(length) / np.minimum(closing, -1e-9)
        length = np.clip(length - step, 0, 1e6 * profile.outer)
        if np.abs(step).max() < 1e-12 * profile.outer:
            break
    return np.where(np.abs(step) < 1e-6 * profile.outer, length, 0)


def _at_aperture(rho: Reals, start: Reals, landing: Reals, density: Reals, path: Reals) -> Trace:
    radius = np.abs(landing[0])
    # A tube between rays keeps its power while its area, which goes as the square of the radius, changes.
    widening = np.abs(Cubic.spline(rho, radius**2).slopes) / (2 * np.maximum(rho, rho[1] * 1e-9))
    if rho[0] == 0:
        widening[0] = widening[1] ** 2 / widening[2]
    power = density / np.maximum(widening, 1e-6 * np.median(widening))
    path = path - landing[1]
    mean = np.average(path, weights=density * rho + 1e-300)
    return Trace(start, np.array([radius, landing[1]]), power / power.max(), path - mean)
