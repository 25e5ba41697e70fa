"""The `horn_design` job: from bands, a cone and a taper, to the metal."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.schema.antenna import Band
from solver.schema.base import Length, Level, Model, Real, Workload, refuse
from solver.schema.cost import Cost, horn_design_cost, job_cost
from solver.schema.horns import ProfiledHornFeed
from solver.schema.job import JobRequest, JobResult
from solver.schema.match import Match
from solver.units import wavelength_of

WIDEST_RATIO = 1.95
"""Of the highest frequency to the lowest. In a round guide TM11 starts at 2.08 times the cut-off of TE11."""
GRID_SHARE = 0.002
"""About the step between the frequencies that are checked, as a share of the middle one."""
TAPER_WITHIN_DB = 0.25
CUT_POINTS = 3 * 721


class HornRequirements(Model):
    bands_ghz: list[Band] = Field(min_length=1, max_length=4)
    """`[[lowest, highest], ...]`. The limits hold over the whole of each. The highest must be under 1.95
    times the lowest, so that one guide carries TE11 alone."""
    cone_half_angle_deg: Annotated[Real, Field(ge=8, le=60)]
    """From the axis to the rim of the reflector that the horn is to light."""
    edge_taper_db: Annotated[Level, Field(ge=-25, le=-5)]
    """The far field on that cone, at the geometric mean of the lowest and the highest frequency."""
    max_s11_db: Annotated[Level, Field(ge=-50, le=-6)] = -25
    max_cross_polar_db: Annotated[Level, Field(ge=-55, le=-10)] = -30
    """The highest cross-polar level in the forward hemisphere, relative to the co-polar peak."""

    @model_validator(mode="after")
    def _one_guide_serves(self) -> Self:
        for (_, high), (low, _) in pairwise(sorted(self.bands_ghz)):
            if low < high:
                refuse(f"two bands overlap from {low:g} GHz: give them as one", "bands_ghz")
        low, high = self.span_ghz()
        if high > WIDEST_RATIO * low:
            refuse(
                f"from {low:g} to {high:g} GHz no round input guide carries TE11 alone: keep the highest "
                f"frequency under {WIDEST_RATIO} times the lowest",
                "bands_ghz",
            )
        return self

    def span_ghz(self) -> tuple[float, float]:
        """The lowest frequency and the highest."""
        return min(low for low, _ in self.bands_ghz), max(high for _, high in self.bands_ghz)

    def middle_ghz(self) -> float:
        """Their geometric mean."""
        return math.sqrt(math.prod(self.span_ghz()))

    def pattern_frequencies_ghz(self) -> list[float]:
        """Those at which the job keeps a pattern: the ends of each band, and the middle of them all."""
        return sorted({round(self.middle_ghz(), 3), *(end for band in self.bands_ghz for end in band)})

    def grids_ghz(self) -> list[list[float]]:
        """The frequencies that are checked in each band, from the lowest: a round step, and both ends."""
        wanted = GRID_SHARE * self.middle_ghz()
        steps = 10.0 ** math.floor(math.log10(wanted)) * np.array([1, 2, 2.5, 5, 10])
        step = float(steps[np.abs(np.log(steps / wanted)).argmin()])
        return [
            [*np.round(np.arange(low, high - step / 100, step), 9).tolist(), high]
            for low, high in sorted(self.bands_ghz)
        ]


class HornLimits(Model):
    """What the workshop, and the guide that feeds the horn, allow."""

    input_radius_m: Length | None = None
    """By default, one that carries TE11 alone."""
    min_tooth_m: Length | None = None
    """By default a twenty-fifth of the shortest wavelength."""
    min_slot_m: Length | None = None
    """By default an eighth of it. No slot is more than five times as deep as it is wide."""
    max_length_m: Length | None = None
    """From the input to the aperture."""


class HornDesignRequest(JobRequest):
    """Design a horn that a lathe can cut."""

    kind: Literal["horn_design"]
    requirements: HornRequirements
    style: Literal["corrugated", "smooth"] = "corrugated"
    """A smooth horn is simpler to make, and serves a narrower band."""
    limits: HornLimits = HornLimits()

    @model_validator(mode="after")
    def _limits_are_in_metres(self) -> Self:
        wavelength = wavelength_of(self.requirements.span_ghz()[1] * 1e9)
        for name, most in (("input_radius_m", 5), ("min_tooth_m", 0.25), ("min_slot_m", 0.3)):
            if (size := getattr(self.limits, name)) and size > most * wavelength:
                refuse(
                    f"{size:g} m is too large for a wavelength of {wavelength:.3g} m: it can be at most "
                    f"{most * wavelength:.3g} m, and lengths are in metres",
                    f"limits/{name}",
                )
        return self

    def workload(self) -> Workload:
        wanted = self.requirements
        width = math.sqrt(-wanted.edge_taper_db) / (3 * math.sin(math.radians(wanted.cone_half_angle_deg)))
        low, high = wanted.span_ghz()
        cuts = Cost.of("/requirements/bands_ghz", points=CUT_POINTS * (2 * len(wanted.bands_ghz) + 1))
        searching = horn_design_cost(
            self.style, width, math.log(high / low), "/requirements/cone_half_angle_deg"
        )
        return Workload.of(job_cost("/requirements") + searching + cuts)


class HornFigures(Match):
    """A designed horn at one frequency, by full wave."""

    frequency_ghz: float
    directivity_dbi: float
    cross_polar_db: float
    """The highest cross-polar level in the forward hemisphere, relative to the co-polar peak."""
    edge_taper_db: float
    """On the cone, relative to the peak and averaged all round."""
    phase_center_behind_aperture_m: float


class HornDesignResult(JobResult):
    kind: Literal["horn_design"] = "horn_design"
    feasible: bool
    """Whether it meets every requirement. If not, it is the nearest found, and a warning says why."""
    feed: ProfiledHornFeed
    """Ready to post as the `feed` of any job."""
    dimensions: dict[str, float]
    worst_s11_db: float
    worst_cross_polar_db: float
    edge_taper_db: float
    """At the geometric mean frequency."""
    phase_center_drift_m: float
    """The distance between the foremost and the hindmost phase centre in the bands."""
    frequencies: list[HornFigures]
    """Over every band, in steps of about 0.2%."""
