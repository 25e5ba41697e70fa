"""The waves that fall on rods: the feed's, the subreflector's, and the plane wave from the main reflector."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from solver.numerics.quadrature import gauss
from solver.numerics.vectors import Z_AXIS, cross, dot, full_turn, norm, power_of, reflected, towards, unit
from solver.optics.surfaces import Patch
from solver.scattering.blockage.shadows import Annulus, Overlap
from solver.scattering.po.currents import IlluminatedSurface
from solver.scattering.rods.rod import Rod, Wave
from solver.scattering.system import System
from solver.units import Complexes, Reals

MagneticField = Callable[[Reals], Complexes]
"""H (3, n) at points (3, n)."""


@dataclass(frozen=True)
class Lighting:
    """The fields inside an antenna that has no rods."""

    system: System
    main: IlluminatedSurface
    from_subreflector: MagneticField | None

    @property
    def _wavelength(self) -> float:
        return 2 * math.pi / self.system.source.wavenumber

    def waves(self, rod: Rod, points: Reals) -> Iterator[Wave]:
        """Each wave at `points` (3, n) of the rod's axis. None is taken close to its own sources."""
        source, wavelength = self.system.source, self._wavelength
        yield self._plane_wave(points)
        body = max(source.feed.aperture_radius, rod.reach)
        gap = np.minimum(*(norm(points - each[:, None]) for each in (source.centre, source.origin))) - body
        yield self._curved_wave(self._from_feed, rod, points, ramp(gap / (wavelength / 2)))
        if self.from_subreflector:
            gap = self._subreflector.query(points.T, distance_upper_bound=wavelength)[0]
            yield self._curved_wave(self.from_subreflector, rod, points, ramp(gap / (wavelength / 2) - 0.25))

    def height(self, points: Reals) -> Reals:
        """Of points (3, n) above the main reflector, along its normal. Past its edges it runs on straight."""
        patch = self._below(points)[2]
        return dot(points - patch.points, patch.normals)

    @cached_property
    def beam(self) -> Reals:
        """The mean direction (3, 1) of the rays that leave the main reflector."""
        if self.system.symmetric:
            return Z_AXIS
        main = self.system.main
        radial, weights = (np.repeat(each, 12) for each in gauss(self.system.main_start, main.outer, 12))
        patch = main.patch(radial, np.tile(full_turn(12), 12))
        field = self.from_subreflector or self._from_feed
        magnetic = field(patch.points)
        rays = reflected(self._rays(field, patch.points, magnetic), patch.normals)
        return unit((rays * (weights * radial * power_of(magnetic))).sum(axis=1, keepdims=True))

    def _from_feed(self, points: Reals) -> Complexes:
        return self.system.source.near_field(points)[1]

    def _curved_wave(self, field: MagneticField, rod: Rod, points: Reals, strength: Reals) -> Wave:
        """Its curvature changes slowly, and is read at every few points from its phase to each side."""
        magnetic, direction = np.zeros(points.shape, dtype=complex), np.tile(Z_AXIS, points.shape[1])
        curvature, step = np.zeros(strength.size), rod.reach / 2
        if (lit := np.flatnonzero(strength > 0)).size:
            magnetic[:, lit] = field(points[:, lit])
            direction[:, lit] = self._rays(field, points[:, lit], magnetic[:, lit])
            some = np.union1d(lit[:: min(1 + lit.size // 40, 4)], lit[-1:])
            across = unit(cross(rod.axes[2][:, None], direction[:, some]) + 1e-9 * rod.axes[0][:, None])
            sides = field(np.hstack([points[:, some] + side * step * across for side in (-1, 1)]))
            left, right = dot(sides.reshape(3, 2, -1), magnetic[:, None, some].conj())
            along, bends = dot(rod.axes[2], points), -np.angle(left * right) / step**2
            curvature = np.interp(along, along[some], bends / self.system.source.wavenumber)
        return Wave(np.asarray(magnetic * strength), direction, curvature)

    def _rays(self, field: MagneticField, points: Reals, magnetic: Complexes) -> Reals:
        """Unit vectors (3, n) down the gradient of the phase of a `field` that is `magnetic` at `points`."""
        steps = np.repeat(np.eye(3)[:, :, None], points.shape[1], axis=2)
        if self.system.symmetric:
            # The phase of a circular polarisation also turns round the axis, but its rays do not.
            azimuth = np.arctan2(points[1], points[0])
            steps = np.stack([towards(math.pi / 2, azimuth), steps[:, 2]], axis=1)
        samples = field((points[:, None] + steps * (self._wavelength / 200)).reshape(3, -1))
        lag = -np.angle(dot(samples.reshape(steps.shape), magnetic[:, None].conj()))
        gradient = (steps * lag).sum(axis=1)
        return unit(np.where(norm(gradient) > 0, gradient, Z_AXIS))

    def _plane_wave(self, points: Reals) -> Wave:
        """By geometrical optics, from the field on the main reflector. What a shadow takes is left out."""
        system, path = self.system, np.zeros(points.shape[1])
        for _ in range(6):
            radial, azimuth, patch = self._below(points - path * self.beam)
            path = dot(points - patch.points, patch.normals) / dot(self.beam, patch.normals)
        inside = system.main.outer - radial
        if system.main_start:
            inside = np.minimum(inside, radial - system.main_start)
        strength = ramp(inside / self._wavelength + 0.5)
        for region in (each.region for each in system.shadows):
            if isinstance(region, Annulus):
                strength *= ramp((radial - region.stop) / self._wavelength + 0.5)
            elif isinstance(region, Overlap):
                for each in region.obstacles:
                    strength *= np.abs(patch.points[1]) >= each.half_height(patch.points[0])
        incident = self.main.magnetic(np.clip(radial, system.main.inner, system.main.outer), azimuth)
        lag = np.exp(-1j * system.source.wavenumber * path)
        return Wave(reflected(incident, patch.normals) * strength * lag, np.tile(self.beam, path.size))

    def _below(self, points: Reals) -> tuple[Reals, Reals, Patch]:
        """The main reflector's coordinates under points (3, n), and the nearest patch that it has."""
        main = self.system.main
        radial, azimuth = main.aperture.coordinates(*points[:2])
        return radial, azimuth, main.patch(np.clip(radial, main.inner + 1e-9, main.outer), azimuth)

    @cached_property
    def _subreflector(self) -> KDTree:
        surface = self.system.reflectors[-1]
        count = math.ceil(3 * surface.diameter / self._wavelength) + 8
        radial, azimuth = np.meshgrid(np.linspace(surface.inner, surface.outer, count), full_turn(6 * count))
        points = surface.patch(radial.ravel(), azimuth.ravel()).points
        return KDTree(points.T, balanced_tree=False, compact_nodes=False)


def ramp(x: Reals) -> Reals:
    """A smooth step from 0, at x = 0, to 1 at x = 1."""
    return np.asarray(np.sin(np.clip(x, 0, 1) * (math.pi / 2)) ** 2)
