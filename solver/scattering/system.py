"""A reflector antenna as the methods of solution see it."""

import math
from dataclasses import dataclass

import numpy as np

from solver.feeds.source import Source
from solver.numerics.vectors import norm
from solver.optics.surfaces import Dish, Surface
from solver.scattering.blockage.shadows import Region


@dataclass(frozen=True)
class System:
    source: Source
    main: Dish
    subreflector: Surface | None = None
    hole: float = 0.0
    """The radius inside which the main reflector has been cut away."""
    shadow: Region | None = None
    """Of the subreflector and the feed."""
    strut_shadow: Region | None = None
    scan: float = 0.0
    """How far from the boresight the beam may lie."""

    @property
    def symmetric(self) -> bool:
        """Whether the currents have only the first azimuthal order."""
        return self.source.symmetric and not self.main.offset and isinstance(self.subreflector, Dish | None)

    @property
    def main_start(self) -> float:
        return max(self.hole, self.main.inner)

    @property
    def lambda_over_d(self) -> float:
        """The width of a sidelobe, in radians: the wavelength over the diameter."""
        return math.pi / (self.source.wavenumber * self.main.outer)

    @property
    def ka(self) -> float:
        """k times the radius of a sphere that holds the reflectors and the feed."""
        azimuth = np.arange(8) * (math.pi / 4)
        outlines = [
            surface.patch(np.full(8, radial), azimuth).points
            for surface in (self.main, self.subreflector)
            if surface
            for radial in (surface.inner, surface.outer)
        ]
        points = np.column_stack([*outlines, self.source.origin])
        middle = (points.min(axis=1, keepdims=True) + points.max(axis=1, keepdims=True)) / 2
        return self.source.wavenumber * float(norm(points - middle).max())
