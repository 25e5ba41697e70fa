"""The satellite that a station looks at."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.schema.base import Model, Real, Samples, refuse
from solver.schema.environment import Longitude
from solver.schema.orbits import CircularOrbit, Elements, Moment, Omm, epoch_of

LONGEST_SPAN = timedelta(days=31)
USUAL_START = datetime(2026, 1, 1, tzinfo=UTC)
"""Of a circular orbit, whose passes do not depend on the date."""
CIRCULAR_DAYS = 7


class Satellite(Model):
    """Geostationary, by `longitude_deg`; or in any orbit, by `tle`, `omm` or `orbit`."""

    longitude_deg: Longitude | None = None
    """Positive east."""
    tle: Elements | None = None
    """A two-line element set, as a list of lines or one text."""
    omm: Omm | None = None
    orbit: CircularOrbit | None = None
    start: Moment | None = None
    """Of the search for passes; UTC unless it says otherwise. By default the elements' epoch. For an
    `orbit` it is 2026-01-01."""
    stop: Moment | None = None
    """By default a day after the start, or a week for an `orbit`, and at most 31 days."""
    min_elevation_deg: Annotated[Real, Field(ge=0, le=89)] = 5
    """A pass is the time spent above this, and above the site's horizon."""
    step_s: Annotated[Real, Field(ge=1, le=86_400)] = 30
    """Between the points of a pass. Contact time and data do not depend on it."""

    @model_validator(mode="after")
    def _one_orbit(self) -> Self:
        if sum(each is not None for each in (self.longitude_deg, self.tle, self.omm, self.orbit)) != 1:
            refuse("give either longitude_deg, for a geostationary satellite, or one of tle, omm and orbit")
        if self.longitude_deg is not None:
            if self.start or self.stop:
                refuse(
                    "a time span goes with an orbit, not with longitude_deg",
                    "start" if self.start else "stop",
                )
            return self
        start, stop = self.span()
        if not timedelta(seconds=1) <= stop - start <= LONGEST_SPAN:
            refuse(f"stop must be after the start, {start:%Y-%m-%dT%H:%M:%SZ}, by 31 days at most", "stop")
        return self

    def epoch(self) -> datetime:
        if self.tle:
            return epoch_of(self.tle)
        return self.omm.EPOCH if self.omm else self.start or USUAL_START

    def span(self) -> tuple[datetime, datetime]:
        start = self.start or self.epoch()
        return start, self.stop or start + timedelta(days=CIRCULAR_DAYS if self.orbit else 1)

    def days(self) -> float:
        start, stop = self.span()
        return (stop - start) / timedelta(days=1)

    def most_points(self) -> int:
        """In all passes, were the satellite never to set."""
        if self.longitude_deg is not None:
            return 1
        start, stop = self.span()
        return int((stop - start).total_seconds() / self.step_s) + 2


class PassFigures(Model):
    """At each point of a pass."""

    frequency_ghz: float
    antenna_temperature_k: Samples
    g_over_t_dbk: Samples | None


class Pass(Model):
    start: datetime
    culmination: datetime
    stop: datetime
    max_elevation_deg: float
    max_azimuth_rate_deg_s: float | None = None
    """That an azimuth-elevation mount needs."""
    data_gb: float | None = None
    """In clear sky, in units of 10^9 bytes."""
    rain_data_gb: float | None = None
    """Were the fade of the link's availability to last throughout, as for every `rain_` figure."""
    time_s: Samples
    """From the pass's start."""
    azimuth_deg: Samples
    elevation_deg: Samples
    range_km: Samples
    range_rate_km_s: Samples | None = None
    """Positive as it recedes."""
    frequencies: list[PassFigures]
    downlink_cn0_dbhz: Samples | None = None
    """In clear sky, as is the uplink's."""
    uplink_cn0_dbhz: Samples | None = None
    downlink_margin_db: Samples | None = None
    downlink_rain_margin_db: Samples | None = None
    uplink_margin_db: Samples | None = None
    uplink_rain_margin_db: Samples | None = None
    es_n0_db: Samples | None = None
    """Of a downlink with `modcods`, in clear sky."""
    modcod: list[str | None] | None = None
    """The fastest that works; null where none does."""
    data_rate_mbps: Samples | None = None
    rain_data_rate_mbps: Samples | None = None


class SatelliteView(Model):
    """Look angles for a geostationary satellite; passes for any other."""

    visible: bool
    """False if it is below the horizon, or makes no pass."""
    azimuth_deg: float | None = None
    """From true north, through east."""
    elevation_deg: float | None = None
    """Geometric, without refraction."""
    range_km: float | None = None
    polarization_skew_deg: float | None = None
    """How far to turn the feed, clockwise as seen from behind the dish."""
    period_minutes: float | None = None
    inclination_deg: float | None = None
    passes_per_day: float | None = None
    """The mean over the time span, as is each figure for a day. Terrain can cut a pass in two."""
    contact_minutes_per_day: float | None = None
    """In view, whether or not the link closes."""
    data_gb_per_day: float | None = None
    """On a downlink with `modcods`, in clear sky, in units of 10^9 bytes."""
    rain_data_gb_per_day: float | None = None
    """Were the fade of the link's availability to last throughout."""
    passes: list[Pass] | None = None

    def without_passes(self) -> Self:
        return self.model_copy(update={"passes": None})
