"""What the result of a `design` job says beside its antenna."""

from typing import Literal, get_args

from solver.schema.antenna import SolverModel
from solver.schema.base import Model

Family = Literal["cassegrain", "gregorian", "ring_focus", "offset_gregorian"]
FAMILIES: tuple[Family, ...] = get_args(Family)


class Supports(Model):
    """The legs that hold the subreflector: round aluminium tubes, taken as pinned at both ends."""

    count: int
    length_m: float
    diameter_m: float
    wall_m: float
    slenderness: float
    """The length over the radius of gyration."""
    resonance_hz: float
    """The lowest at which one bends."""
    axial_stiffness_n_per_mm: float
    """Of one."""


class Verification(Model):
    """How the answer was checked over its bands."""

    model: SolverModel
    """Post the antenna with this to get the same figures."""
    frequencies_ghz: list[float]
    """At which the answer was solved. The result lists the bands' ends, and the worst of the others."""


class Obstacle(Model):
    """A requirement that the nearest miss does not meet."""

    figure: str
    """As in `constraints`."""
    frequency_ghz: float | None
    """Where it is missed by most."""
    cause: str
    remedy: str


class Alternative(Model):
    """The best antenna of one family. Ask for its `configuration` to get all of it."""

    configuration: Family
    feasible: bool
    diameter_m: float | None = None
    """Null, as are the figures below, if no antenna of this family could be made."""
    objective: float | None = None
    efficiency: float | None = None
    """The lowest over the frequencies, as are the next two."""
    gain_dbi: float | None = None
    headroom_db: float | None = None
    """Under the masks."""
    vswr: float | None = None
    """The highest."""
    subreflector_diameter_m: float | None = None
    horn_length_m: float | None = None
    reason: str | None = None
    """Why it is not feasible."""
