"""Look angles for a geostationary satellite, and G/T along the passes of any other."""

import math
from datetime import timedelta

import numpy as np
from scipy.interpolate import PchipInterpolator

from solver.analysis.station.terminal import Terminal
from solver.schema.satellite import Pass, PassFigures, Satellite, SatelliteView
from solver.station.pointing import Site, geostationary_look, polarization_skew
from solver.units import Reals

PASS_ELEVATIONS_DEG = 90 * np.linspace(0, 1, 64) ** 2
"""The antenna temperature along a pass is interpolated between these."""


def view_of(satellite: Satellite, site: Site) -> SatelliteView:
    """Look angles, or else passes, which come without their `frequencies`."""
    if satellite.longitude_deg is None:
        found = _passes(satellite, site)
        return SatelliteView(visible=bool(found), passes=found)
    look = geostationary_look(site, math.radians(satellite.longitude_deg))
    return SatelliteView(
        visible=bool(look.elevation >= 0),
        azimuth_deg=math.degrees(look.azimuth),
        elevation_deg=math.degrees(look.elevation),
        range_km=float(look.range) / 1000,
        polarization_skew_deg=math.degrees(polarization_skew(site, look)),
    )


def along_passes(terminal: Terminal, passes: list[Pass]) -> list[PassFigures]:
    """The antenna temperature and G/T at each point of each pass."""
    temperatures = terminal.read(PASS_ELEVATIONS_DEG).antenna_temperature
    temperature_at = PchipInterpolator(PASS_ELEVATIONS_DEG, temperatures)

    def figures(temperature: Reals) -> PassFigures:
        return PassFigures(
            frequency_ghz=terminal.figures.frequency_ghz,
            antenna_temperature_k=temperature.round(3),
            g_over_t_dbk=terminal.g_over_t_dbk(temperature).round(4) if terminal.chain else None,
        )

    return [figures(temperature_at(each.elevation_deg)) for each in passes]


def _passes(satellite: Satellite, site: Site) -> list[Pass]:
    # Only a job with elements should wait for skyfield to load.
    from solver.station.passes import passes

    assert satellite.tle is not None
    lines, lowest = (satellite.tle[0], satellite.tle[1]), math.radians(satellite.min_elevation_deg)
    return [
        Pass(
            start=each.start,
            culmination=each.start + timedelta(seconds=each.seconds[np.argmax(each.look.elevation)]),
            stop=each.start + timedelta(seconds=each.seconds[-1]),
            max_elevation_deg=math.degrees(each.look.elevation.max()),
            time_s=each.seconds,
            azimuth_deg=np.degrees(each.look.azimuth).round(4),
            elevation_deg=np.degrees(np.maximum(each.look.elevation, 0)).round(4),
            range_km=(each.look.range / 1000).round(3),
            frequencies=[],
        )
        for each in passes(lines, site, *satellite.span(), lowest, satellite.step_s)
    ]
