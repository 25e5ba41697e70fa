"""The magnetic field of a cloud of currents on a smooth grid of targets, for far less than the direct sum.

Without the phase of a wave from its middle, the field of a small cluster of sources varies only as fast as
the direction in which the cluster is seen. So the grid is cut into tiles that are the smaller the nearer they
lie to the cluster. On each, the exact sum is taken at the few rows and columns nearest to Chebyshev's points,
and interpolated. The error is about 1e-3 of the field nearby.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.numerics.blas import serial_blas
from solver.numerics.dipoles import curl_sums, source_table
from solver.numerics.fastmath import SINE_AND_COSINE, polynomial
from solver.numerics.parallel import in_chunks, kernel
from solver.numerics.vectors import norm
from solver.units import Complexes, Reals

SECTORS = 8
"""The columns may go once round a circle, and no tile spans more than one of so many parts of them."""
MOST_NODES = 28
SMALLEST_TILE = 12
PROBES = 5
ROWS_AT_ONCE = 16


def magnetic_field_on_grid(
    wavenumber: float, points: Reals, currents: Complexes, targets: Reals, rows: Reals
) -> Complexes:
    """H (3, m, n) of `currents` at `points`, on `targets` (3, m, n), in single precision.

    The targets must be smooth in the ascending coordinate `rows` (m,), and in the number of their column.
    """
    scale, carries = wavenumber / (2 * math.pi), currents.any(axis=0)
    parts = np.zeros((6, *targets.shape[1:]), dtype=np.float32)
    strength = float(np.abs(currents).max()) or 1.0
    grid, count = np.ascontiguousarray(targets * scale, dtype=np.float32), targets.shape[2]
    cloud = source_table(points * scale, currents / strength).compress(carries, 1)
    clusters, edges = list(_clusters(cloud, grid[0].size)), np.arange(SECTORS + 1) * count // SECTORS

    def fill(some: slice) -> None:
        for start, stop in zip(edges[some], edges[1:][some], strict=False):
            for cluster in clusters:
                _add_cluster(*cluster, grid, rows, start, stop, *SINE_AND_COSINE[np.float32], parts)

    with serial_blas():
        in_chunks(fill, SECTORS, 4e-9 * len(clusters) * grid[0].size / SECTORS)
    field = np.empty(targets.shape, dtype=np.complex64)
    np.multiply(parts[::2], np.float32(strength * scale**2 / (4 * math.pi)), out=field.real)
    np.multiply(parts[1::2], np.float32(strength * scale**2 / (4 * math.pi)), out=field.imag)
    return np.asarray(field)


def _clusters(table: Reals, targets: int) -> Iterator[tuple[Reals, Reals, float]]:
    """Each one's table, about its middle; that middle; and its radius.

    They are halved until their exact sums cost no more than the interpolation does.
    """
    if not table.size:
        return
    low, high = table[:3].min(axis=1), table[:3].max(axis=1)
    middle, longest, count = (low + high) / 2, np.argmax(high - low), table.shape[1]
    radius = float(norm(table[:3] - middle[:, None]).max())
    if count > 200 and radius > 1 and count * (25 * radius + 20) ** 2 > 60 * targets:
        for side in (table[longest] < middle[longest], table[longest] >= middle[longest]):
            yield from _clusters(table.compress(side, 1), targets)
        return
    # Empty sources fill the compiled loop's last lanes.
    padded = table.take(np.minimum(np.arange(count + -count % 16), count - 1), 1)
    padded[:3] -= middle[:, None]
    padded[3:, count:] = 0
    yield padded.astype(np.float32), middle.astype(np.float32), radius


@kernel
def _add_cluster(
    table: Reals,
    middle: Reals,
    radius: float,
    grid: Reals,
    rows: Reals,
    start: int,
    stop: int,
    sine: Any,
    cosine: Any,
    out: Reals,
) -> None:
    """Add its field on the columns from `start` to `stop`. Lengths are in wavelengths."""
    columns, tiles = np.arange(grid.shape[2]) * 1.0, [(0, rows.size, start, stop)]
    while tiles:
        top, bottom, left, right = tiles.pop()
        down, across = _swings(middle, radius, grid[:, top:bottom, left:right], rows[top:bottom])
        high, wide = _node_count(down, bottom - top), _node_count(across, right - left)
        if not high and (wide or down > across):
            tiles += [(top, (top + bottom) // 2, left, right), ((top + bottom) // 2, bottom, left, right)]
        elif not wide:
            tiles += [(top, bottom, left, (left + right) // 2), (top, bottom, (left + right) // 2, right)]
        else:
            in_rows, by_rows = _lagrange(rows[top:bottom], high)
            in_columns, by_columns = _lagrange(columns[left:right], wide)
            nodes = _at_nodes(table, middle, grid, top + in_rows, left + in_columns, sine, cosine)
            lines = np.dot(nodes, by_columns.T).reshape(high, -1)
            for first in range(0, bottom - top, ROWS_AT_ONCE):
                envelope = np.dot(by_rows[first : first + ROWS_AT_ONCE], lines)
                _add_waves(envelope, middle, grid, top + first, left, sine, cosine, out)


@kernel
def _swings(middle: Reals, radius: float, tile: Reals, rows: Reals) -> tuple[float, float]:
    """The radians by which the envelope's phase may swing from the tile's middle: down it, and across.

    A term for the distance keeps the tile small beside its way to the field's singularity.
    """
    height, width = tile.shape[1] - 1, tile.shape[2] - 1
    probes, places, swings = np.empty((PROBES, PROBES, 4)), np.empty((2, PROBES)), np.zeros(2)
    for i in range(PROBES):
        places[0, i] = (rows[i * height // (PROBES - 1)] - rows[0]) / max(rows[-1] - rows[0], 1e-300)
        places[1, i] = (i * width // (PROBES - 1)) / max(width, 1)
        for j in range(PROBES):
            square = 1e-12
            for axis in range(3):
                probes[i, j, axis] = tile[axis, i * height // (PROBES - 1), j * width // (PROBES - 1)]
                probes[i, j, axis] -= middle[axis]
                square += probes[i, j, axis] ** 2
            probes[i, j, 3] = math.sqrt(square)
    for way in range(2):
        for i in range(PROBES - 1):
            for j in range(PROBES):
                a, b = (probes[j, i], probes[j, i + 1]) if way else (probes[i, j], probes[i + 1, j])
                turn = step = 0.0
                for axis in range(3):
                    turn += (a[axis] / a[3] - b[axis] / b[3]) ** 2
                    step += (a[axis] - b[axis]) ** 2
                nearest = min(a[3], b[3])
                gap = max(nearest - radius - math.sqrt(step) / 2, 1e-3)
                phase = 2 * math.pi * radius * (math.sqrt(turn) + radius * abs(1 / a[3] - 1 / b[3]) / 2)
                share = max(places[way, i + 1] - places[way, i], 1e-9)
                swings[way] = max(swings[way], (phase + 2 * math.sqrt(step) / gap) / (2 * share))
    return swings[0], swings[1]


@kernel
def _node_count(swing: float, size: int) -> int:
    """How many of `size` lines are to be summed exactly; 0 if the tile must be halved."""
    count = math.ceil(0.9 * min(swing, 1e6) + 3)
    if count <= min(MOST_NODES, 2.4 * math.sqrt(size), size):
        return count
    return size if size <= SMALLEST_TILE else 0


@kernel
def _lagrange(places: Reals, count: int) -> tuple[np.ndarray, Reals]:
    """The `count` of the `places` nearest to Chebyshev's points, and the matrix that interpolates them."""
    size, span = places.size, max(places[-1] - places[0], 1e-300)
    x, chosen, weights = (places - places[0]) / span, np.empty(count, np.intp), np.ones(count)
    for n in range(count):
        wanted = (1 - math.cos(math.pi * (n + 0.5) / count) / math.cos(math.pi / (2 * count + 1e-6))) / 2
        at = min(int(np.searchsorted(x, wanted)), size - 1)
        at -= at > 0 and wanted - x[at - 1] < x[at] - wanted
        chosen[n] = min(max(at, chosen[n - 1] + 1 if n else 0), size - count + n)
    nodes, out = x[chosen], np.empty((size, count), np.float32)
    for n in range(count):
        for other in range(count):
            weights[n] *= nodes[n] - nodes[other] if other != n else 1.0
    terms = np.empty(count)
    for i in range(size):
        total = 0.0
        for n in range(count):
            terms[n] = 1 / (weights[n] * (x[i] - nodes[n] if x[i] != nodes[n] else 1e-30))
            total += terms[n]
        for n in range(count):
            out[i, n] = terms[n] / total if x[i] != nodes[n] else 1.0
    return chosen, out


@kernel
def _at_nodes(
    table: Reals, middle: Reals, grid: Reals, rows: np.ndarray, columns: np.ndarray, sine: Any, cosine: Any
) -> Reals:
    """The exact envelope, shape (6 parts of each row, columns)."""
    targets = np.empty((rows.size * columns.size, 4), np.float32)
    for n in range(len(targets)):
        for axis in range(3):
            targets[n, axis] = grid[axis, rows[n // columns.size], columns[n % columns.size]] - middle[axis]
        targets[n, 3] = math.sqrt(targets[n, 0] ** 2 + targets[n, 1] ** 2 + targets[n, 2] ** 2)
    sums, out = (
        np.zeros((len(targets), 3), np.complex128),
        np.empty((6 * rows.size, columns.size), np.float32),
    )
    curl_sums(table, targets, sine, cosine, sums)
    for n in range(len(targets)):
        for axis in range(3):
            row, column = 6 * (n // columns.size) + 2 * axis, n % columns.size
            out[row, column], out[row + 1, column] = sums[n, axis].real, sums[n, axis].imag
    return out


@kernel
def _add_waves(
    envelope: Reals, middle: Reals, grid: Reals, top: int, left: int, sine: Any, cosine: Any, out: Reals
) -> None:
    """Put back the phase of a wave from the `middle`. Each row of `envelope` holds its 6 parts in turn."""
    width, first = np.uint64(envelope.shape[1] // 6), np.uint64(left)
    cos, sin = np.empty(width, np.float32), np.empty(width, np.float32)
    x0, y0, z0 = middle[0], middle[1], middle[2]
    for i in range(len(envelope)):
        row = top + i
        for j in range(width):
            x, y, z = grid[0, row, first + j] - x0, grid[1, row, first + j] - y0, grid[2, row, first + j] - z0
            turns = np.sqrt(x * x + y * y + z * z)
            turns -= np.rint(turns)
            cos[j], sin[j] = polynomial(cosine, turns * turns), polynomial(sine, turns * turns) * turns
        for part in range(0, 6, 2):
            re, im = np.uint64(part) * width, np.uint64(part + 1) * width
            for j in range(width):
                out[part, row, first + j] += envelope[i, re + j] * cos[j] + envelope[i, im + j] * sin[j]
            for j in range(width):
                out[part + 1, row, first + j] += envelope[i, im + j] * cos[j] - envelope[i, re + j] * sin[j]
