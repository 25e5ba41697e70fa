"""A new subreflector for a ring-focus main reflector.

Its tip must lie where a ray from the main crosses the axis, and that ray fixes the path: the rim's, unless
the tip's height is given. The diameter then only says where the surface stops. For a lower tip or a wider
subreflector than its own rays give, the main is carried on past its edges with its mean curvature.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import brentq

from solver.errors import DesignError
from solver.numerics.cubics import Cubic
from solver.optics.retrofit import RAYS, WIDEST_CONE, Retrofit, length_to_focus
from solver.optics.surfaces import Profile
from solver.optics.survey import continued
from solver.units import Reals

SMALLEST_RING = 0.01
"""Of the main's radius."""
TIP_REACH = 0.5
"""How far inside or outside the main's rim the tip's ray may start, as a share of the main's span."""
SPARE = 1.02
"""Rays run on to this multiple of the subreflector's radius, as the feed's own phase moves them a little."""


@dataclass(frozen=True)
class RingRetrofit(Retrofit):
    """Make one with `of`."""

    tip_ray: float
    """The radius on the main of the ray that meets the tip."""

    @classmethod
    def of(cls, main: Profile, feed_z: float, radius: float, tip_z: float | None) -> Self:
        """With a `radius` of 0, the subreflector is as wide as the main's own rays need."""
        retrofit = cls(main, feed_z, False, radius, main.outer)
        retrofit.rim_ray()
        if tip_z is not None:
            retrofit = replace(retrofit, tip_ray=retrofit._ray_through(tip_z))
        if (tip := retrofit._crossing(retrofit.tip_ray)) <= 0:
            raise DesignError(
                f"no subreflector exists: its tip must lie at z = {tip + feed_z:.4g} m, and feed_z_m "
                f"({feed_z:g}) behind that",
                "/feed_z_m",
            )
        x, points = retrofit._fan
        needed = float(points[0, x >= main.inner].max())
        if needed < SMALLEST_RING * main.outer:
            raise DesignError(
                "this main reflector has no ring of foci, as its rays meet on the axis: use the "
                "configuration cassegrain or gregorian",
                "/configuration",
            )
        return replace(retrofit, subreflector_radius=radius or needed)

    @cached_property
    def whole_main(self) -> Profile:
        return continued(self.main)

    def _crossing(self, x: float) -> float:
        """The height above the phase centre at which the ray from the radius `x` crosses the axis."""
        (_, z), (outwards, upwards) = self.rays(np.array(x))
        return float(z - x * upwards / min(outwards, -1e-9))

    def _ray_through(self, tip_z: float) -> float:
        reach = TIP_REACH * (self.main.outer - self.main.inner)
        ends = self.main.outer - reach, self.main.outer + reach
        highest, lowest = (self._crossing(x) + self.feed_z for x in ends)
        if not lowest < tip_z < highest:
            raise DesignError(
                f"no ring-focus subreflector has its tip at z = {tip_z:.4g} m: the ray from the main's rim "
                f"crosses the axis at z = {self._crossing(self.main.outer) + self.feed_z:.4g} m, and the tip "
                "belongs near that",
                "/subreflector_vertex_z_m",
            )
        return float(brentq(lambda x: self._crossing(x) + self.feed_z - tip_z, *ends))

    @cached_property
    def _path(self) -> float:
        (x, z), _ = self.rays(np.array(self.tip_ray))
        tip = self._crossing(self.tip_ray)
        return float(tip + math.hypot(x, z - tip) - z)

    @cached_property
    def _fan(self) -> tuple[Reals, Reals]:
        """Radii on the main, inwards from the tip's, and the points (2, n) that a spherical wave asks for."""
        inner, span = self.main.inner, self.main.outer - self.main.inner
        x = np.append(np.linspace(self.tip_ray, inner, RAYS), inner - np.linspace(0, span / 2, RAYS)[1:])
        start, direction = self.rays(x)
        return x, start + length_to_focus(start, direction, self._path + start[1]) * direction

    def _ray_to(self, radius: float) -> tuple[float, float]:
        """The first ray of the fan that reaches this radius: its radius on the main, and its height there."""
        x, (rho, z) = self._fan
        if not (beyond := np.flatnonzero(rho >= radius)).size:
            raise DesignError(
                f"no ring-focus subreflector for this main is over {2 * rho.max():.3g} m wide: "
                "leave subreflector_diameter_m out, to get the one that its rays need",
                "/subreflector_diameter_m",
            )
        pair = slice(beyond[0] - 1, beyond[0] + 1)
        return float(np.interp(radius, rho[pair], x[pair])), float(np.interp(radius, rho[pair], z[pair]))

    def rim(self) -> tuple[float, float]:
        ahead = self._ray_to(self.subreflector_radius)[1]
        if math.atan2(self.subreflector_radius, ahead) > WIDEST_CONE:
            raise DesignError(
                f"no subreflector exists: its rim would lie over {math.degrees(WIDEST_CONE):g} degrees from "
                "the feed's axis. Lower feed_z_m",
                "/feed_z_m",
            )
        return ahead, self._path

    def path(self, delay: Cubic) -> float:
        return self._path + float(delay(0.0))

    def radii(self) -> tuple[Reals, int]:
        widest = min(SPARE * self.subreflector_radius, self._fan[1][0].max())
        return np.linspace(self.tip_ray, self._ray_to(widest)[0], RAYS), 0

    def trimmed(self, surface: Profile) -> Profile:
        return replace(surface, outer=min(surface.outer, self.subreflector_radius))

    def vertex_per_rim_slope(self) -> float:
        (x, _), (outwards, upwards) = self.rim_ray()
        return float(x * (1 + upwards) / outwards**2)
