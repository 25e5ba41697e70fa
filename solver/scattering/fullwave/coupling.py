"""How a feed lights the reflectors, and how their field changes the power that it delivers.

A feed is a set of impressed currents. A wave that passes back through them does work on them, so the feed
delivers more or less than the 4 pi that it would in free space. By reciprocity that work can be found on the
reflectors, with no need to know the feed's currents.
"""

import math

import numpy as np

from solver.feeds.base import PointSource
from solver.feeds.source import DIAGONAL, Source
from solver.numerics.vectors import power_of
from solver.scattering.fullwave.currents import InducedCurrents
from solver.scattering.po.interpolation import to_cylindrical
from solver.units import Complexes, Reals

MAXWELL_TOLERANCE = 1e-4
"""A defect below this changes the power by its square, which is nothing."""


def _on_the_diagonal(rings: Reals) -> Reals:
    rho, z = rings
    return np.array([rho * math.cos(DIAGONAL), rho * math.sin(DIAGONAL), z])


def radiating_rings(source: Source) -> Reals:
    """(rho, z) of the feed's aperture from its centre outwards, or of the one point that it radiates from.

    In metres, in the antenna's frame, shape (2, n).
    """
    if isinstance(source.feed, PointSource):
        return np.array([[0.0], [source.centre[2]]])
    return np.array([np.linspace(0, source.feed.aperture_radius, 33), np.full(33, source.origin[2])])


def incident_field(source: Source, rings: Reals) -> Complexes:
    """The x port's electric field on rings (2, n) in the antenna's frame, as a `RingField`: shape (3, n).

    Far from the feed, its squared magnitude is the gain over the squared distance in metres.
    """
    return to_cylindrical(source.x_polarized().near_field(_on_the_diagonal(rings))[0])


def obeys_maxwell(source: Source, rings: Reals) -> bool:
    """Whether Faraday's law, curl E = -jk H, holds on rings (rho, z) in metres, shape (2, n).

    H is times the impedance of free space. A far-field pattern on a spherical wave misses by about 1/kr.
    """
    step = 2e-3 / source.wavenumber
    shifts = step * np.concatenate([np.eye(3), -np.eye(3), np.zeros((3, 1))], axis=1)
    points = _on_the_diagonal(rings)[:, None] + shifts[:, :, None]
    electric, magnetic = (f.reshape(3, 7, -1) for f in source.x_polarized().near_field(points.reshape(3, -1)))
    gradient = (electric[:, :3] - electric[:, 3:6]) / (2 * step)
    curl = gradient[[2, 0, 1], [1, 2, 0]] - gradient[[1, 2, 0], [2, 0, 1]]
    defect = 1j * curl / source.wavenumber - magnetic[:, 6]
    return bool(power_of(defect).sum() < MAXWELL_TOLERANCE**2 * power_of(magnetic[:, 6]).sum())


def reaction_on_exact_feed(currents: InducedCurrents, interference: float) -> float:
    """The power that the feed delivers beyond its 4 pi in free space, by Poynting's theorem.

    `interference` is the integral of 2 Re(F* . G) over the sphere, for the far fields of feed and currents.
    """
    return currents.power_from(currents.incident) + interference


def reaction_on_point_source(source: Source, currents: InducedCurrents) -> float:
    """The power beyond 4 pi that a feed delivers if it is only a pattern, by reciprocity.

    The exact formula would count the feed's own departure from Maxwell's equations as power. Its limit for a
    distant source does not: the work done by the wave that converges on the feed and leaves as its pattern.
    """
    k, centre = source.wavenumber, source.centre[2]
    rho, height = currents.rings[0], currents.rings[1] - centre
    distance, theta = np.hypot(rho, height), np.arctan2(rho, height)
    co, cross = source.x_polarized().radiated(math.pi - theta, np.asarray(DIAGONAL))
    wave = -np.exp(1j * k * (distance + centre * np.cos(theta))) / distance
    polar, around = (co + cross) * wave, (co - cross) * wave
    return currents.power_from(np.array([polar * np.cos(theta), around, -polar * np.sin(theta)]))
