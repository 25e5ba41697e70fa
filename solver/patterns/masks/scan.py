"""A far field's gain along planes through its peak, sampled finely enough to be interpolated anywhere."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver import progress
from solver.numerics.parallel import kernel
from solver.numerics.vectors import angles_of, frame_along, towards
from solver.patterns.farfield import FarField
from solver.patterns.masks.rules import Component
from solver.patterns.polarization import co_and_cross
from solver.units import Complexes, Reals

SAMPLES_PER_LOBE = 8
PADDING = 4
"""Samples beyond each end, for the interpolation."""
ON_AXIS = 1e-4
"""A peak within this many lambda / D of the axis is on it."""
SAME_PLANE = 0.15
"""A cut through the axis that passes within this many lambda / D of the peak stands for one through it."""
NEAR_ZONE = 4.0
"""Within this many times the peak's angle from the axis, cuts through the axis do not surround the peak."""
DIRECTIONS_A_CALL = 1_000_000


@dataclass(frozen=True)
class Radiator:
    """A field to be judged, and its co-polar `polarization`. Angles are in radians, and gains are ratios."""

    field: FarField
    polarization: str
    extent: float
    """The largest distance between two of its sources, in wavelengths."""
    peak: tuple[float, float] = (0.0, 0.0)
    """Theta and phi of the beam's peak, from which off-axis angles count."""
    ridges: tuple[float, ...] = ()
    """Planes known to hold narrow ridges, such as those across struts."""

    @property
    def lambda_over_d(self) -> float:
        """The width in radians of the narrowest lobe that it can have, for D = `extent` + 4 wavelengths."""
        return 1 / (self.extent + 4)

    @property
    def lambda_over_d_deg(self) -> float:
        """The same in degrees."""
        return math.degrees(self.lambda_over_d)

    @property
    def on_axis(self) -> bool:
        """Whether the peak lies on the z axis."""
        return abs(self.peak[0]) < ON_AXIS * self.lambda_over_d

    @property
    def symmetric(self) -> bool:
        """Whether the field is first-order about its peak, so that known planes hold the worst of all."""
        return self.field.symmetric and self.on_axis

    @cached_property
    def frame(self) -> Reals:
        """The rotation (3, 3) whose columns are the beam's own axes, with z along the peak."""
        return frame_along(*self.peak)

    def gains(self, off_axis: Reals, azimuth: Reals) -> Reals:
        """Co- and cross-polar gain, shape (2, ...), in directions given about the peak."""
        theta, phi = np.broadcast_arrays(off_axis, azimuth)
        shape = theta.shape
        if not self.on_axis:
            theta, phi = angles_of(np.einsum("ij,j...->i...", self.frame, towards(theta, phi)))
        return self._powers(self.field.at(_wrapped(theta.ravel()), phi.ravel())).reshape(2, *shape)

    def cuts(self, phi: Reals, theta: Reals) -> Reals:
        """Co- and cross-polar gain, shape (2, planes, angles), in planes through the z axis."""
        batches = np.array_split(phi, min(phi.size, 1 + phi.size * theta.size // DIRECTIONS_A_CALL))
        gains = []
        for done, planes in enumerate(batches):
            with progress.span(done / len(batches), (done + 1) / len(batches)):
                gains.append(self._powers(self.field.cuts(planes, _wrapped(theta))))
        return np.concatenate(gains, axis=1)

    def _powers(self, field: Complexes) -> Reals:
        return np.array([part.real**2 + part.imag**2 for part in co_and_cross(field, self.polarization)])


@dataclass(frozen=True)
class Scan:
    """Gain in `planes` through the peak, at the off-axis angles (`first` + i) `step`, in radians.

    Each plane has two sides, or one if they are alike.
    """

    planes: Reals
    first: int
    step: float
    gain: Reals
    """Co- and cross-polar gain as ratios, shape (2, planes, sides, angles)."""
    azimuth: Reals
    """The azimuth of each sample about the peak, shape (planes, sides, angles)."""

    def gain_at(self, component: Component, planes: np.ndarray, off_axis: Reals) -> Reals:
        """The gain (planes, sides, angles) interpolated to `off_axis`, in the planes with these indices."""
        rows = self.gain[int(component == "cross"), planes]
        gain = _interpolated(rows.reshape(-1, rows.shape[-1]), off_axis / self.step - self.first)
        return gain.reshape(*rows.shape[:2], -1)

    def joined(self, other: "Scan") -> "Scan":
        """This scan with the planes of another over the same angles, all in ascending order."""
        planes = np.append(self.planes, other.planes)
        order = np.argsort(planes)
        gain = np.concatenate([self.gain, other.gain], axis=1)[:, order]
        azimuth = np.concatenate([self.azimuth, other.azimuth])[order]
        return Scan(planes[order], self.first, self.step, gain, azimuth)

    def nearest(self, off_axis: Reals) -> np.ndarray:
        """The index of the sample nearest to each off-axis angle."""
        return np.asarray(np.rint(off_axis / self.step) - self.first, dtype=np.intp)


def scan(radiator: Radiator, planes: Reals, exact: np.ndarray, start: float, stop: float) -> Scan:
    """The gain in `planes`, from `start` to `stop` radians off the peak, `SAMPLES_PER_LOBE` to a lobe.

    Only the planes flagged in `exact` need pass through a peak that is off the axis. Away from the peak, the
    others are read from cuts through the axis, which cost far less.
    """
    step = radiator.lambda_over_d / SAMPLES_PER_LOBE
    first = math.floor(start / step) - PADDING
    off_axis = step * np.arange(first, math.ceil(stop / step) + PADDING + 1)
    sides = np.array([1.0] if radiator.symmetric else [1.0, -1.0])
    shape = planes.size, sides.size, off_axis.size
    azimuth = np.broadcast_to((planes[:, None] + math.pi * (sides < 0))[..., None], shape)
    if radiator.on_axis:
        gain = radiator.cuts(planes, np.outer(sides, off_axis).ravel()).reshape(2, *shape)
        return Scan(planes, first, step, gain, azimuth)

    gain, bent, miss = _beside_the_peak(radiator, planes, off_axis, step)
    whole = exact & (miss > SAME_PLANE * radiator.lambda_over_d)
    zone = NEAR_ZONE * abs(radiator.peak[0])
    front, back = off_axis < zone, (off_axis > math.pi - zone) & (off_axis >= zone)
    # Three calls, since directions that lie close together are cheaper.
    for chosen in (front, back, whole[:, None, None] & ~(front | back)):
        if (where := np.broadcast_to(chosen, shape)).any():
            gain[:, where] = radiator.gains(np.broadcast_to(off_axis, shape)[where], azimuth[where])
            bent[where] = azimuth[where]
    return Scan(planes, first, step, gain, bent)


def _beside_the_peak(
    radiator: Radiator, planes: Reals, off_axis: Reals, step: float
) -> tuple[Reals, Reals, Reals]:
    """The points of cuts through the axis that lie at the given angles from the peak.

    Returns their gain, their azimuth about the peak, and the angle by which each cut misses the peak.
    """
    theta, phi = radiator.peak
    along, across = math.sin(theta) * np.cos(phi - planes), math.sin(theta) * np.sin(phi - planes)
    miss = np.abs(np.arcsin(across))
    along_cut = np.arccos(np.clip(np.cos(off_axis) / np.cos(miss)[:, None], -1, 1))
    angles = np.arctan2(along, math.cos(theta))[:, None, None] + np.stack([along_cut, -along_cut], axis=1)
    last = math.ceil(np.abs(angles).max() / step) + PADDING
    cuts = radiator.cuts(planes, step * np.arange(-last, last + 1))
    gain = np.empty((2, *angles.shape))
    azimuth = np.empty(angles.shape)
    for row, plane in enumerate(planes):
        gain[:, row] = _interpolated(cuts[:, row], angles[row].ravel() / step + last).reshape(2, 2, -1)
        azimuth[row] = angles_of(np.einsum("ji,j...->i...", radiator.frame, towards(angles[row], plane)))[1]
    return gain, azimuth, miss


def _wrapped(theta: Reals) -> Reals:
    return np.where(np.abs(theta) > math.pi, theta - np.copysign(2 * math.pi, theta), theta)


def _interpolated(rows: Reals, positions: Reals) -> Reals:
    out = np.empty((len(rows), positions.size))
    _lagrange(np.ascontiguousarray(rows), positions, out)
    return out


@kernel
def _lagrange(rows: Reals, positions: Reals, out: Reals) -> None:
    """The polynomial through the six nearest samples of each row."""
    for i in range(positions.size):
        below = int(positions[i])
        x = positions[i] - below
        left, middle, right = (x + 2) * (x + 1), x * (x - 1), (x - 2) * (x - 3)
        w0, w1 = -(x + 1) * middle * right / 120, (x + 2) * middle * right / 24
        w2, w3 = -left * (x - 1) * right / 12, left * x * right / 12
        w4, w5 = -left * middle * (x - 3) / 24, left * middle * (x - 2) / 120
        for row in range(rows.shape[0]):
            inner = w1 * rows[row, below - 1] + w2 * rows[row, below] + w3 * rows[row, below + 1]
            out[row, i] = (
                w0 * rows[row, below - 2] + inner + w4 * rows[row, below + 2] + w5 * rows[row, below + 3]
            )
