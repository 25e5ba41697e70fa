"""Array types and the few conversions that every layer needs."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.floating[Any]]
Complexes = NDArray[np.complex128]

SPEED_OF_LIGHT = 299_792_458.0
"""In metres a second."""
NULL_DB = -200.0
"""The level that stands for no power at all."""


def wavelength_of(frequency: float) -> float:
    """The free-space wavelength in metres, for a frequency in hertz."""
    return SPEED_OF_LIGHT / frequency


def wavenumber_of(frequency: float) -> float:
    """The free-space wavenumber k = 2 pi / lambda in radians a metre, for a frequency in hertz."""
    return 2 * math.pi * frequency / SPEED_OF_LIGHT


def decibels(power: ArrayLike) -> Reals:
    """Power ratios in dB, in the shape that they came in, and never below `NULL_DB`."""
    return np.asarray(10 * np.log10(np.maximum(power, 10 ** (NULL_DB / 10))))


def db(power: float) -> float:
    """One power ratio in dB, never below `NULL_DB`."""
    return float(decibels(power))
