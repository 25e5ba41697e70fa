"""Reflector systems given by a few dimensions."""

from abc import abstractmethod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import Configuration, Coordinate, Length, LengthOrZero, Model, Real, refuse
from solver.schema.illumination import Illumination, require_within

MOST_ASPECT = 3

RATIOS = {
    "focal_length_m": "f_over_d",
    "offset_m": "offset_over_d",
    "subreflector_diameter_m": "subreflector_over_d",
    "interfocal_distance_m": "interfocal_over_d",
    "feed_behind_rim_m": "feed_behind_rim_over_d",
    "inner_radius_m": "inner_radius_over_d",
}
"""Each length that may be given instead as its ratio to the diameter, on any optics that has both fields."""

SymmetricConfiguration = Literal["cassegrain", "gregorian", "ring_focus"]
Ratio = Annotated[Real, Field(ge=1e-3, le=50)]
Share = Annotated[Real, Field(ge=1e-3, lt=1)]


def _unless(ratio: str) -> Any:
    """The default of a length that is required unless its `ratio` is given."""
    return Field(None, json_schema_extra={"x-required-unless": ratio})


class BaseOptics(Model):
    @abstractmethod
    def aperture_m(self) -> float:
        """The main aperture's diameter, or a fair estimate of it."""

    @abstractmethod
    def is_symmetric(self) -> bool:
        """Whether the reflectors are bodies of revolution about the feed's axis."""

    def is_round(self) -> bool:
        """Whether the main aperture is taken for a circle."""
        return True

    def is_on_axis(self) -> bool:
        """Whether the feed or the subreflector stands in the middle of the beam, whatever the rim."""
        return self.is_symmetric()

    def length_m(self, name: str) -> float:
        """The length in this field, whether it is given itself or by its ratio; 0 if there is neither."""
        if (ratio := getattr(self, RATIOS.get(name, ""), None)) is None:
            return float(getattr(self, name, None) or 0)
        return float(ratio * getattr(self, "diameter_m", self.aperture_m()))

    @model_validator(mode="after")
    def _each_length_is_given_once(self) -> Self:
        fields = type(self).model_fields
        for name, ratio in RATIOS.items():
            if ratio not in fields:
                continue
            given = getattr(self, name) != fields[name].default, getattr(self, ratio) is not None
            if all(given):
                refuse(f"give either {name} or {ratio}: each fixes the other", ratio)
            if not any(given) and fields[name].json_schema_extra:
                refuse(f"{name} is required, or else {ratio}", name)
        return self


class RoundOptics(BaseOptics):
    diameter_m: Length
    """Of the main reflector's aperture."""
    feed_diameter_m: LengthOrZero = 0
    """Of the feed's body, for the shadow that it casts. With 0 it casts none."""

    def aperture_m(self) -> float:
        return self.diameter_m

    def _require_smaller(self, field: str) -> None:
        value = self.length_m(field)
        if value >= self.diameter_m:
            refuse(f"{field} ({value:g}) must be smaller than diameter_m ({self.diameter_m:g})", field)

    @model_validator(mode="after")
    def _feed_fits(self) -> Self:
        self._require_smaller("feed_diameter_m")
        return self


class Rim(Model):
    """The aperture's outline about its centre: |2x / diameter_m|^exponent + |2y / width_m|^exponent = 1."""

    width_m: Length | None = _unless("width_over_d")
    """The size along y. `diameter_m` is then the size along x."""
    width_over_d: Annotated[Real, Field(ge=0.333, le=MOST_ASPECT)] | None = None
    """Instead of `width_m`: its ratio to `diameter_m`."""
    exponent: Annotated[Real, Field(ge=2, le=10)] = 2
    """2 is an ellipse, and more is squarer."""

    @model_validator(mode="after")
    def _has_one_width(self) -> Self:
        if self.width_m is None and self.width_over_d is None:
            refuse("width_m is required, or else width_over_d", "width_m")
        if self.width_m and self.width_over_d:
            refuse("give either width_m or width_over_d: each fixes the other", "width_over_d")
        return self


class RimmedOptics(RoundOptics):
    rim: Rim | None = None
    """By default the aperture is round. A subreflector is cut to light it."""

    def outline(self) -> tuple[float, float, float]:
        """Half the aperture's size along x and along y, in metres, and its exponent."""
        radius, rim = self.diameter_m / 2, self.rim
        if rim is None:
            return radius, radius, 2.0
        return radius, rim.width_m / 2 if rim.width_m else (rim.width_over_d or 1) * radius, rim.exponent

    def is_round(self) -> bool:
        half_x, half_y, exponent = self.outline()
        return half_x == half_y and exponent == 2

    def aperture_m(self) -> float:
        return 2 * max(self.outline()[:2])

    @model_validator(mode="after")
    def _rim_fits(self) -> Self:
        width = 2 * self.outline()[1]
        if not 0.99 / MOST_ASPECT < width / self.diameter_m < 1.01 * MOST_ASPECT:
            refuse(
                f"width_m ({width:g}) must be within {MOST_ASPECT} times diameter_m ({self.diameter_m:g}), "
                "either way: both are in metres",
                "rim/width_m",
            )
        if self.feed_diameter_m >= width:
            refuse(
                f"feed_diameter_m ({self.feed_diameter_m:g}) must be less than the rim's width ({width:g})",
                "feed_diameter_m",
            )
        return self


class Paraboloid(RimmedOptics):
    """One paraboloid, fed from its focus."""

    type: Literal["paraboloid"]
    focal_length_m: Length | None = _unless("f_over_d")
    f_over_d: Ratio | None = None
    """Instead of `focal_length_m`: its ratio to `diameter_m`."""
    offset_m: LengthOrZero = 0
    """From the paraboloid's axis to the aperture's centre, along +x."""
    offset_over_d: Annotated[Real, Field(ge=0, le=50)] | None = None
    """Instead of `offset_m`: its ratio to `diameter_m`."""
    feed_tilt_deg: Annotated[Real, Field(ge=-170, le=170)] | None = None
    """From -z towards +x. By default the feed aims at the surface above the aperture's centre."""

    def is_symmetric(self) -> bool:
        return self.is_on_axis() and self.is_round()

    def is_on_axis(self) -> bool:
        return not self.length_m("offset_m") and not self.feed_tilt_deg


class OffsetDual(RimmedOptics):
    """An offset paraboloid with a tilted hyperboloid (Cassegrain) or ellipsoid (Gregorian)."""

    type: Literal["offset_dual"]
    configuration: Configuration
    focal_length_m: Length | None = _unless("f_over_d")
    f_over_d: Ratio | None = None
    """Instead of `focal_length_m`: its ratio to `diameter_m`."""
    eccentricity: Annotated[Real, Field(ge=0.01, le=100)]
    """Above 1 for a Cassegrain, below 1 for a Gregorian."""
    interfocal_distance_m: Length | None = _unless("interfocal_over_d")
    """From the feed's phase centre to the paraboloid's focus."""
    interfocal_over_d: Ratio | None = None
    """Instead of `interfocal_distance_m`: its ratio to `diameter_m`."""
    subreflector_tilt_deg: Annotated[Real, Field(ge=-90, le=90)]
    """Beta: the angle from +z, towards +x, of the line from the feed to the focus."""
    feed_tilt_deg: Annotated[Real, Field(ge=-170, le=170)] | None = None
    """Alpha: the angle from that line, towards -x, of the feed's axis. By default the one that cancels
    cross-polarisation, which has beta's sign for a Gregorian and the other sign for a Cassegrain."""
    subreflector_extension_deg: Annotated[Real, Field(ge=0, le=45)] = 0
    """How much further the subreflector runs on, seen from the feed, on its side away from the beam. With the
    feed below the beam, this catches spillover that would reach the ground."""

    def is_symmetric(self) -> bool:
        return False

    @model_validator(mode="after")
    def _is_the_right_conic(self) -> Self:
        if self.configuration == "cassegrain" and self.eccentricity < 1.001:
            refuse("a Cassegrain's hyperboloid needs an eccentricity above 1", "eccentricity")
        if self.configuration == "gregorian" and self.eccentricity > 0.999:
            refuse("a Gregorian's ellipsoid needs an eccentricity below 1", "eccentricity")
        return self


class AxialDual(RoundOptics):
    subreflector_diameter_m: Length | None = _unless("subreflector_over_d")
    subreflector_over_d: Share | None = None
    """Instead of `subreflector_diameter_m`: its ratio to `diameter_m`."""
    feed_half_angle_deg: Annotated[Real, Field(ge=0.5, le=80)]
    """The angle from the axis to the subreflector's rim, seen from the feed's phase centre."""

    @model_validator(mode="after")
    def _subreflector_fits(self) -> Self:
        self._require_smaller("subreflector_diameter_m")
        return self

    def is_symmetric(self) -> bool:
        return True


class SymmetricDual(AxialDual):
    configuration: SymmetricConfiguration


class ClassicalDual(SymmetricDual):
    """A paraboloid with a hyperboloid (Cassegrain) or an ellipsoid (Gregorian)."""

    type: Literal["classical_dual"]
    configuration: Configuration
    focal_length_m: Length | None = _unless("f_over_d")
    f_over_d: Ratio | None = None
    """Instead of `focal_length_m`: its ratio to `diameter_m`."""


class RingFocus(AxialDual):
    """The axially displaced ellipse: a pointed subreflector sends the feed's axial ray to the main's rim.

    The main is a parabola turned about the axis, with its vertex under the subreflector's rim. It begins
    there, at z = 0.
    """

    type: Literal["ring_focus"]
    focal_length_m: Length | None = _unless("f_over_d")
    """Of that parabola: the height of the ring of foci."""
    f_over_d: Ratio | None = None
    """Instead of `focal_length_m`: its ratio to `diameter_m`."""


class ShapedDual(SymmetricDual):
    """Two reflectors shaped to turn the feed's field into a chosen illumination, in phase."""

    type: Literal["shaped_dual"]
    feed_behind_rim_m: Coordinate | None = _unless("feed_behind_rim_over_d")
    """How far the phase centre lies behind the plane of the main rim; negative in front."""
    feed_behind_rim_over_d: Annotated[Real, Field(ge=-50, le=50)] | None = None
    """Instead of `feed_behind_rim_m`: its ratio to `diameter_m`."""
    illumination: Illumination
    inner_radius_m: LengthOrZero = 0
    """Where the main reflector begins, and the feed's axial ray lands. In a ring focus the ray from the
    subreflector's rim lands there, and 0 stands for the subreflector's radius."""
    inner_radius_over_d: Annotated[Real, Field(ge=0, lt=0.5)] | None = None
    """Instead of `inner_radius_m`: its ratio to `diameter_m`."""

    @model_validator(mode="after")
    def _within_the_rim(self) -> Self:
        radius = self.diameter_m / 2
        if self.inner_radius_m >= radius:
            refuse(
                f"inner_radius_m ({self.inner_radius_m:g}) must be less than the main radius ({radius:g})",
                "inner_radius_m",
            )
        require_within(self.illumination, radius)
        return self
