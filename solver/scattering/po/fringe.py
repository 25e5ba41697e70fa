"""Fringe currents of the physical theory of diffraction (Ufimtsev 1962).

They are Sommerfeld's exact current on a half-plane, less the PO current, laid on the reflector itself and
faded out away from the rim. Being real currents on a finite surface, they radiate a finite field everywhere,
at caustics and shadow boundaries too, and light the next reflector like any other current.
"""

import cmath
import math
from functools import cache
from typing import NamedTuple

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


class Rim(NamedTuple):
    """The half-plane problem at each of m points of a rim."""

    points: Reals
    along: Reals
    """Unit tangents (3, m)."""
    k_along: Reals
    k_across: Reals
    """The parts of the incident wavenumber along the rim and square to it."""
    facing: Reals
    """1 + cos(phi'), where phi' is the angle of incidence from the reflector, seen along the rim."""
    girth: Reals
    """Metres of rim for a radian of azimuth."""
    h_along: Complexes
    h_inwards: Complexes
    singular: Complexes
    """The strength of the current along the rim that goes as 1/sqrt(distance)."""

    @classmethod
    def lit(cls, patch: Patch, incident: IncidentField, magnetic: Complexes) -> "Rim":
        """The rim at the points of `patch`, where the wave `incident` has the H field `magnetic` (3, m)."""
        along, arriving = unit(patch.around), unit(patch.points - incident.centre)
        inwards = patch.lit_side * cross(patch.normals, along)
        cos_skew = dot(arriving, along)
        sin_skew = np.sqrt(np.maximum(1 - cos_skew**2, 1e-4))
        facing = np.maximum(1 - dot(arriving, inwards) / sin_skew, 1e-4)
        h_along, h_inwards = dot(magnetic, along), dot(magnetic, inwards)
        singular = (h_inwards + h_along * cos_skew / sin_skew) / (_EIGHTH_TURN * math.sqrt(math.pi))
        waves = incident.wavenumber * np.array([cos_skew, sin_skew])
        return cls(
            patch.points, along, waves[0], waves[1], facing, norm(patch.around), h_along, h_inwards, singular
        )

    def currents(self, spoke: np.ndarray, here: Patch, fraction: Reals) -> Complexes:
        """The fringe current (3, n) for a unit step of each coordinate, at the n points of `here`.

        `spoke` says which point of the rim each lies inside, and `fraction` how far it is across the band.
        """
        scalars = np.empty((spoke.size, 2), dtype=complex)
        girth = norm(here.around)
        _half_plane(self, spoke, np.vstack([here.points, girth, fraction]), _missing_share(), scalars)
        normals, along = here.area_normals, here.around / girth
        return np.asarray(
            scalars[:, 0] * (here.lit_side * norm(normals) * along) - scalars[:, 1] * cross(normals, along)
        )


@kernel
def _half_plane(rim: Rim, spoke: np.ndarray, here: Reals, table: Complexes, out: Complexes) -> None:
    """The current along the rim, and minus that inwards from it. `here` is x, y, z, girth and fraction."""
    for i in range(spoke.size):
        s = spoke[i]
        h_along, h_inwards, singular = rim.h_along[s], rim.h_inwards[s], rim.singular[s]
        dx, dy, dz = (
            here[0, i] - rim.points[0, s],
            here[1, i] - rim.points[1, s],
            here[2, i] - rim.points[2, s],
        )
        sideways = dx * rim.along[0, s] + dy * rim.along[1, s] + dz * rim.along[2, s]
        phase = rim.k_across[s] * math.sqrt(max(dx * dx + dy * dy + dz * dz - sideways * sideways, 1e-40))
        fresnel = math.sqrt(phase * rim.facing[s])
        place = min(STEPS * fresnel / (fresnel + 1), STEPS - 1e-6)
        row = int(place)
        missing = table[row] + (place - row) * (table[row + 1] - table[row])
        cos, sin = cos_sin(phase + rim.k_along[s] * sideways)
        wave = complex(cos, -sin) * (
            2 * math.exp(-((1.75 * here[4, i]) ** 4)) * math.sqrt(rim.girth[s] / here[3, i])
        )
        out[i, 0], out[i, 1] = wave * (missing * h_inwards - singular / fresnel), wave * missing * h_along
