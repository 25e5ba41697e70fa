"""Warnings of a station job."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from solver.analysis.station.environment import air_of
from solver.analysis.station.terminal import Terminal
from solver.antennas.model import AntennaModel
from solver.schema.environment import DijkSky, ItuSky
from solver.schema.job import Notice
from solver.schema.link import LinkFigures
from solver.schema.satellite import Satellite, SatelliteView
from solver.schema.station import StationFigures, StationRequest
from solver.station.atmosphere import clear_sky, surface_vapor_density
from solver.station.pointing import Site
from solver.station.weather import mapped_vapor_density

DIJK_BAND_GHZ = (3.0, 5.0)
GALACTIC_BELOW_GHZ = 1.5
FADING_BAND_GHZ = (1.0, 55.0)
LOW_ELEVATION_DEG = 5.0
WORST_BALANCE = 0.02
"""Stricter than for gain: all the power that is amiss may lie in spillover that meets the ground."""
FRESH_ELEMENTS = timedelta(days=14)
NOTABLE_K = 3.0
USUAL_ELEVATION_DEG = 30.0


def noise_notices(request: StationRequest, frequencies: list[StationFigures]) -> Iterator[Notice]:
    """Where the sky's model does not hold, or the noise integral lost power."""
    lowest, highest = min(request.all_frequencies_ghz()), max(request.all_frequencies_ghz())
    if isinstance(request.sky, DijkSky) and not DIJK_BAND_GHZ[0] <= lowest <= highest <= DIJK_BAND_GHZ[1]:
        yield Notice(
            code="sky_out_of_band",
            message="The dijk-1968 sky is that of 4 GHz. Outside 3 to 5 GHz, use itu-r-p.676.",
        )
    if isinstance(request.sky, ItuSky) and lowest < GALACTIC_BELOW_GHZ:
        yield Notice(
            code="galactic_noise",
            message=f"The sky has no galactic noise, so G/T is optimistic at {lowest:g} GHz.",
        )
    worst = max(frequencies, key=lambda each: abs(each.power_accounted - 1))
    if (amiss := abs(worst.power_accounted - 1)) > WORST_BALANCE:
        yield Notice(
            code="power_unaccounted",
            message=f"At {worst.frequency_ghz:g} GHz the noise integral found {worst.power_accounted:.1%} "
            "of the feed's power. It was scaled to 100%, so the antenna temperature is uncertain by up "
            f"to about {amiss * request.ground_temperature_k:.0f} K.",
        )


def stray_light_notices(
    request: StationRequest, antenna: AntennaModel, terminal: Terminal
) -> Iterator[Notice]:
    """Power whose fate the model decides, where a real antenna may decide otherwise."""
    budget, at = terminal.solution.budget, f"At {terminal.figures.frequency_ghz:g} GHz"
    ground = request.ground_temperature_k
    escaping = budget.feed_spillover * antenna.share_in_hole
    if escaping * ground > NOTABLE_K:
        yield Notice(
            code="open_hole",
            message=f"{at} about {escaping:.1%} of the feed's power leaves through the main reflector's "
            f"hole, which brings up to {escaping * ground:.0f} K from the ground. If a hub closes the hole, "
            "leave out hole_diameter_m, or give a surveyed main a point at x = 0.",
        )
    doubt = budget.blocked_power * ground / 2
    followed = terminal.solution.radiation.multiple_reflections
    if antenna.subreflector_in_beam and not followed and doubt > NOTABLE_K:
        yield Notice(
            code="blocked_power",
            message=f"{at} {budget.blocked_power:.1%} of the feed's power returns to the subreflector or the "
            "feed. It is taken to spread evenly forwards, so the antenna temperature may be off by up to "
            f"about {doubt:.0f} K: too high at low elevations, and for a Gregorian too low near the zenith. "
            "The method full_wave follows that power.",
        )


def humidity_notices(
    request: StationRequest, site: Site, frequencies: list[StationFigures]
) -> Iterator[Notice]:
    """The default sky is the standard atmosphere's, whatever the site's climate."""
    air = air_of(request)
    if not isinstance(request.sky, ItuSky) or (air.vapor_density, air.relative_humidity) != (None, None):
        return
    worst = max(frequencies, key=lambda each: each.elevations[0].sky_brightness_k)
    elevation_deg = worst.at_satellite.elevation_deg if worst.at_satellite else USUAL_ELEVATION_DEG
    density = mapped_vapor_density(site)
    taken, local = (
        float(clear_sky(worst.frequency_ghz * 1e9, each).brightness(math.radians(elevation_deg)))
        for each in (air, replace(air, vapor_density=density))
    )
    if abs(local - taken) > NOTABLE_K:
        yield Notice(
            code="site_humidity",
            message=f"The clear sky has the standard {surface_vapor_density(air):.1f} g/m3 of water vapour, "
            f"but the site's median is {density:.1f} (ITU-R P.836). At {worst.frequency_ghz:g} GHz and "
            f"{elevation_deg:.0f} degrees the sky would then be at {local:.0f} K, not {taken:.0f}. Set "
            "sky.water_vapor_density_g_m3.",
        )


def satellite_notices(satellite: Satellite, view: SatelliteView) -> Iterator[Notice]:
    """A satellite that cannot be seen, or elements that are too old."""
    if view.elevation_deg is not None and not view.visible:
        yield Notice(
            code="satellite_below_horizon",
            message=f"The satellite is {-view.elevation_deg:.1f} degrees below the horizon. "
            "Check both longitudes: west is negative.",
        )
    if satellite.tle is None:
        return
    if not view.visible:
        yield Notice(
            code="satellite_below_horizon",
            message=f"The satellite stays below the horizon, or below "
            f"{satellite.min_elevation_deg:g} degrees, for the whole time span.",
        )
    if (age := max(abs(moment - satellite.epoch()) for moment in satellite.span())) > FRESH_ELEMENTS:
        yield Notice(
            code="stale_elements",
            message=f"The time span reaches {age.days} days from the elements' epoch, "
            f"{satellite.epoch():%Y-%m-%d}. Passes may be seconds to minutes off.",
        )


def link_notices(request: StationRequest, link: LinkFigures) -> Iterator[Notice]:
    """Where the link falls short, or its models do not hold."""
    has_neighbors = any(each and each.neighbors for each in (link.downlink, link.uplink))
    if request.antenna.surface_rms_mm and has_neighbors:
        yield Notice(
            code="neighbor_surface_scatter",
            message="The pattern leaves out the power that surface_rms_mm scatters into the sidelobes, so "
            "the gains towards neighbouring satellites are optimistic.",
        )
    if link.elevation_deg < LOW_ELEVATION_DEG - 0.1:
        yield Notice(
            code="low_elevation",
            message=f"At {link.elevation_deg:.1f} degrees of elevation, cloud and scintillation are "
            "taken as at 5 degrees. The real fade will be deeper.",
        )
    for direction, carrier in (("downlink", link.downlink), ("uplink", link.uplink)):
        named = getattr(request.link, direction).polarization if carrier else None
        if named and (named == "circular") != (request.antenna.polarization in ("rhcp", "lhcp")):
            yield Notice(
                code="polarization_mismatch",
                message=f"The {direction} is {named}, but the antenna's polarization is "
                f"{request.antenna.polarization}. That would lose 3 dB, which is not counted: give the "
                "antenna the polarisation that it will have.",
            )
        if carrier and not FADING_BAND_GHZ[0] <= carrier.frequency_ghz <= FADING_BAND_GHZ[1]:
            yield Notice(
                code="fading_out_of_band",
                message=f"ITU-R P.618 is for 1 to 55 GHz; the {direction}'s fade is an extrapolation.",
            )
        if carrier and carrier.rain.margin_db is not None and carrier.rain.margin_db < 0:
            yield Notice(
                code="link_margin",
                message=f"The {direction} is {-carrier.rain.margin_db:.2f} dB short of "
                f"{link.availability_percent:g}% availability.",
            )
