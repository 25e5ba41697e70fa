"""The methods of solution: how each finds the field, what it must refuse, and what it warns of."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from solver.antennas.horn_clearance import require_room_in_main
from solver.errors import DesignError
from solver.feeds.profiled_horn import ProfiledHorn
from solver.optics.surfaces import Profile
from solver.scattering.fullwave.antenna import full_wave
from solver.scattering.fullwave.coupling import radiating_rings
from solver.scattering.po.refinement import physical_optics
from solver.scattering.radiation import Radiation
from solver.scattering.system import System
from solver.schema.antenna import SolverModel
from solver.schema.job import Notice
from solver.units import db

NOTABLE_COUPLING_DB = 0.05


class Solver(Protocol):
    def __call__(self, system: System, accuracy: float, *, checked: bool) -> Radiation:
        """The field, to an `accuracy` given as a share of its peak. Unless `checked`, that may be trusted."""


@dataclass(frozen=True)
class Method:
    """One value of a request's `model.method`."""

    radiate: Solver
    notices: Callable[[Radiation, float, SolverModel], Iterable[Notice]] = lambda *_: ()
    """Its own warnings, at a frequency in GHz."""
    settles: tuple[str, ...] = ()
    """The codes of an antenna's warnings that do not hold under it."""


def _by_full_wave(system: System, accuracy: float, *, checked: bool) -> Radiation:
    if not system.symmetric:
        raise DesignError(
            "full_wave needs a rotationally symmetric antenna, and this feed's field is not: use the method "
            "po_ptd",
            "/model/method",
        )
    if isinstance(system.source.feed, ProfiledHorn):
        require_room_in_main(system.source, system.source.feed, system.profiles[0], system.main_start)
    if system.subreflector:
        _require_a_view(system, *system.profiles)
    return full_wave(system, accuracy)


def _require_a_view(system: System, main: Profile, subreflector: Profile) -> None:
    """Physical optics lets the feed shine through the main reflector. Here that would stop the light."""
    radius, z = radiating_rings(system.source)[:, -1]
    margin = math.pi / (2 * system.source.wavenumber)
    rho = np.linspace(system.main_start, system.main.outer, 4097)
    height = main.height(rho)
    rim_z = subreflector.height_at(subreflector.outer)
    beam = np.interp(height, [z, rim_z], [radius, subreflector.outer])
    in_the_way = (height > z - margin) & (height < rim_z) & (rho < beam + margin)
    if in_the_way.any():
        needed = 2.02 * (rho[in_the_way].max() + rho[1] - rho[0])
        raise DesignError(
            "the main reflector touches the feed or stands between it and the subreflector, which full_wave "
            f"takes literally: make hole_diameter_m at least {needed:.3g}, or move the feed forwards",
            "/antenna/hole_diameter_m",
        )


def _full_wave_notices(radiation: Radiation, frequency_ghz: float, model: SolverModel) -> Iterator[Notice]:
    if radiation.reflection is None and abs(db(radiation.delivered_power)) > NOTABLE_COUPLING_DB:
        message = (
            f"At {frequency_ghz:g} GHz waves that return through the feed make it deliver "
            f"{radiation.delivered_power:.3f} times its free-space power, and gain is relative to that. The "
            "feed has no body to stop them, so their ripple in gain and sidelobes is overstated. A hole in "
            "the main reflector as wide as the feed lets most of them out."
        )
        yield Notice(code="multiple_reflections", message=message)
    if not radiation.exact_feed:
        message = (
            "The feed is only a far-field pattern, which does not quite obey Maxwell's equations, so a "
            "little of it leaks through the reflector that it lights. For the lowest levels behind that "
            "reflector, use a feed with a near field, such as gaussian."
        )
        yield Notice(code="point_source_feed", message=message)
    if model.blockage == "none" and (radiation.named("subreflector") or radiation.reflection is not None):
        part = "subreflector" if radiation.named("subreflector") else "horn"
        message = f"With full_wave the {part} always blocks the beam, whatever model.blockage says."
        yield Notice(code="blockage_included", message=message)


METHODS = {
    "po": Method(partial(physical_optics, edges=False)),
    "po_ptd": Method(partial(physical_optics, edges=True)),
    "full_wave": Method(
        _by_full_wave,
        _full_wave_notices,
        (
            "small_reflector",
            "small_subreflector",
            "close_subreflector",
            "subreflector_in_rays",
            "matched_aperture",
        ),
    ),
}
