"""An offset reflector: the part of a conic that lies inside a rim."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.formats.errors import FormatError
from solver.formats.geometry.reflectors import Reflector
from solver.schema.geometry import ConicSurface
from solver.units import Reals


@dataclass(frozen=True)
class ConicReflector(Reflector):
    """Points v from the focus have |v| = p + e . v, where e is the axis times the eccentricity."""

    conic: ConicSurface

    @property
    def _eccentric(self) -> Reals:
        return np.array([self.conic.eccentricity * each for each in self.conic.axis])

    def _along(self, offsets: Reals) -> Reals:
        """Where lines from the focus meet the surface. Vectors lie along the last axis."""
        directions = offsets / np.linalg.norm(offsets, axis=-1, keepdims=True)
        distance = self.conic.semi_latus_rectum_m / (1 - directions @ self._eccentric)
        return np.asarray(np.array(self.conic.focus_m) + distance[..., None] * directions)

    def rings(self, count: int, around: int) -> Reals:
        from scipy.interpolate import CubicSpline

        given = self.conic.rim_m - self.conic.focus_m
        loop = np.vstack([given[:-1] if np.allclose(given[0], given[-1]) else given, given[:1]])
        rim = CubicSpline(np.linspace(0, 1, len(loop)), loop, bc_type="periodic")(np.arange(around) / around)
        shares, middle = np.linspace(0, 1, count + 1)[:, None, None], loop[:-1].mean(axis=0)
        is_shallow = np.linalg.norm(middle) > np.linalg.norm(rim - middle, axis=1).max() / 2
        if self.name != "main" or (is_shallow and not self.hole):
            return self._along(middle + shares * (rim - middle))
        # The main is a paraboloid about z, whose focus may lie within its rim. Only a round one has a hole.
        spokes = (rim - middle)[:, :2]
        edge = self.hole * spokes / np.linalg.norm(spokes, axis=1, keepdims=True)
        offsets = middle[:2] + edge + shares * (spokes - edge)
        rectum = self.conic.semi_latus_rectum_m
        heights = (np.sum(offsets**2, axis=2) - rectum**2) / (2 * rectum)
        return np.asarray(np.dstack([offsets, heights]) + self.conic.focus_m)

    @property
    def lit_anticlockwise(self) -> bool:
        # Every reflector here is lit from its focus.
        centre, first, second = replace(self, hole=0.0).rings(1, 4)[[0, 1, 1], [0, 0, 1]]
        return bool(np.cross(first - centre, second - centre) @ (self.conic.focus_m - centre) > 0)

    @cached_property
    def _sheet(self) -> float:
        """Which of the conic's two heights the reflector has: the sign of d/dz of |v|^2 - (p + e . v)^2."""
        offsets = self.rings(8, 72) - self.conic.focus_m
        rate = offsets[..., 2] - np.linalg.norm(offsets, axis=-1) * self._eccentric[2]
        if rate.min() * rate.max() <= 0:
            raise FormatError(
                f"the {self.name} overhangs, so it has no one height above each x and y: ask for stl or dxf"
            )
        return math.copysign(1, rate.flat[0])

    def height(self, x: Reals, y: Reals) -> Reals:
        (x0, y0, z0), (ex, ey, ez) = self.conic.focus_m, self._eccentric
        level = self.conic.semi_latus_rectum_m + ex * (x - x0) + ey * (y - y0)
        # a h^2 + 2 b h + c = 0. Outside an ellipsoid's outline, and so outside the rim, there is no root.
        a, b, c = 1 - ez**2, -level * ez, (x - x0) ** 2 + (y - y0) ** 2 - level**2
        root = self._sheet * np.sqrt(np.maximum(b**2 - a * c, 0))
        steady = (root * b > 0) | (a == 0)
        return np.asarray(z0 + np.where(steady, -c, root - b) / np.where(steady, b + root, a))
