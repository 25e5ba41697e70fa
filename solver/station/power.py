"""Where an antenna's power goes: its pattern, sampled over the sphere and sorted by the path that it took.

Fields interfere, so only the sum of the contributions is exact. In each direction the feed and the
subreflector are credited with what they alone would send there, up to what does go there. Power that meets a
shadow is spread evenly over the forward hemisphere, as Dijk does, and the beam gives up just that.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import fft

from solver import progress
from solver.numerics.quadrature import Resolution, Rule, gauss, joined
from solver.numerics.vectors import full_turn, power_of
from solver.patterns.farfield import Centre, FarField
from solver.scattering.radiation import Budget, Radiation, Role, forwards
from solver.station.azimuths import refined_moments
from solver.station.noise import RINGS, RingPower
from solver.station.pointing import Mount
from solver.station.rings import RingSampler, half_planes, integrated
from solver.station.strut_cones import StrutCones
from solver.units import Complexes, Reals

PATHS = ("main_beam", "sidelobes", "feed_spillover", "main_spillover", "blockage", "struts")
MAIN_BEAM = 3.0
"""Wavelengths over the diameter: the radius that takes in the main lobe and the first sidelobe or two."""
STRUT_LOBES = 9.0
"""Within this many, the struts' cones are too broad to be rays, and their field itself is sampled."""
NEAR_LOBES = 100.0
FAR_LOBES = (350.0, 2000.0)
"""Beyond the near lobes, theta is sampled as for a k D in this range: finely enough to place the horizon, and
for a huge dish more thinly than its lobes, whose average is all that counts."""
SKYLINE_DENSITY = 8
"""So many times more angles in the beam, where a skyline may cut through it."""
COARSE = Resolution(digits=2)
SYMMETRIC_ORDERS = 4
GENERAL_ORDERS = 32
DIRECTIONS_AT_ONCE = 100_000
SYMMETRIC_PLANES = half_planes(8)


def ring_power(
    radiation: Radiation,
    budget: Budget,
    lambda_over_d: float,
    mount: Mount,
    polarized: bool,
    cones: StrutCones | None = None,
    sided: bool = False,
    oblong: float = 1.0,
) -> RingPower:
    """All of the feed's power, on the rings of the noise integral and sorted by `PATHS`.

    `polarized` keeps its polarisation, for ground that tells the two apart. Struts need their `cones`.
    `sided` keeps left apart from right, for terrain. `oblong` is the greatest width over the least.

    Surface error is left to `with_scatter`, since without a correlation length its power has no known place.
    Power that meets an obstacle is spread evenly over the forward hemisphere (Dijk 4.5.4.5).
    """
    if any(radiation.parts(Role.STRUTS)) != bool(cones):
        raise ValueError("the noise of struts needs both their field and their cones")
    symmetric, rods = radiation.without(Role.STRUTS).field().symmetric, any(radiation.parts(Role.RODS))
    sampler = RingSampler(mount.up, SYMMETRIC_ORDERS if symmetric else GENERAL_ORDERS, polarized, sided)
    edge = min(2 * mount.peak_theta + MAIN_BEAM * oblong * lambda_over_d, math.pi / 2)
    phi, theta = _cap(edge, lambda_over_d, SKYLINE_DENSITY if sided else 1)
    phi = SYMMETRIC_PLANES if symmetric else phi
    beam = sampler.series(_by_path(sampler, radiation, phi, theta[0]), phi, theta)
    wide = _wide_angles(edge, lambda_over_d, 2 * radiation.ka)
    outside = (
        _all_round(sampler, radiation, wide) if rods else _outside_beam(sampler, radiation, wide, symmetric)
    )

    orders = GENERAL_ORDERS if cones else sampler.orders
    series = np.zeros((len(PATHS), beam.shape[1], orders, RINGS.size), dtype=beam.dtype)
    series[0, :, : sampler.orders], series[1:4, :, : sampler.orders] = beam[:-1].sum(axis=0), outside[:3]
    series[5, :, : sampler.orders] = outside[3:-1].sum(axis=0)
    series[4, 0, 0] = budget.blocked_power * _forward_hemisphere()
    if cones:
        near = min(2 * mount.peak_theta + STRUT_LOBES * lambda_over_d, math.pi / 2)
        series[0] += _struts_near_beam(replace(sampler, orders=orders), radiation, *_cap(near, lambda_over_d))
        series[5] += _struts_beyond(replace(sampler, orders=orders), budget.strut_power, cones, near)
    # A shadow conserves power only roughly, as it also interferes with the feed's and subreflector's direct
    # field. That happens round the beam, so the beam is given the difference.
    absorbed = budget.hub_power * (np.array(PATHS) == "blockage")
    lossless, shares = float((beam + outside)[-1, 0, 0].real.sum()), RingPower(series, absorbed).shares
    series[0] *= max(lossless - shares[1:].sum(), 0) / max(shares[0], 1e-300)
    return RingPower(series, absorbed)


def _cap(edge: float, lambda_over_d: float, density: float = 1) -> tuple[Reals, Rule]:
    """Half-planes and angles that resolve every lobe up to `edge` from the axis."""
    phase_excursion = 2 * math.pi * edge / lambda_over_d
    phi = half_planes(GENERAL_ORDERS + COARSE.modes(phase_excursion))
    return phi, COARSE.rule(0, edge, 1.5 * density * max(phase_excursion, FAR_LOBES[0] * edge))


def _wide_angles(edge: float, lambda_over_d: float, kd: float) -> Rule:
    fewest, most = FAR_LOBES
    if kd <= most:
        return COARSE.rule(edge, math.pi, max(kd, fewest) * (math.pi - edge))
    near = min(edge + NEAR_LOBES * lambda_over_d, 3.0)
    return joined([COARSE.rule(edge, near, kd * (near - edge)), COARSE.rule(near, math.pi, most * math.pi)])


def _outside_beam(sampler: RingSampler, radiation: Radiation, theta: Rule, symmetric: bool) -> Reals:
    if symmetric:
        gains = _by_path(sampler, radiation, SYMMETRIC_PLANES, theta[0])
        return sampler.series(gains, SYMMETRIC_PLANES, theta)
    moments = refined_moments(
        lambda phi: _by_path(sampler, radiation, phi, theta[0]), theta, sampler.harmonics
    )
    return integrated(moments, theta)


def _all_round(sampler: RingSampler, radiation: Radiation, theta: Rule) -> Reals:
    """The cones of rods are as narrow as a lobe and cross every plane, so no direction may be skipped."""
    enclosure = radiation.enclosure()
    count = 2 * fft.next_fast_len(COARSE.modes(enclosure.k_rho) + GENERAL_ORDERS // 2)
    phi, moments = full_turn(count) - sampler.up, []
    for angles in np.array_split(theta[0], 1 + theta[0].size * count // DIRECTIONS_AT_ONCE):
        progress.report()
        on_cones = partial(_on_cones, angles, count, enclosure.centre)
        moments.append(
            sampler.harmonics(phi) @ _shared_out(sampler, radiation, phi, angles, on_cones) / count
        )
    return integrated(np.concatenate(moments, axis=-1), theta)


def _on_cones(theta: Reals, count: int, centre: Centre, field: FarField) -> Complexes:
    return field.cones(theta, count, centre).swapaxes(1, 2)


def _by_path(sampler: RingSampler, radiation: Radiation, phi: Reals, theta: Reals) -> Reals:
    return _shared_out(sampler, radiation, phi, theta, lambda field: sampler.sample(field, phi, theta))


def _shared_out(
    sampler: RingSampler,
    radiation: Radiation,
    phi: Reals,
    theta: Reals,
    sample: Callable[[FarField], Complexes],
) -> Reals:
    """Stokes parameters from the main, the feed, the subreflector and any rods; then of the lossless field.

    Fields interfere, so power has no exact origin. In each direction the feed and the subreflector together
    are credited with what they alone would send there, up to what does go there; and so is the feed, of that.
    Rods come before both.
    """
    feed = np.zeros((2, 1, 1), dtype=complex)
    sums = dict.fromkeys(Role, feed)
    for each in radiation.without(Role.STRUTS).contributions:
        samples = sample(each.field)
        sums[each.role] = sums[each.role] + samples
        feed = samples if each.name == "feed" else feed
    direct, lossless = sums[Role.DIRECT], sums[Role.DIRECT] + sums[Role.MAIN] + sums[Role.RODS]
    field = lossless - forwards(theta) * sums[Role.BLOCKAGE]
    stokes = sampler.stokes(field, phi[:, None])
    from_rods = [np.minimum(stokes[0], power_of(sums[Role.RODS]))] if any(radiation.parts(Role.RODS)) else []
    rest = stokes[0] - sum(from_rods)
    from_both = np.minimum(rest, power_of(direct))
    from_feed = np.minimum(from_both, power_of(feed))
    gains = np.stack([rest - from_both, from_feed, from_both - from_feed, *from_rods, power_of(lossless)])
    return np.asarray(gains[:, None] * (stokes / np.maximum(stokes[0], 1e-300)))


def _struts_near_beam(sampler: RingSampler, radiation: Radiation, phi: Reals, theta: Rule) -> Reals:
    """What their shadows change there."""
    clear = sampler.sample(radiation.without(Role.STRUTS).field(), phi, theta[0])
    shaded = clear - forwards(theta[0]) * sampler.sample(radiation.total(Role.STRUTS), phi, theta[0])
    change = sampler.stokes(shaded, phi[:, None]) - sampler.stokes(clear, phi[:, None])
    return sampler.series(change, phi, theta)


def _struts_beyond(sampler: RingSampler, blocked: float, cones: StrutCones, near: float) -> Reals:
    """A shadow takes twice the power that falls on it from the beam. Up to half comes back in its cones."""
    series = sampler.ray_series(cones.field * (cones.theta > near), cones.theta, cones.phi - sampler.up)
    series[0, 0] += (2 - power_of(cones.field).sum()) * _forward_hemisphere()
    return blocked * series


@cache
def _forward_hemisphere() -> Reals:
    """Unit power, spread evenly over it."""
    theta = gauss(0, math.pi / 2, 1000)
    return integrated(np.full(theta[0].size, 2.0), theta)
