"""A far field over the whole sphere, as a Fourier series in phi on each of a set of cones.

Sources inside a sphere radiate no finer detail than its size allows (Bucci and Franceschetti 1987). So cones
somewhat closer than Nyquist's spacing hold the whole field, and a windowed sinc reads it between them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from solver import progress
from solver.numerics.blas import serial_blas
from solver.numerics.fastmath import cos_sin
from solver.numerics.interpolation import HALF_WIDTH, OVERSAMPLING, resampling, sinc_taps, taps_at
from solver.numerics.parallel import kernel
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import full_turn, norm
from solver.patterns.farfield import Centre, FarField, advance, middle_orders, synthesized
from solver.units import Complexes, Reals

BAND = HALF_WIDTH
"""Cones that are stored together. An angle in one band is read from that band and its two neighbours."""
BANDS_AT_ONCE = 8
DIRECTIONS_AT_ONCE = 400_000
MOST_BYTES = 4e8
"""A larger series is not kept. It passes through memory, a few bands at a time, when it is swept."""
FEW = 100
"""Fewer directions in a band are summed over its orders. For more, its cones are sampled all round."""
AZIMUTH_TAPS = 12, 2.0
"""The half width of the sinc round a cone, and the oversampling there."""


@dataclass(frozen=True)
class Enclosure:
    """A sphere that holds the sources of a field, with lengths given as k times metres."""

    centre: Centre
    ka: float
    k_rho: float
    """The radius of a cylinder along z, about the same centre, that holds them too."""

    @classmethod
    def of(cls, points: Reals) -> "Enclosure":
        """About the middle of `points` (3, n), in k times metres. A middle near the axis is put on it."""
        middle = (points.min(axis=1) + points.max(axis=1)) / 2
        middle[:2] *= math.hypot(*middle[:2]) > 0.02 * np.ptp(points[:2], axis=1).max()
        return cls((float(middle[0]), float(middle[1]), float(middle[2])), 0.0, 0.0).holding(points)

    def holding(self, points: Reals, margin: float = 0.0) -> "Enclosure":
        """With the same centre, and large enough also for all within `margin` of `points` (3, n)."""
        offsets = points - np.array(self.centre)[:, None]
        ka, k_rho = float(norm(offsets).max()), float(np.hypot(*offsets[:2]).max())
        return Enclosure(self.centre, max(self.ka, ka + margin), max(self.k_rho, k_rho + margin))

    def orders(self, start: float, stop: float, digits: float) -> int:
        """The highest azimuthal order, about the centre, on the cones from `start` to `stop` radians."""
        sine = 1.0 if start <= math.pi / 2 <= stop else max(math.sin(start), math.sin(stop), 0)
        # The unit vectors of a polarisation turn twice as fast as phi.
        return Resolution(digits).modes(self.k_rho * sine) + 2


class SphereSeries(FarField):
    """The same field as `field`, whose sources lie in `enclosure`, good to `resolution`.

    Each band of cones is computed once, when a reader first needs it. Readers of a few directions are passed
    on to `field`, until they have together cost as much as the bands would.
    """

    def __init__(self, field: FarField, enclosure: Enclosure, resolution: Resolution) -> None:
        self._field, self._enclosure, self._digits = field, enclosure, resolution.digits + 1
        self._real, self._complex = resolution.real, np.result_type(resolution.real, 1j)
        self._count = max(2, math.ceil(OVERSAMPLING * Resolution(digits=4).modes(enclosure.ka) / BAND))
        self._step = math.pi / (BAND * self._count)
        on_axis = not (enclosure.centre[0] or enclosure.centre[1])
        self._most_orders = field.highest_order if on_axis else math.inf
        edges = np.linspace(0, math.pi, self._count + 1)
        sines = np.sin(np.clip(math.pi / 2, edges[:-1], edges[1:]))
        self._widths = 2 * np.minimum(enclosure.k_rho * sines + 20, self._most_orders)
        self._is_kept = 2 * BAND * self._complex.itemsize * self._widths.sum() < MOST_BYTES
        self._bands: dict[int, Complexes] = {}
        self._spent = 0.0

    @property
    def highest_order(self) -> float:
        return self._field.highest_order

    @property
    def cost(self) -> float:
        return self._field.cost

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        polar = np.abs(theta)
        asked = np.bincount(self._band_of(polar), minlength=self._count)
        reading = np.minimum(FEW, asked + 10) @ (1e-8 * self._widths * (asked > 0)) + 5e-5 * np.count_nonzero(
            asked
        )
        if not self._pays(self._needed(polar), theta.size * (self.cost - 4e-7) - float(reading)):
            return self._field.at(theta, phi)
        turns = np.mod(phi / (2 * math.pi) + 0.5 * (theta < 0), 1)
        out = np.zeros((theta.size, 2), dtype=complex)

        @lru_cache(maxsize=3)
        def sampled(index: int) -> Reals:
            band, half_width = self._band(index), AZIMUTH_TAPS[0]
            count = fft.next_fast_len(math.ceil(AZIMUTH_TAPS[1] * band.shape[-1]))
            samples = synthesized(band, count).take(
                np.arange(1 - half_width, count + half_width + 1), -1, mode="wrap"
            )
            return np.ascontiguousarray([samples.real, samples.imag])

        with serial_blas():
            for index, chosen, positions in self._windows(polar):
                sums = np.zeros((chosen.size, 2), dtype=complex)
                if chosen.size < FEW:
                    cones, cone = np.unique(positions, return_inverse=True)
                    _sum_series(self._on_cones(index, cones).view(self._real), cone, turns[chosen], sums)
                else:
                    for place in range(3):
                        samples, taps = sampled(index + place - 1), sinc_taps(*AZIMUTH_TAPS)
                        _read(samples, BAND * place, sinc_taps(), positions, taps, turns[chosen], sums)
                out[chosen] = sums
        return np.asarray(out.T * np.exp(1j * advance(self._enclosure.centre, theta, phi)))

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        polar = np.abs(theta)
        needed = self._needed(polar)
        direct = phi.size * self._field.cut_cost(min(theta.size, BAND * needed.size))
        if not (self._pays(needed, direct) if self._is_kept else direct > self._price(needed.tolist())):
            return self._field.cuts(phi, theta)
        behind = theta < 0
        orders = self._orders(0, self._count)
        turning = np.exp(1j * np.outer(np.arange(-orders, orders + 1), phi)).astype(self._complex)

        @lru_cache(maxsize=3)
        def in_planes(index: int) -> Complexes:
            """Both sides of each plane. On the far one the odd orders change sign."""
            band = self._band(index).reshape(2 * BAND, -1)
            own, half = middle_orders(turning.T, band.shape[-1] // 2).T, band.shape[-1] // 2
            even, odd = (band[:, start::2].copy() @ own[start::2] for start in (half % 2, 1 - half % 2))
            return np.hstack([even + odd, even - odd])

        out = np.empty((theta.size, 2, phi.size), dtype=self._complex)
        with serial_blas():
            for index, chosen, positions in self._windows(polar):
                self._fetch(np.arange(max(index - 1, 0), min(index + 2, self._count)))
                window = np.concatenate(
                    [in_planes(index + step).reshape(2, BAND, -1) for step in (-1, 0, 1)], 1
                )
                both = self._between(window, positions).reshape(2, chosen.size, 2, phi.size)
                out[chosen] = both[:, np.arange(chosen.size), behind[chosen].astype(np.intp)].swapaxes(0, 1)
        field = out.astype(complex)
        _refer(field.swapaxes(0, 1), theta, phi, self._enclosure.centre)
        return field.transpose(1, 2, 0)

    def cones(self, theta: Reals, count: int, centre: Centre) -> Complexes:
        field = synthesized(self._own_spectra(theta), count)
        x, y, z = np.subtract(self._enclosure.centre, centre).tolist()
        _refer(field, theta, full_turn(count), (x, y, z))
        return field

    def spectra(self, theta: Reals, orders: int, centre: Centre) -> Complexes:
        x, y, z = np.subtract(self._enclosure.centre, centre).tolist()
        if x or y:
            return super().spectra(theta, orders, centre)
        spectra = middle_orders(self._own_spectra(theta), orders)
        if z:
            spectra *= np.exp(1j * z * np.cos(theta))[:, None].astype(spectra.dtype)
        return spectra

    def _fetch(self, needed: np.ndarray) -> None:
        """Have these bands at hand. A series that is not kept drops those that are behind."""
        if not self._is_kept:
            ahead = range(needed[0], needed[-1] + BANDS_AT_ONCE)
            self._bands = {index: band for index, band in self._bands.items() if index in ahead}
        self._compute(needed, self._count)

    def _own_spectra(self, theta: Reals) -> Complexes:
        self._fetch(needed := self._needed(theta))
        width = max(self._bands[index].shape[-1] for index in needed.tolist())
        out = np.zeros((2, theta.size, width), dtype=self._complex)
        with serial_blas():
            for index, chosen, positions in self._windows(theta):
                spectra = self._on_cones(index, positions)
                middle_orders(out, spectra.shape[-1] // 2)[:, chosen] = spectra
        return out

    def _on_cones(self, index: int, positions: Reals) -> Complexes:
        """The series (2, n, orders) at n `positions` among a band and its neighbours."""
        bands = [self._band(index + step) for step in (-1, 0, 1)]
        width = max(band.shape[-1] for band in bands)
        window = np.empty((2, 3 * BAND, width), dtype=self._complex)
        for band, rows in zip(bands, np.split(window, 3, axis=1), strict=True):
            spare = (width - band.shape[-1]) // 2
            rows[..., :spare] = rows[..., width - spare :] = 0
            rows[..., spare : width - spare] = band
        return self._between(window, positions)

    def _between(self, window: Complexes, positions: Reals) -> Complexes:
        """Three bands (2, cones, n), at `positions` among their cones."""
        weights = resampling(sinc_taps(), positions, 3 * BAND, self._real)
        return np.asarray((weights @ window.view(self._real)).view(self._complex))

    def _windows(self, polar: Reals) -> Iterator[tuple[int, np.ndarray, Reals]]:
        """Each band that holds some of the angles; which those are; and their places among three bands."""
        places = np.clip(polar, 0, math.pi) / self._step
        bands = self._band_of(polar)
        order = np.argsort(bands, kind="stable")
        for chosen in np.split(order, np.flatnonzero(np.diff(bands[order])) + 1) if order.size else ():
            index = int(bands[chosen[0]])
            progress.report()
            yield index, chosen, places[chosen] - (BAND * (index - 1) + 0.5)

    def _band_of(self, polar: Reals) -> np.ndarray:
        return np.clip((polar / self._step).astype(np.intp) // BAND, 0, self._count - 1)

    def _needed(self, polar: Reals) -> np.ndarray:
        asked = np.zeros(self._count + 2, dtype=bool)
        asked[1 + self._band_of(polar)] = True
        return np.flatnonzero(asked[:-2] | asked[1:-1] | asked[2:])

    def _pays(self, needed: np.ndarray, saving: float) -> bool:
        """Whether to read these bands, which saves so many seconds once they exist. If so, they now do."""
        if saving <= 0 or not self._is_kept:
            return False
        if missing := [index for index in needed.tolist() if index not in self._bands]:
            self._spent += saving
            if self._spent < self._price(missing):
                return False
            self._spent = 0.0
            self._compute(needed, int(needed[-1]) + 1)
        return True

    def _price(self, bands: list[int]) -> float:
        return BAND * float(np.sum(self.cost + 1.5e-7 * self._widths[bands])) + self._field.sphere_cost

    def _orders(self, first: int, stop: int) -> int:
        angles = BAND * self._step * first, BAND * self._step * stop
        return int(min(self._enclosure.orders(*angles, self._digits), self._most_orders))

    def _compute(self, needed: np.ndarray, end: int) -> None:
        """Any of these bands that are missing, each with a few that follow it, before `end`."""
        for first in needed.tolist():
            if first in self._bands:
                continue
            most = int(DIRECTIONS_AT_ONCE / (BAND * self._widths[first]))
            most = max(most, 1) if self._widths[first] < 100 else min(max(most, 1), BANDS_AT_ONCE)
            last = min(first + most, end)
            stop = next((index for index in range(first, last) if index in self._bands), last)
            theta = (np.arange(BAND * first, BAND * stop) + 0.5) * self._step
            with progress.span(0, 0):
                spectra = self._field.spectra(theta, self._orders(first, stop), self._enclosure.centre)
            for index, band in enumerate(np.split(spectra, stop - first, axis=1), first):
                self._bands[index] = middle_orders(band, self._orders(index, index + 1)).astype(
                    self._complex, "C"
                )

    def _band(self, index: int) -> Complexes:
        """Shape (2, `BAND`, orders). Beyond a pole the cones come back, turned half round."""
        if 0 <= index < self._count:
            return self._bands[index]
        band = self._bands[0 if index < 0 else self._count - 1][:, ::-1].copy()
        band[..., 1 - band.shape[-1] // 2 % 2 :: 2] *= -1
        return band


@kernel
def _sum_series(parts: Reals, cone: np.ndarray, turns: Reals, out: Complexes) -> None:
    """Each direction from the series of its own `cone`. `parts` is (2, cones, orders), viewed as reals."""
    width, run = parts.shape[2] // 2, 64
    cos, sin = np.empty(run), np.empty(run)
    for i in range(turns.size):
        phi = 2 * math.pi * turns[i]
        for n in range(run):
            cos[n], sin[n] = cos_sin(n * phi)
        for start in range(0, width, run):
            re, im = cos_sin((start - width // 2) * phi)
            for row in range(2):
                sum_re = sum_im = 0.0
                for n in range(np.uint64(min(run, width - start))):
                    at = np.uint64(2 * start) + n + n
                    a, b = parts[row, cone[i], at], parts[row, cone[i], at + np.uint64(1)]
                    sum_re += a * cos[n] - b * sin[n]
                    sum_im += a * sin[n] + b * cos[n]
                out[i, row] += complex(re, im) * complex(sum_re, sum_im)


@kernel
def _read(
    samples: Reals, first: int, taps: Reals, positions: Reals, round_taps: Reals, turns: Reals, out: Complexes
) -> None:
    """Add one band's share of each direction. `samples` is (real or imaginary, 2, cones, steps of phi)."""
    across, around = np.empty(taps.shape[1]), np.empty(round_taps.shape[1])
    count, sums = samples.shape[3] - around.size, np.empty((4, around.size))
    for i in range(positions.size):
        skipped = first + HALF_WIDTH - 1 - taps_at(taps, positions[i], across)
        start = np.uint64(taps_at(round_taps, turns[i] * count, around))
        sums[:] = 0
        for cone in range(max(0, -skipped), min(BAND, across.size - skipped)):
            weight = across[cone + skipped]
            for row in range(4):
                for n in range(np.uint64(2 * AZIMUTH_TAPS[0])):
                    sums[row, n] += weight * samples[row // 2, row % 2, cone, start + n]
        x = y = 0j
        for n in range(around.size):
            x += around[n] * complex(sums[0, n], sums[2, n])
            y += around[n] * complex(sums[1, n], sums[3, n])
        out[i, 0] += x
        out[i, 1] += y


@kernel
def _refer(field: Complexes, theta: Reals, phi: Reals, point: Centre) -> None:
    """Multiply a field (2, theta, phi) by the lead of a source at `point`."""
    across = point[0] * np.cos(phi) + point[1] * np.sin(phi)
    re, im = np.empty(phi.size), np.empty(phi.size)
    for t in range(theta.size):
        sin, along = math.sin(theta[t]), point[2] * math.cos(theta[t])
        for p in range(phi.size):
            re[p], im[p] = cos_sin(sin * across[p] + along)
        for p in range(phi.size):
            turn = complex(re[p], im[p])
            field[0, t, p] *= turn
            field[1, t, p] *= turn
