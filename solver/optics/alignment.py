"""The wavefront of a dual reflector that is out of line, by rays; and the moves that would mend it.

Rays choose each move, weighing phase error against spillover. They do not see the ripple of the direct
radiation: on five antennas of 60 to 95 wavelengths, a search by physical optics from their move found at most
0.06 dB more for the subreflector and 0.01 dB more for the feed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from solver.feeds.source import Source
from solver.numerics.quadrature import midpoints
from solver.numerics.vectors import angles_of, dot, full_turn, norm, reflected, towards
from solver.optics.surfaces import Surface
from solver.patterns.polarization import component, from_cartesian
from solver.units import Reals

RINGS, SPOKES = 16, 16
NO_MOVE = np.zeros(3)


@dataclass(frozen=True)
class Wavefront:
    """n rays where they leave the main reflector."""

    points: Reals
    directions: Reals
    path: Reals
    """From the feed to `points`, with the feed's own phase, in metres."""
    weights: Reals
    """The amplitude that each adds to the beam."""

    def log_gain(self, wavenumber: float) -> float:
        """ln(gain) less a constant, wherever the beam points, in Marechal's approximation."""
        shares = self.weights / self.weights.sum()
        basis = np.array([np.ones(shares.size), *self.points[:2]]) * np.sqrt(shares)
        axial = 1.0
        for _ in range(2):
            path = (self.path - axial * self.points[2]) * np.sqrt(shares)
            plane = np.linalg.lstsq(basis @ basis.T, basis @ path, rcond=None)[0]
            axial = math.sqrt(max(1 - plane[1] ** 2 - plane[2] ** 2, 0))
        return 2 * math.log(self.weights.sum()) - wavenumber**2 * float(np.sum((path - plane @ basis) ** 2))


class DualRays:
    """Rays from a feed's phase centre, by way of a subreflector, to the main reflector."""

    def __init__(self, source: Source, subreflector: Surface, main: Surface) -> None:
        self._source, self._main = source, main
        radial = midpoints(subreflector.inner, subreflector.outer, RINGS)[0]
        self._patch = subreflector.patch(np.repeat(radial, SPOKES), np.tile(full_turn(SPOKES), RINGS))
        self._aperture = main.aperture
        # Diffraction blurs the subreflector's rim over a Fresnel zone, which the main sees magnified.
        rims = subreflector.rim(4).points, main.rim(4).points
        throw = float(norm(rims[1] - rims[0].mean(axis=1, keepdims=True)).mean())
        magnification = float(np.ptp(rims[1][1]) / np.ptp(rims[0][1]))
        self._blur = math.sqrt(2 * math.pi / source.wavenumber * throw * magnification) / 3
        self.reach = float(norm(self._patch.points - source.centre[:, None]).mean())
        """The subreflector's mean distance from the feed."""
        self._angles = np.linspace(0, math.pi / 2, 181)
        self._amplitude, self._lag = self._feed_pattern()

    def _feed_pattern(self) -> tuple[Reals, Reals]:
        """The co-polar amplitude, and its lag in metres, on a sphere through the subreflector."""
        source = self._source
        local = towards(self._angles[:, None], full_turn(4) + math.pi / 4).reshape(3, -1)
        electric = source.near_field(source.centre[:, None] + self.reach * source.axes @ local)[0]
        co = component(from_cartesian(source.axes.T @ electric, *angles_of(local)), source.ports)
        mean = co.reshape(-1, 4).mean(axis=1)
        return np.abs(mean), -np.unwrap(np.angle(mean)) / source.wavenumber

    def wavefront(self, feed_move: Reals = NO_MOVE, subreflector_move: Reals = NO_MOVE) -> Wavefront:
        """With the feed and the subreflector each moved by a vector (3,), in metres."""
        start = self._patch.points + subreflector_move[:, None]
        offsets = start - (self._source.centre + feed_move)[:, None]
        distance = norm(offsets)
        arriving = offsets / distance
        angle = np.arccos(np.clip(self._source.axes[:, 2] @ arriving, -1, 1))
        leaving = reflected(arriving, self._patch.normals)
        length, normals = meeting(self._main, start, leaving)
        points = start + length * leaving
        solid_angle = np.maximum(-dot(arriving, self._patch.area_normals), 0) / distance**2
        beyond = self._aperture.coordinates(*points[:2])[0] - self._main.outer
        weights = np.interp(angle, self._angles, self._amplitude) * np.sqrt(solid_angle * _areas(points))
        weights = weights * (1 - np.tanh(beyond / self._blur)) + 1e-300
        path = distance + length + np.interp(angle, self._angles, self._lag)
        return Wavefront(points, reflected(leaving, normals), path, weights)

    def best_feed_move(self) -> Reals:
        """The translation (3,) of the feed that gives the most gain, within 0.4 of `reach` on each axis."""
        return self._best(lambda move: self.wavefront(feed_move=move), 0.4 * self.reach)

    def best_subreflector_move(self, most: float) -> Reals:
        """The same for the subreflector, within `most` metres."""
        return self._best(lambda move: self.wavefront(subreflector_move=move), most)

    def _best(self, wavefront: Callable[[Reals], Wavefront], most: float) -> Reals:
        k = self._source.wavenumber
        found = optimize.minimize(
            lambda move: -wavefront(move / k).log_gain(k),
            NO_MOVE,
            method="SLSQP",
            bounds=[(-k * most, k * most)] * 3,
            options={"ftol": 1e-7, "eps": 1e-4, "maxiter": 40},
        )
        return np.asarray(found.x / k)


def meeting(main: Surface, start: Reals, direction: Reals) -> tuple[Reals, Reals]:
    """How far (n,) rays run to the main reflector, and its normals (3, n) there, by Newton's method.

    Beyond its edges the main is taken to go on along its tangents.
    """
    aperture, length = main.aperture, np.full(start.shape[1], 2 * main.diameter)
    for _ in range(20):
        radial, azimuth = aperture.coordinates(*(start + length * direction)[:2])
        patch = main.patch(np.clip(radial, max(main.inner, 1e-9), main.outer), azimuth)
        normals = patch.normals
        facing = np.minimum(dot(direction, normals), -1e-3)
        length, before = dot(patch.points - start, normals) / facing, length
        if np.abs(length - before).max() < 1e-7 * main.outer:
            break
    return length, normals


def _areas(points: Reals) -> Reals:
    """The area that each ray's tube covers, seen along z, less a constant factor."""
    grid = points[:2].reshape(2, RINGS, SPOKES)
    outwards, around = np.gradient(grid, axis=1), np.roll(grid, -1, axis=2) - np.roll(grid, 1, axis=2)
    return np.asarray(np.abs(outwards[0] * around[1] - outwards[1] * around[0]).ravel())


def deflection(built: Wavefront, design: Wavefront) -> float:
    """The rms angle, in radians, between the same rays of two wavefronts."""
    return math.sqrt(np.average(norm(built.directions - design.directions) ** 2, weights=built.weights))
