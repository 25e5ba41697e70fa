"""The clear sky of ITU-R P.676 Annex 1: line-by-line absorption, summed over refracting spherical layers."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solver.station.itu import recommendation
from solver.station.sky import ELEVATIONS, Sky
from solver.units import Reals

COSMIC_BACKGROUND = 2.73
EARTH_RADIUS_KM = 6371.0
TOP_KM = 85.0
"""The air above this is too thin to count."""
TROPOPAUSE_KM = 11.0
VAPOR_SCALE_KM = 2.0
"""The height over which the density of water vapour falls by a factor of e."""
SEA_LEVEL_VAPOR = 7.5
"""The standard atmosphere's density of water vapour, in g/m3."""
VAPOR_CONSTANT = 216.7
"""Vapour density in g/m3 is this times its pressure in hPa over the temperature."""
STRIDE = 4
"""Absorption is computed in every fourth layer and interpolated, as it is smooth and itur is slow."""


@dataclass(frozen=True)
class Air:
    """The air at the antenna. What is not given is that of the ITU-R P.835 standard atmosphere there."""

    altitude: float = 0.0
    """Above sea level."""
    temperature: float | None = None
    vapor_density: float | None = None
    """The density of water vapour, in g/m3."""
    relative_humidity: float | None = None
    """From 0 to 1, in place of the density."""


@dataclass(frozen=True)
class _Layers:
    edges_km: Reals
    temperature: Reals
    dry_pressure_hpa: Reals
    vapor_density: Reals
    refractive_index: Reals


def surface_temperature(air: Air) -> float:
    """The air's temperature at the antenna: as given, or else the standard atmosphere's (ITU-R P.835)."""
    return air.temperature or float(recommendation(835).standard_temperature(air.altitude / 1000).value)


def surface_vapor_density(air: Air) -> float:
    """The density of water vapour at the antenna, in g/m3.

    It is as given, or else from the relative humidity (ITU-R P.453), or else the standard atmosphere's.
    """
    if air.vapor_density is not None:
        return air.vapor_density
    if air.relative_humidity is None:
        return SEA_LEVEL_VAPOR * math.exp(-air.altitude / 1000 / VAPOR_SCALE_KM)
    temperature = surface_temperature(air)
    pressure = recommendation(835).standard_pressure(air.altitude / 1000).value
    saturated = recommendation(453).saturation_vapour_pressure(temperature - 273.15, pressure).value
    return float(VAPOR_CONSTANT * air.relative_humidity * saturated / temperature)


@lru_cache(maxsize=16)
def _layers(air: Air) -> _Layers:
    """Layers that thicken from 10 cm at the antenna to nearly 1 km at the top."""
    base = air.altitude / 1000
    edges = base + np.concatenate([[0], np.cumsum(1e-4 * np.exp(np.arange(922) / 100))])
    edges = edges[edges < TOP_KM]
    height = (edges[1:] + edges[:-1]) / 2
    standard = recommendation(835)
    temperature = standard.standard_temperature(height).value
    # A warm or cold day fades into the standard atmosphere at the tropopause.
    excess = surface_temperature(air) - temperature[0]
    temperature = temperature + np.interp(height, [base, TROPOPAUSE_KM], [excess, 0])
    density = surface_vapor_density(air) * np.exp((base - height) / VAPOR_SCALE_KM)
    vapor_pressure = density * temperature / VAPOR_CONSTANT
    dry_pressure = standard.standard_pressure(height).value - vapor_pressure
    index = recommendation(453).radio_refractive_index(dry_pressure, vapor_pressure, temperature).value
    return _Layers(edges, temperature, dry_pressure, density, index)


@lru_cache(maxsize=4)
def _path_lengths_km(air: Air) -> Reals:
    """Shape (elevations, layers), from the invariant n r cos(elevation) of a refracted ray."""
    layers = _layers(air)
    radius = EARTH_RADIUS_KM + layers.edges_km
    # Air wet enough to trap the lowest rays in a duct is taken to bend them just less than that.
    index = np.maximum.accumulate(layers.refractive_index * radius[:-1]) / radius[:-1]
    closest = np.outer(index[0] * radius[0] * np.cos(ELEVATIONS), 1 / index)
    outer, inner = (np.sqrt(np.maximum(edge**2 - closest**2, 0)) for edge in (radius[1:], radius[:-1]))
    return np.asarray(outer - inner)


def _absorption_db_per_km(frequency: float, layers: _Layers) -> Reals:
    every = np.arange(layers.temperature.size)
    some = np.append(every[:-1:STRIDE], every[-1])
    absorption = recommendation(676).gamma_exact(
        frequency / 1e9, layers.dry_pressure_hpa[some], layers.vapor_density[some], layers.temperature[some]
    )
    return np.asarray(np.exp(np.interp(every, some, np.log(np.maximum(absorption.value, 1e-30)))))


@lru_cache(maxsize=1024)
def clear_sky(frequency: float, air: Air) -> Sky:
    """The brightness and gaseous attenuation of the clear sky, against apparent elevation.

    The brightness is what each layer emits, dimmed by those below it (Dijk 4.18), plus the cosmic background
    behind them all.
    """
    layers = _layers(air)
    attenuation_db = np.cumsum(_path_lengths_km(air) * _absorption_db_per_km(frequency, layers), axis=1)
    transmission = np.exp(np.maximum(-attenuation_db * math.log(10) / 10, -100))
    absorbed = -np.diff(transmission, axis=1, prepend=1)
    brightness = absorbed @ layers.temperature + COSMIC_BACKGROUND * transmission[:, -1]
    return Sky(brightness, attenuation_db[:, -1].copy())
