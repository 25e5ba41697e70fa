"""The currents that a field of the first azimuthal order induces on a body of revolution."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver import progress
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.factorization import serial_blas, solve_in_place
from solver.scattering.fullwave.matrix import impedance_matrix
from solver.scattering.po.rings import RingCurrents
from solver.units import Complexes, Reals

RingField = Callable[[Reals], Complexes]
"""(E_rho, E_phi, E_z) on rings (rho, z). E_phi goes as sin(phi), and the other two as cos(phi)."""


@dataclass(frozen=True)
class InducedCurrents:
    wavenumber: float
    rings: Reals
    """(rho, z), shape (2, n)."""
    moments: Complexes
    """(J_rho, J_phi, J_z) times rho ds, in the form of a `RingField`."""
    incident: Complexes
    """The field that induced them."""
    starts: np.ndarray
    """The first ring of each curve."""

    def on_each_curve(self) -> list[RingCurrents]:
        parts = (np.split(each, self.starts[1:], axis=1) for each in (self.rings, self.moments))
        return [
            RingCurrents(self.wavenumber, rho, z, moments) for (rho, z), moments in zip(*parts, strict=True)
        ]

    def power_from(self, field: Complexes) -> float:
        """The work that a field on the rings does on the currents."""
        return float(np.pi * np.sum(field * self.moments.conj()).real)


def induced_currents(basis: Basis, wavenumber: float, incident: RingField) -> InducedCurrents:
    """The currents whose field cancels the tangential part of `incident` on every curve of the basis."""
    rings = basis.points.reshape(2, -1)
    filled = 0.1 + 0.85 * 1800 / (1800 + basis.unknowns)
    with progress.span(0, 0.1, "lighting the reflectors"):
        field = incident(rings)
    with serial_blas():
        with progress.span(0.1, filled, "filling the matrix"):
            matrix = impedance_matrix(basis, wavenumber)
        with progress.span(filled, 1, "factorising the matrix"):
            coefficients = solve_in_place(matrix, basis.tested(field.reshape(3, basis.elements, -1)))
    moments = basis.expanded(coefficients)
    return InducedCurrents(wavenumber, rings, moments.reshape(3, -1), field, basis.firsts * moments.shape[2])
