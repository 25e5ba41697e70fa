"""Aperture illumination laws for shaped reflectors. Levels are power, relative to the peak."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import WHOLE, Count, LengthOrZero, Level, Model, Real, refuse


class UniformIllumination(Model):
    """The same power everywhere: the highest gain."""

    type: Literal["uniform"]


class PlateauIllumination(Model):
    """Flat between two radii, and parabolic in dB down to the axis and to the rim (Gu 1995)."""

    type: Literal["plateau"]
    flat_from_m: LengthOrZero
    flat_to_m: LengthOrZero
    center_db: Level
    edge_db: Level

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if self.flat_to_m < self.flat_from_m:
            refuse(
                f"flat_to_m ({self.flat_to_m:g}) must not be less than flat_from_m ({self.flat_from_m:g})",
                "flat_to_m",
            )
        return self


class GaussianIllumination(Model):
    """Parabolic in dB from the axis to the rim."""

    type: Literal["gaussian"]
    edge_db: Level


class PedestalIllumination(Model):
    """A field of C + (1 - C)(1 - r^2)^exponent, where C is the field at the rim."""

    type: Literal["pedestal"]
    edge_db: Level
    exponent: Annotated[Real, Field(ge=0.1, le=20)] = 1


class TaylorIllumination(Model):
    """Taylor's circular distribution: `nbar` - 1 sidelobes near `sidelobe_db`, before blockage."""

    type: Literal["taylor"]
    sidelobe_db: Level
    nbar: Annotated[Count, Field(ge=2, le=30), WHOLE] = 4

    @model_validator(mode="after")
    def _below_uniform(self) -> Self:
        if self.sidelobe_db > -17.6:
            refuse("sidelobe_db must be -17.6 or lower, which uniform light already gives", "sidelobe_db")
        return self


class TabulatedIllumination(Model):
    """Levels at given radii, joined by a smooth curve that does not overshoot them."""

    type: Literal["tabulated"]
    radius_fraction: list[Annotated[Real, Field(ge=0, le=1)]] = Field(min_length=2, max_length=2001)
    """Ascending to 1 at the rim. Inside the first radius its level holds."""
    power_db: list[Level] = Field(min_length=2, max_length=2001)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.power_db) != len(self.radius_fraction):
            refuse(
                f"power_db has {len(self.power_db)} values, but radius_fraction has "
                f"{len(self.radius_fraction)}",
                "power_db",
            )
        if any(outer - inner < 1e-9 for inner, outer in pairwise(self.radius_fraction)):
            refuse("radius_fraction must ascend, with no value repeated", "radius_fraction")
        if self.radius_fraction[-1] != 1:
            refuse("radius_fraction must end at 1, the rim", "radius_fraction")
        return self


Illumination = Annotated[
    UniformIllumination
    | PlateauIllumination
    | GaussianIllumination
    | PedestalIllumination
    | TaylorIllumination
    | TabulatedIllumination,
    Field(discriminator="type"),
]


def require_within(law: Illumination, radius: float) -> None:
    """Refuse the `illumination` of some optics if it reaches beyond their `radius`."""
    if isinstance(law, PlateauIllumination) and law.flat_to_m > radius:
        refuse(
            f"flat_to_m ({law.flat_to_m:g}) is a radius, and must not exceed the main's ({radius:g})",
            "illumination/flat_to_m",
        )
