"""Legs for a subreflector: as thin as stiffness allows, and turned away from the geostationary arc.

A leg is a round aluminium tube whose wall is a sixteenth of its diameter, pinned at both ends. That sizes it
for the pattern. It is no structural analysis: wind, ice and the subreflector's weight are not in it.
"""

import math
from collections.abc import Sequence

import numpy as np

from solver.schema.design_result import Supports
from solver.schema.masks import MaskRequest

YOUNGS_MODULUS, DENSITY = 69e9, 2700.0
WALL = 1 / 16
GYRATION = math.hypot(1, 1 - 2 * WALL) / 4
"""The radius of gyration over the diameter."""
MOST_SLENDER = 200
"""The usual limit for a member in compression."""
LEAST_RESONANCE_HZ = 6.0


def thinnest(length: float) -> float:
    """The diameter, in metres, of a leg so long."""
    return max(length / (MOST_SLENDER * GYRATION), LEAST_RESONANCE_HZ / _resonance(length, 1))


def stock(length: float) -> float:
    """The same, rounded up to half a millimetre."""
    return math.ceil(2000 * thinnest(length)) / 2000


def _resonance(length: float, diameter: float) -> float:
    """Of a pinned beam, by Euler and Bernoulli."""
    return math.pi / 2 * GYRATION * diameter / length**2 * math.sqrt(YOUNGS_MODULUS / DENSITY)


def described(count: int, length: float, diameter: float) -> Supports:
    """As a result gives them."""
    area = math.pi * WALL * (1 - WALL) * diameter**2
    return Supports(
        count=count,
        length_m=length,
        diameter_m=diameter,
        wall_m=round(WALL * diameter, 9),
        slenderness=length / (GYRATION * diameter),
        resonance_hz=_resonance(length, diameter),
        axial_stiffness_n_per_mm=YOUNGS_MODULUS * area / length / 1000,
    )


def clear_of_the_arc(count: int, masks: Sequence[MaskRequest]) -> float:
    """The azimuth in degrees of the first of `count` legs. Each throws sidelobes along and across itself.

    Those are kept as far as can be from every plane in which a mask is judged; or from the principal planes.
    """
    named = [getattr(each, "arc_phi_deg", getattr(each, "phi_deg", None)) for each in masks]
    planes = np.array([each for each in named if each is not None] or [0, 90])
    trials = planes[0] + np.arange(0, 360 / count, 0.5)
    legs = trials[:, None, None] + (360 / count) * np.arange(count)[:, None]
    clearance = np.abs(np.sin(2 * np.radians(legs - planes))).min(axis=(1, 2))
    return float(trials[clearance.round(9).argmax()] % (360 / count))
