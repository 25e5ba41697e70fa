"""The link equation, in decibels."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.units import Reals, decibels, wavelength_of

BOLTZMANN = 1.380649e-23
"""In joules per kelvin."""


def free_space_loss_db(distance: ArrayLike, frequency: float) -> Reals:
    """The loss between isotropic antennas, (4 pi d / lambda)^2, in positive dB, at each distance (Friis)."""
    return decibels((4 * math.pi * np.asarray(distance) / wavelength_of(frequency)) ** 2)


def carrier_to_noise_density(eirp_dbw: float, path_loss_db: ArrayLike, g_over_t_dbk: ArrayLike) -> Reals:
    """C/N0 in dBHz: EIRP - path loss + G/T - 10 log k. The arrays broadcast."""
    return np.asarray(eirp_dbw - np.asarray(path_loss_db) + g_over_t_dbk - 10 * math.log10(BOLTZMANN))
