"""An aperture illumination with no formula: levels at a few radii, which a search chooses."""

import math
from typing import Any

import numpy as np

from solver.units import Reals

ROOM_ABOVE = 0.12
"""The share of their range that levels start below its top, so that any of them can still rise."""


def knots(count: int, shadow: float) -> Reals:
    """Fractions of the radius: the axis, the shadow's edge, and then closest near that edge and the rim."""
    even = np.linspace(0, 1, count - 1)
    spread = 0.3 * even + 0.7 * np.sin(even * math.pi / 2) ** 2
    return np.append(0, shadow + (1 - shadow) * spread)


def free_form(levels_db: Reals, shadow: float) -> dict[str, Any]:
    """The `illumination` of a request. `shadow` is the subreflector's diameter over the main's."""
    return {
        "type": "tabulated",
        "radius_fraction": knots(levels_db.size, shadow).round(7).tolist(),
        "power_db": ((levels_db - levels_db.max()).round(4) + 0.0).tolist(),
    }


def as_shares(levels_db: Reals, range_db: float) -> Reals:
    """Where a search should start, from 0 to 1, for levels like these."""
    return np.asarray(np.clip(1 - ROOM_ABOVE + (levels_db - levels_db.max()) / range_db, 0, 1))
