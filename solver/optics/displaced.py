"""Reflectors that are not where the design put them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from solver.numerics.vectors import full_turn
from solver.optics.rims import Superellipse
from solver.optics.surface_map import DiscSeries
from solver.optics.surfaces import Patch, Profile, Surface
from solver.units import Reals


@dataclass(frozen=True)
class Moved(Surface):
    """A surface moved as a rigid body: each point p goes to `rotation` p + `translation`."""

    design: Surface
    rotation: Reals
    translation: Reals
    inner: float
    outer: float

    @classmethod
    def of(cls, design: Surface, tilt: tuple[float, float], shift: Reals) -> "Moved":
        """Turned about its vertex by the rotation vector (`tilt`, 0), in radians, and then shifted."""
        rotation = Rotation.from_rotvec([*tilt, 0]).as_matrix()
        vertex = design.patch(np.array([design.inner]), np.zeros(1)).points[:, 0]
        return cls(design, rotation, vertex - rotation @ vertex + shift, design.inner, design.outer)

    @property
    def generatrix(self) -> Profile | None:
        profile, lift = self.design.generatrix, float(self.translation[2])
        if profile is None or self.translation[:2].any() or self.rotation[2, :2].any():
            return None
        return replace(profile, height=lambda rho: profile.height(rho) + lift)

    @property
    def detail(self) -> tuple[int, int]:
        return self.design.detail

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        patch = self.design.patch(radial, azimuth)
        points, outwards, around = (
            np.einsum("ij,jn->in", self.rotation, each)
            for each in (patch.points, patch.outwards, patch.around)
        )
        return Patch(points + self.translation[:, None], outwards, around, patch.lit_side)


@dataclass(frozen=True)
class Dented(Surface):
    """A surface displaced along +z by `dz`, in metres over the disc of its own two coordinates."""

    design: Surface
    dz: DiscSeries
    inner: float
    outer: float

    @property
    def detail(self) -> tuple[int, int]:
        degrees, orders = self.dz.terms.shape
        return degrees - 1 + self.design.detail[0], orders - 1 + self.design.detail[1]

    @cached_property
    def outline(self) -> Reals:
        degree, orders = self.detail
        steps = np.linspace(self.inner, self.outer, 9 + 2 * degree), full_turn(max(128, 4 * orders))
        radial, azimuth = np.meshgrid(*steps, indexing="ij")
        return self.patch(radial.ravel(), azimuth.ravel()).points.reshape(3, *radial.shape)

    @property
    def aperture(self) -> Superellipse:
        return self.design.aperture

    @property
    def aperture_area(self) -> float:
        return self.design.aperture_area

    @property
    def diameter(self) -> float:
        return self.design.diameter

    def aperture_jacobian(self, radial: Reals, azimuth: Reals) -> Reals:
        return self.design.aperture_jacobian(radial, azimuth)

    def patch(self, radial: Reals, azimuth: Reals) -> Patch:
        patch, up = self.design.patch(radial, azimuth), np.array([[0.0], [0], [1]])
        lift, outwards, around = self.dz.at(radial / self.outer, azimuth)
        return Patch(
            patch.points + up * lift,
            patch.outwards + up * (outwards / self.outer),
            patch.around + up * around,
            patch.lit_side,
        )
