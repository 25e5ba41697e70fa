"""The guided modes that a horn or an open waveguide carries to its aperture."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from scipy import special

from solver.feeds.base import Feed
from solver.patterns.polarization import Jones

TE11_ROOT = 1.8411837813406593
"""The first zero of J1'."""
HE11_ROOT = 2.404825557695773
"""The first zero of J0."""
TM11_ROOT = 3.8317059702075125
"""The first zero of J1."""


@dataclass(frozen=True)
class Mode:
    """One mode of a feed. A figure that its kind of mode lacks is None."""

    name: str
    """Such as TE11 or HE11."""
    cutoff: float
    """The wavenumber below which it does not reach the aperture."""
    share: float
    """Its share of the feed's power; 0 if it is not excited."""
    mu: float | None = None
    """Its azimuthal order, which need not be whole."""
    nu: float | None = None
    """The degree of a spherical mode."""
    beta: float | None = None
    """The phase constant in a straight guide, over k."""
    root: float | None = None
    """The transverse wavenumber of a hybrid mode, times the radius."""
    hybrid_factor: float | None = None
    """The ratio of a hybrid mode's TE part to its TM part; 1 at balance."""


class ModalFeed(Feed):
    """A feed whose aperture field is that of its modes. It has a field only above their cut-offs."""

    @abstractmethod
    def modes(self, jones: Jones) -> list[Mode]:
        """The modes that it carries and the lowest of those that it does not, by rising cut-off."""


def port_shares(jones: Jones) -> tuple[float, float]:
    """The shares of the power that go to the x port and to the y port."""
    return abs(jones[0]) ** 2, abs(jones[1]) ** 2


def by_cutoff(modes: list[Mode]) -> list[Mode]:
    """The modes in order of rising cut-off."""
    return sorted(modes, key=lambda mode: mode.cutoff)


def guide_admittance(cutoff: float, wavenumber: float) -> float:
    """H over E of a TE mode in a straight guide, relative to free space. This is also beta over k.

    `cutoff` is the mode's cut-off wavenumber, and must not exceed `wavenumber`.
    """
    return math.sqrt(1 - (cutoff / wavenumber) ** 2)


def spherical_admittance(name: str, nu: float, kr: float) -> complex:
    """H over E of an outgoing spherical mode of degree `nu`, relative to free space.

    `kr` is k times the distance from the apex. The ratio tends to 1 far away, and is taken as 1 everywhere
    for a balanced hybrid mode.
    """
    if math.isinf(kr) or name.startswith("HE"):
        return 1
    transverse_electric = 1j * complex(
        special.hankel2e(nu - 0.5, kr) / special.hankel2e(nu + 0.5, kr) - nu / kr
    )
    return transverse_electric if name.startswith("TE") else 1 / transverse_electric


def spherical_cutoff(nu: float, distance: float) -> float:
    """The wavenumber below which a spherical mode is still evanescent at `distance` from the apex."""
    return math.sqrt(nu * (nu + 1)) / distance
