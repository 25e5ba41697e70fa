"""Non-uniform Fourier transforms, by finufft.

Each runs on one thread, since OpenMP does not survive a worker's fork. Callers run several side by side.
"""

import math
from typing import Any

import numpy as np

from solver.numerics.parallel import in_chunks
from solver.units import Complexes, Reals


def _finufft() -> Any:
    import finufft

    return finufft


def _options(tolerance: float) -> dict[str, Any]:
    upsampling = 1.5 if tolerance > 1e-7 else 2.0
    return {"eps": max(tolerance, 1e-8), "isign": 1, "nthreads": 1, "upsampfac": upsampling, "showwarn": 0}


def fourier_series(spectra: Complexes, angles: Reals, tolerance: float) -> Complexes:
    """The sums (rows, n) of c_m exp(j m angle) at n `angles`, to a relative error of `tolerance`.

    Each row of `spectra` holds the c_m of one series, in the order that an FFT gives.
    """
    options = _options(tolerance) | {"upsampfac": 2.0}
    return np.asarray(_finufft().nufft1d2(np.ascontiguousarray(angles), spectra, modeord=1, **options))


def fourier_series_2d(spectra: Complexes, first: Reals, second: Reals, tolerance: float) -> Complexes:
    """The sums (rows, n) of c_pq exp(j (p first + q second)) at n pairs of angles.

    `spectra` has shape (rows, p, q), in the order that an FFT gives. `tolerance` is the relative error.
    """
    out = np.empty((len(spectra), first.size), dtype=complex)
    first, second = np.ascontiguousarray(first), np.ascontiguousarray(second)
    options = _options(tolerance) | ({"upsampfac": 2.0} if first.size > spectra[0].size else {})

    def rows(part: slice) -> None:
        out[part] = _finufft().nufft2d2(
            first, second, np.ascontiguousarray(spectra[part]), modeord=1, **options
        )

    in_chunks(rows, len(spectra), 6e-8 * (first.size + spectra[0].size))
    return out


def plane_wave_sums(points: Reals, strengths: Complexes, waves: Reals, tolerance: float) -> Complexes:
    """The sums (rows, m) of strength times exp(j wave.point), to a relative error of `tolerance`.

    `points` is (d, n), `strengths` (rows, n) and `waves` (d, m), in d = 2 or 3 dimensions.
    """
    transform = _finufft().nufft2d3 if len(points) == 2 else _finufft().nufft3d3
    points, waves = np.ascontiguousarray(points), np.ascontiguousarray(waves)
    return np.asarray(transform(*points, np.ascontiguousarray(strengths), *waves, **_options(tolerance)))


def grid_cells(points: Reals, waves: Reals) -> float:
    """About how many cells the FFT behind `plane_wave_sums` has, which sets its time and its memory."""
    return float(np.prod(np.ptp(points, axis=1) * np.ptp(waves, axis=1) * (1.5**2 / (2 * math.pi)) + 20))
