"""Polarisation, as pairs of Ludwig-3 components (x, y), with exp(+j omega t)."""

import math

import numpy as np

from solver.numerics.vectors import Vectors
from solver.units import NULL_DB, Complexes, Reals

Jones = tuple[complex, complex]
"""The complex weights of x and y polarisation. Their squared magnitudes add up to 1."""

_HALF = math.sqrt(0.5)
X: Jones = (1, 0)
JONES: dict[str, Jones] = {"x": X, "y": (0, 1), "rhcp": (_HALF, -1j * _HALF), "lhcp": (_HALF, 1j * _HALF)}
"""The named polarisations. The hands are the IEEE's, for a wave that travels along +z."""
ORTHOGONAL = {"x": "y", "y": "x", "rhcp": "lhcp", "lhcp": "rhcp"}


def component(field: Complexes, jones: Jones) -> Complexes:
    """The complex amplitude (...) of the polarisation `jones` in a field (2, ...)."""
    return np.asarray(jones[0].conjugate() * field[0] + jones[1].conjugate() * field[1])


def co_and_cross(field: Complexes, polarization: str) -> tuple[Complexes, Complexes]:
    """The co- and cross-polar amplitudes, each (...), of a field (2, ...), for a named polarisation."""
    return component(field, JONES[polarization]), component(field, JONES[ORTHOGONAL[polarization]])


def from_spherical(e_theta: Complexes, e_phi: Complexes, phi: Reals | float) -> Complexes:
    """The Ludwig-3 components (2, ...) of a field given as E_theta and E_phi at the azimuth `phi`."""
    cos, sin = np.cos(phi), np.sin(phi)
    return np.array([e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos])


def from_planes(planes: Complexes, phi: Reals | float, jones: Jones) -> Complexes:
    """The field (2, ...) of a first-order source at the azimuth `phi`, for the excitation `jones`.

    `planes` (2, ...) holds its co-polar E and H planes for x polarisation.
    """
    mean, half_difference = (planes[0] + planes[1]) / 2, (planes[0] - planes[1]) / 2
    cos, sin = np.cos(2 * phi), np.sin(2 * phi)
    x, y = jones
    return np.array(
        [x * mean + (x * cos + y * sin) * half_difference, y * mean + (x * sin - y * cos) * half_difference]
    )


def from_cartesian(vector: Vectors, theta: Reals, phi: Reals) -> Complexes:
    """The Ludwig-3 components (2, ...) of vectors (3, ...). Whatever lies along the direction is dropped."""
    cos, sin = np.cos(phi), np.sin(phi)
    e_theta = (vector[0] * cos + vector[1] * sin) * np.cos(theta) - vector[2] * np.sin(theta)
    return from_spherical(e_theta, vector[1] * cos - vector[0] * sin, phi)


def to_cartesian(field: Complexes, theta: Reals, phi: Reals) -> Complexes:
    """The Cartesian vectors (3, ...) of Ludwig-3 components (2, ...), in the directions theta and phi."""
    cos, sin = np.cos(phi), np.sin(phi)
    e_theta, e_phi = field[0] * cos + field[1] * sin, field[1] * cos - field[0] * sin
    radial = e_theta * np.cos(theta)
    return np.array([radial * cos - e_phi * sin, radial * sin + e_phi * cos, -e_theta * np.sin(theta)])


def axial_ratio_db(field: Complexes) -> float:
    """The axial ratio in dB of one field (2,): 0 for circular polarisation, and 200 for linear."""
    right, left = (abs(complex(part)) for part in co_and_cross(field, "rhcp"))
    minor = abs(right - left) / (right + left)
    return -20 * math.log10(minor) if minor > 1e-7 else -NULL_DB
