"""The field of one ring on another: exp(-jkR)/R, integrated round the axis against cos(m phi).

The midpoint rule converges geometrically for rings that are well apart. For close ones the change of variable
phi = u - sin(u) crowds its nodes where the rings nearly touch, and the singular part, 1/R, is replaced by its
exact value, a complete elliptic integral.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solver.numerics.fastmath import cos_sin
from solver.numerics.parallel import inlined, kernel
from solver.numerics.quadrature import midpoints
from solver.units import Reals

STEP = 16
"""Rules have a multiple of this many nodes, which fills the vector registers."""
CROWDING = 1.75
"""The most by which the change of variable speeds up the phase."""
DECAY = 17.0
"""Nepers by which the first harmonic that a rule aliases has fallen."""


@inlined
def _nodes_to_follow(phase_excursion: float) -> float:
    """Nodes on half a turn, for a phase that changes at up to `phase_excursion` radians a radian."""
    return float(0.5 * phase_excursion + 3.2 * phase_excursion ** (1 / 3) + 6)


@kernel
def _integrate(k: float, first: Reals, second: Reals, table: Reals, out: Reals) -> None:
    for pair in range(first.shape[1]):
        across, along = first[0, pair] - second[0, pair], first[1, pair] - second[1, pair]
        product = 4 * first[0, pair] * second[0, pair]
        gap_squared = across * across + along * along + 1e-32 * product
        nearest, furthest = math.sqrt(gap_squared), math.sqrt(gap_squared + product)
        phase_excursion = 0.5 * k * (furthest - nearest)
        # R vanishes at an imaginary phi of at least 2 nearest / furthest.
        plain = math.sqrt(_nodes_to_follow(phase_excursion) ** 2 + (0.25 * DECAY * furthest / nearest) ** 2)
        crowded = _nodes_to_follow(CROWDING * phase_excursion) + STEP
        steps = int(min(plain, crowded) / STEP) + 1
        start = STEP * steps * (steps - 1) // 2
        row = 0 if plain < crowded else 2
        haversines = table[row, start : start + STEP * steps]
        weights = table[row + 1, start : start + STEP * steps]
        static = re0 = im0 = re1 = im1 = re2 = im2 = 0.0
        for n in range(haversines.size):
            h = haversines[n]
            distance = math.sqrt(gap_squared + product * h)
            amplitude = weights[n] / distance
            cos, sin = cos_sin(k * distance)
            re, im = amplitude * cos, amplitude * sin
            static += amplitude
            re0, im0 = re0 + re, im0 - im
            re1, im1 = re1 + re * h, im1 - im * h
            re2, im2 = re2 + re * (h * h), im2 - im * (h * h)
        if row:
            while furthest - nearest > 1e-7 * furthest:  # Gauss's arithmetic-geometric mean
                furthest, nearest = 0.5 * (furthest + nearest), math.sqrt(furthest * nearest)
            re0 += 2 * math.pi / (furthest + nearest) - static
        out[0, 0, pair], out[0, 1, pair] = re0, im0
        out[1, 0, pair], out[1, 1, pair] = re0 - 2 * re1, im0 - 2 * im1
        out[2, 0, pair], out[2, 1, pair] = re0 - 8 * (re1 - re2), im0 - 8 * (im1 - im2)


@lru_cache(maxsize=32)
def _rule(count: int) -> Reals:
    """sin^2(phi / 2) and the weights of the plain rule, then those of the crowded one."""
    u, weights = midpoints(0, math.pi, count)
    return np.array(
        [np.sin(u / 2) ** 2, weights, np.sin((u - np.sin(u)) / 2) ** 2, weights * (1 - np.cos(u))]
    )


@dataclass(frozen=True)
class RingGreen:
    """The modal Green's function of a body of revolution (Mautz and Harrington 1969), for m = 0, 1 and 2."""

    wavenumber: float
    """Radians per metre."""
    table: Reals
    """The rules in phi of `STEP`, 2 `STEP` and more nodes, end to end: shape (4, nodes)."""

    @classmethod
    def up_to(cls, wavenumber: float, radius: float) -> "RingGreen":
        """The function with enough rules for rings of up to `radius` metres."""
        phase_excursion = CROWDING * wavenumber * radius
        steps = int((0.51 * phase_excursion + 3.3 * phase_excursion ** (1 / 3) + 6) / STEP) + 3
        return cls(wavenumber, np.concatenate([_rule(STEP * n) for n in range(1, steps + 1)], axis=1))

    def __call__(self, first: Reals, second: Reals) -> Reals:
        """The integral of cos(m phi) exp(-jkR)/R from 0 to pi, in 1/m: shape (m, re and im, pairs).

        `first` and `second` are the rings (rho, z) of each pair in metres, shape (2, pairs).
        """
        out = np.empty((3, 2, first.shape[1]))
        _integrate(
            self.wavenumber, np.ascontiguousarray(first), np.ascontiguousarray(second), self.table, out
        )
        return out
