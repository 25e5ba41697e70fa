"""The `station` job."""

from collections.abc import Callable

from solver import progress
from solver.analysis.antenna import Analysis, analyze, distinct
from solver.analysis.station.along import with_figures
from solver.analysis.station.budget import station_figures
from solver.analysis.station.environment import horizon_of, site_of
from solver.analysis.station.hop import Hop
from solver.analysis.station.link import link_figures
from solver.analysis.station.notices import (
    data_notices,
    humidity_notices,
    installation_notices,
    link_notices,
    noise_notices,
    satellite_notices,
    stray_light_notices,
)
from solver.analysis.station.satellite import sight_of
from solver.analysis.station.terminal import Terminal
from solver.antennas.model import AntennaModel
from solver.antennas.synthesis import synthesize
from solver.schema.cost import Step, in_seconds
from solver.schema.link import LinkFigures
from solver.schema.satellite import SatelliteView
from solver.schema.station import StationRequest, StationResult
from solver.station.pointing import Site

GB_A_DAY_AT_1_MBPS = 10.8


def run(request: StationRequest) -> StationResult:
    plan = progress.Plan(in_seconds(request.costs()))
    with plan.span(("synthesis", 0)):
        antenna = synthesize(request.antenna)
    result = installed(request, antenna, lambda at: analyze(antenna, at, request.model, request.masks), plan)
    return result.model_copy(update={"geometry": antenna.geometry()})


def installed(
    request: StationRequest,
    antenna: AntennaModel,
    analysis_at: Callable[[float], Analysis],
    plan: progress.Plan[Step],
) -> StationResult:
    """The result without its geometry, for an antenna that is already built."""
    with plan.span(("sight", 0), "site and satellite"):
        site = site_of(request.site) if request.site else None
        horizon = horizon_of(request.site)
        sight = sight_of(request.satellite, site, horizon) if request.satellite and site else None
    with progress.span(0, 0):
        view, figures, notices = sight.view if sight else None, [], antenna.notices()
    hops: dict[str, Hop] = {}
    for frequency in request.all_frequencies_ghz():
        with plan.span(("analysis", frequency)):
            analysis = analysis_at(frequency)
        with plan.span(("noise", frequency), f"noise at {frequency:g} GHz"):
            terminal = Terminal(request, antenna, analysis)
            figures.append(station_figures(terminal, request.elevations_deg, view))
            own = _hops_through(terminal, request, site, view) if site and view else {}
        if sight and view and view.passes:
            with plan.span(("passes", frequency), f"passes at {frequency:g} GHz"):
                view = with_figures(view, sight.tracks, terminal, own.values())
        hops |= own
        notices += [*analysis.notices, *stray_light_notices(request, antenna, terminal)]
    notices += [*noise_notices(request, figures), *installation_notices(request, figures)]
    notices += humidity_notices(request, site, figures) if site else []
    link: LinkFigures | None = None
    if view:
        notices += satellite_notices(request, view)
        if hops and view.visible:
            with progress.span(1, 1, "link"):
                link = link_figures(view, hops)
            notices += link_notices(request, link)
        view = _with_data(request, view, link)
        notices += data_notices(request, view)
    return StationResult(
        antenna=antenna.spec,
        reference_plane=request.receiver.reference_plane if request.receiver else "feed",
        site=request.site.model_copy(update={"altitude_m": site.altitude}) if request.site and site else None,
        frequencies=figures,
        satellite=view,
        link=link,
        warnings=distinct(notices),
    )


def _hops_through(
    terminal: Terminal, request: StationRequest, site: Site, view: SatelliteView
) -> dict[str, Hop]:
    return {
        direction: Hop(request, request.link, direction, terminal, site, view.polarization_skew_deg)
        for direction, frequency in request.link_frequencies_ghz().items()
        if request.link and frequency == terminal.figures.frequency_ghz
    }


def _with_data(request: StationRequest, view: SatelliteView, link: LinkFigures | None) -> SatelliteView:
    """The data a day, in clear sky and in rain, if the downlink has modcods."""
    if not (request.satellite and request.link and request.link.downlink and request.link.downlink.modcods):
        return view
    clear = rain = 0.0
    if view.passes:
        clear = sum(each.data_gb or 0 for each in view.passes) / request.satellite.days()
        rain = sum(each.rain_data_gb or 0 for each in view.passes) / request.satellite.days()
    elif link and link.downlink:
        weathers = link.downlink.clear_sky, link.downlink.rain
        clear, rain = (GB_A_DAY_AT_1_MBPS * (each.data_rate_mbps or 0) for each in weathers)
    return view.model_copy(update={"data_gb_per_day": clear, "rain_data_gb_per_day": rain})
