"""The horn reflector: a horn whose apex is the focus of a paraboloid, and whose walls reach the surface.

The horn points along +x, square to the boresight. Inside it the mode is a spherical wave, which geometrical
optics carries to the aperture (van 't Klooster 1978, sections 5.1 and 5.5).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.errors import DesignError
from solver.feeds.flare import Flare, widest_angle
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import Z_AXIS, norm, reflected, towards, unit
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals

STEEPEST_WALL = math.radians(70)
"""The widest angle from the horn's axis. At 90 degrees a wall could run along the beam, and miss the dish."""


def _swap(vectors: np.ndarray) -> np.ndarray:
    """From the horn's frame to the antenna's, or back."""
    return np.array([vectors[2], -vectors[1], vectors[0]])


@dataclass(frozen=True)
class ApertureElements:
    """The aperture field, sampled for integration at n points."""

    points: Reals
    """x and y, shape (2, n)."""
    field: Complexes
    """E_x and E_y, shape (2, n). Its squared magnitude integrates to 1 over the aperture."""
    areas: Reals
    """The area that each point stands for, in square metres."""


@dataclass(frozen=True)
class HornReflector:
    """A horn, `flare`, with its apex at the focus of a paraboloid.

    `directions` are unit vectors (3, n) from the apex in the horn's frame, whose z is the antenna's +x and
    whose x is the boresight. All that is returned as points or fields is in the antenna's frame.
    """

    focal_length: float
    flare: Flare

    def __post_init__(self) -> None:
        if (widest := widest_angle(self.flare)) > STEEPEST_WALL:
            raise DesignError(
                f"the horn's walls reach {math.degrees(widest):.0f} degrees from its axis, and a horn "
                f"reflector allows {math.degrees(STEEPEST_WALL):.0f}: narrow the flare",
                "/antenna/feed",
            )

    @property
    def focus(self) -> Reals:
        """The paraboloid's focus, which is the horn's apex; shape (3,)."""
        return np.array([0, 0, self.focal_length])

    def distances(self, directions: Reals) -> Reals:
        """The distances (n,) from the apex to the paraboloid."""
        return np.asarray(2 * self.focal_length / (1 - directions[0]))

    def hits(self, directions: Reals) -> Reals:
        """The points (3, n) at which rays from the apex meet the paraboloid."""
        return np.asarray(self.focus[:, None] + self.distances(directions) * _swap(directions))

    def section(self, count: int) -> Reals:
        """`count` directions from wall to wall in the plane y = 0, in order of rising x at the aperture."""
        wall = self.flare.wall(2)
        half_angle = math.asin(float(wall[0, np.abs(wall[1]) < 1e-9].max()))
        return towards(np.linspace(-half_angle, half_angle, count), 0)

    @cached_property
    def rim(self) -> Reals:
        """Points (3, n) round the reflector's edge and back to the first. x and y outline the aperture."""
        return self.hits(self.flare.wall(60))

    @cached_property
    def area(self) -> float:
        """The aperture's area, seen along the beam, in square metres."""
        directions, solid_angles = self.flare.rays(60, Resolution())
        return float(self.distances(directions) ** 2 @ solid_angles)

    @property
    def centre(self) -> Reals:
        """The aperture's centre (3,): midway between its ends in x, and level with the top of the rim."""
        return np.array([(self.rim[0].min() + self.rim[0].max()) / 2, 0, self.rim[2].max()])

    @property
    def radius(self) -> float:
        """The radius of the smallest circle about `centre` that holds the aperture."""
        return float(np.hypot(*(self.rim[:2] - self.centre[:2, None])).max())

    @property
    def wall_lengths(self) -> tuple[float, float]:
        """The shortest and the longest distance along a wall, from the apex to the reflector."""
        distances = norm(self.rim - self.focus[:, None])
        return float(distances.min()), float(distances.max())

    def aperture_field(self, directions: Reals, jones: Jones) -> Complexes:
        """E_x and E_y (2, n) where these rays cross the aperture, for a beam of polarisation `jones`.

        The rays' common phase is left out. The squared magnitude integrates to 1 over the aperture.
        """
        incident = _swap(self.flare.field(directions, (jones[0], -jones[1])))
        normals = unit(Z_AXIS - _swap(directions))
        return np.asarray(-reflected(incident, normals)[:2] / self.distances(directions))

    def elements(
        self, wavenumber: float, jones: Jones, phase_rate: float, resolution: Resolution
    ) -> ApertureElements:
        """The field in the aperture's plane, with the phase of its path from the apex.

        It is sampled for a far field whose phase runs across the aperture at up to `phase_rate` radians a
        metre.
        """
        # The rays' directions project stereographically, so angles grow alike in every direction.
        directions, solid_angles = self.flare.rays(phase_rate * self.wall_lengths[1], resolution)
        delay = np.exp(-1j * wavenumber * (self.focal_length + self.centre[2]))
        field = self.aperture_field(directions, jones) * delay
        areas = self.distances(directions) ** 2 * solid_angles
        return ApertureElements(self.hits(directions)[:2], field, areas)
