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
from solver.schema.satellite import Pass, SatelliteView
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
DEEP_POINTING_DB = 0.5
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
    if escaping * ground > NOTABLE_K and request.antenna.hub == "open":
        yield Notice(
            code="open_hole",
            message=f"{at} about {escaping:.1%} of the feed's power leaves through the main reflector's "
            f"hole, which brings up to {escaping * ground:.0f} K from the ground. If metal closes the hole, "
            "leave out hole_diameter_m, and set hub to metal; if absorber does, set it to absorbing.",
        )
    elif antenna.has_open_middle:
        yield Notice(
            code="open_hole",
            message="The main reflector is open inside its inner edge. Diffraction often sends 1 to 2% of "
            "the feed's power through, which brings a few kelvin from the ground. If a plate closes it, set "
            "hub to metal.",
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


def installation_notices(request: StationRequest, frequencies: list[StationFigures]) -> Iterator[Notice]:
    """Figures that rest on a mean or on a default."""
    worst = max(frequencies, key=lambda each: each.pointing_loss_db)
    if worst.pointing_loss_db > DEEP_POINTING_DB:
        yield Notice(
            code="pointing_loss",
            message=f"At {worst.frequency_ghz:g} GHz pointing_rms_deg costs {worst.pointing_loss_db:.1f} "
            "dB. That is the mean: for a twentieth of the time the error is over 1.7 times its rms, and the "
            "loss near the peak grows as its square.",
        )
    if request.pointing_rms_deg and (
        twice := [each for each in request.losses if "pointing" in each.name.lower()]
    ):
        yield Notice(
            code="pointing_counted_twice",
            message=f"Both pointing_rms_deg and the loss named {twice[0].name!r} are taken from the gain.",
        )
    if request.y_factors and not request.y_factors.sun_flux:
        yield Notice(
            code="quiet_sun",
            message="The Sun's Y-factor is that of a quiet Sun. An active one can be over twice as bright: "
            "give the day's y_factors.sun_flux before you compare it with a measurement.",
        )


def satellite_notices(request: StationRequest, view: SatelliteView) -> Iterator[Notice]:
    """A satellite that cannot be seen or followed, or a time span that cannot be trusted."""
    satellite = request.satellite
    assert satellite is not None
    if view.elevation_deg is not None:
        if not view.visible:
            yield Notice(
                code="satellite_below_horizon", message=_hidden(view.elevation_deg, view.azimuth_deg or 0)
            )
        return
    if not view.visible:
        yield Notice(
            code="satellite_below_horizon",
            message=f"The satellite stays below the horizon, or below "
            f"{satellite.min_elevation_deg:g} degrees, for the whole time span.",
        )
    age = max(abs(moment - satellite.epoch()) for moment in satellite.span())
    if age > FRESH_ELEMENTS and not satellite.orbit:
        yield Notice(
            code="stale_elements",
            message=f"The time span reaches {age.days} days from the elements' epoch, "
            f"{satellite.epoch():%Y-%m-%d}. Passes may be seconds to minutes off.",
        )
    if view.visible and satellite.days() < 0.99:
        yield Notice(
            code="short_span",
            message=f"The figures for a day are scaled up from {24 * satellite.days():.3g} hours, which "
            "need not be typical. For a mean, let the time span cover several whole days.",
        )
    yield from _keyhole(view.passes or [], request.max_azimuth_rate_deg_s)


def _hidden(elevation_deg: float, azimuth_deg: float) -> str:
    if elevation_deg >= 0:
        return (
            f"The satellite is behind the site's horizon, at an azimuth of {azimuth_deg:.1f} and an "
            f"elevation of {elevation_deg:.1f} degrees."
        )
    advice = "Check both longitudes: west is negative."
    return f"The satellite is {-elevation_deg:.1f} degrees below the horizon. {advice}"


def _keyhole(passes: list[Pass], limit: float | None) -> Iterator[Notice]:
    if not limit or not (fast := [each for each in passes if (each.max_azimuth_rate_deg_s or 0) > limit]):
        return
    worst = max(fast, key=lambda each: each.max_azimuth_rate_deg_s or 0)
    yield Notice(
        code="keyhole",
        message=f"{len(fast)} of {len(passes)} passes need the azimuth to turn faster than {limit:g} "
        f"degrees a second (max_azimuth_rate_deg_s). The worst, at {worst.culmination:%Y-%m-%dT%H:%M:%SZ}, "
        f"reaches {worst.max_elevation_deg:.1f} degrees and needs {worst.max_azimuth_rate_deg_s:.0f}. An "
        f"azimuth-elevation mount may lose the satellite for about {180 / limit:.0f} s in each, which "
        "contact time and data do not count.",
    )


def data_notices(request: StationRequest, view: SatelliteView) -> Iterator[Notice]:
    """Data that fall short, or that an ideal modem would bring."""
    if not request.link or not (downlink := request.link.downlink) or view.data_gb_per_day is None:
        return
    if view.data_gb_per_day < (downlink.required_gb_per_day or 0):
        yield Notice(
            code="data_short",
            message=f"The downlink brings {view.data_gb_per_day:.4g} GB a day, of the "
            f"{downlink.required_gb_per_day:g} that are required.",
        )
    if downlink.modcods == "dvb-s2" and downlink.implementation_margin_db is None:
        yield Notice(
            code="ideal_modem",
            message="DVB-S2's thresholds are those of an ideal modem and a linear amplifier. Give "
            "implementation_margin_db for what the real ones lose.",
        )


def link_notices(request: StationRequest, link: LinkFigures) -> Iterator[Notice]:
    """Where the link falls short, or its models do not hold."""
    has_neighbors = any(each and each.neighbors for each in (link.downlink, link.uplink))
    if request.antenna.surface_rms_mm and not request.antenna.scatters() and has_neighbors:
        yield Notice(
            code="neighbor_surface_scatter",
            message="The pattern leaves out the power that surface_rms_mm scatters into the sidelobes, so "
            "the gains towards neighbouring satellites are optimistic. surface_correlation_m adds it.",
        )
    lowest_deg = min(each.elevation_deg or 0 for each in (link.downlink, link.uplink) if each)
    if lowest_deg < LOW_ELEVATION_DEG - 0.1:
        yield Notice(
            code="low_elevation",
            message=f"At {lowest_deg:.1f} degrees of elevation, cloud and scintillation are "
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
