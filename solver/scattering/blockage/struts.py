"""The shadows of straight struts (Dijk 1968, section 3.4)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from solver.optics.raytrace import Trace
from solver.scattering.blockage.shadows import Spokes
from solver.units import Reals


@dataclass(frozen=True)
class Struts:
    """Equally spaced straight struts, `width` metres wide, the first at `first_azimuth` radians."""

    count: int
    width: float
    first_azimuth: float
    top: tuple[float, float]
    foot: tuple[float, float]
    """Where each meets the main reflector. Like `top`, it is a (radius, z) in metres."""

    def shadow(self, rays: Trace, start: float, stop: float) -> Spokes:
        """Their shadows on the main reflector between two radii, by the traced `rays`.

        Inside the foot a strut stops the plane wave that leaves the dish, in a strip as wide as itself.
        Outside it stops the spherical wave on its way to the dish, in a wedge of the angle that the strut
        subtends where the ray passes it. In a dish that rises above the strut's top, the wedge runs from the
        foot to the ray that grazes the top, which may land inside the foot.
        """
        first, last = sorted((self.foot[0], self._grazing(rays)))
        stop = min(stop, max(last, start * (1 + 1e-6)))
        passing, widest = self._passing(rays, first, last), math.pi / self.count

        def half_angle(radius: Reals) -> Reals:
            nearest = np.where(radius > first, passing(np.minimum(radius, last)), radius)
            return np.asarray(np.minimum(np.arcsin(self.width / np.maximum(2 * nearest, self.width)), widest))

        merging = self.width / (2 * math.sin(min(widest, math.pi / 2)))
        inner = [radius for radius in sorted((merging, first)) if start < radius < stop]
        return Spokes(self.count, self.first_azimuth, (start, *inner, stop), half_angle)

    def _grazing(self, rays: Trace) -> float:
        """Where the first ray that clears the top lands; infinite if none does."""
        (run, rise), (to_x, to_z) = rays.landing - rays.start, np.array(self.top)[:, None] - rays.start
        clearance = (rise * to_x - run * to_z) / np.hypot(run, rise)
        if not (clear := np.flatnonzero((rise > 0) & (clearance > 1e-3 * self.top[0]))).size:
            return math.inf
        pair = slice(max(clear[0] - 1, 0), clear[0] + 1)
        return float(np.interp(0, clearance[pair], rays.landing[0, pair]))

    def _passing(self, rays: Trace, first: float, last: float) -> CubicSpline:
        """The radius at which a ray crosses the strut, against the radius at which it lands."""
        outwards = rays.landing[0] > np.maximum.accumulate(np.append(-1.0, rays.landing[0, :-1]))
        last = min(last, rays.landing[0, -1])
        x = np.linspace(min(first, 0.999 * last), last, 65)
        ends = np.concatenate([rays.start, rays.landing[1:]])[:, outwards]
        start_x, start_z, z = CubicSpline(rays.landing[0, outwards], ends, axis=1)(x)
        run, rise = self.foot[0] - self.top[0], self.foot[1] - self.top[1]
        ray_run, ray_rise = x - start_x, z - start_z
        along = ((start_x - self.top[0]) * ray_rise - (start_z - self.top[1]) * ray_run) / (
            run * ray_rise - rise * ray_run
        )
        return CubicSpline(x, self.top[0] + run * np.clip(along, 0, 1))
