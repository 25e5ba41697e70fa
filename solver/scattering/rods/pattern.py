"""The far field of the currents on one rod.

About the rod's own axis it is long in one angle and short in the other: the rod's length sets the detail in
beta, from the axis, and only its thickness that in psi, round it. So a small table holds the whole sphere,
as the coefficients of a cubic spline, good to about 1e-3 of the field nearby.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy import fft

from solver import progress
from solver.numerics.blas import serial_blas
from solver.numerics.fastmath import cos_sin, polynomial
from solver.numerics.parallel import in_chunks, inlined, kernel
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import full_turn
from solver.patterns.farfield import ORIGIN, Centre, FarField
from solver.scattering.rods.rod import Rod
from solver.units import Complexes, Reals

OVERSAMPLING = 3
RESOLUTION = Resolution(digits=2)
PHASES_AT_ONCE = 200_000
BLOCK = 256
_SERIES = Chebyshev.interpolate(lambda s: np.arctan(s**0.5) / s**0.5, 9, domain=[0, 1])
_ARCTANGENT = tuple(_SERIES.convert(kind=Polynomial).coef[::-1].tolist())


class RodPattern(FarField):
    """Of the `currents` (3, n, m) through the nodes of `rod.surface(wavenumber, shares)`."""

    def __init__(self, rod: Rod, wavenumber: float, shares: Reals, currents: Complexes) -> None:
        self._axes, self._middle = rod.axes, wavenumber * (rod.start + rod.stop) / 2
        along, nodes = wavenumber * rod.length * (shares - 0.5), rod.section(wavenumber).nodes
        steps, around = (
            fft.next_fast_len(RESOLUTION.modes(wavenumber * each))
            for each in (math.hypot(rod.length / 2, rod.reach), rod.reach)
        )
        beta, across = (
            np.linspace(0, math.pi, steps + 1),
            (np.exp(-1j * full_turn(2 * around))[:, None] * nodes).real,
        )
        sources = (currents * (-1j * wavenumber / (4 * math.pi))).transpose(1, 2, 0).astype(np.complex64, "C")
        half = np.empty((beta.size, 2 * around, 3), dtype=np.complex64)
        with serial_blas():
            for part in np.array_split(np.arange(beta.size), 1 + beta.size * across.size // PHASES_AT_ONCE):
                progress.report()
                lines = _cis(np.outer(np.cos(beta[part]), along)) @ sources.reshape(along.size, -1)
                turning = _cis(np.multiply.outer(np.sin(beta[part]), across))
                half[part] = turning @ lines.reshape(part.size, nodes.size, 3)
        # Beyond a pole the table comes back, turned half round.
        torus = np.concatenate([half, np.roll(half[-2:0:-1], around, axis=1)])
        table = _spline(_spline(torus, 0, OVERSAMPLING * steps), 1, 2 * OVERSAMPLING * around)
        self._table = np.ascontiguousarray(table).view(np.float32).reshape(len(table), -1)

    @property
    def cost(self) -> float:
        return 3e-8

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return self._read(theta, phi, ORIGIN, np.complex128)

    def cones(self, theta: Reals, count: int, centre: Centre) -> Complexes:
        field = self._read(
            np.repeat(theta, count), np.tile(full_turn(count), theta.size), centre, np.complex64
        )
        return field.reshape(2, theta.size, count)

    def _read(self, theta: Reals, phi: Reals, centre: Centre, kind: type) -> Complexes:
        out: Complexes = np.empty((2, theta.size), dtype=kind)
        theta, phi = np.ascontiguousarray(theta, dtype=float), np.ascontiguousarray(phi, dtype=float)
        frame = np.vstack([self._axes, self._middle - centre])

        def fill(part: slice) -> None:
            _read(self._table, frame, theta[part], phi[part], out[0, part], out[1, part])

        with progress.span(0, 0):
            in_chunks(fill, theta.size, self.cost)
        return out


def _cis(phase: Reals) -> Complexes:
    single, out = phase.astype(np.float32), np.empty(phase.shape, dtype=np.complex64)
    out.real, out.imag = np.cos(single), np.sin(single)
    return np.asarray(out)


def _spline(samples: Complexes, axis: int, steps: int) -> Complexes:
    """From a whole period along `axis`, a B-spline's coefficients for so many finer `steps` of it."""
    count = samples.shape[axis]
    orders, series = fft.fftfreq(count, 1 / count), np.moveaxis(fft.fft(samples, axis=axis), axis, 0)
    series /= (count * np.sinc(orders / (OVERSAMPLING * count)) ** 4).astype(np.float32)[:, None, None]
    shape = list(samples.shape)
    shape[axis] *= OVERSAMPLING
    padded = np.zeros(shape, dtype=np.complex64)
    np.moveaxis(padded, axis, 0)[np.rint(orders).astype(np.intp)] = series
    fine = fft.ifft(padded, axis=axis, norm="forward", overwrite_x=True)
    return np.asarray(fine.take(np.arange(-1, steps + 3), axis, mode="wrap"))


@inlined
def _angle(y: float, x: float) -> float:
    """Of the point (x, y), from -pi to pi, in a form that vectorises."""
    ratio = min(abs(x), abs(y)) / max(abs(x), abs(y), 1e-300)
    angle = polynomial(_ARCTANGENT, ratio * ratio) * ratio
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    angle = math.pi - angle if x < 0 else angle
    return -angle if y < 0 else angle


@inlined
def _weights(x: float) -> tuple[float, float, float, float]:
    y = 1 - x
    return y * y * y / 6, 2 / 3 - x * x * (1 - x / 2), 2 / 3 - y * y * (1 - y / 2), x * x * x / 6


@kernel
def _read(table: Reals, frame: Reals, theta: Reals, phi: Reals, first: Complexes, second: Complexes) -> None:
    """The two Ludwig-3 components. The rows of `frame` are the rod's axes, and k times its middle."""
    rows, columns = (len(table) - 4) / math.pi, (table.shape[1] // 6 - 4) / (2 * math.pi)
    angles, places = np.empty((6, BLOCK)), np.empty((2, BLOCK), np.uint32)
    weights, sums = np.empty((8, BLOCK), np.float32), np.empty((6, BLOCK), np.float32)
    (ax, ay, az), (bx, by, bz), (cx, cy, cz), (x0, y0, z0) = frame[0], frame[1], frame[2], frame[3]
    for start in range(0, theta.size, BLOCK):
        size, base = np.uint64(min(BLOCK, theta.size - start)), np.uint64(start)
        for i in range(size):
            angles[0, i], angles[1, i] = cos_sin(theta[base + i])
            angles[2, i], angles[3, i] = cos_sin(phi[base + i])
        for i in range(size):
            u, v, w = angles[1, i] * angles[2, i], angles[1, i] * angles[3, i], angles[0, i]
            angles[4, i], angles[5, i] = cos_sin(x0 * u + y0 * v + z0 * w)
        for i in range(size):
            u, v, w = angles[1, i] * angles[2, i], angles[1, i] * angles[3, i], angles[0, i]
            x, y = ax * u + ay * v + az * w, bx * u + by * v + bz * w
            beta = max(rows * _angle(math.sqrt(x * x + y * y), cx * u + cy * v + cz * w), 0.0)
            psi = max(columns * (math.pi + _angle(-y, -x)), 0.0)
            weights[0, i], weights[4, i] = beta - np.floor(beta), psi - np.floor(psi)
            places[0, i], places[1, i] = np.int32(beta), 6 * np.int32(psi)
        for i in range(size):
            weights[0, i], weights[1, i], weights[2, i], weights[3, i] = _weights(weights[0, i])
        for i in range(size):
            weights[4, i], weights[5, i], weights[6, i], weights[7, i] = _weights(weights[4, i])
        for i in range(size):
            x_re = x_im = y_re = y_im = z_re = z_im = np.float32(0)
            for down in range(4):
                row = np.uint64(places[0, i] + down)
                for along in range(4):
                    weight, at = weights[down, i] * weights[4 + along, i], np.uint64(places[1, i] + 6 * along)
                    x_re += weight * table[row, at]
                    x_im += weight * table[row, at + np.uint64(1)]
                    y_re += weight * table[row, at + np.uint64(2)]
                    y_im += weight * table[row, at + np.uint64(3)]
                    z_re += weight * table[row, at + np.uint64(4)]
                    z_im += weight * table[row, at + np.uint64(5)]
            sums[0, i], sums[1, i], sums[2, i], sums[3, i] = x_re, x_im, y_re, y_im
            sums[4, i], sums[5, i] = z_re, z_im
        for i in range(size):
            cos, sin, lead = angles[2, i], angles[3, i], complex(angles[4, i], angles[5, i])
            e_x, e_y = complex(sums[0, i], sums[1, i]), complex(sums[2, i], sums[3, i])
            bend = (angles[0, i] - 1) * (e_x * cos + e_y * sin) - angles[1, i] * complex(
                sums[4, i], sums[5, i]
            )
            first[base + i], second[base + i] = (e_x + bend * cos) * lead, (e_y + bend * sin) * lead
