"""Shaped dual reflectors (Gu 1995, chapter 3; Dijk 1968, chapter 7).

The feed's phase centre is the origin, and the subreflector is r(theta). Conservation of power says at which
radius each ray must land, equal path gives the main reflector's height there, and Snell's law at the
subreflector gives dr/dtheta, which is integrated inwards from the rims. Snell's law at the main then follows.
A feed's near field depends on where the subreflector is, so the two are iterated.

In a ring focus the rays land in the reverse order, so the two rims no longer share one. The path is then the
one that puts the main's rim, where the integration ends, at the height asked for.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver import progress
from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.cubics import Cubic
from solver.numerics.parallel import kernel
from solver.optics.illumination import Law
from solver.optics.raytrace import Trace
from solver.optics.surfaces import Profile
from solver.optics.symmetric import Configuration, SymmetricOptics
from solver.units import Reals, db

STEPS = 256
"""Runge-Kutta steps from the rim to the axis."""
TABLE = 1025
FAINTEST_DB = -45.0
"""Where the feed's power on the subreflector is this far below its peak, there is too little to shape."""
SETTLED = 3e-4
"""Radians of phase by which the subreflector may still move in the last round."""
ROUGHLY_SETTLED = 0.3
"""The same for a draft. What is left after that round is about a hundred times less."""
ROUNDS = 30


@dataclass(frozen=True)
class Shaping:
    """What a shaped dual reflector is to be.

    Rays land on the main reflector between `inner_radius` and `radius`, with the power that `law` asks for.
    """

    radius: float
    inner_radius: float
    subreflector_radius: float
    cone: float
    """The half angle of the subreflector's rim, seen from the feed's phase centre."""
    feed_behind_rim: float
    """How far the phase centre lies behind the plane of the main reflector's rim; negative if in front."""
    configuration: Configuration
    law: Law

    @property
    def side(self) -> int:
        """-1 for a Gregorian, whose rays cross the axis: its subreflector is taken on the other side."""
        return -1 if self.configuration == "gregorian" else 1

    @property
    def order(self) -> int:
        """-1 for a ring focus, whose rays land further in as they leave the feed further out."""
        return -1 if self.configuration == "ring_focus" else 1


@dataclass(frozen=True)
class Wavefront:
    """The feed's field along a subreflector, against theta."""

    enclosed: Cubic
    """The square root of the share of the subreflector's power that lies inside theta."""
    delay: Cubic
    """The path, in metres, by which the field lags a spherical wave from the phase centre."""


@dataclass(frozen=True)
class _Rays:
    theta: Reals
    distance: Reals
    distance_rate: Reals
    main_x: Reals
    main_z: Reals
    main_slope: Reals


def shaped_dual(shaping: Shaping, source: Source, settled: float = SETTLED) -> tuple[SymmetricOptics, Trace]:
    """The two profiles, and the rays that they are designed to make.

    The source must look along +z with its phase centre at the origin. The result is
    moved along the axis, so that the main reflector's innermost point lies at z = 0.
    """
    landing = _landing_radius(shaping)
    theta = np.linspace(0, shaping.cone, 49 + 2 * math.ceil(source.feed.ka * shaping.cone))
    rim_distance = shaping.subreflector_radius / math.sin(shaping.cone)
    distance: Reals = np.full_like(theta, rim_distance)
    rate: Reals = np.zeros_like(theta)
    for _ in range(ROUNDS):
        progress.report()
        rays = _integrate(shaping, wavefront(source, theta, distance, rate, shaping.order < 0), landing)
        curve = Cubic.hermite(rays.theta, rays.distance, rays.distance_rate)
        moved = float(np.max(np.abs(curve(theta) - distance)))
        distance, rate = curve(theta), curve.slope(theta)
        if moved * source.wavenumber < settled:
            optics = _profiles(rays, shaping.order)
            return optics, _as_traced(shaping, rays, optics.feed_z)
    raise DesignError(
        "the subreflector is so deep in the feed's near field that no shape settles: move it away with a "
        "larger subreflector_diameter_m or a smaller feed_half_angle_deg, or use a smaller feed"
    )


def require_clear_of_feed(source: Source, z: Reals) -> None:
    """Refuse a subreflector, with heights `z`, that a feed looking along +z would touch.

    It must lie beyond the phase centre, and half a wavelength beyond the aperture of a feed that has one.
    """
    if z.min() <= source.centre[2]:
        raise DesignError("the feed's phase centre is level with the subreflector, or beyond it")
    gap = float(z.min() - source.origin[2])
    if source.feed.aperture_radius and gap * source.wavenumber < math.pi:
        raise DesignError(
            f"the feed's aperture is {-source.centre_z:.3g} m ahead of its phase centre, which puts it "
            f"{abs(gap):.3g} m {'beyond' if gap < 0 else 'from'} the subreflector: use a shorter feed, a "
            "larger subreflector or a smaller feed half angle"
        )


def wavefront(source: Source, theta: Reals, distance: Reals, rate: Reals, pointed: bool = False) -> Wavefront:
    """The power and phase that a source at the origin sends to the surface r(theta) = `distance`.

    `rate` is dr/dtheta, and `theta` ascends from 0. On a `pointed` surface the near field has a slope at the
    axis. Raises `DesignError` if the field has a null there.
    """
    sin, cos = np.sin(theta), np.cos(theta)
    require_clear_of_feed(source, distance * cos)
    field, flux = source.meridian(distance * sin, distance * cos)
    density = distance * (flux[0] * (distance * sin - rate * cos) + flux[1] * (distance * cos + rate * sin))
    phase = np.unwrap(np.angle(field))
    faint = density <= density.max() * 10 ** (FAINTEST_DB / 10)
    faint[2:] |= np.abs(np.diff(phase, 2)) > 1
    if faint.any():
        at = int(np.argmax(faint))
        raise DesignError(
            f"the feed's field dies away ({db(density[at] / density.max()):.0f} dB) at "
            f"{math.degrees(theta[at]):.3g} degrees, inside the {math.degrees(theta[-1]):g} degrees of the "
            "subreflector, so there is no power to shape: use a wider feed beam or a smaller "
            "feed_half_angle_deg",
            "/feed_half_angle_deg",
        )
    fine, level = np.linspace(0, theta[-1], TABLE), Cubic.spline(theta, np.log(density), even=not pointed)
    enclosed = Cubic.spline(fine, _root_of_share(lambda at: np.exp(level(at)) * np.sin(at), fine))
    return Wavefront(enclosed, Cubic.spline(theta, -phase / source.wavenumber, even=not pointed))


def _root_of_share(density: Callable[[Reals], Reals], x: Reals) -> Reals:
    """The square root of the share of the integral of `density` that lies before each x (Simpson's rule)."""
    ends, centres = density(x), density((x[1:] + x[:-1]) / 2)
    power = np.cumsum(np.append(0, (ends[1:] + 4 * centres + ends[:-1]) * np.diff(x)))
    return np.asarray(np.sqrt(power / power[-1]))


def _landing_radius(shaping: Shaping) -> Cubic:
    """The aperture radius against the square root of the share of power between it and the axial ray."""
    angle = np.linspace(0, math.pi, 2 * TABLE - 1)
    x = shaping.inner_radius + (shaping.radius - shaping.inner_radius) * np.sin(angle / 2) ** 2
    x = x[:: shaping.order]
    root, first = np.unique(
        _root_of_share(lambda at: shaping.law(at / shaping.radius) * at, x), return_index=True
    )
    first[-1] = x.size - 1
    return Cubic.monotone(root, x[first])


def _integrate(shaping: Shaping, wave: Wavefront, landing: Cubic) -> _Rays:
    # Steps are shared between the two surfaces, so that neither is sampled thinly where rays spread.
    fine = np.linspace(0, shaping.cone, TABLE)
    span = shaping.order * (shaping.radius - shaping.inner_radius)
    spread = fine / shaping.cone + landing(wave.enclosed(fine)) / span
    nodes = np.interp(np.linspace(spread[0], spread[-1], STEPS + 1), spread, fine)
    theta = np.interp(np.arange(2 * STEPS + 1) / 2, np.arange(STEPS + 1), nodes)
    x = landing(wave.enclosed(theta))
    x[[0, -1]] = (shaping.inner_radius, shaping.radius)[:: shaping.order]
    side = shaping.side
    stations = np.array(
        [side * np.sin(theta), np.cos(theta), x, wave.delay(theta), wave.delay.slope(theta)]
    ).T
    r = shaping.subreflector_radius / math.sin(shaping.cone)
    stations, rows = np.ascontiguousarray(stations), np.empty((STEPS + 1, 4))

    def integrate(station: int, distance: float) -> None:
        """With the path of the ray at this station, if it goes from `distance` to the main's rim."""
        sin, cos, _, delay, _ = stations[station]
        rim_z = shaping.feed_behind_rim
        path = distance + delay + math.hypot(shaping.radius - distance * sin, rim_z - distance * cos) - rim_z
        if fault := _inwards(stations, theta, side, path, r, rows):
            raise DesignError(_no_solution(_FAULTS[fault]))

    def tip_miss(tip: float) -> float:
        integrate(0, tip)
        return float(rows[0, 0] - tip)

    if shaping.order > 0:
        integrate(-1, r)
    else:
        _secant(tip_miss, r * math.cos(shaping.cone), 1e-11 * shaping.radius)
    distance, rate, main_z, main_slope = rows.T
    return _Rays(theta[::2], distance, rate, x[::2], main_z, main_slope)


def _secant(miss: Callable[[float], float], guess: float, tolerance: float) -> None:
    """Call `miss` until it gives zero. Its slope must be near -1 at the `guess`."""
    missed, slope = miss(guess), -1.0
    for _ in range(ROUNDS):
        if abs(missed) < tolerance:
            return
        step, before = -missed / slope, missed
        guess += step
        missed = miss(guess)
        slope = min((missed - before) / step, -1e-3)
    raise DesignError(_no_solution(_FAULTS[1]))


_FAULTS = {
    1: "no path of equal length reaches the main reflector",
    2: "rays would have to graze the subreflector",
}


@kernel
def _inwards(stations: Reals, theta: Reals, side: int, path: float, r: float, rows: Reals) -> int:
    """Runge-Kutta from the rim. Fills `rows` with r, dr/dtheta, and the main's height and slope.

    Returns 0, or the key of a fault.
    """
    for row in range(STEPS, -1, -1):
        step, rate, mean = theta[2 * row - 2] - theta[2 * row], 0.0, 0.0
        for stage in range(4 if row else 1):
            half_steps = (stage + 1) // 2
            sin, cos, x, delay, delay_rate = stations[2 * row - half_steps]
            trial = r + rate * step * half_steps / 2
            across, remaining = x - trial * sin, path - trial - delay + trial * cos
            if trial <= 0 or remaining <= 0:
                return 1
            rise = (across**2 - remaining**2) / (2 * remaining)
            length = remaining + rise
            turning = length - across * sin - rise * cos
            if turning < 1e-6 * length:
                return 2
            rate = (side * trial * (across * cos - rise * sin) - delay_rate * length) / turning
            mean += rate / (3 if half_steps == 1 else 6)
            if stage == 0:
                rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3] = (
                    r,
                    rate,
                    r * cos + rise,
                    across / remaining,
                )
        r += step * mean
    return 0


def _no_solution(cause: str) -> str:
    return (
        f"no pair of reflectors has these dimensions: {cause}. Reduce feed_behind_rim_m or "
        "feed_half_angle_deg, so that the subreflector stands further in front of the main reflector"
    )


def _profiles(rays: _Rays, order: int) -> SymmetricOptics:
    sin, cos = np.sin(rays.theta), np.cos(rays.theta)
    widening = rays.distance_rate * sin + rays.distance * cos
    if widening.min() <= 0 or np.diff(rays.distance * sin).min() <= 0:
        raise DesignError(_no_solution("the subreflector would curl back over itself"))
    x, z, main_slope = (each[::order] for each in (rays.main_x, rays.main_z, rays.main_slope))
    if np.diff(x).min() <= 0:
        raise DesignError("the illumination changes too abruptly to be shaped: smooth it", "/illumination")
    shift = -float(z[0])
    slope = (rays.distance_rate * cos - rays.distance * sin) / widening
    return SymmetricOptics(
        hermite_profile(x, z + shift, main_slope),
        hermite_profile(rays.distance * sin, rays.distance * cos + shift, slope),
        shift,
    )


def _as_traced(shaping: Shaping, rays: _Rays, feed_z: float) -> Trace:
    side, power = shaping.side, shaping.law(rays.main_x / shaping.radius)
    start = np.array([side * rays.distance * np.sin(rays.theta), rays.distance * np.cos(rays.theta) + feed_z])
    return Trace(
        start, np.array([rays.main_x, rays.main_z + feed_z]), power / power.max(), 0 * power
    ).outwards()


def hermite_profile(rho: Reals, z: Reals, slope: Reals) -> Profile:
    """The piecewise cubic profile with the heights `z` and slopes dz/drho at the ascending radii `rho`."""
    curve = Cubic.hermite(rho, z, slope)
    return Profile(float(rho[0]), float(rho[-1]), curve, curve.slope)
