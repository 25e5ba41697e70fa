"""The PO currents that rods induce on the main reflector. They hold the rods' shadows, and reflect cones."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from solver import progress
from solver.numerics.blas import serial_blas
from solver.numerics.quadrature import Resolution, Rule
from solver.numerics.tiles import magnetic_field_on_grid
from solver.numerics.vectors import cross, full_turn, norm
from solver.patterns.farfield import FarField
from solver.scattering.incident import IncidentField
from solver.scattering.po.currents import Elements
from solver.scattering.po.far_fields import FEW_LAYERS
from solver.scattering.po.radiation_integral import RadiationIntegral
from solver.scattering.po.ring_stack import BLOCK, Harmonics, StackShape, layers_of, stacked
from solver.scattering.po.stack_field import StackField
from solver.scattering.rods.wheel import Wheel
from solver.scattering.sampling import EVERYWHERE, Sampler
from solver.scattering.system import System
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class Shade:
    """Under the currents of all the `rods`, or of the spoke of a `wheel`."""

    system: System
    rods: Elements
    wheel: Wheel | None
    resolution: Resolution

    def far_field(self) -> FarField:
        """As a stack of rings if they are coaxial. With so many orders, any other stack costs too much."""
        k, main, radial, shape = self.system.source.wavenumber, self.system.main, self._rule[0], self._shape
        if shape is None or not shape.coaxial or shape.layers > FEW_LAYERS:
            blocks = [self._currents(slice(start, start + BLOCK)) for start in range(0, radial.size, BLOCK)]
            points, currents = (np.hstack([each[n].reshape(3, -1) for each in blocks]) for n in range(2))
            cloud = Elements(points.astype(float), currents.astype(complex))
            return RadiationIntegral(k, lambda _: cloud, EVERYWHERE, self.resolution)
        heights = k * self._rings[0].mean(axis=2)[2]
        negligible = 1e-10 * float(np.abs(self.rods.currents).max())
        rings = Harmonics(radial / main.outer, heights, np.empty(0, dtype=complex), negligible)
        stack = stacked(shape, rings, self.resolution, lambda part: self._series(shape, heights, part))
        return StackField(k, stack, self.resolution)

    @cached_property
    def _shape(self) -> StackShape | None:
        return StackShape.of(self.system.main, self.system.source.wavenumber, self.resolution)

    @cached_property
    def _rule(self) -> Rule:
        system, outline = self.system, self.rods.points[:, :: 1 + self.rods.points.shape[1] // 200]
        incident = IncidentField(system.source.wavenumber, np.zeros_like, outline[:, :1], outline, 0)
        sampler = Sampler(system.main, incident, self.resolution, False)
        return sampler.radial_rule(system.main_start, system.main.outer, EVERYWHERE)

    @cached_property
    def _rings(self) -> tuple[Reals, Reals, Reals]:
        """Each `_patch`, at as few azimuths as hold a stack's series."""
        return self._patch(slice(None), 2 * (self._shape.orders if self._shape else 6) + 7)

    def _patch(self, part: slice, count: int) -> tuple[Reals, Reals, Reals]:
        """Points, normals times twice their ring's weight, and tangents round it: (3, rings, count)."""
        radial, weights = (each[part] for each in self._rule)
        patch = self.system.main.patch(np.repeat(radial, count), np.tile(full_turn(count), radial.size))
        points, normals, around = (
            each.reshape(3, -1, count) for each in (patch.points, patch.area_normals, patch.around)
        )
        return points, normals * (2 * weights[:, None]), around

    def _orders(self, part: slice) -> int:
        rate = self.system.source.wavenumber * float(norm(self._rings[2][:, part]).max())
        return self.resolution.modes(rate)

    def _currents(self, part: slice) -> tuple[Reals, Complexes]:
        """Points and currents (3, rings, steps), in equal steps round some of the rings."""
        count = fft.next_fast_len(2 * self._orders(part) + 1)
        if self._shape:
            known = self._rings[0].shape[2]
            spread = fft.irfft(fft.rfft(np.eye(known)), count) * (count / known)
            with serial_blas():
                points = self._rings[0][:, part] @ spread
                normals = self._rings[1][:, part].astype(np.float32) @ spread.astype(np.float32)
        else:
            points, normals, _ = self._patch(part, count)
        k, rods = self.system.source.wavenumber, self.rods
        with progress.span(0, 0):
            field = magnetic_field_on_grid(k, rods.points, rods.currents, points, self._rule[0][part])
        return points, cross(normals * (2 * math.pi / count), field)

    def _series(self, shape: StackShape, heights: Reals, part: slice) -> Complexes:
        """The `series` of `Harmonics`, for some of the rings."""
        (points, currents), orders = self._currents(part), self._orders(part)
        layered = currents[None]
        if shape.lean or shape.layers > 1:
            fractions = self._rule[0][part] / self.system.main.outer
            lean = shape.lean * np.outer(fractions, np.cos(full_turn(points.shape[2])))
            warp = self.system.source.wavenumber * points[2] - heights[part, None] - lean
            layered = (layers_of(warp, shape.layers) * np.exp(1j * lean)).astype(np.complex64)[
                :, None
            ] * currents
        series = fft.fft(layered, overwrite_x=True)
        series = np.concatenate([series[..., -orders:], series[..., : orders + 1]], axis=-1)
        series *= 1 / (2 * math.pi)
        if self.wheel:
            # In double precision, what vanishes by symmetry is seen to.
            return self.wheel.summed(series[0], complex)[None]
        return series.astype(complex)
