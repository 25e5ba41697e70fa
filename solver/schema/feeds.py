"""Feeds."""

import math
import re
from abc import abstractmethod
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import ApertureFeed, BaseFeed, Length, Level, Model, Name, Phi, Real, refuse
from solver.schema.horns import ChokeRingFeed, ProfiledHornFeed
from solver.schema.tabulated import TabulatedFeed

Flare = Annotated[Real, Field(ge=0.1, le=75)]


class NearFieldFeed(BaseFeed):
    field: Literal["near", "far"] = "near"
    """`far` treats the feed as a point source at its phase centre."""

    def is_point_source(self) -> bool:
        return self.field == "far"


class CosPowerFeed(BaseFeed):
    """Gain 2(n + 1) cos^n(theta) forwards, and nothing behind.

    It stands for a main lobe only: it has no sidelobes, size or near field.
    """

    type: Literal["cos_power"]
    exponent: Annotated[Real, Field(ge=0, le=20_000)]
    """n, the exponent of the power pattern."""

    def is_point_source(self) -> bool:
        return True

    def is_round(self) -> bool:
        return True

    def rough_width_m(self) -> float:
        return 0.0


class GaussianFeed(NearFieldFeed):
    """A Gaussian beam with its waist at the phase centre. Give its taper at an angle, or its waist."""

    type: Literal["gaussian"]
    taper_db: Level | None = None
    """The far-field level at `taper_angle_deg`, at every frequency."""
    taper_angle_deg: Annotated[Real, Field(ge=0.5, lt=180)] | None = None
    waist_radius_m: Length | None = None
    """Where the field falls to 1/e, at every frequency."""

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        given = (self.taper_db is not None, self.taper_angle_deg is not None, self.waist_radius_m is not None)
        if given not in ((True, True, False), (False, False, True)):
            refuse("give either taper_db with taper_angle_deg, or waist_radius_m alone")
        return self

    def is_round(self) -> bool:
        return True

    def rough_width_m(self) -> float:
        return 0.0


class HornFeed(ApertureFeed, NearFieldFeed):
    """A flared feed. A horn reflector takes only its angles; anywhere else it needs its size too."""

    size_fields: ClassVar[tuple[str, ...]] = ("aperture_radius_m",)

    @abstractmethod
    def widest_half_angle_deg(self) -> float:
        """From the axis to a wall, in the xz or the yz plane."""

    def missing_size(self) -> str | None:
        return next((name for name in self.size_fields if getattr(self, name) is None), None)


class CorrugatedHornFeed(HornFeed):
    """A conical corrugated horn in the balanced HE11 mode. Give its size, or the taper that it is to have."""

    type: Literal["corrugated_horn"]
    aperture_radius_m: Length | None = None
    flare_half_angle_deg: Flare | None = None
    """With `edge_taper_db`, by default the flare that leaves a fifth of a wavelength of phase error."""
    edge_taper_db: Annotated[Level, Field(ge=-30, le=-1)] | None = None
    """The level wanted on the rim of the first reflector. The solver then chooses the aperture's radius.
    It takes the smallest that serves at the design frequency, by the field that the rim really has."""
    model: Literal["aperture", "spherical_mode"] = "aperture"
    """`aperture` holds for flares up to 30 degrees while its quadratic phase errs by under 22.5;
    `spherical_mode` for all."""

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if self.edge_taper_db is None and self.flare_half_angle_deg is None:
            refuse(
                "flare_half_angle_deg is required, unless edge_taper_db sizes the horn",
                "flare_half_angle_deg",
            )
        if self.edge_taper_db is not None and self.aperture_radius_m is not None:
            refuse(
                "give either aperture_radius_m, or the edge_taper_db that is to decide it", "edge_taper_db"
            )
        return self

    def widest_half_angle_deg(self) -> float:
        assert self.flare_half_angle_deg is not None
        return self.flare_half_angle_deg

    def missing_size(self) -> str | None:
        return None if self.edge_taper_db else super().missing_size()

    def is_round(self) -> bool:
        return True

    def rough_width_m(self) -> float:
        return 2 * (self.aperture_radius_m or 0)


class CorrugatedWaveguideFeed(ApertureFeed, NearFieldFeed):
    """An open corrugated waveguide in the HE11 mode, which slots about a quarter wave deep balance.

    It needs many slots to a wavelength, thin teeth, and slots under half a wave deep.
    """

    type: Literal["corrugated_waveguide"]
    radius_m: Length
    """To the tips of the teeth."""
    slot_depth_m: Length

    def is_round(self) -> bool:
        return True

    def rough_width_m(self) -> float:
        return 2 * self.radius_m


class ConicalHornFeed(HornFeed):
    """A smooth-walled conical horn in the TE11 mode; with some TM11, a dual-mode (Potter) horn."""

    type: Literal["conical_horn"]
    aperture_radius_m: Length | None = None
    flare_half_angle_deg: Flare
    tm11_share: Annotated[Real, Field(ge=0, le=0.9)] = 0
    """Of the power. From 0.1 to 0.15 evens out the E and H planes."""
    tm11_phase_deg: Phi = 0
    """Ahead of TE11 at the aperture. At 0 the two add on the axis and cancel at the wall. It is the same
    at every frequency; a real horn's drifts, which limits its band to about 5%."""

    def widest_half_angle_deg(self) -> float:
        return self.flare_half_angle_deg

    def is_round(self) -> bool:
        return True

    def rough_width_m(self) -> float:
        return 2 * (self.aperture_radius_m or 0)


class PyramidalHornFeed(HornFeed):
    """A rectangular horn. For x polarisation, xz is its E plane.

    It holds up to 30 degrees of flare. The least flare in one plane makes a sectoral horn, and in both an
    open guide. x polarisation is TE01, and y is TE10.
    """

    size_fields = ("aperture_x_m", "aperture_y_m")

    type: Literal["pyramidal_horn"]
    aperture_x_m: Length | None = None
    """The whole side along x."""
    aperture_y_m: Length | None = None
    flare_half_angle_x_deg: Annotated[Flare, Field(le=60)]
    """In the xz plane."""
    flare_half_angle_y_deg: Annotated[Flare, Field(le=60)]

    def widest_half_angle_deg(self) -> float:
        return max(self.flare_half_angle_x_deg, self.flare_half_angle_y_deg)

    def is_round(self) -> bool:
        return False

    def rough_width_m(self) -> float:
        return math.hypot(self.aperture_x_m or 0, self.aperture_y_m or 0)


class CoaxSegmentFeed(ApertureFeed, NearFieldFeed):
    """An open guide between two coaxial cylinders, whose axis lies on its +x side, and two half-planes.

    x polarisation is TE11, mostly radial, and y is TE01. It also stands for horns of up to 15 degrees of
    flare. Its co- and cross-polar fields are in quadrature, so it cannot cancel an offset dish's
    cross-polarisation.
    """

    type: Literal["coax_segment"]
    inner_radius_m: Length
    outer_radius_m: Length
    half_angle_deg: Annotated[Real, Field(ge=0.01, le=180)]
    """From the plane of symmetry to each flat wall."""

    @model_validator(mode="after")
    def _has_an_inside(self) -> Self:
        inner, outer = self.inner_radius_m, self.outer_radius_m
        if not 1.0001 * inner < outer:
            refuse(
                f"inner_radius_m ({inner:g}) must be smaller than outer_radius_m ({outer:g})",
                "inner_radius_m",
            )
        if inner < outer / 1000:
            refuse(
                f"inner_radius_m must be at least a thousandth of outer_radius_m ({outer:g})",
                "inner_radius_m",
            )
        return self

    def is_round(self) -> bool:
        return False

    def rough_width_m(self) -> float:
        chord = 2 * self.outer_radius_m * math.sin(math.radians(min(self.half_angle_deg, 90)))
        return max(chord, self.outer_radius_m - self.inner_radius_m)


class SecondMode(Model):
    """It joins TE11 (x polarisation) if its first digit is odd, and TE01 (y) if that is even."""

    name: Name
    """TEmn or TMmn, with m half periods between the flat walls, and n counting those modes from 1."""
    amplitude: Annotated[Real, Field(ge=0, le=10)]
    """The square root of its power over that of the mode that it joins."""
    phase_deg: Phi = 0
    """Ahead of that mode at the aperture. At 0 the two add next to the middle of the inner cone."""

    @model_validator(mode="after")
    def _is_a_higher_mode(self) -> Self:
        if not re.fullmatch("T[EM][0-9][1-9]", self.name):
            refuse("must be TE or TM and two digits, the second not 0: such as TE12 or TM11", "name")
        if self.name in ("TE11", "TE01"):
            refuse(f"{self.name} is one of the two main modes: name a higher one, such as TE12", "name")
        if self.name.startswith("TM0"):
            refuse("no TM mode is uniform between the flat walls: the lowest is TM11", "name")
        return self


class BiconicalSegmentHornFeed(HornFeed):
    """A horn between two coaxial cones, whose axis leans from the horn's towards +x, and two half-planes."""

    size_fields = ("length_m",)

    type: Literal["biconical_segment_horn"]
    inner_cone_deg: Annotated[Real, Field(ge=1, le=179)]
    """The half angle of one cone."""
    outer_cone_deg: Annotated[Real, Field(ge=1, le=179)]
    half_angle_deg: Annotated[Real, Field(ge=1, le=180)]
    """From the plane of symmetry to each flat wall."""
    length_m: Length | None = None
    """From the apex to the aperture. The origin is the middle of the wavefront there."""
    second_mode: SecondMode | None = None

    @model_validator(mode="after")
    def _has_an_inside(self) -> Self:
        if self.outer_cone_deg - self.inner_cone_deg < 0.2:
            refuse(
                f"inner_cone_deg ({self.inner_cone_deg:g}) must be smaller than outer_cone_deg "
                f"({self.outer_cone_deg:g}), by at least 0.2",
                "inner_cone_deg",
            )
        return self

    def widest_half_angle_deg(self) -> float:
        middle = math.radians(self.inner_cone_deg + self.outer_cone_deg) / 2
        return max((self.outer_cone_deg - self.inner_cone_deg) / 2, self.half_angle_deg * math.sin(middle))

    def is_round(self) -> bool:
        return False

    def rough_width_m(self) -> float:
        return 2 * (self.length_m or 0) * math.sin(math.radians(min(self.widest_half_angle_deg(), 90)))


Feed = Annotated[
    CosPowerFeed
    | GaussianFeed
    | CorrugatedHornFeed
    | CorrugatedWaveguideFeed
    | ConicalHornFeed
    | PyramidalHornFeed
    | CoaxSegmentFeed
    | BiconicalSegmentHornFeed
    | ProfiledHornFeed
    | ChokeRingFeed
    | TabulatedFeed,
    Field(discriminator="type"),
]
"""Every type of feed. The module of `solver.antennas.feeds` that is named after a type holds its physics."""


def require_size(feed: Feed) -> None:
    """For the validator of a model that has it as its `feed`."""
    if isinstance(feed, HornFeed) and (name := feed.missing_size()):
        instead = ", or edge_taper_db to have it chosen" if isinstance(feed, CorrugatedHornFeed) else ""
        refuse(f"{name} is required{instead}: only a horn reflector does without it", f"feed/{name}")


def is_round(feed: Feed) -> bool:
    """The same as `feed.is_round()`."""
    return feed.is_round()


def rough_width_m(feed: Feed) -> float:
    """The same as `feed.rough_width_m()`."""
    return feed.rough_width_m()
