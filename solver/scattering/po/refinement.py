"""Physical optics to a given accuracy, on whichever engine fits.

Meshes are sized from the phase that they must follow: Gauss-Legendre across the rings, the trapezoid rule
round them. A mesh and a finer one are compared in 128 directions, near the beam and all round, and refined
until they agree. The finer is returned. The error estimate is twice their greatest difference, plus that of
the arithmetic, whose floor is about -134 dB.
"""

import math
from dataclasses import replace

import numpy as np

from solver import progress
from solver.numerics.quadrature import Resolution
from solver.scattering.po.general import general_po
from solver.scattering.po.symmetric import symmetric_po
from solver.scattering.radiation import SHADOWS, Radiation, Role, forwards
from solver.scattering.system import System
from solver.units import Complexes

SAFETY = 2.0
"""The probes are few, and may miss the worst direction."""
ARITHMETIC = 2e-7
"""The relative error of the polynomial kernels and of interpolation, which refining does not show."""
_GOLDEN = (math.sqrt(5) - 1) / 2


def physical_optics(system: System, accuracy: float, edges: bool, checked: bool = True) -> Radiation:
    """Refine until two meshes agree to `accuracy`, a share of the peak field, and return the finer.

    `edges` adds the fringe currents. If refining stops paying, the result's `error` says what was reached.
    Unless `checked`, the mesh that usually suffices is taken on trust, and `error` is left at 0.
    """
    engine, growth, rounds = (symmetric_po, 1.4, 5) if system.symmetric else (general_po, 1.05, 4)
    resolution = Resolution(digits=max(2.0, -math.log10(accuracy) - 1.5))
    if not checked:
        return engine(system, Resolution(resolution.digits + 1, growth), edges)
    with progress.span(0, 0.35):
        coarse = _probe(system, engine(system, resolution, edges))
    for done in range(rounds):
        resolution = Resolution(resolution.digits + 1, resolution.density * growth)
        with progress.span(1 - 0.65 / 5**done, 1 - 0.13 / 5**done):
            radiation = engine(system, resolution, edges)
            fine = _probe(system, radiation)
        peak, change = float(np.abs(fine).max()), float(np.abs(fine - coarse).max())
        # Only the parts without symmetry go through transforms, which add an error of their own.
        floor = ARITHMETIC + (0 if radiation.field().symmetric else resolution.tolerance)
        error = SAFETY * change + floor * peak
        if error <= max(accuracy, 2 * ARITHMETIC) * peak:
            break
        coarse = fine
    return replace(radiation, error=error)


def _probe(system: System, radiation: Radiation) -> Complexes:
    """The scattered field in and near the beam, and in directions spread over the sphere."""
    wide = 96
    near = np.linspace(0, 1, 32) ** 2 * min(4 * system.lambda_over_d + system.scan, 1)
    theta = np.concatenate([near, np.linspace(0.02, math.pi, wide)])
    phi = 2 * math.pi * _GOLDEN * np.arange(theta.size)
    # The feed's own field needs no mesh.
    feed, lossless = radiation.named("feed"), radiation.parts(Role.DIRECT, Role.MAIN)
    field = np.asarray(sum(each.at(theta, phi) for each in lossless if each is not feed))
    if any(radiation.parts(*SHADOWS)):
        field -= radiation.total(*SHADOWS).at(theta, phi) * forwards(theta)
    return field
