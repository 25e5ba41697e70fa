"""Passes of a satellite given by a two-line element set, through skyfield's SGP4."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any

import numpy as np
from skyfield.api import EarthSatellite, load, wgs84

from solver import progress
from solver.errors import DesignError
from solver.station.pointing import Look, Site
from solver.units import Reals

DAY = 86_400.0
CHUNK = 1000
"""Instants at a time: skyfield's nutation series takes some 30 kB for each."""
RISE, CULMINATION, SET = 0, 1, 2


@dataclass(frozen=True)
class Pass:
    """One stretch of time for which a satellite is above the lowest elevation."""

    start: datetime
    seconds: Reals
    """The times of the samples, from `start`, to a tenth of a second. They include culmination and end."""
    look: Look
    """Where the satellite stands at each of those times."""


@cache
def _timescale() -> Any:
    # The built-in tables of leap seconds and Earth rotation need no download.
    return load.timescale(builtin=True)


def passes(
    lines: tuple[str, str], site: Site, start: datetime, stop: datetime, lowest: float, step: float
) -> list[Pass]:
    """Every stretch from `start` to `stop` that the satellite spends above the elevation `lowest`.

    `lines` are its two-line elements, and each pass is sampled every `step` seconds. Raises `DesignError` if
    SGP4 cannot follow the orbit so far.
    """
    satellite = EarthSatellite(*lines, ts=_timescale())
    place = wgs84.latlon(math.degrees(site.latitude), math.degrees(site.longitude), site.altitude)
    origin, duration = _timescale().from_datetime(start), (stop - start).total_seconds()

    def look(seconds: Reals) -> Look:
        chunks = np.array_split(seconds, math.ceil(seconds.size / CHUNK))
        looks = [_look(satellite - place, origin + each / DAY) for each in chunks]
        return Look(*np.concatenate(looks, axis=1))

    risen = bool(look(np.linspace(0, duration, 25)).elevation[0] >= lowest)
    times, events = satellite.find_events(place, origin, origin + duration / DAY, math.degrees(lowest))
    moments = (times - origin) * DAY if len(events) else np.zeros(0)
    found = []
    for first, last in _stretches(moments, events, risen, duration):
        peaks = moments[(events == CULMINATION) & (moments > first) & (moments < last)]
        seconds = np.unique(np.round([*np.arange(0, last - first, step), *(peaks - first), last - first], 1))
        first = round(first, 1)
        found.append(Pass(start + timedelta(seconds=first), seconds, look(first + seconds)))
    return found


def _stretches(moments: Reals, events: Reals, risen: bool, duration: float) -> list[tuple[float, float]]:
    stretches, since = [], 0.0 if risen else None
    for moment, event in zip(moments.tolist(), events, strict=True):
        if event == RISE and since is None:
            since = moment
        elif event == SET and since is not None:
            stretches.append((since, moment))
            since = None
    return stretches if since is None else [*stretches, (since, duration)]


def _look(line_of_sight: Any, times: Any) -> Reals:
    progress.report()
    position = line_of_sight.at(times)
    for index, message in enumerate(position.message):
        if message:
            raise DesignError(
                f"the orbit cannot be followed to {times[index].utc_iso()} ({message}): give elements "
                "whose epoch is near the time span",
                "/satellite/tle",
            )
    elevation, azimuth, distance = position.altaz()
    return np.array([azimuth.radians, elevation.radians, distance.m])
