"""The geometry of a synthesised antenna. z is the boresight, and z = 0 at the main reflector's vertex."""

from pydantic import Field

from solver.schema.base import Model, SampleRows, Samples

Vector = tuple[float, float, float]


class ProfileSamples(Model):
    """A reflector's section in the plane y = 0; for a body of revolution, the half with x >= 0."""

    x_m: Samples
    z_m: Samples


class FeedPlacement(Model):
    position_m: Vector
    """Of the phase centre."""
    axis: Vector
    aperture_m: Vector
    """The centre of the feed's aperture."""
    aperture_radius_m: float
    """0 for a feed with no size."""


class ApertureSamples(Model):
    """The aperture field found by tracing rays through the finished surfaces."""

    radius_m: Samples
    """From the aperture's centre. For an offset antenna it has a sign, and runs from rim to rim along x."""
    power_db: Samples
    phase_deg: Samples


class ApertureMap(Model):
    """The ray-traced field over a whole aperture, relative to its co-polar peak. Each row is a ring."""

    x_m: SampleRows
    y_m: SampleRows
    co_db: SampleRows
    cross_db: SampleRows


class SurfaceSamples(Model):
    """The main reflector's displacement along +z, as it was solved. Each row is a ring."""

    x_m: SampleRows
    y_m: SampleRows
    dz_mm: SampleRows


class ConicSurface(Model):
    """The surface r = p / (1 - e cos(gamma)) about a focus, with gamma measured from the axis."""

    name: str
    """`main` or `subreflector`."""
    focus_m: Vector
    axis: Vector
    eccentricity: float
    semi_latus_rectum_m: float
    """p; negative for a hyperboloid that is convex towards this focus."""
    rim_m: SampleRows
    """Points `[x, y, z]` round the rim."""


class SampledSurface(Model):
    """Points of a shaped reflector. Each row is a ring, from the middle to the rim, and its points lie at
    equal steps of a smooth azimuth."""

    name: str
    """`main` or `subreflector`."""
    fraction: Samples
    """Each ring's smooth radial coordinate, from 0 to 1."""
    x_m: SampleRows
    y_m: SampleRows
    z_m: SampleRows


class Geometry(Model):
    main: ProfileSamples
    subreflector: ProfileSamples | None = None
    surfaces: list[ConicSurface] = Field(default_factory=list)
    """The exact reflectors, where they are conics and not bodies of revolution."""
    sampled_surfaces: list[SampledSurface] = Field(default_factory=list)
    """The reflectors, where they are shaped and not bodies of revolution."""
    feed: FeedPlacement
    aperture: ApertureSamples
    aperture_map: ApertureMap | None = None
    """Where the aperture field is not rotationally symmetric."""
    surface_map: SurfaceSamples | None = None
    """Where the request has one. The sections and `surfaces` are those of the design."""
    rays: list[ProfileSamples] = Field(default_factory=list)
    """A few rays in the plane y = 0, from the feed to the aperture, for drawing."""
    supports: list[ProfileSamples] = Field(default_factory=list)
    """The two ends of each strut or rod that carries currents, as seen along y."""
    dimensions: dict[str, float]
    """Derived sizes and angles, each with its unit in its name. A clearance is negative for a part that
    stands in the beam. `path_error_m` and `illumination_error_db` are a separate ray trace's check of the
    synthesis."""
