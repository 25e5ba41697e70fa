"""Reflector systems given by a few dimensions."""

from abc import abstractmethod
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import Configuration, Coordinate, Length, LengthOrZero, Model, Real, refuse
from solver.schema.illumination import Illumination, PlateauIllumination


class BaseOptics(Model):
    @abstractmethod
    def aperture_m(self) -> float:
        """The main aperture's diameter, or a fair estimate of it."""

    @abstractmethod
    def is_symmetric(self) -> bool:
        """Whether the reflectors are bodies of revolution about the feed's axis."""


class RoundOptics(BaseOptics):
    diameter_m: Length
    """Of the main reflector's aperture."""
    feed_diameter_m: LengthOrZero = 0
    """Of the feed's body, for the shadow that it casts. With 0 it casts none."""

    def aperture_m(self) -> float:
        return self.diameter_m

    def _require_smaller(self, field: str) -> None:
        value = getattr(self, field)
        if value >= self.diameter_m:
            refuse(f"{field} ({value:g}) must be smaller than diameter_m ({self.diameter_m:g})", field)

    @model_validator(mode="after")
    def _feed_fits(self) -> Self:
        self._require_smaller("feed_diameter_m")
        return self


class Paraboloid(RoundOptics):
    """One paraboloid, fed from its focus."""

    type: Literal["paraboloid"]
    focal_length_m: Length
    offset_m: LengthOrZero = 0
    """From the paraboloid's axis to the aperture's centre, along +x."""
    feed_tilt_deg: Annotated[Real, Field(ge=-170, le=170)] | None = None
    """From -z towards +x. By default the feed aims at the surface above the aperture's centre."""

    def is_symmetric(self) -> bool:
        return not self.offset_m and not self.feed_tilt_deg


class OffsetDual(RoundOptics):
    """An offset paraboloid with a tilted hyperboloid (Cassegrain) or ellipsoid (Gregorian)."""

    type: Literal["offset_dual"]
    configuration: Configuration
    focal_length_m: Length
    eccentricity: Annotated[Real, Field(ge=0.01, le=100)]
    """Above 1 for a Cassegrain, below 1 for a Gregorian."""
    interfocal_distance_m: Length
    """From the feed's phase centre to the paraboloid's focus."""
    subreflector_tilt_deg: Annotated[Real, Field(ge=-90, le=90)]
    """Beta: the angle from +z, towards +x, of the line from the feed to the focus."""
    feed_tilt_deg: Annotated[Real, Field(ge=-170, le=170)] | None = None
    """Alpha: the angle from that line, towards -x, of the feed's axis. By default the one that cancels
    cross-polarisation, which has beta's sign for a Gregorian and the other sign for a Cassegrain."""

    def is_symmetric(self) -> bool:
        return False

    @model_validator(mode="after")
    def _is_the_right_conic(self) -> Self:
        if self.configuration == "cassegrain" and self.eccentricity < 1.001:
            refuse("a Cassegrain's hyperboloid needs an eccentricity above 1", "eccentricity")
        if self.configuration == "gregorian" and self.eccentricity > 0.999:
            refuse("a Gregorian's ellipsoid needs an eccentricity below 1", "eccentricity")
        return self


class SymmetricDual(RoundOptics):
    configuration: Configuration
    subreflector_diameter_m: Length
    feed_half_angle_deg: Annotated[Real, Field(ge=0.5, le=80)]
    """The angle from the axis to the subreflector's rim, seen from the feed's phase centre."""

    @model_validator(mode="after")
    def _subreflector_fits(self) -> Self:
        self._require_smaller("subreflector_diameter_m")
        return self

    def is_symmetric(self) -> bool:
        return True


class ClassicalDual(SymmetricDual):
    """A paraboloid with a hyperboloid (Cassegrain) or an ellipsoid (Gregorian)."""

    type: Literal["classical_dual"]
    focal_length_m: Length


class ShapedDual(SymmetricDual):
    """Two reflectors shaped to turn the feed's field into a chosen illumination, in phase."""

    type: Literal["shaped_dual"]
    feed_behind_rim_m: Coordinate
    """How far the phase centre lies behind the plane of the main rim; negative in front."""
    illumination: Illumination
    inner_radius_m: LengthOrZero = 0
    """Where the feed's axial ray lands and the main reflector begins."""

    @model_validator(mode="after")
    def _within_the_rim(self) -> Self:
        radius = self.diameter_m / 2
        if self.inner_radius_m >= radius:
            refuse(
                f"inner_radius_m ({self.inner_radius_m:g}) must be less than the main radius ({radius:g})",
                "inner_radius_m",
            )
        law = self.illumination
        if isinstance(law, PlateauIllumination) and law.flat_to_m > radius:
            refuse(
                f"flat_to_m ({law.flat_to_m:g}) is a radius, and must not exceed the main's ({radius:g})",
                "illumination/flat_to_m",
            )
        return self
