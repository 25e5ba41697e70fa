"""The size of horn that gives a wanted taper."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import optimize

from solver.errors import DesignError
from solver.feeds.rings import RoundAperture
from solver.numerics.vectors import power_of
from solver.units import db

PATH_ERROR = 0.2
"""Wavelengths by which the aperture's rim lags its centre. The horn is short, yet keeps most of its gain."""
WIDEST_CHOSEN_FLARE = math.radians(15)
KA_TRIALS = 2.1 * 1.1 ** np.arange(62)
"""The values of ka to try, from just above cut-off to a radius of over a hundred wavelengths."""


def chosen_flare(ka: float) -> float:
    """The flare half angle that gives a horn of this ka the `PATH_ERROR`, up to `WIDEST_CHOSEN_FLARE`."""
    return min(2 * math.atan(2 * math.pi * PATH_ERROR / ka), WIDEST_CHOSEN_FLARE)


def ka_for_taper(horn_of: Callable[[float], RoundAperture], cone: float, taper_db: float) -> float:
    """The smallest ka at which the far field on `cone` is `taper_db`, a negative level, from its peak.

    `horn_of` builds the horn for a ka. The level is the mean power of the E and H planes. Raises
    `DesignError` if no horn in the range of `KA_TRIALS` gives it.
    """

    def level(ka: float) -> float:
        horn = horn_of(ka)
        power = power_of(horn.rings(1.0).planes(horn.wavenumber, np.linspace(0, cone, 24)))
        return db(float(power[-1] / power.max()))

    where = f"{taper_db:g} dB at {math.degrees(cone):.4g} degrees"
    levels = [level(KA_TRIALS[0])]
    if levels[0] < taper_db:
        raise DesignError(
            f"no corrugated horn is as wide as {where}: the smallest gives {levels[0]:.1f} dB. Ask for more "
            "taper, or narrow the angle",
            "/edge_taper_db",
        )
    for below, above in pairwise(KA_TRIALS):
        levels.append(level(above))
        if levels[-1] < taper_db:
            return float(optimize.brentq(lambda ka: level(ka) - taper_db, below, above, xtol=1e-9))
    raise DesignError(
        f"no corrugated horn of this flare is as narrow as {where}: the best gives {min(levels):.1f} dB. "
        "Narrow flare_half_angle_deg or leave it out, or ask for less taper",
        "/edge_taper_db",
    )
