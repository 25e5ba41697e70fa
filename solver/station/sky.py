"""Skies: brightness temperature and gaseous attenuation against elevation."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from solver.units import Reals

ELEVATIONS = np.radians(
    np.concatenate([np.linspace(0, 2.5, 125, endpoint=False), np.geomspace(2.5, 90, 240)])
)
"""Where every sky is tabulated. A straight line between two of them is good to a part in 10,000."""


@dataclass(frozen=True, eq=False)
class Sky:
    """A sky's brightness temperatures and attenuations, tabulated at `ELEVATIONS`.

    Skies are compared by identity: the functions that make them are cached, and so is what is derived from
    one.
    """

    temperatures: Reals
    attenuations_db: Reals

    def brightness(self, elevation: ArrayLike) -> Reals:
        """The brightness temperature in kelvins, at each apparent elevation."""
        return np.asarray(np.interp(np.asarray(elevation), ELEVATIONS, self.temperatures))

    def attenuation_db(self, elevation: ArrayLike) -> Reals:
        """The gases' attenuation through the whole atmosphere, in positive dB, at each apparent elevation."""
        return np.asarray(np.interp(np.asarray(elevation), ELEVATIONS, self.attenuations_db))


@lru_cache(maxsize=1)
def dijk_sky() -> Sky:
    """The mean of clear skies measured at 4 GHz (Dijk 4.19). It says nothing of attenuation."""
    secant_law = 2.2 / np.sin(np.maximum(ELEVATIONS, math.radians(2.5))) + 0.8
    # Near the horizon it rises in a straight line, at 95.5 K a degree.
    return Sky(np.maximum(secant_law, 290 - 95.5 * np.degrees(ELEVATIONS)), np.zeros_like(ELEVATIONS))


@lru_cache(maxsize=16)
def uniform_sky(temperature: float) -> Sky:
    """A sky of one brightness temperature at every elevation, with no attenuation."""
    return Sky(np.full_like(ELEVATIONS, temperature), np.zeros_like(ELEVATIONS))
