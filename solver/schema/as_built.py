"""How a built antenna's reflectors depart from the design, and what a result says of that."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from solver.schema.base import WHOLE, Coordinate, Count, Model, Real, refuse, refuse_a_file
from solver.schema.geometry import Vector

Tilt = Annotated[Real, Field(ge=-15, le=15)]
Millimetres = Annotated[Real, Field(ge=-10_000, le=10_000)]
HIGHEST_DEGREE = 40
FEWEST_POINTS, MOST_POINTS = 12, 4000


class Misalignment(Model):
    """The subreflector is tilted, and then shifted, after the design is made."""

    tilt_deg: tuple[Tilt, Tilt] = (0, 0)
    """`[about x, about y]`, right-handed, through its vertex; on offset optics, through the point where the
    feed's axis meets it."""
    shift_m: tuple[Coordinate, Coordinate, Coordinate] = (0, 0, 0)
    """`[x, y, z]`, at most a quarter of the subreflector's diameter."""

    def moves(self) -> bool:
        return any(self.tilt_deg) or any(self.shift_m)

    def is_axial(self) -> bool:
        """Whether a body of revolution stays one."""
        return not (any(self.tilt_deg) or any(self.shift_m[:2]))


class ZernikeTerm(Model):
    """The radial polynomial, which is 1 on the rim, times cos(m phi); or times sin(-m phi) if m < 0."""

    n: Annotated[Count, Field(ge=0, le=HIGHEST_DEGREE), WHOLE]
    m: Annotated[Count, Field(ge=-HIGHEST_DEGREE, le=HIGHEST_DEGREE), WHOLE]
    dz_mm: Millimetres

    @model_validator(mode="after")
    def _exists(self) -> Self:
        if abs(self.m) > self.n or (self.n - self.m) % 2:
            refuse(f"there is no Zernike term n {self.n}, m {self.m}: m runs from -n to n in steps of 2", "m")
        return self


class SurfaceMap(Model):
    """How the main reflector is displaced along +z: by `zernike` terms, or at scattered points.

    Nothing is smoothed or refocused, so a survey's noise, piston and tilt all count. The loss appears in
    `efficiency.phase`. The rms may not pass 2% of the diameter, nor a slope 1.
    """

    zernike: list[ZernikeTerm] | None = Field(default=None, min_length=1, max_length=900)
    """About the aperture's centre, and stretched to fit a rim that is not round. The terms add."""
    x_m: list[Coordinate] | None = Field(default=None, min_length=FEWEST_POINTS, max_length=MOST_POINTS)
    """In the antenna's frame. So on an offset dish it counts from the parent's axis. No part of the dish
    may lie over 0.4 of the radius from a point."""
    y_m: list[Coordinate] | None = Field(default=None, max_length=MOST_POINTS)
    dz_mm: list[Millimetres] | None = Field(default=None, max_length=MOST_POINTS)

    @model_validator(mode="before")
    @classmethod
    def _names_no_file(cls, given: Any) -> Any:
        refuse_a_file(given, "surface_map")
        return given

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        columns = {"x_m": self.x_m, "y_m": self.y_m, "dz_mm": self.dz_mm}
        if (self.zernike is None) == all(each is None for each in columns.values()):
            refuse("a surface_map is either zernike, or x_m, y_m and dz_mm")
        for name, column in () if self.zernike else columns.items():
            if column is None:
                refuse(f"points need x_m, y_m and dz_mm, and {name} is missing", name)
            if len(column) != (count := len(self.x_m or ())):
                refuse(f"{name} has {len(column)} values and x_m has {count}: give one for each point", name)
        return self

    def detail(self) -> float:
        """About the highest azimuthal order that it holds."""
        if self.zernike:
            return max(term.n for term in self.zernike)
        return math.sqrt(math.pi * len(self.x_m or ()))


class BeamShift(Model):
    """Of the peak, towards +x and towards +y."""

    x: float
    y: float


class Remedy(Model):
    """The translation of one part that restores the most gain, with the antenna then pointed anew."""

    move_m: Vector
    """From where the part is now. It is 0 if no move was found that helps."""
    gain_dbi: float
    """After the move."""
    beam_shift_deg: BeamShift
    """After the move."""


class Alignment(Model):
    """Against the same antenna with its subreflector in place."""

    loss_db: float
    """Of peak gain. It can be negative, as diffraction puts the best focus a little off the geometric one."""
    beam_shift_deg: BeamShift
    by_feed: Remedy
    """To be added to `feed_offset_m`, instead of moving the subreflector."""
    by_subreflector: Remedy
    """To be added to `shift_m`. The tilt is left as it is."""
