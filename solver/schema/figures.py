"""An antenna's figures of merit at one frequency."""

from pydantic import Field

from solver.schema.as_built import Alignment
from solver.schema.base import Model, Polarization
from solver.schema.masks import Verdict
from solver.schema.match import Match


class Peak(Model):
    theta_deg: float
    phi_deg: float


class Planes(Model):
    """A figure in the two principal planes through the peak; null where the pattern has no such feature."""

    xz: float | None
    yz: float | None


class Efficiency(Model):
    """`total` is the gain over that of the uniformly lit aperture, and is the product of the rest.

    The factors are those of the currents on the main, seen as an aperture field. With `full_wave` they are
    still physical optics', and `other` takes in the difference.
    """

    total: float
    feed_spillover: float
    """The share of the feed's power that meets the first reflector."""
    main_spillover: float
    """The share of that which meets the main reflector."""
    illumination: float
    """What uneven amplitude costs."""
    phase: float
    """What uneven phase costs."""
    polarization: float
    """The co-polar share of the aperture's power."""
    blockage: float
    """What the hole and the shadows of the subreflector and the feed cost."""
    struts: float
    """The gain with struts and rods, over that without."""
    surface: float
    """Ruze's factor."""
    other: float
    """What the feed and the subreflector radiate straight into the beam, and what no other factor names.
    It can exceed 1."""


class Accuracy(Model):
    estimated_error_db: float
    """The numerical error of the field, relative to the peak. It does not include the model's own error.
    Nor does it cover a horn's modes or rods."""
    power_balance: float
    """Power over the whole sphere, before blockage and surface loss, over the feed's. Ideally 1. Physical
    optics misses that by a few per cent with a subreflector of ten wavelengths. Without symmetry it is
    itself good to 2%."""
    delivered_power: float = 1.0
    """The power that the feed delivers, which gain is relative to, over what it would deliver in free space.

    Only `full_wave` lets the reflectors act back on the feed.
    """


class Figures(Match):
    frequency_ghz: float
    gain_dbi: float
    """Peak co-polar gain, with every loss that the request names. Ohmic and mismatch losses belong to a
    station job."""
    peak: Peak
    beamwidth_deg: Planes
    """Full width at half power."""
    first_sidelobe_db: Planes
    """Relative to the peak; the higher of the two sides. A lobe that has merged into a shoulder is none,
    so this can fall as an antenna worsens: in a search, use `near_sidelobe_db`."""
    near_sidelobe_db: Planes = Planes(xz=None, yz=None)
    """The highest sidelobe, or shoulder of the beam, within about four beamwidths. The first may be lower."""
    cross_polar_db: float
    """The highest cross-polar level, relative to the co-polar peak. Spillover or the back lobe often sets
    it. For the beam's own purity, read the discrimination."""
    axial_ratio_db: float
    """At the peak; 200 for pure linear polarisation."""
    cross_polar_discrimination_db: float
    """The lowest ratio of co- to cross-polar gain within the beam's 1 dB contour."""
    ideal_feed: bool | None = None
    """Whether those three figures rest on a feed of pure modes or a formula, which no hardware matches."""
    ideal_ports: bool | None = None
    """Whether they leave out the ports' leak. With `port_isolation_db` they have it, at its worst phase."""
    edge_taper_db: float
    """The feed's level at the first reflector's rim, relative to its peak and averaged round the rim. It
    is without the spreading loss."""
    efficiency: Efficiency
    accuracy: Accuracy
    polarization: Polarization | None = None
    """What co-polar means at this frequency."""
    alignment: Alignment | None = None
    """With a `subreflector_misalignment`: what it does, and what would mend it."""
    masks: list[Verdict] = Field(default_factory=list)
    """One verdict for each of the request's masks, in their order."""
