"""A far field, sampled where a request asks."""

from collections.abc import Sequence

import numpy as np

from solver import progress
from solver.patterns.farfield import FarField
from solver.patterns.polarization import co_and_cross
from solver.schema.samples import CutSamples, Direction, DirectionSamples, Grid, GridSamples
from solver.units import NULL_DB, Complexes, Reals, decibels

BATCH = 200_000
"""Directions at a time, which bounds the memory and the wait for a cancel."""


def _columns(field: Complexes, polarization: str) -> dict[str, Reals]:
    columns = {}
    for name, part in zip(("co", "cross"), co_and_cross(field, polarization), strict=True):
        level = np.round(decibels(part.real**2 + part.imag**2), 4)
        columns[f"{name}_dbi"] = level
        columns[f"{name}_phase_deg"] = np.where(level > NULL_DB, np.round(np.angle(part, deg=True), 3), 0)
    return columns


def sample_cuts(
    field: FarField, polarization: str, phi_deg: Sequence[float], theta_deg: Reals
) -> list[CutSamples]:
    """Gain in dBi and phase in degrees, in each plane `phi_deg` at the same `theta_deg`."""
    cuts, planes = [], max(1, BATCH // theta_deg.size)
    for first in range(0, len(phi_deg), planes):
        group = phi_deg[first : first + planes]
        with progress.span(first / len(phi_deg), (first + len(group)) / len(phi_deg)):
            parts = np.array_split(np.radians(theta_deg), 1 + theta_deg.size // BATCH)
            samples = np.concatenate([field.cuts(np.radians(group), part) for part in parts], axis=2)
        for index, phi in enumerate(group):
            columns = _columns(samples[:, index], polarization)
            cuts.append(CutSamples(phi_deg=phi, theta_deg=theta_deg, **columns))
    return cuts


def _at(field: FarField, theta_deg: Reals, phi_deg: Reals) -> Complexes:
    samples = np.empty((2, theta_deg.size), dtype=complex)
    for first in range(0, theta_deg.size, BATCH):
        part = slice(first, first + BATCH)
        with progress.span(first / theta_deg.size, min(1, (first + BATCH) / theta_deg.size)):
            samples[:, part] = field.at(np.radians(theta_deg[part]), np.radians(phi_deg[part]))
    return samples


def sample_grid(field: FarField, polarization: str, grid: Grid) -> GridSamples:
    """The same on a square map about the boresight."""
    side = np.round(np.linspace(-grid.half_width_deg, grid.half_width_deg, grid.points), 10)
    x, y = np.meshgrid(side, side)
    samples = _at(field, np.hypot(x, y).ravel(), np.degrees(np.arctan2(y, x)).ravel())
    return GridSamples(x_deg=side, y_deg=side, **_columns(samples.reshape(2, *x.shape), polarization))


def sample_directions(
    field: FarField, polarization: str, directions: Sequence[Direction]
) -> DirectionSamples:
    """The same in single directions."""
    theta, phi = np.array(directions, dtype=float).T.copy()
    return DirectionSamples(theta_deg=theta, phi_deg=phi, **_columns(_at(field, theta, phi), polarization))
