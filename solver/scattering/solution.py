"""A solved antenna: its field with every loss, and what is read off it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver import progress
from solver.patterns.beam import Beam, find_peak, measure_beam
from solver.patterns.farfield import FarField, superposed, weighted
from solver.patterns.polarization import JONES, component
from solver.patterns.sphere import SphereGrid, highest_cross_polar, radiated_power
from solver.scattering.radiation import Budget, Radiation
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class Solution:
    field: FarField
    """With blockage and surface error."""
    radiation: Radiation
    polarization: str
    lambda_over_d: float
    """The wavelength over the aperture's diameter, in radians."""
    beam: Beam
    cross_polar: float
    """The highest cross-polar gain."""
    budget: Budget
    surface_efficiency: float
    power_balance: float


def ruze_efficiency(rms_error: float, wavelength: float) -> float:
    """Share of the gain left by random surface errors (Ruze 1966)."""
    return math.exp(-((4 * math.pi * rms_error / wavelength) ** 2))


def assess(
    radiation: Radiation, polarization: str, lambda_over_d: float, scan: float, surface: float
) -> Solution:
    """`scan` bounds the beam's angle from the boresight; `surface` is Ruze's factor."""
    field = with_losses(radiation)
    with progress.span(0, 0.2):
        peak = find_peak(field, polarization, lambda_over_d, scan)
        if surface < 1:
            theta, phi = np.array([peak[0]]), np.array([peak[1]])
            whole, unit_loss = (
                complex(component(each.at(theta, phi), JONES[polarization])[0])
                for each in (field, with_losses(radiation, 1))
            )
            # Scaled so that the peak loses exactly Ruze's factor.
            field = with_losses(radiation, (1 - math.sqrt(surface)) * whole / (whole - unit_loss))
        beam = measure_beam(field, polarization, lambda_over_d, peak)
    grid = SphereGrid(lambda_over_d, radiation.ka, peak[0] + scan)
    with progress.span(0.2, 0.8):
        balance = radiated_power(radiation.lossless, grid)
    with progress.span(0.8, 1):
        without_struts = with_losses(replace(radiation, strut_shadow=None))
        cross_polar = highest_cross_polar(field, polarization, grid, without_struts)
    return Solution(
        field,
        radiation,
        polarization,
        lambda_over_d,
        beam,
        cross_polar,
        radiation.budget(*peak),
        surface,
        balance,
    )


def forwards(theta: Reals) -> Reals:
    """The share of a shadow's field that counts in each direction."""
    return np.asarray((1 + np.cos(theta)) / 2)


def with_losses(radiation: Radiation, roughness: complex = 0) -> FarField:
    """Shadows and surface errors take field from the main reflector, but only forwards.

    Behind the dish its currents cancel the light that falls on it, and a loss there would let that through.
    """

    def coherent(theta: Reals) -> Complexes:
        # The whole dish is rough, so its loss must die away faster than a small shadow's.
        return np.asarray(1 - roughness * forwards(theta) ** 4)

    main = weighted(radiation.main, coherent) if roughness else radiation.main
    shadow = radiation.shadows and weighted(
        radiation.shadows, lambda theta: -coherent(theta) * forwards(theta)
    )
    return superposed(radiation.feed, radiation.subreflector, main, shadow)
