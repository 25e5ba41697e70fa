"""The `full_wave` method: what it must refuse once the geometry is known, and what it warns of."""

import math

import numpy as np

from solver.errors import DesignError
from solver.optics.surfaces import Dish
from solver.scattering.fullwave.antenna import full_wave
from solver.scattering.fullwave.coupling import radiating_rings
from solver.scattering.radiation import Radiation
from solver.scattering.system import System
from solver.schema.antenna import SolverModel
from solver.schema.job import Notice
from solver.units import db

NOTABLE_COUPLING_DB = 0.05


def radiate_by_full_wave(system: System, model: SolverModel) -> Radiation:
    if not system.symmetric:
        raise DesignError(
            "full_wave needs a rotationally symmetric antenna, and this feed's field is not: use the method "
            "po_ptd",
            "/model/method",
        )
    if isinstance(system.subreflector, Dish):
        _require_a_view(system, system.subreflector)
    return full_wave(system, 10 ** (model.accuracy_db / 20))


def _require_a_view(system: System, subreflector: Dish) -> None:
    """Physical optics lets the feed shine through the main reflector. Here that would stop the light."""
    radius, z = radiating_rings(system.source)[:, -1]
    margin = math.pi / (2 * system.source.wavenumber)
    rho = np.linspace(system.main_start, system.main.outer, 4097)
    height = system.main.profile.height(rho)
    rim_z = subreflector.profile.height_at(subreflector.outer)
    beam = np.interp(height, [z, rim_z], [radius, subreflector.outer])
    in_the_way = (height > z - margin) & (height < rim_z) & (rho < beam + margin)
    if in_the_way.any():
        needed = 2.02 * (rho[in_the_way].max() + rho[1] - rho[0])
        raise DesignError(
            "the main reflector touches the feed or stands between it and the subreflector, which full_wave "
            f"takes literally: make hole_diameter_m at least {needed:.3g}, or move the feed forwards",
            "/antenna/hole_diameter_m",
        )


def full_wave_notices(radiation: Radiation, frequency_ghz: float, model: SolverModel) -> list[Notice]:
    found = []
    if abs(db(radiation.delivered_power)) > NOTABLE_COUPLING_DB:
        message = (
            f"At {frequency_ghz:g} GHz waves that return through the feed make it deliver "
            f"{radiation.delivered_power:.3f} times its free-space power, and gain is relative to that. The "
            "feed has no body to stop them, so their ripple in gain and sidelobes is overstated. A hole in "
            "the main reflector as wide as the feed lets most of them out."
        )
        found.append(Notice(code="multiple_reflections", message=message))
    if not radiation.exact_feed:
        message = (
            "The feed is only a far-field pattern, which does not quite obey Maxwell's equations, so a "
            "little of it leaks through the reflector that it lights. For the lowest levels behind that "
            "reflector, use a feed with a near field, such as gaussian."
        )
        found.append(Notice(code="point_source_feed", message=message))
    if model.blockage == "none" and radiation.subreflector:
        message = "With full_wave the subreflector always blocks the beam, whatever model.blockage says."
        found.append(Notice(code="blockage_included", message=message))
    return found
