"""Shaped dual reflectors, and the check of each synthesis against an independent ray trace."""

import math
from functools import partial

import numpy as np

from solver.antennas.placement import FeedPlacement
from solver.antennas.symmetric import SymmetricModel
from solver.optics import illumination
from solver.optics.illumination import Law
from solver.optics.shaping import ROUGHLY_SETTLED, SETTLED, Shaping, shaped_dual
from solver.schema import Antenna
from solver.schema import illumination as laws
from solver.schema.job import Notice
from solver.schema.optics import ShapedDual
from solver.units import decibels

LARGEST_PHASE_ERROR_DEG = 3.0
LARGEST_ILLUMINATION_ERROR_DB = 0.5


class ShapedModel(SymmetricModel):
    """Two reflectors shaped for an illumination by Gu's method."""

    is_shaped = True

    def __init__(self, antenna: Antenna, spec: ShapedDual, draft: bool = False) -> None:
        radius, cone = spec.diameter_m / 2, math.radians(spec.feed_half_angle_deg)
        self._law = law_of(spec.illumination, radius)
        inner, subreflector = spec.length_m("inner_radius_m"), spec.length_m("subreflector_diameter_m") / 2
        shaping = Shaping(
            radius,
            inner or (subreflector if spec.configuration == "ring_focus" else 0.0),
            subreflector,
            cone,
            spec.length_m("feed_behind_rim_m"),
            spec.configuration,
            self._law,
        )
        placement = FeedPlacement(antenna, cone, np.eye(3))
        optics, designed = shaped_dual(shaping, placement.aligned(), ROUGHLY_SETTLED if draft else SETTLED)
        super().__init__(antenna, optics, placement, designed if draft else None)

    def _illumination_error_db(self) -> float:
        """The power-weighted RMS difference between the traced illumination and the one asked for."""
        radius = self.rays.landing[0]
        wanted = self._law(np.minimum(2 * radius / self.diameter, 1))
        weights = wanted * radius * np.abs(np.gradient(radius))
        difference = decibels(self.rays.power) - decibels(wanted)
        return math.sqrt(
            np.average((difference - np.average(difference, weights=weights)) ** 2, weights=weights)
        )

    def dimensions(self) -> dict[str, float]:
        return super().dimensions() | {"illumination_error_db": self._illumination_error_db()}

    def notices(self) -> list[Notice]:
        phase = float(np.ptp(self.rays.path)) * self.placement.aligned().wavenumber
        return super().notices() + synthesis_notices(phase, self._illumination_error_db())


build = ShapedModel
draft = partial(ShapedModel, draft=True)


def synthesis_notices(phase: float, level: float) -> list[Notice]:
    """A warning if traced rays miss the design by much: by `phase` in radians, or by `level` in dB rms."""
    if math.degrees(phase) <= LARGEST_PHASE_ERROR_DEG and level <= LARGEST_ILLUMINATION_ERROR_DB:
        return []
    message = (
        f"Rays traced through the shaped surfaces miss the design by {math.degrees(phase):.2g} degrees of "
        f"phase and {level:.2g} dB of illumination. A gentler illumination or feed taper shapes more "
        "exactly."
    )
    return [Notice(code="synthesis_check", message=message)]


def law_of(spec: laws.Illumination, radius: float) -> Law:
    """A request's illumination, on an aperture of this radius."""
    match spec:
        case laws.UniformIllumination():
            return illumination.uniform()
        case laws.PlateauIllumination():
            flat = spec.flat_from_m / radius, spec.flat_to_m / radius
            return illumination.plateau(*flat, spec.center_db, spec.edge_db)
        case laws.GaussianIllumination():
            return illumination.gaussian(spec.edge_db)
        case laws.PedestalIllumination():
            return illumination.pedestal(spec.edge_db, spec.exponent)
        case laws.TaylorIllumination():
            return illumination.taylor(spec.sidelobe_db, spec.nbar)
        case laws.TabulatedIllumination():
            return illumination.tabulated(spec.radius_fraction, spec.power_db)
