"""Fading on an Earth-space path, from the maps and methods of ITU-R P.618.

The fade is gas + sqrt((rain + cloud)^2 + scintillation^2). The gas comes from the column of vapour that P.836
maps, and is never less than the clear sky's. Rain, cloud and added vapour radiate at 275 K into all of the
pattern that sees sky.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from solver.station.atmosphere import VAPOR_SCALE_KM, Air, clear_sky
from solver.station.itu import recommendation
from solver.station.pointing import Site
from solver.units import Reals

LOWEST_ELEVATION = math.radians(5)
"""The cloud and scintillation methods stop here; a lower path is given their values at this elevation."""
LAST_PARALLEL = 86.0
"""Degrees. The maps have holes nearer to the poles than this."""
WETTEST = 40.0
"""The highest vapour density used, in g/m3. The maps run away for an altitude far below the terrain."""
RADIATING_TEMPERATURE = 275.0
"""The mean radiating temperature of rain and cloud, where no local value is known (P.618 section 3)."""
LEAST_PERCENT = {13: 1.0, 14: 5.0}
"""By edition of P.618. For rarer fades the rain method already holds most of the gas and the cloud, so they
are taken at this share of the year (section 2.5). Their rain and scintillation are alike."""


@dataclass(frozen=True)
class Path:
    """An Earth-space path from a `site`, at one `frequency` and `elevation`."""

    site: Site
    frequency: float
    elevation: float
    tilt: float
    """The polarisation's angle from the horizontal; pi / 4 stands for circular."""
    aperture: float
    """The diameter of a uniformly lit aperture with the antenna's gain, which averages out scintillation."""


@dataclass(frozen=True)
class Fade:
    """The attenuations in dB, beyond the clear sky's, that are exceeded for some share of an average year."""

    rain: float | Reals
    cloud: float | Reals
    scintillation: float | Reals
    vapor: float | Reals = 0.0
    """What the gases take for being wetter than the clear sky."""

    @property
    def total(self) -> Reals:
        """The whole fade in dB (P.618 section 2.5), without the clear sky's gases."""
        return np.asarray(self.vapor + np.hypot(self.rain + self.cloud, self.scintillation))

    def added_sky_noise(self, clear: Reals, sky_share: Reals) -> Reals:
        """The kelvins that rain, cloud and vapour add to the antenna temperature.

        In clear weather the antenna has `clear` kelvins from the sky, where `sky_share` of its power ends.
        """
        absorbed = 1 - 10 ** (-(self.rain + self.cloud + self.vapor) / 10)
        return np.asarray(absorbed * np.maximum(RADIATING_TEMPERATURE * sky_share - clear, 0.0))


NO_FADE = Fade(0, 0, 0)


@lru_cache(maxsize=256)
def terrain_altitude(latitude: float, longitude: float) -> float:
    """The ground's height above sea level in metres, from the map of ITU-R P.1511, with cells 9 km wide."""
    topography = recommendation(1511)
    try:
        return 1000 * float(topography.topographic_altitude(*np.degrees([latitude, longitude])).value)
    finally:
        # Choosing the version anew drops the 230 MB that the map would hold for the rest of the process.
        topography.change_version(topography.get_version())


@lru_cache(maxsize=256)
def mapped_rain_rate(site: Site) -> float:
    """The rain rate in mm/h that is exceeded for 0.01% of an average year (ITU-R P.837)."""
    return float(recommendation(837).rainfall_rate(*_degrees(site), 0.01).value)


@lru_cache(maxsize=256)
def mapped_vapor_density(site: Site) -> float:
    """The vapour density at the antenna, in g/m3, exceeded for half of an average year (ITU-R P.836)."""
    density = recommendation(836).surface_water_vapour_density(*_degrees(site), 50, site.altitude / 1000)
    return min(float(density.value), WETTEST)


@lru_cache(maxsize=256)
def _vapor_column(site: Site, percent: float) -> float:
    """In kg/m2."""
    column = recommendation(836).total_water_vapour_content(*_degrees(site), percent, site.altitude / 1000)
    return float(column.value)


def wet_air_db(path: Path, percent: float, clear: Air, edition: int = 13) -> float:
    """The dB that the gases take beyond `clear` air's, for `percent` of the year (P.618 section 2.5).

    The air is given the column of water vapour that P.836 maps, for at least the `LEAST_PERCENT`.
    """
    density = min(_vapor_column(path.site, max(percent, LEAST_PERCENT[edition])) / VAPOR_SCALE_KM, WETTEST)
    wet = replace(clear, vapor_density=density, relative_humidity=None)
    more, usual = (clear_sky(path.frequency, air).attenuation_db(path.elevation) for air in (wet, clear))
    return max(float(more - usual), 0.0)


def fade(path: Path, percent: float, rain_rate: float, edition: int = 13) -> Fade:
    """The fades by rain, cloud (P.840) and scintillation that are exceeded for `percent` of the year.

    `percent` runs from 0.001 to 5, and `rain_rate` is the mm/h exceeded for 0.01%. The result's `vapor` is
    left at 0: `wet_air_db` gives it.
    """
    elevation = math.degrees(max(path.elevation, LOWEST_ELEVATION))
    place, gigahertz = _degrees(path.site), path.frequency / 1e9
    often = max(percent, LEAST_PERCENT[edition])
    cloud = recommendation(840).cloud_attenuation(*place, elevation, gigahertz, often)
    # For a large aperture itur takes a negative number's root in a branch that it then discards.
    with np.errstate(invalid="ignore"):
        scintillation = recommendation(618).scintillation_attenuation(
            *place, gigahertz, elevation, percent, path.aperture, eta=1.0
        )
    return Fade(_rain_db(path, percent, rain_rate), float(cloud.value), float(scintillation.value))


def _rain_db(path: Path, percent: float, rain_rate: float) -> float:
    place, altitude_km = _degrees(path.site), path.site.altitude / 1000
    if rain_rate < 1e-6 or recommendation(839).rain_height(*place).value <= altitude_km:
        return 0.0
    attenuation = recommendation(618).rain_attenuation(
        *place,
        path.frequency / 1e9,
        max(math.degrees(path.elevation), 1e-3),
        hs=altitude_km,
        p=percent,
        R001=rain_rate,
        tau=math.degrees(path.tilt),
    )
    return float(attenuation.value)


def _degrees(site: Site) -> tuple[float, float]:
    return min(max(math.degrees(site.latitude), -LAST_PARALLEL), LAST_PARALLEL), math.degrees(site.longitude)
