"""The `station` job: noise temperature, G/T, pointing and the link."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.antenna import Antenna
from solver.schema.base import Model, Phi, Real, refuse
from solver.schema.cost import Cost, Shape, Step, masks_cost, noise_cost, solving_cost
from solver.schema.environment import BlackGround, Ground, ItuSky, Site, Sky, Sun, YFactors
from solver.schema.figures import Figures
from solver.schema.geometry import Geometry
from solver.schema.job import JobResult
from solver.schema.link import HIGHEST_FREQUENCY_GHZ, Link, LinkFigures
from solver.schema.masks import Masks, require_solved
from solver.schema.pattern import AnalysisRequest
from solver.schema.receiver import Loss, Receiver, Temperature
from solver.schema.satellite import Satellite, SatelliteView

MOST_BUDGETS = 5000
MOST_PASS_POINTS = 500_000
Elevation = Annotated[Real, Field(ge=0, le=90)]


class Installation(Model):
    """All that a station adds to an antenna and that bears on its G/T."""

    sky: Sky = ItuSky()
    ground: Ground = BlackGround()
    ground_temperature_k: Temperature = 290
    up_phi_deg: Phi = 0
    """Which side of the antenna is uppermost: 0 for +x, which puts an offset dish's feed at the bottom."""
    sun: Sun | None = None
    receiver: Receiver | None = None
    """Without it, system temperature and G/T are null."""
    losses: list[Loss] = Field(default_factory=list, max_length=30)
    """In order from the sky to the feed's flange."""
    site: Site | None = None
    azimuth_deg: Phi | None = None
    """Of the beam, for the noise at each elevation over a `site.horizon`. By default a geostationary
    satellite's, or else where the skyline is lowest."""
    pointing_rms_deg: Annotated[Real, Field(ge=0, le=10)] = 0
    """The rms angle between the beam's peak and the target, both axes together."""
    y_factors: YFactors | None = None
    """Give `{}` for the Y-factors of the Sun and the Moon at each elevation."""


class StationRequest(Installation, AnalysisRequest):
    """An antenna's noise temperature and G/T against elevation, and its link with a satellite."""

    kind: Literal["station"]
    elevations_deg: list[Elevation] = Field(default=list(range(5, 91, 5)), min_length=1, max_length=901)
    """Of the beam's peak."""
    satellite: Satellite | None = None
    link: Link | None = None
    max_azimuth_rate_deg_s: Annotated[Real, Field(gt=0, le=1000)] | None = 10
    """Of the mount: a pass that needs more is warned of. Null for a mount with no keyhole at the zenith."""
    masks: Masks = Field(default_factory=list)
    """Sidelobe masks; the verdicts are in each frequency's `pattern`."""

    @model_validator(mode="after")
    def _has_what_each_part_needs(self) -> Self:
        require_solved(self.masks, self.frequencies_ghz)
        if self.link and not self.satellite:
            refuse("link needs a satellite and a site", "satellite")
        if self.satellite and not self.site:
            refuse("satellite needs a site, with its latitude_deg and longitude_deg", "site")
        if self.link and self.link.downlink and not self.receiver:
            refuse("a downlink needs a receiver, with at least one stage", "receiver")
        if self.y_factors and not self.receiver:
            refuse("y_factors needs a receiver, with at least one stage", "receiver")
        for direction, frequency in self.link_frequencies_ghz().items():
            field = f"link/{direction}/frequency_ghz"
            self.antenna.require_wavelengths(frequency, field)
            if frequency > HIGHEST_FREQUENCY_GHZ:
                refuse(f"the model of fading stops at {HIGHEST_FREQUENCY_GHZ} GHz", field)
            self._require_method_fits(frequency)
        return self

    @model_validator(mode="after")
    def _fits_in_a_result(self) -> Self:
        frequencies = len(self.all_frequencies_ghz())
        if (budgets := frequencies * len(self.elevations_deg)) > MOST_BUDGETS:
            refuse(
                f"frequencies times elevations make {budgets} budgets; the limit is {MOST_BUDGETS}",
                "elevations_deg",
            )
        if self.satellite and (points := frequencies * self.satellite.most_points()) > MOST_PASS_POINTS:
            refuse(
                f"frequencies times steps make {points} points; the limit is {MOST_PASS_POINTS}: "
                "lengthen step_s or shorten the time span",
                "satellite/step_s",
            )
        return self

    def link_frequencies_ghz(self) -> dict[str, float]:
        """Of the `downlink` and the `uplink`, where the link has them."""
        frequencies = {}
        if self.link and self.link.downlink:
            frequencies["downlink"] = self.link.downlink.frequency_ghz or min(self.frequencies_ghz)
        if self.link and self.link.uplink:
            frequencies["uplink"] = self.link.uplink.frequency_ghz or max(self.frequencies_ghz)
        return frequencies

    def all_frequencies_ghz(self) -> list[float]:
        """Those listed, and then any other that the link names."""
        return list(dict.fromkeys([*self.frequencies_ghz, *self.link_frequencies_ghz().values()]))

    def _solved_ghz(self) -> list[float]:
        return self.all_frequencies_ghz()

    def costs(self) -> dict[Step, Cost]:
        days = self._days_of_passes()
        sight = Cost.of("/site", site=bool(self.site)) + Cost.of("/satellite/stop", orbit=days > 0, days=days)
        first, *rest = super().costs().items()
        return dict([first, (("sight", 0), sight), *rest])

    def _steps(self, shape: Shape, frequency_ghz: float) -> dict[str, Cost]:
        count, terrain = len(self.elevations_deg), bool(self.site and self.site.horizon)
        hops = sum(each == frequency_ghz for each in self.link_frequencies_ghz().values())
        noise = noise_cost(shape, count) + Cost.of("/sky", itu_sky=isinstance(self.sky, ItuSky))
        noise += Cost.of("/site/horizon", terrain=terrain) + Cost.of("/link", link=hops)
        noise += Cost.of("/elevations_deg", terrain_budgets=terrain * count)
        noise += Cost.of("/y_factors", y_factors=bool(self.y_factors))
        passes = Cost()
        if self.satellite and (days := self._days_of_passes()):
            passes = Cost.of("/satellite/step_s", pass_points=self.satellite.most_points() * (1 + hops))
            passes += Cost.of("/satellite/stop", passes=1 + hops, pass_days=days, terrain_days=terrain * days)
        analysis = solving_cost(shape) + masks_cost(shape, len(self.masks))
        return {"analysis": analysis, "noise": noise, "passes": passes}

    def _days_of_passes(self) -> float:
        return self.satellite.days() if self.satellite and self.satellite.longitude_deg is None else 0


class BudgetLine(Model):
    name: str
    loss_db: float
    noise_k: float
    """At the reference plane."""


class Contributions(Model):
    """The antenna temperature, by the way in which the noise comes in. They add up to it."""

    main_beam: float
    """Within 3 lambda / D of the peak."""
    sidelobes: float
    """The rest of the main reflector's pattern."""
    feed_spillover: float
    main_spillover: float
    """Past the main reflector's rim, from the subreflector."""
    blockage: float
    struts: float
    sun: float
    losses: float
    """What the absorbing `losses` emit."""


class Sources(Model):
    """The antenna temperature, by what emits the noise. They add up to it."""

    sky: float
    ground: float
    sun: float
    losses: float


class ElevationFigures(Model):
    elevation_deg: float
    antenna_temperature_k: float
    """At the feed's flange."""
    system_temperature_k: float | None
    """At the reference plane; null without a receiver, as is G/T."""
    g_over_t_dbk: float | None
    contributions_k: Contributions
    sources_k: Sources
    sun_y_factor_db: float | None = None
    """The noise power with the beam on the Sun, over that on cold sky at this elevation."""
    moon_y_factor_db: float | None = None
    terrain_k: float = 0.0
    """How much of the antenna temperature is owed to the `site.horizon`."""
    sky_brightness_k: float
    """Along the beam."""
    budget: list[BudgetLine]
    """The losses lead from `aperture_gain_dbi` to `gain_dbi`; the kelvins add up to the system's."""


class RadioSource(Model):
    flux_sfu: float
    """Above the atmosphere, in units of 1e-22 W/m2/Hz."""
    brightness_k: float
    size_correction_db: float
    """By how much the beam collects less than it would from a point of the same flux."""


class StationFigures(Model):
    frequency_ghz: float
    gain_dbi: float
    """Peak co-polar gain at the reference plane, with every loss that the request names."""
    antenna_gain_dbi: float
    """At the feed's flange: with `losses`, but without the receiver's."""
    aperture_gain_dbi: float
    """Of the uniformly lit aperture."""
    power_accounted: float
    """The share of the feed's power that the noise integral found, before it was scaled to 1."""
    pointing_loss_db: float = 0.0
    """The mean loss to `pointing_rms_deg`, which is in both of the first two gains."""
    azimuth_deg: float | None = None
    """Of the beam in `elevations`, if the site has a horizon."""
    elevations: list[ElevationFigures]
    at_satellite: ElevationFigures | None = None
    """At the elevation of a geostationary satellite that is above the horizon."""
    sun: RadioSource | None = None
    """As taken for the Y-factors, as is the Moon."""
    moon: RadioSource | None = None
    pattern: Figures
    """What a `pattern` job gives, so without `losses`."""


class StationResult(JobResult):
    kind: Literal["station"] = "station"
    antenna: Antenna
    geometry: Geometry | None = None
    reference_plane: Literal["amplifier", "feed"]
    site: Site | None = None
    """With the altitude that was used."""
    frequencies: list[StationFigures]
    satellite: SatelliteView | None = None
    link: LinkFigures | None = None
