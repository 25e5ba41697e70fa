"""Whether a horn's metal, on the axis of a symmetric antenna, is clear of the reflectors."""

import math
from collections.abc import Iterator

import numpy as np

from solver.errors import DesignError
from solver.feeds.profiled_horn import ProfiledHorn
from solver.feeds.source import Source
from solver.optics.surfaces import Profile
from solver.schema.job import Notice
from solver.units import Reals

LEAST_GAP = 0.1
"""In radians of the wave."""
CLOSE_WAVELENGTHS, CLOSE_RING_WAVELENGTHS = 2, 3
"""Beyond the second, `benchmarks/ring_focus.py` finds a ring focus's gain within 0.25 dB of full wave's."""


def _touching(source: Source, horn: ProfiledHorn, profile: Profile, start: float) -> Reals:
    """The radii at which the horn's outside meets a reflector whose metal begins at the radius `start`."""
    outside, gap = horn.outside, LEAST_GAP / source.wavenumber
    corners = outside[0], source.origin[2] + source.axes[2, 2] * outside[1]
    steps = np.linspace(0, outside.shape[1] - 1, 200 * outside.shape[1])
    rho, z = (np.interp(steps, np.arange(each.size), each) for each in corners)
    nearest = np.clip(rho, max(start, profile.inner), profile.outer)
    above = z - profile.height(nearest)
    crosses = np.append(above[1:] * above[:-1] <= 0, False)
    return np.asarray(rho[(np.abs(nearest - rho) < gap) & (crosses | (np.abs(above) < gap))])


def require_room_in_main(source: Source, horn: ProfiledHorn, main: Profile, start: float) -> None:
    """The horn may pass through a hole of radius `start`, but must touch no metal."""
    if (radii := _touching(source, horn, main, start)).size:
        needed = 2.02 * (radii.max() + 2 * LEAST_GAP / source.wavenumber)
        raise DesignError(
            "the horn's body meets the main reflector, which full_wave takes literally: make "
            f"hole_diameter_m at least {needed:.3g}, or use a shorter horn",
            "/antenna/hole_diameter_m",
        )


def _gap(source: Source, subreflector: Profile) -> float:
    heights = subreflector.height(np.linspace(subreflector.inner, subreflector.outer, 33))
    return float(heights.min() - source.origin[2])


def require_clear_of_horn(source: Source, horn: ProfiledHorn, subreflector: Profile) -> None:
    """Such a horn's near field is exact, so a splash plate may come as close as the metal allows."""
    least = max(LEAST_GAP / source.wavenumber, 0.02 * horn.aperture_radius)
    if (gap := _gap(source, subreflector)) < least:
        raise DesignError(
            f"the subreflector lies {abs(gap):.3g} m {'behind' if gap < 0 else 'from'} the horn's aperture, "
            f"and must be {least:.2g} m ahead of it: move the horn back"
        )
    if _touching(source, horn, subreflector, 0).size:
        raise DesignError("the horn's body meets the subreflector: move the horn back")


def closeness_notices(source: Source, subreflector: Profile, ring_focus: bool) -> Iterator[Notice]:
    """Physical optics takes the horn to radiate as it would alone."""
    wavelengths = _gap(source, subreflector) * source.wavenumber / (2 * math.pi)
    is_metal = isinstance(source.feed, ProfiledHorn)
    if (is_metal or ring_focus) and wavelengths < (
        CLOSE_RING_WAVELENGTHS if ring_focus else CLOSE_WAVELENGTHS
    ):
        how = "" if is_metal else ", with the horn given as a profiled_horn"
        message = (
            f"The subreflector is only {wavelengths:.1f} wavelengths from the horn, and acts back on it. "
            "Physical optics leaves that out: take the gain, the sidelobes and the match from "
            f"full_wave{how}."
        )
        yield Notice(code="close_subreflector", message=message)
