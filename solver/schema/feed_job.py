"""The `feed` job: a feed's own pattern and figures."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import Frequency, Model, Polarization, Real, Workload, refuse
from solver.schema.cost import Cost, feed_cost, job_cost
from solver.schema.feeds import CorrugatedHornFeed, Feed, require_size
from solver.schema.figures import Peak, Planes
from solver.schema.job import JobRequest, JobResult
from solver.schema.match import Match
from solver.schema.samples import Cuts
from solver.units import wavelength_of


class FeedRequest(JobRequest):
    """Compute a feed's far field, with no reflector."""

    kind: Literal["feed"]
    feed: Feed
    frequencies_ghz: list[Frequency] = Field(min_length=1, max_length=1001)
    """A horn that is given by its taper is sized at the first."""
    polarization: Polarization = "x"
    """As the feed itself radiates it."""
    cone_half_angle_deg: Annotated[Real, Field(ge=0.5, le=150)] | None = None
    """From the axis to the rim of the reflector that the feed is to light."""
    cuts: Cuts = Cuts()
    """Phases refer to the centre of the aperture."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        require_size(self.feed)
        if len(set(self.frequencies_ghz)) < len(self.frequencies_ghz):
            refuse("each frequency may be given only once", "frequencies_ghz")
        by_taper = isinstance(self.feed, CorrugatedHornFeed) and self.feed.edge_taper_db
        if by_taper and not self.cone_half_angle_deg:
            refuse(
                "cone_half_angle_deg is required: it says where edge_taper_db applies", "cone_half_angle_deg"
            )
        return self

    def workload(self) -> Workload:
        theta = self.cuts.theta_range(self.feed.is_round())
        cost = job_cost("/feed")
        for wavelength in (wavelength_of(each * 1e9) for each in self.frequencies_ghz):
            size = self.feed.rough_width_m() / wavelength
            cost += self.feed.cost(wavelength, "/feed")
            points = len(self.cuts.phi_deg) * theta.count(size)
            sums = (
                {"round_feed_sums": theta.count(size) * size}
                if self.feed.is_round()
                else {"feed_points": points}
            )
            cost += feed_cost(size, self.feed.is_round()) + Cost.of("/cuts", points=points, **sums)
            # Its aperture is curved, so its field is no product of two sums.
            cost += Cost.of("/feed", biconical_3=size**3 * (self.feed.type == "biconical_segment_horn"))
        return Workload.of(cost.repeated_by("/frequencies_ghz", len(self.frequencies_ghz)))


class GuidedMode(Model):
    name: str
    cutoff_ghz: float
    """Below this it does not reach the aperture. A horn's throat, which is not modelled, cuts off higher."""
    propagates: bool
    power_share: float
    """0 for a mode that is not excited."""
    mu: float | None = None
    """The azimuthal order; null in a rectangular horn."""
    nu: float | None = None
    """The degree of a spherical mode."""
    beta_over_k: float | None = None
    """The phase constant in a straight guide, over that of free space."""
    root: float | None = None
    """A hybrid mode's transverse wavenumber times the radius: 2.405 in a large guide at balance."""
    hybrid_factor: float | None = None
    """The ratio of a hybrid mode's TE part to its TM part: 1 at balance."""


class ConeFigures(Model):
    """How the far field fills `cone_half_angle_deg`."""

    edge_taper_db: float
    """Relative to the peak and averaged round the cone, without the longer path to a reflector's rim."""
    plane_edge_tapers_db: Planes
    spillover_efficiency: float
    """The share of the power that lies inside."""
    aperture_efficiency: float
    """Of an unblocked paraboloid, or classical dual reflector, that fills the cone: the product of
    `spillover_efficiency` and the three that follow."""
    illumination_efficiency: float
    phase_efficiency: float
    polarization_efficiency: float


class FeedFigures(Match):
    frequency_ghz: float
    directivity_dbi: float
    """Of the co-polar field, at its peak."""
    peak: Peak
    beamwidth_deg: Planes
    """Full width at half power: in planes through the axis, or through a peak that stands apart from it."""
    beamwidth_10db_deg: Planes
    first_sidelobe_db: Planes
    """With a horn's metal only a lobe in front counts, and no ripple of under 1 dB on the beam."""
    cross_polar_db: float
    """The highest cross-polar level in the forward hemisphere, relative to the co-polar peak."""
    cross_polar_power_share: float
    """The cross-polar power in that hemisphere, over all the power radiated."""
    axial_ratio_db: float
    """In the middle of the beam; 200 for pure linear polarisation."""
    ideal_feed: bool | None = None
    """Whether those three figures are of pure modes or a formula, which no hardware matches."""
    phase_center_behind_aperture_m: float
    """The point on the axis with the best phase efficiency over the cone, or else over the 10 dB beam."""
    plane_phase_centers_m: Planes
    """The same for each principal plane alone."""
    far_field_distance_m: float | None
    """2 d^2 / lambda; null for a feed with no size."""
    modes: list[GuidedMode]
    """Those carried and the lowest others: in the input guide of a horn's metal, or at an ideal horn's
    aperture."""
    cone: ConeFigures | None = None
    estimated_error_db: float | None = None
    """For a horn that is given by its metal: the numerical error of its reflection, and of its far field
    relative to the peak."""


class Requirement(Model):
    """One of Dijk's (1968) requirements for a Cassegrain's feed, at the worst frequency."""

    letter: str
    name: str
    description: str
    passed: bool | None
    """Null where the request or the model cannot tell."""
    value: float | None
    limit: float
    limit_source: Literal["dijk", "dishforge"]
    """Where he gives no number, the limit is ours."""


class FeedResult(JobResult):
    kind: Literal["feed"] = "feed"
    feed: Feed
    """With the dimensions that were chosen for it, if it was given by its taper."""
    dimensions: dict[str, float]
    frequencies: list[FeedFigures]
    phase_center_drift_m: float
    """The distance between the foremost and the hindmost phase centre in the band."""
    requirements: list[Requirement] = Field(default_factory=list)
    """With `cone_half_angle_deg`."""
