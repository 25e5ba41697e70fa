"""The impedance matrix: minus the reaction of each basis function with the field of every other."""

import math
from threading import Lock

import numpy as np

from solver import progress
from solver.numerics.parallel import in_chunks
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.green import RingGreen
from solver.scattering.fullwave.singular import SingularPairs
from solver.units import Complexes, Reals

HARMONICS = [0, 2, 1, 1]
"""The ring integral that couples each of the `_channels` to itself."""
SIGNS = np.array([1, 1, 1, -1])[:, None, None, None]
"""The vector potential of the currents, less the scalar potential of the charge."""
TILE = 256


def _channels(basis: Basis, wavenumber: float) -> Reals:
    """The two circular parts of the transverse current, the axial current and the charge."""
    radial, around, axial, divergence = basis.moments
    half = math.sqrt(0.5)
    return np.array([half * (radial - around), half * (radial + around), axial, divergence / wavenumber])


def _kernel_row(basis: Basis, green: RingGreen, singular: SingularPairs, element: int) -> Reals:
    """From one element to itself and all before it: shape (3, 2, nodes, elements, nodes)."""
    nodes, close = basis.points.shape[2], singular.close_to(element)
    far = [earlier for earlier in range(element) if earlier not in close]
    others = basis.points[:, far].reshape(2, -1)
    values = green(np.repeat(basis.points[:, element], others.shape[1], axis=1), np.tile(others, nodes))
    row = np.empty((3, 2, nodes, element + 1, nodes))
    row[:, :, :, far] = values.reshape(3, 2, nodes, -1, nodes)
    row[:, :, :, list(close)] = np.stack(list(close.values()), axis=3)
    return row


def impedance_matrix(basis: Basis, wavenumber: float) -> Complexes:
    """Z over the impedance of free space, shape (unknowns, unknowns), symmetric and in column order.

    Z times the currents' coefficients is `basis.tested` of the incident field (Mautz and Harrington 1969).
    The wavenumber is in radians per metre. Half of Z is computed, one element's rows at a time.
    """
    radius = float(basis.points_at(np.linspace(0, 1, 9))[0].max())
    green = RingGreen.up_to(wavenumber, radius)
    singular = SingularPairs(basis, green)
    channels = _channels(basis, wavenumber)
    _, elements, nodes, functions = channels.shape
    right = np.ascontiguousarray(channels.transpose(1, 0, 2, 3)).reshape(elements, -1, functions)
    half = np.zeros((basis.unknowns, basis.unknowns), dtype=complex)
    (own, partner, sign), adding = basis.connections, Lock()

    def fill(element: int) -> None:
        count = element + 1
        row = _kernel_row(basis, green, singular, element)[HARMONICS].reshape(4, 2, nodes, -1)
        left = (SIGNS * channels[:, element, None]).swapaxes(2, 3) @ row
        left = left.reshape(4, 2 * functions, count, nodes).transpose(2, 1, 0, 3)
        parts = left.reshape(count, 2 * functions, -1) @ right[:count]
        parts = (0.5 * wavenumber) * parts.swapaxes(1, 2).reshape(-1, 2 * functions)
        local = np.zeros((elements * functions, functions), dtype=complex)
        local.imag[: len(parts)], local.real[: len(parts)] = parts[:, :functions], -parts[:, functions:]
        width = np.flatnonzero(np.minimum(own, partner) < len(parts))[-1] + 1
        columns, hats = local[own[:width]], np.flatnonzero(sign[:width])
        columns[hats] += sign[hats, None] * local[partner[hats]]
        # A row is the sum of two parts at most, so the order of the threads cannot change its rounding.
        with adding:
            for unknown in np.flatnonzero(own // functions == element):
                half[unknown, :width] += columns[:, own[unknown] % functions]
            for unknown in hats[partner[hats] // functions == element]:
                half[unknown, :width] += sign[unknown] * columns[:, partner[unknown] % functions]

    # Later rows cost far more, so every chunk is dealt elements from all along the curves.
    dealt = np.argsort(np.arange(elements) * (math.sqrt(5) - 1) / 2 % 1)

    def fill_some(part: slice) -> None:
        for element in dealt[part]:
            fill(element)

    seconds_each = 5e-4 + elements * nodes**2 * (3e-8 + 2e-10 * wavenumber * radius)
    with progress.span(0, 0.95):
        in_chunks(fill_some, elements, seconds_each)
    _add_transpose(half)
    idle = np.flatnonzero((own == partner) & (sign < 0))
    half[idle, idle] = 1
    return half.T


def _add_transpose(matrix: Complexes) -> None:
    """In place, so that there is only ever one matrix in memory."""
    for row in range(0, len(matrix), TILE):
        for column in range(0, row + 1, TILE):
            rows, columns = slice(row, row + TILE), slice(column, column + TILE)
            total = matrix[rows, columns] + matrix[columns, rows].T
            matrix[rows, columns], matrix[columns, rows] = total, total.T
        progress.report()
