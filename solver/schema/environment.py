"""What surrounds a station: its site, the sky, the ground and the Sun."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from solver.schema.base import Frequency, Model, Phi, Real, refuse

Longitude = Annotated[Real, Field(ge=-180, le=360)]


def _in_kelvins(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool) and -90 <= value <= 60:
        refuse(f"{value:g} K is too cold for air. If this is degrees Celsius, write {value + 273.15:g}")
    return value


class Horizon(Model):
    """The skyline, as corners joined by straight lines all the way round."""

    azimuth_deg: list[Phi] = Field(min_length=1, max_length=7201)
    """From true north, through east. One that comes twice makes a wall."""
    elevation_deg: list[Annotated[Real, Field(ge=-30, le=89)]] = Field(min_length=1, max_length=7201)
    """One for each azimuth. Below 0 counts as 0."""

    @model_validator(mode="after")
    def _goes_round(self) -> Self:
        count, span = len(self.azimuth_deg), max(self.azimuth_deg) - min(self.azimuth_deg)
        if len(self.elevation_deg) != count:
            refuse(
                f"give one for each of the {count} azimuths, not {len(self.elevation_deg)}", "elevation_deg"
            )
        if span > 360:
            refuse(f"the azimuths span {span:g} degrees, which is more than a turn", "azimuth_deg")
        if (
            span <= 2 * math.pi + 0.01
            and min(self.elevation_deg[0], self.elevation_deg[-1]) > 0
            and count > 3
        ):
            refuse(
                "the azimuths are in degrees, not radians. For one narrow obstacle, start and end with an "
                "elevation of 0, since the last corner is joined to the first",
                "azimuth_deg",
            )
        return self


class Site(Model):
    latitude_deg: Annotated[Real, Field(ge=-90, le=90)]
    """Geodetic, positive north."""
    longitude_deg: Longitude
    """Positive east."""
    altitude_m: Annotated[Real, Field(ge=-500, le=9000)] | None = None
    """Above sea level. By default, that of the terrain map in ITU-R P.1511."""
    rain_rate_mm_h: Annotated[Real, Field(ge=0, le=300)] | None = None
    """Exceeded for 0.01% of an average year. By default, that of the map in ITU-R P.837."""
    horizon: Horizon | None = None
    """Terrain, which hides satellites and adds its noise. By default the horizon is level."""


class ItuSky(Model):
    """A clear sky by ITU-R P.676, in the standard atmosphere above the site's altitude."""

    model: Literal["itu-r-p.676"] = "itu-r-p.676"
    air_temperature_k: Annotated[Real, Field(ge=180, le=335), BeforeValidator(_in_kelvins)] | None = None
    """At the antenna. By default 288.15 at sea level, and 6.5 less for each kilometre."""
    water_vapor_density_g_m3: Annotated[Real, Field(ge=0, le=40)] | None = None
    """At the antenna. By default 7.5 at sea level, falling by a factor e in 2 km."""
    relative_humidity_percent: Annotated[Real, Field(ge=0, le=100)] | None = None
    """At the antenna, in place of the density."""

    @model_validator(mode="after")
    def _one_humidity(self) -> Self:
        if self.water_vapor_density_g_m3 is not None and self.relative_humidity_percent is not None:
            refuse(
                "give either relative_humidity_percent or water_vapor_density_g_m3, not both",
                "relative_humidity_percent",
            )
        return self


class DijkSky(Model):
    """The mean clear sky at 4 GHz of Dijk and others (1968), whatever the frequency and the site.

    It is 2.2 / sin(elevation) + 0.8 K, rising to 290 K in the last 2.5 degrees.
    """

    model: Literal["dijk-1968"]


class UniformSky(Model):
    """Equally bright everywhere. With ground at the same temperature, an enclosure."""

    model: Literal["uniform"]
    temperature_k: Annotated[Real, Field(ge=0, le=1e6)]


class BlackGround(Model):
    """Absorbs everything, which gives the most noise."""

    model: Literal["black"] = "black"


class ReflectingGround(Model):
    """Flat, smooth ground that mirrors some of the cold sky."""

    model: Literal["reflecting"]
    relative_permittivity: Annotated[Real, Field(ge=1.01, le=100)] = 15
    conductivity_s_m: Annotated[Real, Field(ge=0, le=1e8)] = 0
    reflectivity: Annotated[Real, Field(ge=0, le=1)] | None = None
    """One share of power reflected at every angle and polarisation, in place of Fresnel's coefficients."""


def _model_defaults_to(name: str) -> BeforeValidator:
    return BeforeValidator(lambda given: {"model": name} | given if isinstance(given, dict) else given)


Sky = Annotated[
    ItuSky | DijkSky | UniformSky, Field(discriminator="model"), _model_defaults_to("itu-r-p.676")
]
Ground = Annotated[BlackGround | ReflectingGround, Field(discriminator="model"), _model_defaults_to("black")]


class Sun(Model):
    """A disc of 0.533 degrees in the pattern. It counts while its centre is above the horizon."""

    angle_deg: Annotated[Real, Field(ge=0, le=180)]
    """From the beam's peak to the Sun's centre."""
    bearing_deg: Phi = 0
    """0 puts the Sun above the beam, and 90 to its right as seen from behind the dish."""
    flux_sfu: Annotated[Real, Field(gt=0, le=1e7)] | None = None
    """In units of 1e-22 W/m2/Hz. By default the disc is at 195,750 K over the frequency in GHz."""


class SolarFlux(Model):
    frequency_ghz: Frequency
    flux_sfu: Annotated[Real, Field(ge=0.01, le=1e7)]
    """In units of 1e-22 W/m2/Hz."""


class YFactors(Model):
    """The Sun and the Moon, for the rise in noise with the beam on each."""

    sun_flux: list[SolarFlux] = Field(default_factory=list, max_length=30)
    """The day's, at the frequencies of an observatory. By default the Sun is quiet. A power law joins
    them."""
    sun_diameter_deg: Annotated[Real, Field(ge=0.5, le=1)] = 0.533
    moon_phase_deg: Annotated[Real, Field(ge=0, le=360)] | None = None
    """0 at new Moon, 90 at first quarter and 180 at full. By default, the month's mean temperature."""
    moon_diameter_deg: Annotated[Real, Field(ge=0.48, le=0.58)] = 0.518
