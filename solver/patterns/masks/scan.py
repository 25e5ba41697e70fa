"""A far field's gain along planes through its peak, sampled finely enough to be interpolated anywhere."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.numerics.interpolation import HALF_WIDTH, resampling, sinc_taps
from solver.numerics.parallel import in_chunks, inlined, kernel
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import angles_of, frame_along, towards
from solver.patterns.diffuse import split
from solver.patterns.farfield import FarField, advance
from solver.patterns.polarization import co_and_cross
from solver.patterns.series import Enclosure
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
MANY_PLANES = 16
RUN = 16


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
    enclosure: Callable[[], Enclosure] | None = None
    """Gives a sphere that holds its sources. By default they lie about the origin."""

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
        return split(self.field)[0].symmetric and self.on_axis

    @cached_property
    def frame(self) -> Reals:
        """The rotation (3, 3) whose columns are the beam's own axes, with z along the peak."""
        return frame_along(*self.peak)

    def gains(self, off_axis: Reals, azimuth: Reals) -> Reals:
        """Co- and cross-polar gain, shape (2, ...), in directions given about the peak."""
        theta, phi = self.in_antenna(off_axis, azimuth)
        return self._powers(self.field.at(theta.ravel(), phi.ravel())).reshape(2, *theta.shape)

    def in_antenna(self, off_axis: Reals, azimuth: Reals) -> tuple[Reals, Reals]:
        """Theta and phi in the antenna's frame, of directions given about the peak."""
        theta, phi = np.broadcast_arrays(off_axis, azimuth)
        if not self.on_axis:
            theta, phi = angles_of(np.einsum("ij,j...->i...", self.frame, towards(theta, phi)))
        return _wrapped(theta), phi

    def cuts(self, phi: Reals, step: float, first: int, stop: int, sides: int) -> Reals:
        """Co- and cross-polar gain (2, planes, `sides`, angles) in planes through the z axis.

        The angles are `step` times the whole numbers from `first` to `stop`, negated on a second side.
        """
        signs = np.array([1.0, -1.0])[:sides, None]
        batches = np.array_split(
            phi, min(phi.size, 1 + sides * phi.size * (stop - first) // DIRECTIONS_A_CALL)
        )
        if phi.size < MANY_PLANES or self.enclosure is None:
            theta = _wrapped(signs * step * np.arange(first, stop)).ravel()
            gains = np.concatenate([self._powers(self.field.cuts(each, theta)) for each in batches], axis=1)
            return gains.reshape(2, phi.size, sides, -1)
        # So many planes are cut near the Nyquist rate, and resampled.
        enclosure = self.enclosure()
        factor = max(1, int(math.pi / (1.25 * step * Resolution(digits=3).modes(enclosure.ka))))
        coarse = np.arange(1 - HALF_WIDTH, (stop - first - 1) // factor + HALF_WIDTH + 1)
        theta = _wrapped(signs * step * (first + factor * coarse)).ravel()
        coherent, scatter = split(self.field)
        field = coherent.cuts(phi, theta) * np.exp(-1j * advance(enclosure.centre, theta, phi[:, None]))
        parts = np.array(co_and_cross(field, self.polarization)).reshape(-1, coarse.size)
        taps = resampling(
            sinc_taps(HALF_WIDTH, 1.25), HALF_WIDTH - 1 + np.arange(factor) / factor, 2 * HALF_WIDTH, float
        )
        out = np.empty((len(parts), stop - first))
        in_chunks(
            lambda part: _resampled_power(parts[part], taps, out[part]), len(parts), 1e-8 * (stop - first)
        )
        gains = out.reshape(2, phi.size, sides, -1)
        if scatter:
            gains[0] += scatter.gain(_wrapped(signs * step * np.arange(first, stop)), phi[:, None, None])
        return gains

    def _powers(self, field: Complexes) -> Reals:
        return np.array([part.real**2 + part.imag**2 for part in co_and_cross(field, self.polarization)])


class Scan:
    """Gain in planes through the peak, from `start` to `stop` radians off it, `SAMPLES_PER_LOBE` to a lobe.

    Each plane is computed once. It has two sides, or one if they are alike. Of a peak that is off the axis,
    only the `exact` planes pass through it all the way. The others are read from cuts through the axis, which
    cost far less, except near the peak.
    """

    def __init__(self, radiator: Radiator, start: float, stop: float, exact: Reals) -> None:
        self._radiator, self._exact = radiator, exact
        self.step = radiator.lambda_over_d / SAMPLES_PER_LOBE
        self.first = math.floor(start / self.step) - PADDING
        self._off_axis = self.step * np.arange(self.first, math.ceil(stop / self.step) + PADDING + 1)
        self.sides = 1 if radiator.symmetric else 2
        self._rows: dict[float, int] = {}
        self.gain = np.empty((2, 0, self._off_axis.size))
        """Co- and cross-polar gain as ratios, shape (2, rows, angles)."""
        self.highest = np.empty((2, 0, math.ceil(self._off_axis.size / RUN)))
        """The same for each `RUN` of angles."""

    def rows(self, planes: Reals) -> np.ndarray:
        """Where the sides of these planes lie in `gain`: shape (planes times `sides`,)."""
        if new := [plane for plane in planes.tolist() if plane not in self._rows]:
            self._rows.update({plane: len(self._rows) + index for index, plane in enumerate(new)})
            gain = self._sampled(np.array(new)).reshape(2, -1, self._off_axis.size)
            highest = np.maximum.reduceat(gain, np.arange(0, gain.shape[2], RUN), axis=2)
            self.gain = np.concatenate([self.gain, gain], axis=1)
            self.highest = np.concatenate([self.highest, highest], axis=1)
        known = np.array([self._rows[plane] for plane in planes.tolist()])
        return np.asarray(self.sides * known[:, None] + np.arange(self.sides)).ravel()

    def _sampled(self, planes: Reals) -> Reals:
        radiator, off_axis, sides = self._radiator, self._off_axis, np.array([1.0, -1.0])[: self.sides]
        if radiator.on_axis:
            return radiator.cuts(planes, self.step, self.first, self.first + off_axis.size, self.sides)
        gain, miss = _beside_the_peak(radiator, planes, off_axis, self.step)
        shape = gain.shape[1:]
        azimuth = np.broadcast_to((planes[:, None] + math.pi * (sides < 0))[..., None], shape)
        whole = np.isin(planes, self._exact) & (miss > SAME_PLANE * radiator.lambda_over_d)
        zone = NEAR_ZONE * abs(radiator.peak[0])
        front, back = off_axis < zone, (off_axis > math.pi - zone) & (off_axis >= zone)
        # Three calls, since directions that lie close together are cheaper.
        for chosen in (front, back, whole[:, None, None] & ~(front | back)):
            if (where := np.broadcast_to(chosen, shape)).any():
                gain[:, where] = radiator.gains(np.broadcast_to(off_axis, shape)[where], azimuth[where])
        return gain


def _beside_the_peak(radiator: Radiator, planes: Reals, off_axis: Reals, step: float) -> tuple[Reals, Reals]:
    """The gain where cuts through the axis lie at these angles from the peak, and by what each misses it."""
    theta, phi = radiator.peak
    along, across = math.sin(theta) * np.cos(phi - planes), math.sin(theta) * np.sin(phi - planes)
    miss = np.abs(np.arcsin(across))
    along_cut = np.arccos(np.clip(np.cos(off_axis) / np.cos(miss)[:, None], -1, 1))
    angles = np.arctan2(along, math.cos(theta))[:, None, None] + np.stack([along_cut, -along_cut], axis=1)
    last = math.ceil(np.abs(angles).max() / step) + PADDING
    cuts = radiator.cuts(planes, step, -last, last + 1, 1)[:, :, 0]
    gain = np.empty((2, *angles.shape))
    for row in range(planes.size):
        gain[:, row] = interpolated(cuts[:, row], angles[row].ravel() / step + last).reshape(2, 2, -1)
    return gain, miss


def _wrapped(theta: Reals) -> Reals:
    return np.where(np.abs(theta) > math.pi, np.mod(theta + math.pi, 2 * math.pi) - math.pi, theta)


@kernel
def _resampled_power(rows: Complexes, taps: Reals, out: Reals) -> None:
    """The squared magnitude of each row, resampled as many times more finely as `taps` has rows."""
    factor, width = taps.shape
    count = rows.shape[1] - width + 1
    parts, sums = np.empty((2, rows.shape[1]), np.float32), np.empty((2, count), np.float32)
    for row in range(rows.shape[0]):
        for i in range(rows.shape[1]):
            parts[0, i], parts[1, i] = rows[row, i].real, rows[row, i].imag
        for phase in range(factor):
            sums[:] = 0
            for tap in range(np.uint64(width)):
                weight = np.float32(taps[phase, tap])
                for part in range(2):
                    for i in range(np.uint64(count)):
                        sums[part, i] += weight * parts[part, tap + i]
            for i in range((out.shape[1] - phase + factor - 1) // factor):
                out[row, factor * i + phase] = sums[0, i] ** 2 + sums[1, i] ** 2


def interpolated(rows: Reals, positions: Reals) -> Reals:
    """Each of the `rows` at n `positions` among its samples, which stay `PADDING` from the ends."""
    out = np.empty((len(rows), positions.size))
    _interpolate(np.ascontiguousarray(rows), *lagrange(positions), out)
    return out


@kernel
def lagrange(positions: Reals) -> tuple[np.ndarray, Reals]:
    """The first of the six samples nearest to each position, and their weights (6, n) in a polynomial."""
    first, weights = np.empty(positions.size, np.uint64), np.empty((6, positions.size))
    for i in range(positions.size):
        first[i], x = int(positions[i]) - 2, positions[i] - int(positions[i])
        left, middle, right = (x + 2) * (x + 1), x * (x - 1), (x - 2) * (x - 3)
        weights[0, i], weights[1, i] = -(x + 1) * middle * right / 120, (x + 2) * middle * right / 24
        weights[2, i], weights[3, i] = -left * (x - 1) * right / 12, left * x * right / 12
        weights[4, i], weights[5, i] = -left * middle * (x - 3) / 24, left * middle * (x - 2) / 120
    return first, weights


@inlined
def between(rows: Reals, row: int, first: np.ndarray, weights: Reals, node: int) -> float:
    """One row at one of the positions that `lagrange` was given."""
    value, at = 0.0, np.uint64(node)
    for n in range(np.uint64(6)):
        value += weights[n, at] * rows[np.uint64(row), first[at] + n]
    return value


@kernel
def _interpolate(rows: Reals, first: np.ndarray, weights: Reals, out: Reals) -> None:
    for row in range(rows.shape[0]):
        for node in range(first.size):
            out[row, node] = between(rows, row, first, weights, node)
