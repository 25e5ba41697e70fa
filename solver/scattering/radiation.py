"""What every method of solution returns: one field, made of named contributions.

Figures, power balance, masks, noise and sampled patterns all read it, and nothing else of the method.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from solver.patterns.farfield import FarField, superposed, weighted
from solver.patterns.series import Enclosure
from solver.units import Complexes, Reals


class Role(Enum):
    """How a contribution enters the antenna's field."""

    DIRECT = auto()
    """Radiated by the feed or the subreflector. It counts as it is."""
    MAIN = auto()
    """Radiated by the main reflector's currents. Surface error weakens it."""
    BLOCKAGE = auto()
    """Radiated by those of its currents that lie in a compact shadow. It is taken away, forwards."""
    STRUTS = auto()
    """The same for a long, thin shadow, whose power lies in cones too narrow for a few cuts to find."""
    RODS = auto()
    """Radiated by currents on supports, and by those that they induce on the main. It is like `MAIN`."""


SHADOWS = Role.BLOCKAGE, Role.STRUTS


@dataclass(frozen=True)
class Contribution:
    """The far field of one part, such as the `feed`, the `subreflector` or the `main` reflector."""

    name: str
    role: Role
    field: FarField


@dataclass(frozen=True)
class Budget:
    """Factors of the aperture efficiency, as ratios of power, and where the blocked power goes."""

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
    hole_power: float = 0.0
    """The share that falls through the main reflector's hole."""
    hub_power: float = 0.0
    """The share that an absorbing hub takes, which `blocked_power` leaves out."""

    @property
    def reflected_power(self) -> float:
        """The share that leaves the main reflector for the beam, and meets no shadow."""
        lost = self.blocked_power + self.strut_power + self.hole_power + self.hub_power
        return max(self.feed_spillover * self.main_spillover - lost, 1e-12)


@dataclass(frozen=True)
class Radiation:
    """An antenna's far field at one frequency, in the antenna's frame. Its squared magnitude is gain."""

    contributions: tuple[Contribution, ...]
    ka: float
    """k times the radius of a sphere that holds the antenna: how fast its pattern can vary."""
    budget: Callable[[float, float], Budget]
    """The efficiency factors, for a beam that peaks at (theta, phi)."""
    enclosure: Callable[[], Enclosure]
    """Gives a sphere that holds all of its sources, for those who sweep a field that has no symmetry."""
    error: float = 0.0
    """The numerical error of the field, in its own units."""
    multiple_reflections: bool = False
    """Whether it holds the waves that bounce again between the reflectors, and so their true shadows."""
    delivered_power: float = 1.0
    """What the feed delivers in the antenna, over what it would in free space. The fields allow for it."""
    reflection: complex | None = None
    """At the feed's input, if its throat is known. The reflectors count only with `multiple_reflections`."""
    exact_feed: bool = True
    """False if a method that needs the feed to obey Maxwell's equations found that it does not."""
    cones: Callable[[], Reals] | None = None
    """Gives unit vectors (3, n) along the cones of its rods, which a few cuts would miss."""
    second_bounce: Callable[[], FarField] | None = None
    """Gives a rough field of the light that goes round a symmetric dual again. It is in no contribution."""

    def named(self, name: str) -> FarField | None:
        """The field of one contribution; None if the antenna has no such part."""
        return next((each.field for each in self.contributions if each.name == name), None)

    def parts(self, *roles: Role) -> Iterator[FarField]:
        """The fields of the contributions that have these roles."""
        return (each.field for each in self.contributions if each.role in roles)

    def total(self, *roles: Role) -> FarField:
        """The plain sum of `parts`, of which there must be one or more."""
        return superposed(*self.parts(*roles))

    def without(self, *roles: Role) -> "Radiation":
        """The same antenna, less the contributions that have these roles."""
        return replace(
            self, contributions=tuple(each for each in self.contributions if each.role not in roles)
        )

    @property
    def lossless(self) -> FarField:
        """The field before blockage, rods and surface error. It carries all of the feed's power."""
        return self.total(Role.DIRECT, Role.MAIN)

    def field(self, roughness: complex = 0) -> FarField:
        """The antenna's field. Surface error takes the share `roughness` of the main's on the boresight.

        Shadows and surface errors take field from the main reflector, but only forwards. Behind the dish its
        currents cancel the light that falls on it, and a loss there would let that through.
        """

        def coherent(theta: Reals) -> Complexes:
            # The whole dish is rough, so its loss must die away faster than a small shadow's.
            return 1 - roughness * forwards(theta) ** 4

        terms = [weighted(each, coherent) if roughness else each for each in self.parts(Role.MAIN, Role.RODS)]
        if any(self.parts(*SHADOWS)):
            terms.append(weighted(self.total(*SHADOWS), lambda theta: -coherent(theta) * forwards(theta)))
        return superposed(*self.parts(Role.DIRECT), *terms)


def forwards(theta: Reals) -> Reals:
    """The share of a shadow's field that counts at each theta: Huygens's obliquity factor."""
    return np.asarray((1 + np.cos(theta)) / 2)
