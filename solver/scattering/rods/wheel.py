"""Struts round a body of revolution, of which one tells all.

That one stands in the half-plane phi = 0, and is driven by x and y polarisation at once. A mirror in its
plane tells the two apart, and each other strut is a turned copy of the strut and of its image.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from solver.numerics.parallel import kernel
from solver.numerics.vectors import full_turn
from solver.patterns.farfield import Centre, FarField
from solver.patterns.polarization import Jones
from solver.scattering.rods.rod import Rod
from solver.units import Complexes, Reals

BOTH: Jones = (1, 1)


@dataclass(frozen=True)
class Wheel:
    """Copies of `spoke` at these `azimuths`, in an antenna that is driven with `jones`."""

    spoke: Rod
    azimuths: Reals
    jones: Jones

    @classmethod
    def of(cls, rods: tuple[Rod, ...], jones: Jones) -> "Wheel | None":
        """None unless the rods are alike, and lie in equally spaced half-planes from the axis."""
        ends = np.array([[rod.start, rod.stop] for rod in rods])
        azimuths = math.atan2(ends[0, 0, 1], ends[0, 0, 0]) + full_turn(len(rods))
        level = (ends[..., 0] + 1j * ends[..., 1]) * np.exp(-1j * azimuths)[:, None]
        apart = max(np.abs(level - level[0].real).max(), np.ptp(ends[..., 2], axis=0).max())
        if len({(rod.width, rod.depth) for rod in rods}) > 1 or apart > 1e-9 * rods[0].length:
            return None
        start, stop = np.column_stack([level[0].real, np.zeros(2), ends[0, :, 2]])
        return cls(replace(rods[0], start=start, stop=stop), azimuths, jones)

    @cached_property
    def shares(self) -> Complexes:
        """Of the spoke's field and of its image's, in each strut's: shape (2, struts)."""
        (x, y), cos, sin = self.jones, np.cos(self.azimuths), np.sin(self.azimuths)
        along, across = x * cos + y * sin, y * cos - x * sin
        return np.array([(along + across) / 2, (along - across) / 2], dtype=complex)

    def summed(self, series: Complexes, kind: DTypeLike) -> Complexes:
        """All the struts' series in phi, from the spoke's: shape (x, y and any z; rows; 2 M + 1)."""
        orders = np.arange(series.shape[2] + 2) - (series.shape[2] // 2 + 1)
        factors = (self.shares[:, :, None] * np.exp(-1j * np.outer(self.azimuths, orders))).sum(axis=1)
        factors[np.abs(factors) < 1e-9] = 0
        out: Complexes = np.zeros(series.shape, dtype=kind)
        present = factors.any(axis=0)
        _summed(
            series, factors, np.flatnonzero(present[:-2] | present[2:]), np.flatnonzero(present[1:-1]), out
        )
        return out


@kernel
def _summed(
    series: Complexes, factors: Complexes, level: np.ndarray, axial: np.ndarray, out: Complexes
) -> None:
    """A turn multiplies x + jy, z and x - jy by the factors of three neighbouring orders.

    Only the orders at `level` have any x or y, and those at `axial` any z.
    """
    last = series.shape[2] - 1
    for row in range(series.shape[1]):
        for m in level:
            x, y = complex(series[0, row, m]), 1j * series[1, row, m]
            image_x, image_y = complex(series[0, row, last - m]), 1j * series[1, row, last - m]
            plus = factors[0, m] * (x + y) + factors[1, m] * (image_x - image_y)
            minus = factors[0, m + 2] * (x - y) + factors[1, m + 2] * (image_x + image_y)
            out[0, row, m], out[1, row, m] = 0.5 * (plus + minus), -0.5j * (plus - minus)
        if len(series) > 2:
            for m in axial:
                own, image = series[2, row, m], series[2, row, last - m]
                out[2, row, m] = factors[0, m + 1] * own + factors[1, m + 1] * image


@dataclass(frozen=True)
class WheelField(FarField):
    """The far field of all the struts of a `wheel`, from that of its `spoke`."""

    wheel: Wheel
    spoke: FarField

    @property
    def cost(self) -> float:
        return self.wheel.shares.size * (self.spoke.cost + 2e-8)

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        azimuths, (own, image) = self.wheel.azimuths[:, None], self.wheel.shares[:, :, None]
        turned = np.multiply.outer([1, -1], phi - azimuths)
        x, y = self.spoke.at(np.tile(theta, 2 * azimuths.size), turned.ravel()).reshape(2, *turned.shape)
        x, y, cos, sin = (
            own * x[0] + image * x[1],
            own * y[0] - image * y[1],
            np.cos(azimuths),
            np.sin(azimuths),
        )
        return np.array([(x * cos - y * sin).sum(axis=0), (x * sin + y * cos).sum(axis=0)])

    def spectra(self, theta: Reals, orders: int, centre: Centre) -> Complexes:
        if centre[0] or centre[1]:
            return super().spectra(theta, orders, centre)
        series = self.spoke.spectra(theta, orders, centre)
        return self.wheel.summed(series, series.dtype)
