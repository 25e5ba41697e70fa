"""What masks need to know of a solved antenna."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.analysis.origins import Origin, origins
from solver.antennas.model import AntennaModel
from solver.patterns.masks.rules import Station
from solver.patterns.masks.scan import Radiator
from solver.scattering.solution import Solution
from solver.units import Reals, db

SPILLOVER_DEG = 20.0, 5.0
"""How far the spillover lobe is taken to reach in front of the rim's shadow, and into it."""


@dataclass(frozen=True)
class MaskedBeam:
    """An antenna at one frequency, as a mask sees it."""

    radiator: Radiator
    station: Station
    error_db: float = -200.0
    """The field's numerical error, relative to the peak."""
    scattered: float = 0.0
    """The share of the power that surface errors scatter, which the pattern leaves out."""
    lacks_reflections: bool = False
    """Whether waves bounce again off a subreflector or a horn on the axis, and the field leaves them out."""
    ideal_ports: bool = True
    """If not, their leak is in the station's discrimination, though not in the field."""
    origins: Callable[[Reals, Reals, list[bool]], list[Origin]] | None = None
    """Gives the part that radiates most at each theta and phi, co-polar or cross-polar."""


def masked_beam(antenna: AntennaModel, frequency_ghz: float, solution: Solution) -> MaskedBeam:
    """What masks need to know of a solved antenna."""
    beam, frequency = solution.beam, frequency_ghz * 1e9
    widths = [math.degrees(width) for width in beam.widths if width]
    d_over_lambda = 1 / solution.lambda_over_d
    extent = max(solution.radiation.ka / math.pi, d_over_lambda)
    radiation = solution.radiation
    has_horn = radiation.reflection is not None and antenna.spec.optics.is_on_axis()
    in_the_way = antenna.subreflector_in_beam or has_horn

    def size_in(phi_deg: float) -> float:
        return d_over_lambda * antenna.width(math.radians(phi_deg)) / antenna.diameter

    return MaskedBeam(
        Radiator(
            solution.field,
            solution.polarization,
            extent,
            beam.peak,
            ridges_of(antenna),
            solution.radiation.enclosure,
        ),
        Station(
            frequency,
            d_over_lambda,
            db(beam.gain),
            max(widths, default=None),
            spillover_of(antenna),
            discrimination_db=-db(solution.cross_polar_ratio),
            size_in=None if antenna.spec.optics.is_round() else size_in,
        ),
        solution.error_db,
        0.0 if antenna.spec.scatters() else 1 - solution.surface_efficiency,
        in_the_way and not radiation.multiple_reflections,
        not solution.leak,
        partial(origins, solution, antenna.spillover_theta),
    )


def ridges_of(antenna: AntennaModel) -> tuple[float, ...]:
    """A strut's shadow radiates into the plane across it."""
    if (struts := antenna.spec.struts) is None:
        return ()
    azimuths = struts.first_phi_deg + 90 + np.arange(struts.count) * (360 / struts.count)
    return tuple(np.radians(np.unique(np.round(azimuths % 180, 9))).tolist())


def spillover_of(antenna: AntennaModel) -> tuple[float, float] | None:
    """The angles in degrees between which the main reflector's spillover lies, if they are known."""
    if antenna.spillover_theta is None:
        return None
    rim = math.degrees(antenna.spillover_theta)
    return max(rim - SPILLOVER_DEG[0], 7.0), min(rim + SPILLOVER_DEG[1], 180.0)
