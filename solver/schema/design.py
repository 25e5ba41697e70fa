"""The `design` job: the smallest shaped dual reflector that meets some requirements."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Discriminator, Field, Tag, model_validator

from solver.schema.antenna import Band, SolverModel
from solver.schema.base import (
    LARGEST_LENGTH_M,
    WHOLE,
    Count,
    Frequency,
    Length,
    Model,
    Phi,
    Polarization,
    Real,
    Workload,
    refuse,
)
from solver.schema.cost import (
    Cost,
    Shape,
    cuts_cost,
    job_cost,
    masks_cost,
    noise_cost,
    powers,
    search_cost,
    solving_cost,
    usual_evaluations,
)
from solver.schema.design_result import FAMILIES, Alternative, Family, Obstacle, Supports, Verification
from solver.schema.environment import ItuSky
from solver.schema.figures import Figures
from solver.schema.horn_design import WIDEST_RATIO
from solver.schema.job import JobRequest
from solver.schema.link import Carrier, Link, LinkFigures
from solver.schema.masks import MaskRequest, Masks, require_solved
from solver.schema.samples import default_step_deg
from solver.schema.satellite import Satellite
from solver.schema.search import Evaluations, SearchResult
from solver.schema.station import Elevation, Installation, StationFigures
from solver.schema.tolerance import RandomError, ToleranceRequest
from solver.units import wavelength_of

SMALLEST_WAVELENGTHS = 20
"""At the lowest frequency. A smaller dish has no room for a subreflector that reflects."""
WIDEST_BAND = 2.5
"""The highest frequency over the lowest, for one corrugated horn."""
SMALL_OFFSET = 100
"""Wavelengths. The search drafts a smaller offset antenna as itself, and a larger as a symmetric one."""
ROOM_TO_GROW = 2.5
"""The largest diameter tried, over that of a perfect aperture with the gain wanted."""
_VARIABLES = 16
"""About as many as a design's search has."""
_WHOLE_SOLVES = 4
"""At each end of a band, by physical optics. What a design as built adds has terms of its own."""
_SKY_AND_SPILLOVER_K = 25
_USUAL_WAVELENGTHS = 120

Target = Annotated[Real, Field(ge=-20, le=100)]


def _one_or_each(value: Any) -> str:
    return "for each" if isinstance(value, list | tuple) else "for all"


Targets = Annotated[
    Annotated[Target, Tag("for all")] | Annotated[list[Target | None], Tag("for each")],
    Discriminator(_one_or_each),
]


class RequiredStation(Installation):
    elevation_deg: Elevation
    """At which the G/T is wanted."""
    satellite: Satellite | None = None
    """With `site` and `link`, as in a station job."""
    link: Link | None = None

    @model_validator(mode="after")
    def _has_what_a_link_needs(self) -> Self:
        if self.link and not self.satellite:
            refuse("link needs a satellite and a site", "satellite")
        if self.satellite and not self.site:
            refuse("satellite needs a site, with its latitude_deg and longitude_deg", "site")
        return self

    def carriers(self) -> dict[str, Carrier]:
        """Those of the link's `downlink` and `uplink` that have a margin."""
        both = {"downlink": self.link.downlink, "uplink": self.link.uplink} if self.link else {}
        needs = "required_cn_db", "required_cn0_dbhz", "modcods"
        return {
            name: each
            for name, each in both.items()
            if each and any(getattr(each, need, None) is not None for need in needs)
        }


class RequiredStruts(Model):
    count: Annotated[Count, Field(ge=1, le=16), WHOLE]
    width_m: Length | None = None
    """By default that of the thinnest tube that is stiff enough."""
    foot_radius_m: Length | None = None
    """By default two thirds of the main reflector's radius; as built, the search chooses it."""
    first_phi_deg: Phi = 0
    """As built, 0 has the design turn their sidelobes off the masks' arc. To keep one on +x, write 360."""


class Requirements(Model):
    frequencies_ghz: list[Frequency] = Field(default=[], max_length=8)
    """Give these, or `bands_ghz`."""
    bands_ghz: list[Band] = Field(default_factory=list, max_length=4)
    """`[[lowest, highest], ...]`. The requirements then hold over the whole of each."""
    min_gain_dbi: Targets | None = None
    """One for all frequencies or bands, or a list with a number or null for each."""
    min_g_over_t_dbk: Targets | None = None
    """Likewise. It needs `station`."""
    min_link_margin_db: Target | None = None
    """In rain, on each carrier of `station.link` that states what it requires."""
    diameter_m: Length | None = None
    """The size is given, and the search finds the highest gain; or the highest G/T, if there is a station."""
    station: RequiredStation | None = None
    masks: Masks = Field(default_factory=list)
    """One that has `frequencies_ghz` holds over each band that has one of them."""
    max_vswr: Annotated[Real, Field(ge=1.02, le=10)] | None = None
    """At the horn's input, with the reflectors in place. It needs `detail` to be `as_built`."""
    min_cross_polar_discrimination_db: Annotated[Real, Field(ge=0, le=60)] | None = None
    """Within the beam's 1 dB contour, with ideal ports."""
    polarization: Polarization = "x"
    opposite_polarization_band_ghz: Band | None = None
    """As in an antenna."""
    surface_rms_mm: Annotated[Real, Field(ge=0, le=100)] = 0
    """As built, 0 stands for a fiftieth of the shortest wavelength."""
    surface_correlation_m: Length | None = None
    """As in an antenna. As built it is by default a tenth of the diameter, about the size of a panel."""
    struts: RequiredStruts | None = None
    """As built there are four by default. An offset antenna has none."""

    @model_validator(mode="after")
    def _suits_one_horn(self) -> Self:
        if bool(self.frequencies_ghz) == bool(self.bands_ghz):
            refuse("give either frequencies_ghz or bands_ghz", "frequencies_ghz")
        if len(set(self.frequencies_ghz)) < len(self.frequencies_ghz):
            refuse("each frequency may be given only once", "frequencies_ghz")
        for (_, high), (low, _) in pairwise(sorted(self.bands_ghz)):
            if low <= high:
                refuse(f"two bands meet at {low:g} GHz: give them as one, or leave a gap", "bands_ghz")
        self.require_span(WIDEST_BAND, "one corrugated horn covers", "")
        if 4 * math.pi * self.surface_rms_mm / 1000 > 2 * wavelength_of(max(self.edges_ghz()) * 1e9):
            refuse("so rough a surface would lose over 17 dB: check that it is in mm", "surface_rms_mm")
        return self

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if self.frequencies_ghz:
            require_solved(self.masks, self.frequencies_ghz)
        for index, mask in enumerate(self.masks if self.bands_ghz else ()):
            for frequency in mask.frequencies_ghz or ():
                self._require_in_a_band(frequency, f"masks/{index}/frequencies_ghz")
        count, what = len(self.bands()), "bands" if self.bands_ghz else "frequencies"
        for name in ("min_gain_dbi", "min_g_over_t_dbk"):
            if isinstance(given := getattr(self, name), list) and len(given) != count:
                refuse(f"give one number, or a list with a number or null for each of {count} {what}", name)
        if not (self.gains() or self.merits() or self.diameter_m) and self.min_link_margin_db is None:
            detail = "give min_gain_dbi, or min_g_over_t_dbk with its station"
            refuse(f"{detail}; or min_link_margin_db, or diameter_m", "min_gain_dbi")
        if self.merits() and not self.station:
            refuse("min_g_over_t_dbk needs a station, with elevation_deg and a receiver", "station")
        if self.station and not self.station.receiver:
            refuse("a station needs a receiver, with at least one stage", "station/receiver")
        carriers = self.station.carriers() if self.station else {}
        if self.min_link_margin_db is not None and not carriers:
            detail = "min_link_margin_db needs a station with a link, whose carrier has required_cn_db"
            refuse(detail, "station/link" if self.station else "station")
        for name, carrier in carriers.items():
            if carrier.frequency_ghz:
                self._require_in_a_band(carrier.frequency_ghz, f"station/link/{name}/frequency_ghz")
        return self

    def _require_in_a_band(self, frequency_ghz: float, field: str) -> None:
        if not any(low <= frequency_ghz <= high for low, high in self.bands()):
            refuse(f"{frequency_ghz:g} GHz is not among the requirements' frequencies or bands", field)

    def require_span(self, most: float, why: str, within: str) -> None:
        """Refuse a highest frequency that is over `most` times the lowest."""
        if (ratio := max(self.edges_ghz()) / min(self.edges_ghz())) > most:
            field = "bands_ghz" if self.bands_ghz else "frequencies_ghz"
            refuse(f"{why} at most {most:g} to 1, and these span {ratio:.3g}", within + field)

    def bands(self) -> list[tuple[float, float]]:
        """A single frequency is a band of no width."""
        return self.bands_ghz or [(each, each) for each in self.frequencies_ghz]

    def edges_ghz(self) -> list[float]:
        """The ends of the bands, or the frequencies."""
        return list(dict.fromkeys(edge for band in self.bands() for edge in band))

    def band_of(self, frequency_ghz: float) -> tuple[float, float]:
        """The one that holds it."""
        return next(band for band in self.bands() if band[0] <= frequency_ghz <= band[1])

    def masks_at(self, frequencies_ghz: list[float]) -> list[MaskRequest]:
        """As a job at these frequencies names them. They must include one of every band."""

        def judged_at(own: list[float] | None) -> list[float] | None:
            if not (own and self.bands_ghz):
                return own
            return [each for each in frequencies_ghz if self.band_of(each) in map(self.band_of, own)]

        return [
            each.model_copy(update={"frequencies_ghz": judged_at(each.frequencies_ghz)})
            for each in self.masks
        ]

    def gains(self) -> dict[float, float]:
        """The least gain, at each of `edges_ghz` that has one."""
        return self._by_frequency(self.min_gain_dbi)

    def merits(self) -> dict[float, float]:
        """The least G/T, likewise."""
        return self._by_frequency(self.min_g_over_t_dbk)

    def _by_frequency(self, targets: float | list[float | None] | None) -> dict[float, float]:
        listed = targets if isinstance(targets, list) else [targets] * len(self.bands())
        pairs = zip(self.bands(), listed, strict=True)
        return {edge: each for band, each in pairs if each is not None for edge in band}

    def rough_diameter_m(self) -> float:
        """Of a uniformly lit aperture with this surface, and for G/T with a guess at the noise.

        A link's margin tells nothing until its path is known, so for that alone it is a usual size.
        """
        if self.diameter_m:
            return self.diameter_m
        gains = list(self.gains().items())
        if self.station and (receiver := self.station.receiver):
            loss = receiver.line_loss_db + sum(each.loss_db for each in self.station.losses)
            kelvins = _SKY_AND_SPILLOVER_K + receiver.stages[0].kelvins() + 290 * (1 - 10 ** (-loss / 10))
            gains += [
                (ghz, each + 10 * math.log10(kelvins) + min(loss, 100)) for ghz, each in self.merits().items()
            ]
        diameters = []
        for ghz, gain in gains:
            wavelength = wavelength_of(ghz * 1e9)
            ruze = math.exp((4 * math.pi * self.surface_rms_mm / 1000 / wavelength) ** 2 / 2)
            diameters.append(wavelength / math.pi * 10 ** (gain / 20) * ruze)
        return max(diameters, default=_USUAL_WAVELENGTHS * wavelength_of(min(self.edges_ghz()) * 1e9))


class Limits(Model):
    """What can be built. A limit that is not given follows the size of the dish."""

    max_diameter_m: Length | None = None
    max_depth_m: Length | None = None
    """Of the main reflector; by default a quarter of its diameter, as for an f/D of 0.25."""
    max_height_m: Length | None = None
    """Of the subreflector's vertex above the main's; by default 0.6 of the diameter."""
    max_horn_length_m: Length | None = None
    """From apex to aperture, or as built its metal. By default a fifth of the diameter, or up to a third on a
    small offset antenna, and at most 50 wavelengths."""
    min_subreflector_diameter_m: Length | None = None
    """By default 10 wavelengths at the lowest frequency, or 15% of the diameter if that is less."""
    max_subreflector_diameter_m: Length | None = None
    """Never more than a quarter of the diameter."""

    @model_validator(mode="after")
    def _leaves_room(self) -> Self:
        least, most = self.min_subreflector_diameter_m, self.max_subreflector_diameter_m
        if least and most and most <= least:
            refuse(f"must exceed min_subreflector_diameter_m ({least:g})", "max_subreflector_diameter_m")
        return self


class DesignRequest(JobRequest):
    """Find the smallest shaped dual reflector, with its horn, that meets the requirements."""

    kind: Literal["design"]
    requirements: Requirements
    detail: Literal["ideal", "as_built"] = "ideal"
    """`as_built` also designs the horn's metal and the supports, counts the surface's scatter, verifies by
    full wave where that applies, and gives the tolerances."""
    configuration: Literal[Family, "any"] = "cassegrain"
    """`any` designs one of each, and answers with the best."""
    limits: Limits = Limits()
    model: SolverModel = SolverModel()
    max_evaluations: Evaluations = 800

    @model_validator(mode="after")
    def _can_be_searched(self) -> Self:
        if self.model.is_full_wave():
            refuse('leave the method at po_ptd: the detail "as_built" verifies by full wave', "model/method")
        if self.detail == "as_built":
            self.requirements.require_span(
                WIDEST_RATIO, "a round guide carries TE11 alone over", "requirements/"
            )
        elif self.requirements.max_vswr:
            refuse('an ideal horn has no match: set detail to "as_built"', "requirements/max_vswr")
        if self.requirements.struts and self.configuration == "offset_gregorian":
            refuse("an offset antenna has no struts in its beam: leave them out", "requirements/struts")
        if self.model.blockage == "none":
            refuse("a design counts its shadows, or it would not meet its requirements", "model/blockage")
        if (diameter := self.requirements.rough_diameter_m()) > LARGEST_LENGTH_M / 2:
            detail = f"these need a dish over {diameter:,.0f} m across: check the frequencies and the levels"
            refuse(detail, "requirements")
        if self.smallest_diameter_m() > LARGEST_LENGTH_M / 4:
            refuse("too low for a dual reflector: are they in gigahertz?", "requirements/frequencies_ghz")
        given, most = self.requirements.diameter_m, self.limits.max_diameter_m
        for field, size in (("limits/max_diameter_m", most), ("requirements/diameter_m", given)):
            if size and size <= 1.01 * self.smallest_diameter_m():
                detail = f"a dual reflector needs over {SMALLEST_WAVELENGTHS} wavelengths"
                refuse(f"{detail} ({self.smallest_diameter_m():.3g} m)", field)
        if given and most and given > most:
            refuse(f"is over limits.max_diameter_m ({most:g})", "requirements/diameter_m")
        return self

    def alone(self) -> list["DesignRequest"]:
        """The same request for each family that it allows."""
        if self.configuration != "any":
            return [self]
        return [self.model_copy(update={"configuration": each}) for each in FAMILIES]

    def smallest_diameter_m(self) -> float:
        return SMALLEST_WAVELENGTHS * wavelength_of(min(self.requirements.edges_ghz()) * 1e9)

    def workload(self) -> Workload:
        wanted = self.requirements
        aims = "diameter_m", "min_gain_dbi", "min_g_over_t_dbk", "min_link_margin_db"
        driver = f"/requirements/{next(each for each in aims if getattr(wanted, each) is not None)}"
        cost = sum((each._cost(driver) for each in self.alone()), Cost())
        return Workload.of(cost.repeated_by("/configuration", len(self.alone())))

    def _cost(self, driver: str) -> Cost:
        """Of one family. `driver` points at the requirement that sets its size."""
        wanted, is_offset = self.requirements, self.configuration == "offset_gregorian"
        diameter = max(1.2 * wanted.rough_diameter_m(), self.smallest_diameter_m())
        diameter = min(diameter, self.limits.max_diameter_m or math.inf)
        evaluations = usual_evaluations(_VARIABLES, self.max_evaluations, everywhere=False)
        step, rest, masks = job_cost("", shaped=True), Cost(), len(wanted.masks)
        for frequency in wanted.edges_ghz():
            size = diameter / wavelength_of(frequency * 1e9)
            struts = wanted.struts.count if wanted.struts else 0
            shape = Shape("rings", size, "", max(size / 10, 10), 8, 0, self.model.accuracy_db)
            step += solving_cost(shape)
            if station := wanted.station:
                step += noise_cost(shape, 1) + Cost.of("", itu_sky=isinstance(station.sky, ItuSky))
            rest += Cost.of("", **powers("draft_masks", size, 0, 1, times=evaluations * masks))
            shape = replace(shape, engine="offset_dual" if is_offset else "rings", struts=struts)
            rest += (solving_cost(shape) + masks_cost(shape, masks)).times(_WHOLE_SOLVES)
            if is_offset and diameter < SMALL_OFFSET * wavelength_of(max(wanted.edges_ghz()) * 1e9):
                rest += solving_cost(shape).times(evaluations * (1 + bool(masks)))
            if self.detail == "as_built":
                name = "built_offset" if is_offset else "built"
                rest += Cost.of("", **powers(name, size, 0, 1, 2, 3), built_masks=size * bool(masks))
            span = 180 if shape.symmetric and self.detail == "ideal" else 360
            rest += cuts_cost(shape, 3, round(span / default_step_deg(size)), span)
        return search_cost(step.moved(lambda _: driver), evaluations) + rest.moved(lambda _: driver)


class DesignResult(SearchResult):
    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)

    kind: Literal["design"] = "design"
    frequencies: list[Figures]
    """As a `pattern` job gives them."""
    station: list[StationFigures] | None = None
    """As a `station` job gives them, at the elevation required."""
    link: LinkFigures | None = None
    detail: Literal["ideal", "as_built"] = "ideal"
    configuration: Family | None = None
    verification: Verification | None = None
    supports: Supports | None = None
    """As built."""
    tolerances: list[RandomError] = Field(default_factory=list)
    """As built and feasible: the standard deviations that the drawings should allow."""
    yield_: float | None = Field(default=None, validation_alias="yield", serialization_alias="yield")
    """The share of antennas so built that meet the masks, and keep the gain that the requirements need."""
    tolerance_request: ToleranceRequest | None = None
    """The job that shows it. Post it with another `seed`, or with tolerances of your own."""
    obstacles: list[Obstacle] = Field(default_factory=list)
    """What stands in the way, if it is not feasible."""
    alternatives: list[Alternative] = Field(default_factory=list)
    """For the configuration `any`: the best of each family, with the chosen one first."""
