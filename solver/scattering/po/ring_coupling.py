"""The exact near field of ring currents, at a cost that does not grow with the rings' size.

Round a ring the distance to a target swings as R = R0 - d cos(psi). In psi the phase is exactly that of a
Bessel function and all else is smooth, so a dozen samples with Filon's weights give the integral.
"""

import math

import numpy as np

from solver.numerics.fastmath import BESSEL_SPLIT, cos_sin, large_bessels
from solver.numerics.parallel import in_chunks, kernel
from solver.numerics.quadrature import Resolution
from solver.scattering.po.rings import RingCurrents
from solver.units import Complexes, Reals

BLOCK = 128
FEWEST_SAMPLES, MOST_SAMPLES = 12, 160


def ring_field(rings: RingCurrents, rho: Reals, z: Reals, resolution: Resolution) -> Complexes:
    """(H_rho, H_phi, H_z), shape (3, n), on n target rings at (rho, z).

    The three go round the axis as sin(phi), cos(phi) and sin(phi).
    """
    k, count = rings.wavenumber, _samples(rings, rho, z, resolution)
    cosines = np.cos(np.outer(np.arange(count) + 0.5, np.arange(count)) * (math.pi / count))
    filon = cosines * np.where(np.arange(count) % 4 < 2, 2.0, -2.0)
    filon[:, 0] = 1
    sources = k * np.array([rings.rho, rings.z])
    targets = k * np.column_stack([rho, z])
    currents, nodes = np.ascontiguousarray(rings.currents), cosines[:, 1].copy()
    out = np.zeros((rho.size, 3), dtype=complex)
    in_chunks(
        lambda part: _couple(sources, currents, targets[part], nodes, filon, out[part]),
        rho.size,
        5e-9 * count * rings.rho.size,
    )
    return np.asarray(out.T * (k**2 / (2 * count)))


def _samples(rings: RingCurrents, rho: Reals, z: Reals, resolution: Resolution) -> int:
    """The series in psi converges geometrically, and most slowly for the closest pair of rings."""
    some, others = (np.linspace(0, size - 1, 24).astype(int) for size in (rings.rho.size, rho.size))
    height = z[others, None] - rings.z[some]
    near, far = (np.hypot(rho[others, None] + side * rings.rho[some], height) ** 0.5 for side in (-1, 1))
    ratio = float(np.clip(np.max((far - near) / (far + near)), 1e-3, 0.999))
    return min(MOST_SAMPLES, max(FEWEST_SAMPLES, 5 + math.ceil(resolution.digits / -math.log10(ratio))))


@kernel
def _couple(
    sources: Reals, currents: Complexes, targets: Reals, nodes: Reals, filon: Reals, out: Complexes
) -> None:
    count = nodes.size
    # Below this swing the recurrence for J_n is unstable, and the plain midpoint rule is already exact.
    plain = max(BESSEL_SPLIT, count - 6.0)
    bessel, work = np.empty((count, BLOCK)), np.empty((11, BLOCK))
    near, far, w_re, w_im, step = work[0], work[1], work[2], work[3], work[4]
    c_re, c_im, cc_re, cc_im, ss_re, ss_im = work[5], work[6], work[7], work[8], work[9], work[10]
    for t in range(targets.shape[0]):
        rho, z = targets[t, 0], targets[t, 1]
        for first in range(0, sources.shape[1], BLOCK):
            ring_rho, ring_z = sources[0, first : first + BLOCK], sources[1, first : first + BLOCK]
            size = ring_rho.size
            j0, j1 = bessel[0], bessel[1]
            for s in range(size):
                height = (z - ring_z[s]) ** 2
                near[s] = math.sqrt((rho - ring_rho[s]) ** 2 + height)
                far[s] = math.sqrt((rho + ring_rho[s]) ** 2 + height)
            for s in range(size):
                phase_excursion = max((far[s] - near[s]) / 2, plain)
                j0[s], j1[s], _ = large_bessels(phase_excursion, 1 / math.sqrt(phase_excursion))
                step[s] = 2 / phase_excursion
            for n in range(2, count):
                this, last, before = bessel[n], bessel[n - 1], bessel[n - 2]
                for s in range(size):
                    this[s] = (n - 1) * step[s] * last[s] - before[s]
            for row in range(5, 11):
                for s in range(size):
                    work[row, s] = 0.0
            for m in range(count):
                node = nodes[m]
                for s in range(size):
                    w_re[s] = w_im[s] = 0.0
                for n in range(count):
                    weights, this, factor = work[2 + n % 2], bessel[n], filon[m, n]
                    for s in range(size):
                        weights[s] += factor * this[s]
                for s in range(size):
                    phase_excursion = (far[s] - near[s]) / 2
                    re, im = cos_sin(phase_excursion * node)
                    w_re[s] = re if phase_excursion < plain else w_re[s]
                    w_im[s] = im if phase_excursion < plain else w_im[s]
                for s in range(size):
                    across = near[s] + far[s]
                    distance = (across - (far[s] - near[s]) * node) / 2
                    cos = 1 - (1 - node) * (distance + near[s]) / across
                    scale = 2 / (distance**2 * math.sqrt((distance + near[s]) * (distance + far[s])))
                    re, im = (w_re[s] - distance * w_im[s]) * scale, (w_im[s] + distance * w_re[s]) * scale
                    c_re[s] += cos * re
                    c_im[s] += cos * im
                    cc_re[s] += cos * cos * re
                    cc_im[s] += cos * cos * im
                    ss_re[s] += (1 - cos * cos) * re
                    ss_im[s] += (1 - cos * cos) * im
            for s in range(size):
                w_re[s], w_im[s] = cos_sin(-(near[s] + far[s]) / 2)
            h_rho = h_phi = h_z = 0j
            for s in range(size):
                j_rho, j_phi, j_z = currents[0, first + s], currents[1, first + s], currents[2, first + s]
                c, cc, ss = (
                    complex(c_re[s], c_im[s]),
                    complex(cc_re[s], cc_im[s]),
                    complex(ss_re[s], ss_im[s]),
                )
                wave, dz = complex(w_re[s], w_im[s]), z - ring_z[s]
                h_rho += wave * (dz * (j_phi * cc - j_rho * ss) - j_z * ring_rho[s] * ss)
                h_phi += wave * (j_z * (rho * c - ring_rho[s] * cc) - dz * (j_rho * cc - j_phi * ss))
                h_z += wave * (j_rho * rho * ss + j_phi * (ring_rho[s] * c - rho * cc))
            out[t, 0] += h_rho
            out[t, 1] += h_phi
            out[t, 2] += h_z
