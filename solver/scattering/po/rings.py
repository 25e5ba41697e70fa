"""Currents of the first azimuthal order on a body of revolution, and their far field."""

import math
from dataclasses import dataclass

import numpy as np

from solver.numerics.fastmath import BESSEL_SPLIT, cos_sin, large_bessels, small_bessels
from solver.numerics.interpolation import BandLimitedPlanes
from solver.numerics.parallel import in_chunks, inlined, kernel
from solver.patterns.farfield import SymmetricField
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals

BLOCK = 1024
"""Rings that stay in the cache while every angle of a chunk visits them."""


@dataclass(frozen=True)
class RingCurrents:
    """Currents on n rings at (rho, z), in metres.

    For x polarisation the current is J_rho cos(phi), J_phi sin(phi) and J_z cos(phi).
    """

    wavenumber: float
    rho: Reals
    z: Reals
    currents: Complexes
    """(J_rho, J_phi, J_z), shape (3, n), each times the ring's area per radian."""

    def far_field(self, jones: Jones) -> SymmetricField:
        """Their far field for the polarisation `jones`. Round each ring the integral is J0, J1 and J2."""
        k, order = self.wavenumber, np.argsort(self.rho)
        middle = float(self.z.min() + self.z.max()) / 2
        rho, z = k * self.rho[order], k * (self.z[order] - middle)
        j_rho, j_phi, j_z = self.currents[:, order] * (-0.25j * k)
        terms = np.array([j_rho - j_phi, 2j * j_z, j_rho + j_phi])
        table = np.ascontiguousarray([rho, z, np.maximum(rho, 1e-30) ** -0.5, *terms.real, *terms.imag])

        def exact(theta: Reals) -> Complexes:
            sin, cos = np.abs(np.sin(theta)), np.cos(theta)
            sums = np.zeros((theta.size, 3), dtype=complex)
            in_chunks(
                lambda part: _ring_sums(table, sin[part], cos[part], sums[part]), theta.size, 3e-9 * z.size
            )
            zeroth, first, second = sums.T
            return np.array([cos * (zeroth - second) - sin * first, zeroth + second])

        # About its own middle the pattern varies least, and so needs the fewest samples.
        centred = BandLimitedPlanes(exact, float(np.hypot(rho, z).max()) + 1)
        return SymmetricField(lambda theta: centred(theta) * np.exp(1j * k * middle * np.cos(theta)), jones)


@inlined
def _add_rings(table: Reals, rings: slice, sin: float, cos: float, large: bool, out: Complexes) -> None:
    rho, z, inverse_root = table[0, rings], table[1, rings], table[2, rings]
    a_re, b_re, c_re = table[3, rings], table[4, rings], table[5, rings]
    a_im, b_im, c_im = table[6, rings], table[7, rings], table[8, rings]
    scale = 1 / math.sqrt(max(sin, 1e-30))
    re0 = im0 = re1 = im1 = re2 = im2 = 0.0
    for s in range(rho.size):
        x = rho[s] * sin
        j0, j1, j2 = large_bessels(x, inverse_root[s] * scale) if large else small_bessels(x)
        re, im = cos_sin(z[s] * cos)
        re0 += j0 * (a_re[s] * re - a_im[s] * im)
        im0 += j0 * (a_re[s] * im + a_im[s] * re)
        re1 += j1 * (b_re[s] * re - b_im[s] * im)
        im1 += j1 * (b_re[s] * im + b_im[s] * re)
        re2 += j2 * (c_re[s] * re - c_im[s] * im)
        im2 += j2 * (c_re[s] * im + c_im[s] * re)
    out[0] += complex(re0, im0)
    out[1] += complex(re1, im1)
    out[2] += complex(re2, im2)


@kernel
def _ring_sums(table: Reals, sin: Reals, cos: Reals, out: Complexes) -> None:
    """The sums over rings of J0, J1 and J2 (k rho sin theta) exp(jkz cos theta), each with its weights."""
    for first in range(0, table.shape[1], BLOCK):
        last = min(first + BLOCK, table.shape[1])
        for t in range(sin.size):
            split, above = first, last
            while split < above:
                middle = (split + above) // 2
                if table[0, middle] * sin[t] < BESSEL_SPLIT:
                    split = middle + 1
                else:
                    above = middle
            _add_rings(table, slice(first, split), sin[t], cos[t], False, out[t])
            _add_rings(table, slice(split, last), sin[t], cos[t], True, out[t])
