"""What every method of solution returns."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.patterns.farfield import FarField, superposed


@dataclass(frozen=True)
class Budget:
    """Factors of the aperture efficiency, and where the blocked power goes."""

    feed_spillover: float = 1.0
    main_spillover: float = 1.0
    illumination: float = 1.0
    phase: float = 1.0
    polarization: float = 1.0
    blockage: float = 1.0
    struts: float = 1.0
    blocked_power: float = 0.0
    """The share of the feed's power that the subreflector or the feed takes out of the beam."""
    strut_power: float = 0.0
    """The same for the struts."""


@dataclass(frozen=True)
class Radiation:
    """An antenna's field at one frequency, in parts, before surface error."""

    feed: FarField
    subreflector: FarField | None
    main: FarField
    shadow: FarField | None
    """The field of the main reflector's currents that lie behind the subreflector or the feed."""
    strut_shadow: FarField | None
    """The same for the struts."""
    ka: float
    """k times the radius of a sphere that holds the antenna: how fast its pattern can vary."""
    budget: Callable[[float, float], Budget]
    """For a beam that peaks at (theta, phi)."""
    error: float = 0.0
    """The numerical error of the field, in its own units."""
    delivered_power: float = 1.0
    """What the feed delivers in the antenna, over what it would in free space. The fields allow for it."""
    exact_feed: bool = True
    """False if a method that needs the feed to obey Maxwell's equations found that it does not."""

    @property
    def direct(self) -> FarField:
        """What the feed and the subreflector radiate."""
        return superposed(self.feed, self.subreflector)

    @property
    def shadows(self) -> FarField | None:
        return superposed(self.shadow, self.strut_shadow) if self.shadow or self.strut_shadow else None

    @property
    def lossless(self) -> FarField:
        """The field before blockage and surface error. It carries all of the feed's power."""
        return superposed(self.feed, self.subreflector, self.main)
