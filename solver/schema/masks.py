"""Sidelobe masks as a request names them, and the verdicts on them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Strict, Tag, model_validator

from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.rules import Component, Plane
from solver.schema.base import Frequency, Model, Name, Phi, Real, refuse
from solver.schema.job import Notice

if TYPE_CHECKING:
    MaskName = str
else:
    MaskName = Literal[tuple(MASKS)]

OffAxis = Annotated[Real, Field(ge=0, le=180)]
Decibels = Annotated[Real, Field(ge=-200, le=200)]
Flag = Annotated[bool, Strict()]
WideAngle = Annotated[Real, Field(ge=7, le=180)]
Part = Literal["feed", "subreflector", "main", "blockage", "supports", "surface_scatter"]


class _AtFrequencies(Model):
    frequencies_ghz: list[Frequency] | None = Field(default=None, min_length=1, max_length=1001)
    """Judge it only at these of the job's frequencies, such as those that transmit. By default at all."""


class _Judged(_AtFrequencies):
    from_deg: OffAxis | None = None
    """Judge only from this angle off the peak. By default, from where the mask's sidelobe part starts."""
    to_deg: OffAxis | None = None
    """With either end given, an allowance's share is of the part that is judged."""
    margin_db: Annotated[Real, Field(ge=0, le=50)] = 0
    """Lower every limit by so much, to leave room for what the model leaves out."""

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if self.to_deg is not None and self.to_deg <= (self.from_deg or 0):
            refuse(
                f"to_deg ({self.to_deg:g}) must be greater than from_deg ({self.from_deg or 0:g})", "to_deg"
            )
        return self


class NamedMask(_Judged):
    """A mask from `GET /v1/masks`, which lists the options that each one takes."""

    name: MaskName
    component: Component | None = None
    """Judge only the co-polar or only the cross-polar limits. By default, all that the mask has."""
    bare_envelope: Flag = False
    """Grant none of the mask's allowances, so that no lobe may be above the limit."""
    arc_phi_deg: Phi | None = None
    """The plane that is tangent to the geostationary arc. By default each limit must hold in every plane.
    With it, the FCC's limits hold in their own two planes, S.580 within 3 degrees of this one, and S.1855
    gains up to 3 dB across it."""
    spillover_deg: tuple[WideAngle, WideAngle] | None = None
    """`[from, to]` of main-reflector spillover. For a body of revolution, by default from 20 degrees
    before the ray that grazes the rim to 5 after it; for any other antenna, none."""
    receiving: Flag = False
    """Use the start angle for an antenna that only receives."""
    any_band: Flag = False
    """Use the curve outside the frequencies that the mask covers."""
    beamwidth_deg: Annotated[Real, Field(ge=1e-3, le=180)] | None = None
    """The full half-power width that scales the mask. By default the wider of the antenna's own two."""
    ka_downlink_table: Literal["ka", "other_bands"] | None = None
    """Which table of 25.209 holds from 17.7 to 20.2 GHz; the text can be read either way. By default
    `other_bands`, with a warning."""
    signal: Literal["digital", "analog"] = "digital"
    input_density_dbw_per_4khz: Decibels | None = None
    """Into the antenna. By default, the density at which the mask equals the gain limits of 25.209."""
    input_density_dbw_per_mhz: Decibels | None = None
    """In its place. Either serves for any band, as for a flat spectrum."""

    @model_validator(mode="after")
    def _takes_its_options(self) -> Self:
        mask = MASKS[self.name]
        for option in dict.fromkeys(option for each in MASKS.values() for option in each.options):
            if option not in mask.options and getattr(self, option) != NamedMask.model_fields[option].default:
                takers = ", ".join(each.name for each in MASKS.values() if option in each.options)
                refuse(f"{self.name} takes no {option}, which is for {takers}", option)
        if self.component and self.component not in mask.components:
            refuse(f"{self.name} has no {self.component}-polar limit", "component")
        if self.spillover_deg and self.spillover_deg[1] <= self.spillover_deg[0]:
            refuse("spillover_deg is [from, to], and to must be the greater", "spillover_deg")
        if self.input_density_dbw_per_4khz is not None and self.input_density_dbw_per_mhz is not None:
            refuse("give the input density per 4 kHz or per MHz, not both", "input_density_dbw_per_mhz")
        return self


class Segment(Model):
    """The limit `level_db + per_decade_db * log10(theta)`, or a straight line from `level_db` to `end_db`."""

    from_deg: OffAxis
    to_deg: OffAxis
    level_db: Decibels
    per_decade_db: Decibels = 0
    """-25 for 32 - 25 log theta."""
    end_db: Decibels | None = None

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.to_deg < self.from_deg + 1e-6:
            refuse(f"to_deg ({self.to_deg:g}) must be greater than from_deg ({self.from_deg:g})", "to_deg")
        if self.per_decade_db and self.end_db is not None:
            refuse(
                "give per_decade_db for a logarithmic segment or end_db for a straight one, not both",
                "end_db",
            )
        if self.per_decade_db and self.from_deg < 1e-6:
            refuse("log(theta) has no value at 0 degrees: start a logarithmic segment above it", "from_deg")
        return self


class OwnAllowance(Model):
    """The limit may be exceeded by up to `excess_db` over a share of the angles, or of the sidelobe peaks."""

    excess_db: Annotated[Real, Field(gt=0, le=100)]
    share: Annotated[Real, Field(gt=0, le=1)]
    """0.1 for 10%."""
    counts: Literal["angle", "peaks"] = "angle"
    """Each side of the beam is counted alone."""
    from_deg: OffAxis = 0
    to_deg: OffAxis = 180


class OwnMask(_Judged):
    """A piecewise mask of your own."""

    name: Name = "custom"
    segments: list[Segment] = Field(min_length=1, max_length=200)
    """In ascending order, each starting where the last one ends."""
    component: Component = "co"
    relative_to: Literal["isotropic", "peak"] = "isotropic"
    """Whether levels are in dBi, or in dB relative to the co-polar peak."""
    allowances: list[OwnAllowance] = Field(default_factory=list, max_length=20)
    """In ascending order, and not overlapping."""
    phi_deg: Phi | None = None
    """The one plane in which it holds. By default, all."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.name.strip().lower() in MASKS:
            refuse(f"{self.name} is a built-in mask: drop the segments, or give yours another name", "name")
        for index, (last, this) in enumerate(pairwise(self.segments), 1):
            if this.from_deg != last.to_deg:
                refuse(
                    f"from_deg ({this.from_deg:g}) must be where the segment before ends ({last.to_deg:g}); "
                    "for separate ranges, give separate masks",
                    f"segments/{index}/from_deg",
                )
        reached = 0.0
        for index, allowance in enumerate(self.allowances):
            if not reached <= allowance.from_deg < allowance.to_deg:
                refuse(
                    "allowances must ascend and not overlap, each from_deg below its to_deg",
                    f"allowances/{index}",
                )
            reached = allowance.to_deg
        return self


class DiscriminationMask(_AtFrequencies):
    """A floor under the ratio of co- to cross-polar gain, all over the beam's 1 dB contour."""

    name: Name = "cross-polar discrimination"
    min_cross_polar_discrimination_db: Annotated[Real, Field(gt=0, le=100)]

    @model_validator(mode="after")
    def _stands_alone(self) -> Self:
        if self.name.strip().lower() in MASKS:
            refuse(f"{self.name} is a built-in mask: give the discrimination an entry of its own", "name")
        return self


def _kind_of_mask(value: Any) -> str:
    fields = dict(value) if isinstance(value, Mapping | Model) else {}
    if "segments" in fields:
        return "own mask"
    return "discrimination mask" if any("discrimination" in str(each) for each in fields) else "named mask"


MaskRequest = Annotated[
    Annotated[NamedMask, Tag("named mask")]
    | Annotated[OwnMask, Tag("own mask")]
    | Annotated[DiscriminationMask, Tag("discrimination mask")],
    Discriminator(_kind_of_mask),
]
Masks = Annotated[list[MaskRequest], Field(max_length=32)]


def require_solved(masks: Sequence[MaskRequest], frequencies_ghz: Sequence[float]) -> None:
    """Refuse a mask that is tied to a frequency at which nothing is solved, as it would never be judged."""
    for index, mask in enumerate(masks):
        for place, frequency in enumerate(mask.frequencies_ghz or ()):
            if frequency not in frequencies_ghz:
                solved = ", ".join(f"{each:.12g}" for each in frequencies_ghz[:10])
                refuse(
                    f"{frequency:.12g} GHz is not among the job's frequencies_ghz ({solved}): add it there",
                    f"masks/{index}/frequencies_ghz/{place}",
                )


class _OfOneLimit(Model):
    component: Component
    plane: Plane
    """The plane, relative to the geostationary arc, for which the mask states this limit. On an aperture
    that is not round, `own` is the worst of the planes that were each judged for their own size."""


class LimitVerdict(_OfOneLimit):
    """One of a mask's limits, over the range that was judged."""

    phi_deg: float | None
    """The one plane in which it was judged; null for all."""
    passed: bool
    worst_margin_db: float
    worst_theta_deg: float
    worst_phi_deg: float
    headroom_db: float
    theta_deg: list[float]
    """With `limit_dbi`, the corners of a line to draw. The angle of a joint comes twice."""
    limit_dbi: list[float]


class ExceededRange(_OfOneLimit):
    """Angles over which the pattern is above a limit, in at least one plane."""

    from_deg: float
    to_deg: float
    excess_db: float


class AllowanceUse(_OfOneLimit):
    """How much of an allowance is used, in the plane that uses most."""

    counts: Literal["angle", "peaks", "spillover"]
    from_deg: float
    to_deg: float
    share_allowed: float
    share_used: float
    excess_allowed_db: float
    excess_used_db: float


class DecidingLobe(_OfOneLimit):
    """The lobe that sets `headroom_db`: it fails the mask, or would be the first to."""

    theta_deg: float
    phi_deg: float
    gain_dbi: float
    excess_db: float
    """Over the envelope; negative below it."""
    rule: Literal["envelope", "allowed_excess", "allowed_share"]
    """What it breaks: the envelope where no allowance holds, or an allowance's excess, or its share. Many
    lobes spend a share: this is the first peak too many, or the lobe that takes most of the angle."""
    allowance: int | None
    """That allowance's index in `allowances`."""
    part: Part | None
    """What radiates most there. `feed` is its spillover; `subreflector` its spillover past the main
    reflector, and its rim; `main` the aperture, with any surface map, and its rim; `blockage` the shadow of
    the subreflector, the feed or the hub; `supports` struts or rods."""
    part_gain_dbi: float | None
    """Of that part alone."""
    other_parts_gain_dbi: float | None
    """What would be left in that direction without it."""
    description: str


class ArcVerdict(Model):
    """What the verdict would be, were the geostationary arc in one of the antenna's principal planes."""

    arc_phi_deg: float
    passed: bool
    worst_margin_db: float
    headroom_db: float


class Verdict(Model):
    """Angles are measured from the beam's peak. Figures are null where the mask does not apply."""

    name: str
    passed: bool | None
    """With the mask's allowances. Null if the mask does not apply."""
    reason: str | None = None
    """Why it does not apply."""
    variant: str | None = None
    """Which of the mask's tables was used."""
    lowered_by_db: float = 0.0
    """The request's `margin_db`. Every figure here is against the limit so lowered."""
    worst_margin_db: float | None = None
    """The least distance below the envelope, allowances aside; negative above it."""
    worst_theta_deg: float | None = None
    worst_phi_deg: float | None = None
    headroom_db: float | None = None
    """How far the whole pattern could rise and still pass; negative if it fails."""
    deciding_lobe: DecidingLobe | None = None
    """It need not be the one with the least margin, which an allowance may forgive."""
    from_deg: float | None = None
    to_deg: float | None = None
    input_density_dbw_per_4khz: float | None = None
    """For a limit on EIRP density: the density that was judged."""
    max_input_density_dbw_per_4khz: float | None = None
    """The highest that passes."""
    input_density_dbw_per_mhz: float | None = None
    max_input_density_dbw_per_mhz: float | None = None
    cross_polar_discrimination_db: float | None = None
    """For a floor under it: the antenna's, beside the least that passes. Angles are then null."""
    min_cross_polar_discrimination_db: float | None = None
    principal_planes: list[ArcVerdict] = Field(default_factory=list)
    """For a mask that takes `arc_phi_deg` and fails without it: with the arc at 0 and at 90 degrees."""
    exceeded: list[ExceededRange] = Field(default_factory=list)
    """Good to 0.5 dB without symmetry. Ranges less than a lobe apart are joined."""
    allowances: list[AllowanceUse] = Field(default_factory=list)
    limits: list[LimitVerdict] = Field(default_factory=list)
    warnings: list[Notice] = Field(default_factory=list)
    """They are also among the result's."""
