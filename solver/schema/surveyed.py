"""Reflector systems given by tables of points, as a survey or a drawing gives them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import (
    Coordinate,
    Length,
    LengthOrZero,
    Model,
    Real,
    refuse,
    refuse_a_file,
)
from solver.schema.optics import BaseOptics, Share, SymmetricConfiguration

FEWEST_RADII = 4
MOST_POINTS = 20_000
NARROWEST_SPAN = 0.1
"""The share of its radius that a profile must cover."""


class SurveyedProfile(Model):
    """Points of a surface of revolution, in any order. z increases towards the beam."""

    x_m: list[Coordinate] = Field(min_length=FEWEST_RADII, max_length=MOST_POINTS)
    """Distances from the axis. A negative one lies across the axis, and counts as its magnitude. Radii may
    repeat, as from several ribs. The largest is the rim."""
    z_m: list[Coordinate] = Field(min_length=FEWEST_RADII, max_length=MOST_POINTS)
    noise_mm: Annotated[Real, Field(ge=0, le=100)] | None = None
    """The rms error of the heights. By default it is estimated; with 0 the fit passes through the points."""

    def diameter_m(self) -> float:
        return 2 * max(map(abs, self.x_m))

    @model_validator(mode="before")
    @classmethod
    def _names_no_file(cls, given: Any) -> Any:
        refuse_a_file(given, "profile")
        return given

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.z_m) != len(self.x_m):
            refuse(
                f"z_m has {len(self.z_m)} values and x_m has {len(self.x_m)}: give one of each a point", "z_m"
            )
        outer = self.diameter_m() / 2
        if outer < 1e-6 or len({round(abs(x) / outer, 4) for x in self.x_m}) < FEWEST_RADII:
            refuse(
                f"a profile needs points at {FEWEST_RADII} or more different distances from the axis", "x_m"
            )
        if (inner := min(map(abs, self.x_m))) > (1 - NARROWEST_SPAN) * outer:
            refuse(f"x_m covers only {inner:g} to {outer:g} m: it must be measured from the axis", "x_m")
        if (depth := max(self.z_m) - min(self.z_m)) > 4 * outer:
            refuse(
                f"the profile is {depth:g} m deep and only {outer:g} m in radius: check that x_m and z_m are "
                "both in metres, and not swapped",
                "z_m",
            )
        return self


class SurveyedOptics(BaseOptics):
    main: SurveyedProfile
    """If it starts away from the axis, the main reflector has a hole there."""
    feed_z_m: Coordinate
    """Where the feed's phase centre lies on the axis, in the profile's frame."""
    feed_diameter_m: LengthOrZero = 0
    """Of the feed's body, for the shadow that it casts. With 0 it casts none."""

    def aperture_m(self) -> float:
        return self.main.diameter_m()

    def _require_smaller(self, what: str, diameter: float, field: str) -> None:
        if diameter >= self.aperture_m():
            refuse(
                f"{what} ({diameter:g}) must be smaller than the main's diameter ({self.aperture_m():g})",
                field,
            )

    @model_validator(mode="after")
    def _feed_fits(self) -> Self:
        self._require_smaller("feed_diameter_m", self.feed_diameter_m, "feed_diameter_m")
        return self

    def is_symmetric(self) -> bool:
        return True


class RetrofitDual(SurveyedOptics):
    """A main reflector that already stands, and the new subreflector that brings it into phase."""

    type: Literal["retrofit_dual"]
    configuration: SymmetricConfiguration
    subreflector_diameter_m: Length | None = None
    subreflector_over_d: Share | None = None
    """Instead of `subreflector_diameter_m`: its ratio to the main's diameter."""
    subreflector_vertex_z_m: Coordinate | None = None
    """Instead of the diameter, which then follows. A ring focus takes either, both or neither: by default its
    tip meets the ray from the main's rim, and its rim the ray from the main's inner edge."""

    @model_validator(mode="after")
    def _subreflector_fits(self) -> Self:
        field, diameter = "subreflector_diameter_m", self.length_m("subreflector_diameter_m")
        if self.configuration != "ring_focus" and (not diameter) == (self.subreflector_vertex_z_m is None):
            refuse(f"give either {field} or subreflector_vertex_z_m: each fixes the other", field)
        self._require_smaller(field, diameter, field)
        return self


class TabulatedDual(SurveyedOptics):
    """Any pair of reflectors, analysed as they are given."""

    type: Literal["tabulated_dual"]
    subreflector: SurveyedProfile
    """In the same frame as the main. A missing middle is filled with a tangent paraboloid."""

    @model_validator(mode="after")
    def _subreflector_fits(self) -> Self:
        self._require_smaller(
            "the subreflector's diameter", self.subreflector.diameter_m(), "subreflector/x_m"
        )
        if (lowest := min(self.subreflector.z_m)) <= self.feed_z_m:
            refuse(
                f"feed_z_m ({self.feed_z_m:g}) must be less than the subreflector's lowest z_m ({lowest:g}): "
                "both profiles and the feed share one frame",
                "feed_z_m",
            )
        return self
