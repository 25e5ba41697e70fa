"""Offset reflectors: the single paraboloid, and the dual systems of Shore and Sletten (1984)."""

import math
from dataclasses import dataclass, field

import numpy as np

from solver.errors import DesignError
from solver.feeds.source import axes_at
from solver.numerics.vectors import norm
from solver.optics.conics import parabola
from solver.optics.surfaces import Conic, ConicCap, Dish
from solver.units import Reals

WIDEST_DEG = 150
"""The most that the main reflector's far rim may lie from the vertex, seen from the focus."""


@dataclass(frozen=True)
class OffsetOptics:
    """An offset reflector system, which is its own mirror image in the plane y = 0.

    `main` is a piece of the parent paraboloid, whose vertex is the origin.
    """

    main: Dish
    focal_length: float
    subreflector: ConicCap | None
    feed_position: Reals
    """Where the feed's phase centre belongs, shape (3,)."""
    feed_axes: Reals
    """The feed's x, y and z as columns, shape (3, 3)."""
    cone: float
    """The half angle of the cone from the feed to the first reflector's rim, about that cone's own axis."""
    dimensions: dict[str, float] = field(default_factory=dict)
    """What only the synthesis knows, such as the feed's tilt, with units in the names."""

    @property
    def focus(self) -> Reals:
        """The parent paraboloid's focus, shape (3,)."""
        return np.array([0, 0, self.focal_length])


def _section(radius: float, focal_length: float, centre: float) -> Dish:
    if (widest := math.degrees(_seen_from_focus(abs(centre) + radius, focal_length))) > WIDEST_DEG:
        raise DesignError(
            f"the main reflector's far rim lies {widest:.0f} degrees from its vertex, seen from the focus, "
            f"so it is more a tube than a dish. Keep that under {WIDEST_DEG}, with a longer focal_length_m "
            "or less offset",
            "/focal_length_m",
        )
    return Dish(parabola(focal_length, abs(centre) + radius), 0.0, radius, 1, centre)


def _seen_from_focus(x: float, focal_length: float) -> float:
    return 2 * math.atan(x / (2 * focal_length))


def offset_paraboloid(radius: float, focal_length: float, offset: float, tilt: float | None) -> OffsetOptics:
    """A single offset reflector, whose aperture of `radius` is centred at x = `offset`.

    The feed is at the focus, turned by `tilt` from -z towards +x. With None it aims at the surface above the
    aperture's centre.
    """
    near, far = (_seen_from_focus(offset + side * radius, focal_length) for side in (-1, 1))
    tilt = _seen_from_focus(offset, focal_length) if tilt is None else tilt
    if not near < tilt < far:
        raise DesignError(
            f"a feed tilted by {math.degrees(tilt):g} degrees points past the reflector, which lies between "
            f"{math.degrees(near):.4g} and {math.degrees(far):.4g} degrees",
            "/feed_tilt_deg",
        )
    return OffsetOptics(
        _section(radius, focal_length, offset),
        focal_length,
        None,
        np.array([0, 0, focal_length]),
        axes_at(tilt, looks_back=True),
        (far - near) / 2,
        {"feed_tilt_deg": math.degrees(tilt), "rim_cone_tilt_deg": math.degrees(far + near) / 2},
    )


def symmetry_tilt(eccentricity: float, subreflector_tilt: float) -> float:
    """The feed tilt alpha that makes the aperture field a symmetric antenna's (Shore and Sletten, 29).

    tan(alpha / 2) = (1 + e) / (1 - e) tan(beta / 2), where beta is `subreflector_tilt`. For a Cassegrain,
    alpha and beta have opposite signs.
    """
    return 2 * math.atan((1 + eccentricity) / (1 - eccentricity) * math.tan(subreflector_tilt / 2))


def offset_dual(
    radius: float,
    focal_length: float,
    eccentricity: float,
    interfocal: float,
    beta: float,
    alpha: float | None,
) -> OffsetOptics:
    """A dual offset with an aperture of `radius`: Gregorian if `eccentricity` is below 1, else Cassegrain.

    The subreflector's foci are `interfocal` apart. Its axis leans from +z by `beta` towards +x, and the
    feed's leans back from that by `alpha`, or by the `symmetry_tilt` if that is None. Its rim is the cone
    about the feed's axis whose rays fill the aperture, which also fixes the offset (Shore and Sletten, 21 and
    22).
    """
    e, symmetric = eccentricity, symmetry_tilt(eccentricity, beta)
    alpha = symmetric if alpha is None else alpha
    cone, centre = _cone_and_centre(radius / (2 * focal_length), e, beta, alpha)
    if e > 1 and math.cos(abs(alpha) + cone) * e <= 1.001:
        raise DesignError(
            f"the feed's rays reach {math.degrees(abs(alpha) + cone):.4g} degrees from the hyperboloid's "
            f"axis, and miss it beyond {math.degrees(math.acos(1 / e)):.4g}: reduce the tilts or "
            "diameter_m, or lengthen focal_length_m"
        )
    axis = np.array([math.sin(beta), 0, math.cos(beta)])
    feed = np.array([0, 0, focal_length]) - interfocal * axis
    axes = axes_at(beta - alpha, looks_back=False)
    optics = OffsetOptics(
        _section(radius, focal_length, 2 * focal_length * centre),
        focal_length,
        ConicCap(Conic(feed, axis, e, interfocal / (2 * e) * (1 - e**2)), axes, cone),
        feed,
        axes,
        cone,
        {
            "eccentricity": e,
            "interfocal_distance_m": interfocal,
            "subreflector_tilt_deg": math.degrees(beta),
            "feed_tilt_deg": math.degrees(alpha),
            "symmetry_feed_tilt_deg": math.degrees(symmetric),
            "equivalent_focal_length_m": radius / (2 * math.tan(cone / 2)),
        },
    )
    _require_room(optics)
    return optics


def _cone_and_centre(radius: float, e: float, beta: float, alpha: float) -> tuple[float, float]:
    """The feed's cone that fills an aperture of `radius`, and the x of that aperture's centre.

    Lengths are in units of twice the focal length. In the tangent of half the angle, each tilt and each
    reflection is a Moebius map, so cones become circles.
    """

    def turn(angle: float) -> Reals:
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        return np.array([[cos, sin], [-sin, cos]])

    (a, b), (c, d) = turn(-beta) @ np.diag([e + 1, e - 1]) @ turn(-alpha)
    spread = abs(a * d - b * c)
    half = 2 * radius * d**2 / (spread + math.hypot(spread, 2 * radius * c * d))
    if not 1e-4 < half < 1:
        raise DesignError(
            f"these values give the subreflector a half angle of {math.degrees(2 * math.atan(half)):.3g} "
            "degrees at the feed, which no feed can light: change the tilts or the eccentricity"
        )
    return 2 * math.atan(half), float((b * d - a * c * half**2) / (d**2 - (c * half) ** 2))


def _require_room(optics: OffsetOptics) -> None:
    """The subreflector must be the smaller, and a Cassegrain's must lie in front of the main reflector."""
    cap = optics.subreflector
    assert cap is not None
    points = cap.patch(np.repeat([0, cap.outer], 8), np.arange(16) * (math.pi / 4)).points
    behind = np.any(norm(points - optics.focus[:, None]) >= points[2] + optics.focal_length)
    if cap.conic.eccentricity > 1 and behind:
        fault = "reaches behind the main reflector's surface"
    elif np.ptp(points, axis=1).max() > 2 * optics.main.outer:
        fault = f"would be {np.ptp(points, axis=1).max():.3g} m across, wider than the main reflector"
    else:
        return
    raise DesignError(f"the subreflector {fault}: shorten interfocal_distance_m", "/interfocal_distance_m")
