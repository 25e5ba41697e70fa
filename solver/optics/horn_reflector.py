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
from solver.numerics.vectors import norm, reflected, towards, unit
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals

STEEPEST_WALL = math.radians(70)
"""From the horn's axis. At 90 degrees a wall could run along the boresight and never meet the paraboloid."""
_BORESIGHT = np.array([[0.0], [0], [1]])


def _swap(vectors: np.ndarray) -> np.ndarray:
    """From the horn's frame to the antenna's, or back."""
    return np.array([vectors[2], -vectors[1], vectors[0]])


@dataclass(frozen=True)
class ApertureElements:
    points: Reals
    """x and y."""
    field: Complexes
    """E_x and E_y, of unit power."""
    areas: Reals


@dataclass(frozen=True)
class HornReflector:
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
        return np.array([0, 0, self.focal_length])

    def distances(self, directions: Reals) -> Reals:
        """From the apex to the paraboloid, along directions in the horn's frame."""
        return np.asarray(2 * self.focal_length / (1 - directions[0]))

    def hits(self, directions: Reals) -> Reals:
        """Where they meet it, in the antenna's frame."""
        return np.asarray(self.focus[:, None] + self.distances(directions) * _swap(directions))

    def section(self, count: int) -> Reals:
        """Directions from wall to wall in the plane y = 0, by rising x at the aperture."""
        wall = self.flare.wall(2)
        half_angle = math.asin(float(wall[0, np.abs(wall[1]) < 1e-9].max()))
        return towards(np.linspace(-half_angle, half_angle, count), 0)

    @cached_property
    def rim(self) -> Reals:
        """Points round the reflector's edge, the last being the first. Their x and y outline the aperture."""
        return self.hits(self.flare.wall(60))

    @cached_property
    def area(self) -> float:
        directions, solid_angles = self.flare.rays(60, Resolution())
        return float(self.distances(directions) ** 2 @ solid_angles)

    @property
    def centre(self) -> Reals:
        """Of the aperture, which lies level with the highest point of the rim."""
        return np.array([(self.rim[0].min() + self.rim[0].max()) / 2, 0, self.rim[2].max()])

    @property
    def radius(self) -> float:
        """Of the circle about the centre that holds the aperture."""
        return float(np.hypot(*(self.rim[:2] - self.centre[:2, None])).max())

    @property
    def slants(self) -> tuple[float, float]:
        """The shortest and the longest wall."""
        distances = norm(self.rim - self.focus[:, None])
        return float(distances.min()), float(distances.max())

    def aperture_field(self, directions: Reals, jones: Jones) -> Complexes:
        """E_x and E_y where these rays leave, of unit power, for a beam of polarisation `jones`."""
        incident = _swap(self.flare.field(directions, (jones[0], -jones[1])))
        normals = unit(_BORESIGHT - _swap(directions))
        return np.asarray(-reflected(incident, normals)[:2] / self.distances(directions))

    def elements(
        self, wavenumber: float, jones: Jones, phase_rate: float, resolution: Resolution
    ) -> ApertureElements:
        """For a far field whose phase runs across the aperture at up to `rate` radians a metre."""
        # The rays' directions project stereographically, so angles grow alike in every direction.
        directions, solid_angles = self.flare.rays(phase_rate * self.slants[1], resolution)
        delay = np.exp(-1j * wavenumber * (self.focal_length + self.centre[2]))
        field = self.aperture_field(directions, jones) * delay
        return ApertureElements(
            self.hits(directions)[:2], field, self.distances(directions) ** 2 * solid_angles
        )
