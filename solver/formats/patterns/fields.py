"""A far field as a file holds it, and the conventions that several formats share."""

import math
from dataclasses import dataclass

import numpy as np

from solver.patterns.polarization import JONES, ORTHOGONAL, from_spherical
from solver.schema.job import Notice
from solver.units import Complexes, Reals

VOLTS_SQUARED_PER_WATT = 59.9584916
"""|rE|^2, in peak volts, of an isotropic source of one watt."""


@dataclass(frozen=True)
class FieldSet:
    """One pattern of a file: Ludwig-3 components (2, n), on any scale, at n directions in any order."""

    theta: Reals
    phi: Reals
    field: Complexes
    frequency_ghz: float | None = None
    has_phase: bool = True
    notices: tuple[Notice, ...] = ()


def pairs(rows: Reals) -> Complexes:
    """Columns of real and imaginary parts as complex components, shape (columns / 2, rows)."""
    return (rows[:, 0::2] + 1j * rows[:, 1::2]).T


def parts(field: Complexes) -> Reals:
    """The inverse of `pairs`."""
    return np.ascontiguousarray(field.reshape(len(field), -1).T).view(float)


def phasor(level_db: Reals, phase_deg: Reals | float) -> Complexes:
    return np.asarray(10 ** (np.clip(level_db, -1000, 1000) / 20) * np.exp(1j * np.radians(phase_deg)))


def from_co_and_cross(co: Complexes, cross: Complexes, polarization: str) -> Complexes:
    own, other = JONES[polarization], JONES[ORTHOGONAL[polarization]]
    return np.array([own[0] * co + other[0] * cross, own[1] * co + other[1] * cross])


def from_theta_and_phi(components: Complexes, phi_deg: Reals) -> Complexes:
    return from_spherical(components[0], components[1], np.radians(phi_deg))


def stepped(start: float, step: float, count: int) -> Reals:
    """Equally spaced angles. A step such as 0.333 that was rounded from a round span is restored."""
    decimals = len(np.format_float_positional(step).partition(".")[2])
    for span in (90, 180, 360):
        exact = math.copysign(span, step) / max(count - 1, 1)
        if decimals >= 2 and abs(exact - step) <= min(0.5 * 10.0**-decimals, 0.02 * abs(step)):
            step = exact
    return start + step * np.arange(count, dtype=float)


def theta_and_phi_rows(theta: Reals, phi: Reals, rows: Reals, frequency_hz: float | None) -> FieldSet:
    """From rows of Re and Im of E_theta and E_phi."""
    frequency = frequency_hz / 1e9 if frequency_hz else None
    return FieldSet(theta, phi, from_theta_and_phi(pairs(rows), phi), frequency)
