"""A solved antenna: its field with every loss, and what is read off it."""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from solver.patterns.beam import Beam, find_peak, measure_beam
from solver.patterns.diffuse import MeanField, RuzeScatter
from solver.patterns.farfield import FarField
from solver.patterns.leakage import leaky_axial_ratio_db, leaky_cross_polar_ratio, squint_factor
from solver.patterns.polarization import JONES, component
from solver.patterns.sphere import KeptCuts, SphereGrid, added_power, highest_cross_polar, radiated_power
from solver.scattering.radiation import Budget, Radiation, Role
from solver.units import db


@dataclass(frozen=True)
class Solution:
    """An antenna at one frequency: its field, and the figures read off it as ratios and radians.

    Figures that need more than the beam are computed when they are first read.
    """

    field: FarField
    """The far field, with blockage and surface error: a `MeanField` if it has what that scatters."""
    radiation: Radiation
    polarization: str
    lambda_over_d: float
    """The wavelength over the aperture's diameter, in radians."""
    beam: Beam
    surface_efficiency: float
    """Ruze's factor."""
    scan: float
    """How far from the boresight the beam may lie, in radians."""
    roughness: complex
    """The share of the main reflector's field that surface error takes on the boresight."""
    leak: float = 0.0
    """The other port's amplitude over the driven one's. `field` and `beam` are those of ideal ports."""

    @property
    def cross_polar(self) -> float:
        """The highest cross-polar gain, with the leak at its worst phase."""
        return self._over_the_sphere[0]

    @property
    def cross_polar_ratio(self) -> float:
        """The highest ratio of cross- to co-polar gain within the 1 dB contour, likewise."""
        leak, (theta, phi), width = self.leak, self.beam.peak, self.beam.widths[1]
        if leak and width and self._is_circular:
            leak *= squint_factor(theta * math.sin(phi), width)
        return leaky_cross_polar_ratio(self.beam.cross_polar_ratio, leak)

    @property
    def axial_ratio_db(self) -> float:
        """At the peak, likewise."""
        return leaky_axial_ratio_db(self.beam.axial_ratio_db, self.leak, self._is_circular)

    @property
    def _is_circular(self) -> bool:
        return self.polarization in ("rhcp", "lhcp")

    @cached_property
    def budget(self) -> Budget:
        """The factors of the aperture efficiency."""
        return self.radiation.budget(*self.beam.peak)

    @property
    def power_balance(self) -> float:
        """The power in the lossless field with that of any rods, over the feed's. Ideally 1."""
        return self._over_the_sphere[1] + self.rods_imbalance

    @cached_property
    def rods_imbalance(self) -> float:
        """The share of the feed's power that the rods' currents create. Ideally 0."""
        radiation = self.radiation
        if not any(radiation.parts(Role.RODS)):
            return 0.0
        return added_power(radiation.lossless, radiation.total(Role.RODS), radiation.enclosure())

    @cached_property
    def _over_the_sphere(self) -> tuple[float, float]:
        """Both figures read the same samples of each part. A symmetric part keeps its own."""
        grid = SphereGrid(self.lambda_over_d, self.radiation.ka, self.beam.peak[0] + self.scan)
        parts = self.radiation.contributions
        kept = (each if each.field.symmetric else replace(each, field=KeptCuts(each.field)) for each in parts)
        radiation = replace(self.radiation, contributions=tuple(kept))
        field, guide = radiation.field(self.roughness), radiation.without(Role.STRUTS).field()
        cones = radiation.cones() if radiation.cones else None
        cross_polar = highest_cross_polar(field, self.polarization, grid, guide, self.leak, cones)
        return cross_polar, radiated_power(radiation.lossless, grid)

    @property
    def error_db(self) -> float:
        """The field's numerical error, relative to the peak."""
        return db(self.radiation.error**2 / self.beam.gain)


def ruze_efficiency(rms_error: float, wavelength: float) -> float:
    """Share of the gain left by random surface errors (Ruze 1966)."""
    return math.exp(-((4 * math.pi * rms_error / wavelength) ** 2))


def assess(
    radiation: Radiation,
    polarization: str,
    lambda_over_d: float,
    scan: float,
    surface: float,
    correlation: float = 0.0,
) -> Solution:
    """Find and measure the beam, and apply the surface loss.

    `scan` bounds the beam's angle from the boresight, in radians; `surface` is Ruze's factor. With the
    errors' `correlation` length, in wavelengths, the field has the power that they scatter.
    """
    field, roughness = radiation.field(), 0j
    peak = find_peak(field, polarization, lambda_over_d, scan)
    if surface < 1:
        theta, phi = np.array([peak[0]]), np.array([peak[1]])
        whole, unit_loss = (
            complex(component(each.at(theta, phi), JONES[polarization])[0])
            for each in (field, radiation.field(1))
        )
        # Scaled so that the peak loses exactly Ruze's factor.
        roughness = (1 - math.sqrt(surface)) * whole / (whole - unit_loss)
        field = radiation.field(roughness)
        if correlation:
            radiation = replace(radiation, budget=cache(radiation.budget))
            share = radiation.budget(*peak).reflected_power
            field = MeanField(field, RuzeScatter(-math.log(surface), correlation, share, peak), polarization)
    beam = measure_beam(field, polarization, lambda_over_d, peak)
    return Solution(field, radiation, polarization, lambda_over_d, beam, surface, scan, roughness)
