"""Exact fields of clouds of current elements.

Magnetic fields and electric currents are scaled by the impedance of free space, so |H| = |E| far away.
Time goes as exp(+j omega t). Sources and results have shape (3, n); a source is a current times its area.
"""

import math
from typing import Any

import numpy as np

from solver.numerics.fastmath import SINE_AND_COSINE, cos_sin, polynomial
from solver.numerics.parallel import in_chunks, kernel
from solver.numerics.vectors import norm
from solver.units import Complexes, Reals

BLOCK = 2048
"""Sources that stay in the cache while every target of a chunk visits them."""


def source_table(points: Reals, currents: Complexes) -> Reals:
    """Separate real rows, which is what lets the loops vectorise."""
    return np.ascontiguousarray(np.concatenate([points, currents.real, currents.imag]))


@kernel
def curl_sums(table: Reals, targets: Reals, sine: Any, cosine: Any, out: Complexes) -> None:
    """In wavelengths, from the sources' middle, and in the precision of `table`.

    The phase is that of each distance less the target's own, in a form that loses no digits to cancellation.
    """
    zero, one, two, turn = (
        table.dtype.type(0),
        table.dtype.type(1),
        table.dtype.type(2),
        table.dtype.type(2 * math.pi),
    )
    for first in range(0, table.shape[1], BLOCK):
        block = slice(first, first + BLOCK)
        x, y, z = table[0, block], table[1, block], table[2, block]
        jx_re, jy_re, jz_re = table[3, block], table[4, block], table[5, block]
        jx_im, jy_im, jz_im = table[6, block], table[7, block], table[8, block]
        for t in range(targets.shape[0]):
            tx, ty, tz, own = targets[t, 0], targets[t, 1], targets[t, 2], targets[t, 3]
            x_re = x_im = y_re = y_im = z_re = z_im = zero
            for s in range(x.size):
                dx, dy, dz = tx - x[s], ty - y[s], tz - z[s]
                square = dx * dx + dy * dy + dz * dz
                distance = np.sqrt(square)
                cube, both = square * distance, distance + own
                inverse = one / (cube * both)
                turns = (x[s] * (x[s] - two * tx) + y[s] * (y[s] - two * ty) + z[s] * (z[s] - two * tz)) * (
                    inverse * cube
                )
                turns -= np.rint(turns)
                sin = polynomial(sine, turns * turns) * (turns * inverse * both)
                cos = polynomial(cosine, turns * turns) * (inverse * both)
                g_re, g_im = cos + turn * distance * sin, turn * distance * cos - sin
                re, im = jy_re[s] * dz - jz_re[s] * dy, jy_im[s] * dz - jz_im[s] * dy
                x_re += re * g_re - im * g_im
                x_im += re * g_im + im * g_re
                re, im = jz_re[s] * dx - jx_re[s] * dz, jz_im[s] * dx - jx_im[s] * dz
                y_re += re * g_re - im * g_im
                y_im += re * g_im + im * g_re
                re, im = jx_re[s] * dy - jy_re[s] * dx, jx_im[s] * dy - jy_im[s] * dx
                z_re += re * g_re - im * g_im
                z_im += re * g_im + im * g_re
            out[t, 0] += complex(x_re, x_im)
            out[t, 1] += complex(y_re, y_im)
            out[t, 2] += complex(z_re, z_im)


@kernel
def _both_fields(k: float, table: Reals, other: Reals, targets: Reals, out: Complexes) -> None:
    """E and H, times 4 pi, of the electric currents in `table` and the magnetic ones in `other`."""
    x, y, z = table[0], table[1], table[2]
    jx_re, jy_re, jz_re, jx_im, jy_im, jz_im = table[3], table[4], table[5], table[6], table[7], table[8]
    mx_re, my_re, mz_re, mx_im, my_im, mz_im = other[3], other[4], other[5], other[6], other[7], other[8]
    for t in range(targets.shape[0]):
        tx, ty, tz = targets[t, 0], targets[t, 1], targets[t, 2]
        ex = ey = ez = hx = hy = hz = 0j
        for s in range(x.size):
            dx, dy, dz = tx - x[s], ty - y[s], tz - z[s]
            distance = math.sqrt(dx * dx + dy * dy + dz * dz)
            inverse = 1 / distance
            cos, sin = cos_sin(k * distance)
            ux, uy, uz, near = dx * inverse, dy * inverse, dz * inverse, inverse * (1 / k)
            wave = complex(-sin * k * inverse, -cos * k * inverse)
            across, turning = wave * complex(1 - near * near, -near), wave * complex(1, -near)
            jx, jy, jz = complex(jx_re[s], jx_im[s]), complex(jy_re[s], jy_im[s]), complex(jz_re[s], jz_im[s])
            mx, my, mz = complex(mx_re[s], mx_im[s]), complex(my_re[s], my_im[s]), complex(mz_re[s], mz_im[s])
            along = 2 * wave - 3 * across
            j, m = along * (jx * ux + jy * uy + jz * uz), along * (mx * ux + my * uy + mz * uz)
            ex += across * jx + j * ux + turning * (my * uz - mz * uy)
            ey += across * jy + j * uy + turning * (mz * ux - mx * uz)
            ez += across * jz + j * uz + turning * (mx * uy - my * ux)
            hx += across * mx + m * ux - turning * (jy * uz - jz * uy)
            hy += across * my + m * uy - turning * (jz * ux - jx * uz)
            hz += across * mz + m * uz - turning * (jx * uy - jy * ux)
        out[t, 0], out[t, 1], out[t, 2], out[t, 3], out[t, 4], out[t, 5] = ex, ey, ez, hx, hy, hz


@kernel
def _plane_waves(points: Reals, currents: Complexes, waves: Reals, out: Complexes) -> None:
    parts = np.empty((6, BLOCK))
    for first in range(0, points.shape[1], BLOCK):
        block = slice(first, first + BLOCK)
        x, y, z = points[0, block], points[1, block], points[2, block]
        for axis in range(3):
            for s in range(x.size):
                current = currents[axis, first + s]
                parts[axis, s], parts[axis + 3, s] = current.real, current.imag
        jx_re, jy_re, jz_re, jx_im, jy_im, jz_im = parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]
        for t in range(waves.shape[0]):
            kx, ky, kz = waves[t, 0], waves[t, 1], waves[t, 2]
            x_re = x_im = y_re = y_im = z_re = z_im = 0.0
            for s in range(x.size):
                cos, sin = cos_sin(kx * x[s] + ky * y[s] + kz * z[s])
                x_re += jx_re[s] * cos - jx_im[s] * sin
                x_im += jx_re[s] * sin + jx_im[s] * cos
                y_re += jy_re[s] * cos - jy_im[s] * sin
                y_im += jy_re[s] * sin + jy_im[s] * cos
                z_re += jz_re[s] * cos - jz_im[s] * sin
                z_im += jz_re[s] * sin + jz_im[s] * cos
            out[t, 0] += complex(x_re, x_im)
            out[t, 1] += complex(y_re, y_im)
            out[t, 2] += complex(z_re, z_im)


def magnetic_field(
    wavenumber: float, points: Reals, currents: Complexes, targets: Reals, tolerance: float = 0.0
) -> Complexes:
    """The exact H (3, m) at `targets` (3, m), of electric `currents` at `points`.

    It is summed in the faster single precision if the relative error `tolerance` allows.
    """
    scale, middle = wavenumber / (2 * math.pi), points.mean(axis=1, keepdims=True)
    points, targets = (points - middle) * scale, (targets - middle) * scale
    # Rounding errors of phase are random, so the sum's error is well below that of one term.
    real: type[np.floating[Any]] = (
        np.float32 if 1e-7 * (10 + np.abs(points).max()) < tolerance else np.float64
    )
    own, strength = norm(targets), float(np.abs(currents).max()) or 1.0
    table = source_table(points, currents / strength).astype(real)
    rows = np.ascontiguousarray(np.vstack([targets, own]).T, dtype=real)
    out = np.zeros((len(rows), 3), dtype=complex)
    sine, cosine = SINE_AND_COSINE[real]
    in_chunks(
        lambda part: curl_sums(table, rows[part], sine, cosine, out[part]), len(rows), 2e-9 * table.shape[1]
    )
    return np.asarray(out.T * (np.exp(-2j * math.pi * own) * (strength * scale**2 / (4 * math.pi))))


def aperture_fields(
    wavenumber: float, points: Reals, electric: Complexes, magnetic: Complexes, targets: Reals
) -> tuple[Complexes, Complexes]:
    """The exact E and H, each (3, m), at `targets` (3, m), of the currents J = n x H and M = E x n."""
    tables, rows = (
        (source_table(points, electric), source_table(points, magnetic)),
        np.ascontiguousarray(targets.T),
    )
    out = np.empty((len(rows), 6), dtype=complex)
    in_chunks(
        lambda part: _both_fields(wavenumber, *tables, rows[part], out[part]),
        len(rows),
        6e-9 * points.shape[1],
    )
    out /= 4 * math.pi
    return out.T[:3], out.T[3:]


def radiation_sum(wavenumber: float, points: Reals, currents: Complexes, directions: Reals) -> Complexes:
    """The sum (3, m) of J exp(jk r.u) over the sources, for each unit vector u of `directions` (3, m).

    Its transverse part times -jk / (4 pi) is the far field.
    """
    points, currents = np.ascontiguousarray(points), np.ascontiguousarray(currents)
    waves = np.ascontiguousarray(wavenumber * directions.T)
    out = np.zeros(waves.shape, dtype=complex)
    in_chunks(
        lambda part: _plane_waves(points, currents, waves[part], out[part]),
        len(waves),
        1e-9 * points.shape[1],
    )
    return out.T
