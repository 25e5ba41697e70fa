"""A shaped offset reflector: quintic splines through the rings of points that a result holds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.formats.errors import FormatError
from solver.formats.geometry.reflectors import Reflector
from solver.schema.geometry import SampledSurface, Vector
from solver.units import Reals

_WRAP = 12
"""Spokes that are repeated at each end, so that a spline closes on itself."""
_CLOSE = 5e-5
"""How near heights must come to the given points, as a share of the width."""


def _spline(fractions: Reals, values: Reals) -> Any:
    """Through `values` (rings, spokes), against the fraction and the azimuth from 0 to 2 pi."""
    from scipy.interpolate import RectBivariateSpline

    spokes = np.arange(-_WRAP, values.shape[1] + _WRAP + 1)
    azimuth = spokes * (2 * math.pi / values.shape[1])
    return RectBivariateSpline(fractions, azimuth, values.take(spokes, axis=1, mode="wrap"), kx=5, ky=5)


@dataclass(frozen=True)
class SampledReflector(Reflector):
    samples: SampledSurface
    feed: Vector

    @cached_property
    def _splines(self) -> list[Any]:
        given = self.samples
        return [_spline(given.fraction, each) for each in (given.x_m, given.y_m, given.z_m)]

    @property
    def _middle(self) -> complex:
        return complex(self.samples.x_m[0, 0], self.samples.y_m[0, 0])

    def rings(self, count: int, around: int) -> Reals:
        azimuth, start = np.arange(around) * (2 * math.pi / around), np.zeros(around)
        if self.hole:
            # Only a main has a hole, and seen along z its spokes are straight and evenly divided.
            x, y = (each.ev(1, azimuth) for each in self._splines[:2])
            start = self.hole / np.abs(x + 1j * y - self._middle)
        fraction = np.linspace(start, 1, count + 1)
        return np.stack([each.ev(fraction, azimuth) for each in self._splines], axis=2)

    @property
    def lit_anticlockwise(self) -> bool:
        given = self.samples
        points = np.stack([given.x_m, given.y_m, given.z_m], axis=2)
        normal = np.cross(points[1, 0] - points[0, 0], points[1, points.shape[1] // 4] - points[0, 0])
        return bool(normal[2] > 0 if self.name == "main" else normal @ (self.feed - points[0, 0]) > 0)

    def _seen_along_z(self, fraction: Reals, azimuth: Reals, **derivative: int) -> Any:
        x, y = (each.ev(fraction, azimuth % (2 * math.pi), **derivative) for each in self._splines[:2])
        return x + 1j * y

    @cached_property
    def _polar(self) -> tuple[Any, Any]:
        """Seen along z from the middle: the rim's distance at each bearing, and a spline of the height
        against the fraction of that distance and the bearing."""
        from scipy.interpolate import make_interp_spline

        fractions, count = self.samples.fraction, 2 * self.samples.x_m.shape[1]
        azimuth = np.arange(2 * count + 1) * (math.pi / count)
        grid = np.meshgrid(fractions[1:], azimuth[:-1], indexing="ij")
        facing = (self._seen_along_z(*grid, dx=1).conj() * self._seen_along_z(*grid, dy=1)).imag
        rim = self._seen_along_z(np.ones(azimuth.size), azimuth) - self._middle
        bearings = np.unwrap(np.angle(rim))
        if facing.min() * facing.max() <= 0 or np.ptp(np.sign(np.diff(bearings))):
            raise FormatError(
                f"the {self.name} overhangs, so it has no one height above each x and y: ask for stl or dxf"
            )
        order = np.argsort(bearings)
        reach = make_interp_spline(bearings[order], np.abs(rim[order]), k=5, bc_type="periodic")
        spokes = np.arange(count) * (2 * math.pi / count)
        wanted = self._middle + np.outer(fractions[1:], reach(spokes) * np.exp(1j * spokes))
        turned = np.interp(
            (spokes - bearings.min()) % (2 * math.pi) + bearings.min(), bearings[order], azimuth[order]
        )
        fraction, turn = np.meshgrid(fractions[1:], turned, indexing="ij")
        for _ in range(30):
            miss = wanted - self._seen_along_z(fraction, turn)
            if np.abs(miss).max() < 1e-9 * np.abs(rim).max():
                break
            outwards, around = (
                self._seen_along_z(fraction, turn, dx=1),
                self._seen_along_z(fraction, turn, dy=1),
            )
            area = (outwards.conj() * around).imag
            fraction = np.clip(fraction + (miss.conj() * around).imag / area, fraction / 2, 1)
            turn = turn + np.clip((outwards.conj() * miss).imag / area, -0.3, 0.3)
        heights = self._splines[2].ev(fraction, turn % (2 * math.pi))
        return reach, _spline(fractions, np.vstack([np.full(count, self.samples.z_m[0, 0]), heights]))

    def height(self, x: Reals, y: Reals) -> Reals:
        given = self.samples
        if np.abs(self._height(given.x_m, given.y_m) - given.z_m).max() > _CLOSE * np.ptp(given.y_m):
            raise FormatError(
                f"the {self.name} all but overhangs, so heights above x and y would not hold it: ask for "
                "stl or dxf"
            )
        return self._height(x, y)

    def _height(self, x: Reals, y: Reals) -> Reals:
        """Beyond the rim, each spoke goes on as a parabola."""
        (reach, heights), offsets = self._polar, x + 1j * y - self._middle
        bearing = np.angle(offsets) % (2 * math.pi)
        fraction = np.abs(offsets) / reach(bearing)
        z, beyond = np.asarray(heights.ev(np.minimum(fraction, 1), bearing)), fraction > 1
        past, at_rim = fraction[beyond] - 1, (1, bearing[beyond])
        z[beyond] += heights.ev(*at_rim, dx=1) * past + heights.ev(*at_rim, dx=2) * past**2 / 2
        return z
