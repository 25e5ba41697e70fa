"""The link to and from the satellite."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from solver.schema.base import Frequency, Model, Name, Real, refuse
from solver.schema.receiver import LossDb

HIGHEST_FREQUENCY_GHZ = 100
Decibels = Annotated[Real, Field(ge=-100, le=200)]
FadingModel = Literal["itu-r-p.618-13", "itu-r-p.618-14"]


class Carrier(Model):
    frequency_ghz: Frequency | None = None
    """By default the lowest of the request's frequencies for the downlink, and the highest for the uplink."""
    polarization: Literal["horizontal", "vertical", "circular"] | None = None
    """As the satellite names it. By default the antenna's: with +x up, x is vertical and y horizontal."""
    bandwidth_mhz: Annotated[Real, Field(ge=1e-6, le=1e4)] | None = None
    """The noise bandwidth, for C/N."""
    required_cn0_dbhz: Decibels | None = None
    """What the margin is counted from."""
    required_cn_db: Decibels | None = None
    """In its place, with `bandwidth_mhz`."""

    @model_validator(mode="after")
    def _one_requirement(self) -> Self:
        if self.required_cn_db is not None and self.required_cn0_dbhz is not None:
            refuse("give either required_cn_db or required_cn0_dbhz, not both", "required_cn_db")
        if self.required_cn_db is not None and self.bandwidth_mhz is None:
            refuse("required_cn_db needs bandwidth_mhz", "bandwidth_mhz")
        return self


class Modcod(Model):
    name: Annotated[Name, Field(min_length=1)]
    es_n0_db: Annotated[Real, Field(ge=-50, le=60)]
    """The least at which it works."""
    bits_per_symbol: Annotated[Real, Field(gt=0, le=20)]
    """Of useful data, after coding and framing."""


def _in_lower_case(given: Any) -> Any:
    return given.strip().lower() if isinstance(given, str) else given


Modcods = Annotated[
    Annotated[Literal["dvb-s2"], Tag("named table")]
    | Annotated[list[Modcod], Field(min_length=1, max_length=200), Tag("own table")],
    Discriminator(lambda given: "named table" if isinstance(given, str) else "own table"),
    BeforeValidator(_in_lower_case),
]


class Downlink(Carrier):
    """It needs a `receiver`."""

    satellite_eirp_dbw: Decibels
    """Of the carrier, towards the site."""
    modcods: Modcods | None = None
    """For the data rate: the fastest that works is used. With no other requirement, the margin is over the
    sturdiest. `dvb-s2` is the 28 of EN 302 307-1, with normal frames, no pilots and an ideal modem."""
    symbol_rate_msps: Annotated[Real, Field(ge=1e-6, le=1e4)] | None = None
    """In millions of symbols a second."""
    implementation_margin_db: LossDb | None = None
    """Added to the Es/N0 that each modcod needs."""
    required_gb_per_day: Annotated[Real, Field(gt=0, le=1e7)] | None = None
    """In clear sky. A job warns if it falls short, and a sweep marks the points that reach it."""

    @model_validator(mode="after")
    def _has_a_modem(self) -> Self:
        if self.modcods and not self.symbol_rate_msps:
            refuse("modcods needs symbol_rate_msps", "symbol_rate_msps")
        for name in ("symbol_rate_msps", "implementation_margin_db", "required_gb_per_day"):
            if not self.modcods and getattr(self, name) is not None:
                refuse(f'{name} needs modcods: "dvb-s2", or a table of your own', "modcods")
        return self


class Uplink(Carrier):
    power_w: Annotated[Real, Field(ge=1e-6, le=1e7)]
    """Of the carrier, at the amplifier's output."""
    line_loss_db: LossDb = 0
    """From the amplifier to the feed, mismatch included."""
    satellite_g_over_t_dbk: Decibels | None = None
    """Towards the site. Without it there is an EIRP, but no C/N0."""

    @model_validator(mode="after")
    def _has_a_margin_to_count(self) -> Self:
        required = self.required_cn0_dbhz is not None or self.required_cn_db is not None
        if required and self.satellite_g_over_t_dbk is None:
            refuse("the uplink's margin needs satellite_g_over_t_dbk", "satellite_g_over_t_dbk")
        return self


class Link(Model):
    availability_percent: Annotated[Real, Field(ge=95, le=99.999)] = 99.9
    """Of an average year."""
    fading_model: FadingModel = "itu-r-p.618-13"
    """Gas and cloud are taken at no less than 1% of the year in edition 13, and 5% in edition 14."""
    downlink: Downlink | None = None
    uplink: Uplink | None = None
    neighbor_offsets_deg: list[Annotated[Real, Field(ge=-180, le=180)]] = Field(
        default=[-6, -4, -3, -2, 2, 3, 4, 6], max_length=360
    )
    """Longitudes of other geostationary satellites, east of the wanted one's."""

    @model_validator(mode="after")
    def _has_a_carrier(self) -> Self:
        if self.downlink is None and self.uplink is None:
            refuse("give downlink, uplink or both")
        return self


class Condition(Model):
    """The link in one weather. A figure is null where the request lacks what it takes."""

    attenuation_db: float
    """All that the atmosphere takes."""
    system_temperature_k: float | None = None
    """The station's, so on the downlink only."""
    g_over_t_dbk: float | None
    """Of the receiving end."""
    cn0_dbhz: float | None
    cn_db: float | None
    margin_db: float | None
    es_n0_db: float | None = None
    modcod: str | None = None
    data_rate_mbps: float | None = None


class Neighbor(Model):
    longitude_deg: float
    separation_deg: float
    """From the wanted satellite, as seen from the site."""
    theta_deg: float
    phi_deg: float
    """With `theta_deg`, its direction in the antenna's frame."""
    gain_dbi: float
    """Co-polar, at the feed's flange, with only those `losses` that absorb."""
    cross_polar_gain_dbi: float
    """With the leak of `port_isolation_db`, at its worst phase."""
    worst_gain_dbi: float
    """The highest co-polar gain within 0.1 degrees of its longitude, as it may drift out of a null."""
    discrimination_db: float
    """The gain towards the wanted satellite over `worst_gain_dbi`."""
    eirp_dbw: float | None
    """Of the uplink, at `worst_gain_dbi`."""


class CarrierFigures(Model):
    frequency_ghz: float
    elevation_deg: float | None = None
    """With `range_km`, where this direction is worked out: for passes, where its margin in rain is least."""
    range_km: float | None = None
    eirp_dbw: float
    """The satellite's on the downlink, the station's on the uplink."""
    free_space_loss_db: float
    gas_attenuation_db: float
    vapor_attenuation_db: float = 0.0
    """What the wetter air of a fade adds to that."""
    rain_attenuation_db: float
    cloud_attenuation_db: float
    scintillation_db: float
    clear_sky: Condition
    rain: Condition
    """With the fade that is exceeded for the rest of the year, and the noise that comes with it."""
    neighbors: list[Neighbor]
    """Those above the horizon."""


class LinkFigures(Model):
    availability_percent: float
    fading_model: FadingModel = "itu-r-p.618-13"
    rain_rate_mm_h: float
    elevation_deg: float
    """With `range_km`, that of the downlink, or else of the uplink."""
    range_km: float
    downlink: CarrierFigures | None
    uplink: CarrierFigures | None
