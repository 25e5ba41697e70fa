"""What holds the feed or the subreflector."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import WHOLE, Coordinate, Count, Length, LengthOrZero, Model, Phi, refuse

THICKEST_WAVELENGTHS = 40


class Struts(Model):
    """Straight supports from the subreflector's rim, or from the feed, to the main reflector."""

    count: Annotated[Count, Field(ge=1, le=16), WHOLE]
    width_m: Length
    """As seen along the boresight."""
    foot_radius_m: Length
    """Where they meet the main reflector."""
    first_phi_deg: Phi = 0
    """Of the first, from +x towards +y. The others are equally spaced."""
    section: Literal["round", "rectangular"] | None = None
    """With it they are metal and carry currents, whatever `model.blockage` is. Without, they are shadows.
    It may be up to 40 wavelengths across."""
    depth_m: Length | None = None
    """Of a rectangular section, at right angles to its width and to the strut."""
    top_radius_m: LengthOrZero | None = None
    """How far from the axis they end, level with the subreflector's rim or the feed's phase centre. By
    default at that rim, or at the feed's side."""

    @model_validator(mode="after")
    def _depth_suits_the_section(self) -> Self:
        if self.section == "rectangular" and self.depth_m is None:
            refuse("a rectangular section needs its depth_m", "depth_m")
        if self.section != "rectangular" and self.depth_m is not None:
            refuse('depth_m belongs to the section "rectangular": give that, or leave it out', "depth_m")
        if self.depth_m and not 0.01 <= self.depth_m / self.width_m <= 100:
            refuse("depth_m and width_m must be within a factor of 100: both are in metres", "depth_m")
        return self


class Rod(Model):
    """A round metal rod, such as a feed arm, between two points `[x, y, z]` of the antenna's frame."""

    from_m: tuple[Coordinate, Coordinate, Coordinate]
    to_m: tuple[Coordinate, Coordinate, Coordinate]
    diameter_m: Length

    @model_validator(mode="after")
    def _is_long(self) -> Self:
        if (length := math.dist(self.from_m, self.to_m)) < 2 * self.diameter_m:
            refuse(
                f"a rod must be at least twice as long ({length:.4g}) as its diameter_m "
                f"({self.diameter_m:g}): both are in metres",
                "diameter_m",
            )
        return self
