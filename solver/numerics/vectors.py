"""Arrays of vectors, with the three Cartesian components along the first axis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.units import Reals

Vectors = NDArray[Any]

Z_AXIS = np.array([[0.0], [0], [1]])
"""The unit vector (3, 1) along +z."""


def dot(a: Vectors, b: Vectors) -> Vectors:
    """The scalar products (...) of vectors (3, ...). Neither is conjugated."""
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def cross(a: Vectors, b: Vectors) -> Vectors:
    """The vector products a x b, shape (3, ...)."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def norm(a: Reals) -> Reals:
    """The lengths (...) of real vectors (3, ...)."""
    return np.sqrt(dot(a, a))


def unit(a: Reals) -> Reals:
    """Real vectors (3, ...), scaled to length 1."""
    return a / norm(a)


def power_of(field: Vectors) -> Reals:
    """The squared magnitudes (...) of complex vectors with any number of components along the first axis."""
    return np.asarray(np.sum(field.real**2 + field.imag**2, axis=0))


def reflected(direction: Vectors, normal: Reals) -> Vectors:
    """Vectors (3, ...) mirrored in a surface with these unit normals. A conductor also negates E."""
    return np.asarray(direction - 2 * dot(direction, normal) * normal)


def full_turn(count: int) -> Reals:
    """`count` angles in equal steps round the circle, from 0."""
    return np.arange(count) * (2 * np.pi / count)


def towards(theta: ArrayLike, phi: ArrayLike) -> Reals:
    """Unit vectors (3, ...) at theta from +z, and at phi from +x towards +y. The angles broadcast."""
    sin = np.sin(theta)
    return np.array(np.broadcast_arrays(sin * np.cos(phi), sin * np.sin(phi), np.cos(theta)))


def angles_of(direction: Reals) -> tuple[Reals, Reals]:
    """Theta, from 0 to pi, and phi, from -pi to pi, of vectors (3, ...) of any length."""
    x, y, z = direction
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)


def frame_along(theta: float, phi: float = 0.0) -> Reals:
    """The rotation (3, 3) that takes z to (theta, phi) by the shortest way. Its columns are the new axes."""
    cos, sin = np.cos(phi), np.sin(phi)
    polar, azimuthal = towards(theta + np.pi / 2, phi), np.array([-sin, cos, 0])
    return np.column_stack(
        [cos * polar - sin * azimuthal, sin * polar + cos * azimuthal, towards(theta, phi)]
    )
