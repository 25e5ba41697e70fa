"""The cones of sidelobes that struts' shadows throw, as rays.

They hold nearly as much power as the struts block, and some of it meets the ground. They are too narrow for a
few cuts of the pattern to find, but a shadow is a long, thin strip, so each piece of it radiates along a cone
round the strip (Keller 1962), with the pattern of a slit of its width.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.numerics.quadrature import gauss, joined, midpoints
from solver.numerics.vectors import angles_of, full_turn
from solver.optics.surfaces import Profile
from solver.patterns.polarization import Jones, from_spherical
from solver.scattering.blockage.shadows import Spokes
from solver.scattering.radiation import forwards
from solver.units import Complexes, Reals

PIECES = 6
"""On each smooth stretch of a shadow."""
FEWEST_RAYS = 96


@dataclass(frozen=True)
class StrutCones:
    """Rays along which struts scatter the beam, at angles theta and phi (rays,) in the antenna's frame."""

    theta: Reals
    phi: Reals
    field: Complexes
    """Ludwig-3 components (2, rays). The squared magnitude is a ray's share of the blocked power."""


def strut_cones(
    spokes: Spokes, main: Profile, illumination: Callable[[Reals], Reals], wavenumber: float, jones: Jones
) -> StrutCones:
    """The cones of the shadows `spokes` on the reflector `main`, for a beam of polarisation `jones`.

    `illumination` is the power through unit area of the aperture, in any unit, against radius in metres.
    """
    radius, length = joined([gauss(start, stop, PIECES) for start, stop in pairwise(spokes.breaks)])
    width = 2 * radius * spokes.half_angle(radius)
    blocked = illumination(radius) * width * length
    turn, step = midpoints(-math.pi, math.pi, FEWEST_RAYS + math.ceil(1.2 * wavenumber * width.max()))
    slope = main.slope(radius)[:, None]
    cos, sin = np.cos(np.arctan(slope)), np.sin(np.arctan(slope))
    # Components outwards along the strut, across it and along z. The cone holds the boresight, at turn = 0.
    ray = np.array([sin * cos * (1 - np.cos(turn)), cos * np.sin(turn), sin**2 + cos**2 * np.cos(turn)])
    theta, phi = angles_of(ray)
    waves = (wavenumber * width / (2 * math.pi))[:, None]
    share = (blocked / blocked.sum() / spokes.count)[:, None] * waves * cos * step
    amplitude = np.sqrt(share) * np.sinc(waves * ray[1]) * forwards(theta)

    azimuth = (spokes.first_azimuth + full_turn(spokes.count))[:, None, None]
    outwards = jones[0] * np.cos(azimuth) + jones[1] * np.sin(azimuth)
    across = jones[1] * np.cos(azimuth) - jones[0] * np.sin(azimuth)
    # The current lies in the surface, so its outward part climbs with the slope.
    radial = outwards * np.cos(phi) + across * np.sin(phi)
    e_theta = radial * np.cos(theta) - outwards * slope * np.sin(theta)
    e_phi = across * np.cos(phi) - outwards * np.sin(phi)
    field = from_spherical(e_theta, e_phi, phi + azimuth) * amplitude
    return StrutCones(np.tile(theta.ravel(), spokes.count), (phi + azimuth).ravel(), field.reshape(2, -1))
