"""A rotationally symmetric reflector system."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from solver.errors import DesignError
from solver.optics.surfaces import Profile
from solver.units import Reals

Configuration = Literal["cassegrain", "gregorian", "ring_focus"]


@dataclass(frozen=True)
class SymmetricOptics:
    """The profiles of one or two reflectors about the z axis, and the place of the feed on it."""

    main: Profile
    subreflector: Profile | None
    feed_z: float
    """The z of the phase centre. The feed looks along +z at a subreflector, or along -z if there is none."""
    dimensions: dict[str, float] = field(default_factory=dict)
    """What only the synthesis knows, such as an eccentricity, with units in the names."""

    def __post_init__(self) -> None:
        if self.subreflector is None:
            return
        rho = np.linspace(self.subreflector.inner, self.subreflector.outer, 65)
        height = self.subreflector.height(rho)
        gap = float(np.min(height - self.main.height(np.clip(rho, self.main.inner, self.main.outer))))
        if gap <= 0:
            raise DesignError(
                f"the subreflector lies {-gap:.3g} m behind the main reflector's surface: move the feed "
                "forwards, or make the subreflector smaller or the dish shallower"
            )
        if height.min() <= self.feed_z:
            raise DesignError("the subreflector reaches back past the feed: move the feed further from it")

    @property
    def first(self) -> Profile:
        """The profile of the reflector that the feed lights."""
        return self.subreflector or self.main

    @property
    def is_ring_focus(self) -> bool:
        """Whether the subreflector sends the feed's axial ray further out than the ray to its own rim."""
        if self.subreflector is None:
            return False
        rho = np.array([self.subreflector.inner, self.subreflector.outer])
        ahead = self.subreflector.height(rho) - self.feed_z
        axial, rim = np.arctan2(rho, ahead) + 2 * np.arctan(self.subreflector.slope(rho))
        return bool(axial > abs(rim))

    @property
    def cone(self) -> float:
        """The half angle of the first reflector, seen from the phase centre."""
        ahead = self.first.height_at(self.first.outer) - self.feed_z
        return math.atan2(self.first.outer, ahead if self.subreflector else -ahead)


def best_fit_paraboloid(profile: Profile, ring: float = 0.0) -> tuple[float, float, Reals]:
    """The focal length and vertex z of the least-squares paraboloid, and the profile's heights above it.

    The fit is along the axis, at 401 radii that each stand for the same area of the aperture. For a ring
    focus, the parabola's vertex is held at the radius `ring`.
    """
    rho = np.sqrt(np.linspace(profile.inner**2, profile.outer**2, 401))
    height = profile.height(rho)
    curvature, vertex = np.polyfit((rho - ring) ** 2, height, 1)
    return float(1 / (4 * curvature)), float(vertex), height - vertex - curvature * (rho - ring) ** 2
