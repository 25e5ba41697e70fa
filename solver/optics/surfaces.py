"""Reflector surfaces, each a map from a disc or an annulus: (radial, azimuth) to a point."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.numerics.vectors import cross, dot, full_turn, unit
from solver.optics.rims import Superellipse
from solver.units import Reals


@dataclass(frozen=True)
class Patch:
    """Points (3, n) of a surface, in metres, with their derivatives along `radial` and along `azimuth`."""

    points: Reals
    outwards: Reals
    around: Reals
    lit_side: float
    """1 if outwards x around points to the lit side, and -1 if not."""

    @property
    def area_normals(self) -> Reals:
        """Normals on the lit side, as long as the area for a unit step of each coordinate."""
        return self.lit_side * cross(self.outwards, self.around)

    @property
    def normals(self) -> Reals:
        """Unit normals (3, n) on the lit side."""
        return unit(self.area_normals)

    def taken(self, indices: slice) -> "Patch":
        """The patch of some of its points."""
        return Patch(
            self.points[:, indices], self.outwards[:, indices], self.around[:, indices], self.lit_side
        )


@dataclass(frozen=True)
class Profile:
    """The generating curve z(rho) of a surface of revolution between two radii, in metres; and dz/drho."""

    inner: float
    outer: float
    height: Callable[[Reals], Reals]
    slope: Callable[[Reals], Reals]

    def height_at(self, rho: float) -> float:
        """z at one radius, in metres."""
        return float(self.height(np.asarray(rho, dtype=float)))


class Surface(ABC):
    """A reflector, as a map from (radial, azimuth) to points in the antenna's frame.

    A surface need only give `patch`: its rim, of whatever shape, and its aperture follow from that.
    """

    inner: float
    outer: float
    """The radial coordinate runs from `inner` to `outer`, where the rim is. Its unit is the surface's own."""

    @abstractmethod
    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        """The surface at n pairs of coordinates. The azimuth is in radians, and 0 towards +x."""

    @property
    def generatrix(self) -> Profile | None:
        """The curve that makes it by turning about the z axis, with rho as `radial`; None if none does."""
        return None

    @property
    def detail(self) -> tuple[int, int]:
        """The polynomial degree across the rings, and the order round them, of any ripple that it has."""
        return 0, 0

    def rim(self, count: int) -> Patch:
        """The rim at `count` equal steps of azimuth, from 0."""
        return self.patch(np.full(count, self.outer), full_turn(count))

    @property
    def outline(self) -> Reals:
        """Points (3, rings, azimuths) at equal steps from `inner` to the rim, and round from azimuth 0."""
        radial, azimuth = np.meshgrid(np.linspace(self.inner, self.outer, 9), full_turn(128), indexing="ij")
        return self.patch(radial.ravel(), azimuth.ravel()).points.reshape(3, *radial.shape)

    @property
    def aperture(self) -> Superellipse:
        """The rim of a main reflector, seen along z. Such a surface must use the coordinates that this has.

        Unless the surface says otherwise, it is the ellipse through four points of the rim.
        """
        (right, _, left, _), (_, top, _, _), _ = self.rim(4).points.tolist()
        return Superellipse((right + left) / 2, (right - left) / 2, top)

    @property
    def aperture_area(self) -> float:
        """The area inside the rim, seen along z, in square metres (Green's theorem)."""
        rim = self.rim(360)
        return math.pi * abs(float(cross(rim.points, rim.around)[2].mean()))

    @property
    def diameter(self) -> float:
        """The aperture's greatest width, seen along z, in metres. It sets the width of the finest lobes."""
        x, y, _ = self.rim(72).points
        return float(np.hypot(x[:, None] - x, y[:, None] - y).max())

    def aperture_jacobian(self, radial: Reals, azimuth: Reals) -> Reals:
        """The area (n,) that a unit step of each coordinate covers, seen along z."""
        return np.abs(self.patch(radial, azimuth).area_normals[2, :])


@dataclass(frozen=True)
class Dish(Surface):
    """The part of a surface of revolution above an aperture, whose centre lies `offset` along x.

    Its coordinates are the `aperture`'s: if that is round, `radial` is the distance from the centre.
    """

    profile: Profile
    inner: float
    outer: float
    lit_side: float
    """1 if lit from +z, and -1 if from -z."""
    offset: float = 0.0
    aspect: float = 1.0
    """The aperture's size along y over that along x."""
    exponent: float = 2.0

    @property
    def aperture(self) -> Superellipse:
        return Superellipse(self.offset, self.outer, self.aspect * self.outer, self.exponent)

    @property
    def generatrix(self) -> Profile | None:
        return self.profile if self.aperture.is_round and not self.offset else None

    @property
    def detail(self) -> tuple[int, int]:
        return 0, self.aperture.orders

    @property
    def aperture_area(self) -> float:
        return self.aperture.area

    @property
    def diameter(self) -> float:
        return self.aperture.diameter

    def aperture_jacobian(self, radial: Reals, azimuth: Reals) -> Reals:
        return self.aperture.jacobian(radial, azimuth)

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        spoke, turn = self.aperture.spokes(azimuth)
        x, y = self.offset + radial * spoke.real, radial * spoke.imag
        around_x, around_y = radial * turn.real, radial * turn.imag
        if self.generatrix:
            rho, climb, tilt = radial, self.profile.slope(radial), np.zeros_like(x)
        else:
            rho = np.hypot(x, y)
            gradient = self.profile.slope(rho) / np.maximum(rho, 1e-300)
            climb, tilt = (
                gradient * (x * spoke.real + y * spoke.imag),
                gradient * (x * around_x + y * around_y),
            )
        return Patch(
            np.array(np.broadcast_arrays(x, y, self.profile.height(rho))),
            np.array(np.broadcast_arrays(spoke.real, spoke.imag, climb)),
            np.array([around_x, around_y, tilt]),
            self.lit_side,
        )


@dataclass(frozen=True)
class Conic:
    """The quadric r = p / (1 - e cos(gamma)) about a focus, with gamma measured from its axis."""

    focus: Reals
    axis: Reals
    eccentricity: float
    semi_latus_rectum: float
    """Negative for the sheet of a hyperboloid that is convex towards the focus."""


class ConeEdge(NamedTuple):
    """The rays (n,) of a cone of any section, in radians about its axis; and their rates along its edge."""

    theta: Reals
    phi: Reals
    theta_rate: Reals
    phi_rate: Reals


@dataclass(frozen=True)
class ConicCap(Surface):
    """The part of a conic inside a cone from its focus, about the third column of `axes` (3, 3).

    `edge` gives the cone's rays at each azimuth. The radial coordinate goes as the angle from the axis, and
    in a round cone is that angle, in radians.
    """

    conic: Conic
    axes: Reals
    outer: float
    edge: Callable[[Reals], ConeEdge]
    orders: int = 0
    """Of the cone's corners."""
    inner: float = 0.0

    @property
    def detail(self) -> tuple[int, int]:
        return 0, self.orders

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        x, y, z = (self.axes[:, column, None] for column in range(3))
        edge, fraction = self.edge(azimuth), radial / self.outer
        cos, sin = np.cos(edge.phi), np.sin(edge.phi)
        away, round_about = x * cos + y * sin, y * cos - x * sin
        cos, sin = np.cos(fraction * edge.theta), np.sin(fraction * edge.theta)
        direction, outwards = away * sin + z * cos, away * cos - z * sin
        eccentric = self.conic.eccentricity * self.conic.axis[:, None]
        denominator = 1 - dot(eccentric, direction)
        distance = self.conic.semi_latus_rectum / denominator

        def derivative(turn: Reals) -> Reals:
            return np.asarray(distance * (turn + direction * dot(eccentric, turn) / denominator))

        return Patch(
            self.conic.focus[:, None] + distance * direction,
            derivative(outwards * (edge.theta / self.outer)),
            derivative(round_about * (sin * edge.phi_rate) + outwards * (fraction * edge.theta_rate)),
            -1.0,
        )
