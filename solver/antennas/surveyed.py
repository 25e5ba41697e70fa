"""What the families share whose reflectors are given by tables of points."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.antennas.placement import FeedPlacement
from solver.antennas.reflector import POOR_TAPERS_DB
from solver.antennas.symmetric import SymmetricModel
from solver.errors import DesignError
from solver.optics.survey import SurveyFit, closed, continued, fit_survey
from solver.optics.symmetric import SymmetricOptics
from solver.scattering.solution import ruze_efficiency
from solver.schema import Antenna
from solver.schema.job import Notice
from solver.schema.surveyed import SurveyedProfile
from solver.units import db, wavelength_of

OUTLIER = 6.0
"""Times the residuals' robust rms."""
NOTICEABLE_LOSS_DB = 0.05
POOR_FOCUS_DB = 0.5
SHALLOWEST = 1e-4


class SurveyedModel(SymmetricModel):
    """A dual reflector on curves that were fitted to points. `fits` has them by the request's names."""

    rays_may_cross = True

    def __init__(
        self,
        antenna: Antenna,
        optics: SymmetricOptics,
        placement: FeedPlacement | None,
        fits: dict[str, SurveyFit],
    ) -> None:
        # Rays that fall into a hole are traced as if the dish went on, as they are for `hole_diameter_m`.
        whole = (continued if optics.is_ring_focus else closed)(optics.main)
        super().__init__(antenna, replace(optics, main=whole), placement)
        self.optics, self.fits = optics, fits
        landing = self.rays.landing[0]
        covered = max(self.shadow_radius, antenna.hole_diameter_m / 2, optics.main.inner)
        if landing[-1] <= 1.01 * covered or landing[0] >= optics.main.outer:
            raise DesignError(
                f"rays from the subreflector land from {landing[0]:.3g} to {landing[-1]:.3g} m off the axis, "
                f"and none on the open part of the main ({covered:.3g} to {optics.main.outer:.3g} m): check "
                "feed_z_m, and that the profiles share one frame"
            )
        self.is_shaped = db(self.rays.power[0 if optics.is_ring_focus else -1]) > POOR_TAPERS_DB[0]
        self.wavelength = wavelength_of(antenna.design_frequency_ghz * 1e9)

    def dimensions(self) -> dict[str, float]:
        found = super().dimensions() | {"main_inner_radius_m": self.optics.main.inner}
        for name, fit in self.fits.items():
            found[f"{name}_fit_rms_m"] = fit.rms
            found[f"{name}_fit_max_residual_m"] = float(np.abs(fit.residual).max())
        return found

    def notices(self) -> list[Notice]:
        fitted = [each for name, fit in self.fits.items() for each in self._on_the_fit(name, fit)]
        return [*super().notices(), *fitted, *self._on_the_aperture()]

    def _on_the_fit(self, name: str, fit: SurveyFit) -> Iterator[Notice]:
        misses = np.abs(fit.residual)
        worst = int(misses.argmax())
        if misses[worst] > max(OUTLIER * 1.48 * float(np.median(misses)), self.wavelength / 100):
            message = (
                f"Point {worst} of {name} (counting from 0, at x = {fit.radius[worst]:g} m) lies "
                f"{1e3 * misses[worst]:.3g} mm from the fit, far more than most. Remove it if it is wrong."
            )
            yield Notice(code="survey_outlier", message=message)
        loss_db = -db(ruze_efficiency(fit.rms, self.wavelength))
        if loss_db > NOTICEABLE_LOSS_DB and not self.spec.surface_rms_mm:
            message = (
                f"The fit of {name} smooths away {1e3 * fit.rms:.2g} mm rms. If that is the surface and not "
                f"the survey, it costs up to {loss_db:.2g} dB: give it as surface_rms_mm."
            )
            yield Notice(code="survey_residual", message=message)

    def _on_the_aperture(self) -> Iterator[Notice]:
        hole, rays = self.optics.main.inner, self.rays
        if hole > 1.05 * max(self.shadow_radius, self.spec.hole_diameter_m / 2):
            message = (
                f"main starts {hole:g} m from the axis, so the dish is taken to have a hole there, larger "
                "than the subreflector's shadow. If it has none, add a point at x = 0."
            )
            yield Notice(code="survey_hole", message=message)
        radius = rays.landing[0]
        weights = np.sqrt(rays.power) * radius * np.abs(np.gradient(radius))
        in_phase = abs(np.sum(weights * np.exp(2j * math.pi * rays.path / self.wavelength))) / weights.sum()
        if (loss_db := -db(in_phase**2)) > POOR_FOCUS_DB:
            message = (
                f"Rays through these surfaces differ in path by {1e3 * np.ptp(rays.path):.3g} mm, which "
                f"costs about {loss_db:.2g} dB. Check that feed_z_m is the feed's phase centre, and that it "
                "and the profiles share one frame."
            )
            yield Notice(code="out_of_focus", message=message)


def fitted(points: SurveyedProfile, blunt: bool) -> SurveyFit:
    """A smooth profile through the points. `blunt` makes it flat on the axis."""
    noise = None if points.noise_mm is None else points.noise_mm / 1000
    return fit_survey(np.abs(points.x_m), np.array(points.z_m), noise, blunt)


def fitted_dish(points: SurveyedProfile) -> SurveyFit:
    """The same for a main reflector, which must be concave towards the beam."""
    fit = fitted(points, blunt=True)
    main = fit.profile
    if main.height_at(main.outer) - main.height_at(main.inner) < SHALLOWEST * main.outer:
        raise DesignError(
            "the main reflector's rim is no higher than its middle, so it focuses nothing: z_m must increase "
            "towards the beam, as x^2 / 4f does",
            "/main/z_m",
        )
    return fit
