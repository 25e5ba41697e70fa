"""The E and H planes of a body of revolution, from cuts in any planes."""

import numpy as np

from solver.patterns.polarization import JONES, from_planes
from solver.units import Complexes, Reals


def fitted_planes(phi: Reals, field: Complexes, polarization: str) -> tuple[Complexes, bool]:
    """The planes (2, angles) that best fit a field (2, half-planes, angles), and whether it tells them apart.

    If it does not, they are taken to be equal.
    """
    alike_and_opposed = np.array([[[1, 1]], [[1, -1]]], dtype=complex)
    basis = from_planes(alike_and_opposed, np.radians(phi)[:, None], JONES[polarization])
    basis, samples = basis.reshape(-1, 2), field.reshape(2 * phi.size, -1)
    distinct = bool(np.linalg.cond(basis) < 8)
    used = basis if distinct else basis * [1, 0]
    mean, half_difference = np.einsum("ps,sa->pa", np.linalg.pinv(used), samples)
    return np.array([mean + half_difference, mean - half_difference]), distinct


def field_of(planes: Complexes, phi: Reals, polarization: str) -> Complexes:
    """Shape (2, half-planes, angles)."""
    return from_planes(planes[:, None], np.radians(phi)[:, None], JONES[polarization])


def gaps(phi: Reals) -> Reals:
    """From each of some ascending azimuths to the next, round the circle."""
    return np.diff(phi, append=phi[0] + 360)


def evenly_spread(phi: Reals) -> bool:
    return bool(np.abs(phi - phi[0] - np.arange(phi.size) * 360 / phi.size).max() <= min(0.06, 18 / phi.size))
