"""Fringe currents of the physical theory of diffraction (Ufimtsev 1962).

They are Sommerfeld's exact current on a half-plane, less the PO current, laid on the reflector itself and
faded out away from the rim. Being real currents on a finite surface, they radiate a finite field everywhere,
at caustics and shadow boundaries too, and light the next reflector like any other current.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from solver.numerics.fastmath import cos_sin
from solver.numerics.parallel import kernel
from solver.numerics.vectors import cross, dot, norm, unit
from solver.optics.surfaces import Patch
from solver.scattering.incident import IncidentField
from solver.units import Complexes, Reals

_EIGHTH_TURN = cmath.exp(0.25j * math.pi)
STEPS = 8192


@cache
def _missing_share() -> Complexes:
    """exp(j a^2) erfc(sqrt(j) a), the share of the PO current that an edge takes away, against a/(a + 1)."""
    ratio = np.arange(STEPS) / STEPS
    return np.append(special.wofz(1j * _EIGHTH_TURN * ratio / (1 - ratio)), 0)


@dataclass(frozen=True)
class Rim:
    """The half-plane problem at each of some points of a rim, one to a row."""

    shape: Reals
    field: Complexes

    @classmethod
    def lit(cls, patch: Patch, light: IncidentField, incident: Complexes) -> "Rim":
        along, arriving = unit(patch.around), unit(patch.points - light.centre)
        inwards = patch.lit_side * cross(patch.normals, along)
        cos_skew = dot(arriving, along)
        sin_skew = np.sqrt(np.maximum(1 - cos_skew**2, 1e-4))
        facing = np.maximum(1 - dot(arriving, inwards) / sin_skew, 1e-4)
        h_along, h_inwards = dot(incident, along), dot(incident, inwards)
        singular = (h_inwards + h_along * cos_skew / sin_skew) / (_EIGHTH_TURN * math.sqrt(math.pi))
        waves = light.wavenumber * np.array([cos_skew, sin_skew])
        shape = np.vstack([patch.points, along, waves, facing, norm(patch.around)])
        return cls(np.ascontiguousarray(shape.T), np.column_stack([h_along, h_inwards, singular]))

    def currents(self, spoke: np.ndarray, here: Patch, fraction: Reals) -> Complexes:
        """The current for a unit step of each coordinate, `fraction` of the way across the band.

        `spoke` says which point of the rim each point of `here` lies inside.
        """
        scalars = np.empty((spoke.size, 2), dtype=complex)
        girth = norm(here.around)
        _half_plane(
            self.shape,
            self.field,
            spoke,
            np.vstack([here.points, girth, fraction]),
            _missing_share(),
            scalars,
        )
        normals, along = here.area_normals, here.around / girth
        return np.asarray(
            scalars[:, 0] * (here.lit_side * norm(normals) * along) - scalars[:, 1] * cross(normals, along)
        )


@kernel
def _half_plane(
    shape: Reals, field: Complexes, spoke: np.ndarray, here: Reals, table: Complexes, out: Complexes
) -> None:
    """The current along the rim, and minus that inwards from it."""
    for i in range(spoke.size):
        rim, (h_along, h_inwards, singular) = shape[spoke[i]], field[spoke[i]]
        dx, dy, dz = here[0, i] - rim[0], here[1, i] - rim[1], here[2, i] - rim[2]
        sideways = dx * rim[3] + dy * rim[4] + dz * rim[5]
        phase = rim[7] * math.sqrt(max(dx * dx + dy * dy + dz * dz - sideways * sideways, 1e-40))
        fresnel = math.sqrt(phase * rim[8])
        place = min(STEPS * fresnel / (fresnel + 1), STEPS - 1e-6)
        row = int(place)
        missing = table[row] + (place - row) * (table[row + 1] - table[row])
        cos, sin = cos_sin(phase + rim[6] * sideways)
        wave = complex(cos, -sin) * (
            2 * math.exp(-((1.75 * here[4, i]) ** 4)) * math.sqrt(rim[9] / here[3, i])
        )
        out[i, 0], out[i, 1] = wave * (missing * h_inwards - singular / fresnel), wave * missing * h_along
