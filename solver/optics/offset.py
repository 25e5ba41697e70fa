"""Offset reflectors: the single paraboloid, and the dual systems of Shore and Sletten (1984)."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from solver.errors import DesignError
from solver.feeds.source import axes_at
from solver.numerics.vectors import full_turn, norm, towards
from solver.optics.conics import parabola
from solver.optics.rims import Superellipse
from solver.optics.surfaces import ConeEdge, Conic, ConicCap, Dish
from solver.units import Reals

WIDEST_DEG = 150
"""The most that the main reflector's far rim may lie from the vertex, seen from the focus."""
_EXTENSION = "subreflector_extension_deg"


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
    """The half angle of the cone from the feed to the first reflector's rim, in the plane y = 0."""
    dimensions: dict[str, float] = field(default_factory=dict)
    """What only the synthesis knows, such as the feed's tilt, with units in the names."""
    unextended: ConicCap | None = None
    """If the subreflector has an extension, the part whose rays reach the main reflector."""

    @property
    def mean_cone(self) -> float:
        """The `cone` of the round aperture whose diameter is the geometric mean of this one's two sizes."""
        return 2 * math.atan(math.tan(self.cone / 2) * math.sqrt(self.main.aspect))

    @property
    def focus(self) -> Reals:
        """The parent paraboloid's focus, shape (3,)."""
        return np.array([0, 0, self.focal_length])


def _section(rim: Superellipse, focal_length: float) -> Dish:
    farthest = float(np.abs(rim.centre + rim.half_x * rim.spokes(full_turn(72))[0]).max())
    if (widest := math.degrees(_seen_from_focus(farthest, focal_length))) > WIDEST_DEG:
        raise DesignError(
            f"the main reflector's far rim lies {widest:.0f} degrees from its vertex, seen from the focus, "
            f"so it is more a tube than a dish. Keep that under {WIDEST_DEG}, with a longer focal_length_m "
            "or less offset",
            "/focal_length_m",
        )
    shape = rim.centre, rim.half_y / rim.half_x, rim.exponent
    return Dish(parabola(focal_length, farthest), 0.0, rim.half_x, 1, *shape)


def _seen_from_focus(x: float, focal_length: float) -> float:
    return 2 * math.atan(x / (2 * focal_length))


def offset_paraboloid(rim: Superellipse, focal_length: float, tilt: float | None) -> OffsetOptics:
    """The part of a paraboloid inside `rim`.

    The feed is at the focus, turned by `tilt` from -z towards +x. With None it aims at the surface above the
    aperture's centre.
    """
    near, far = (_seen_from_focus(end, focal_length) for end in rim.ends)
    tilt = _seen_from_focus(rim.centre, focal_length) if tilt is None else tilt
    if not near < tilt < far:
        raise DesignError(
            f"a feed tilted by {math.degrees(tilt):g} degrees points past the reflector, which lies between "
            f"{math.degrees(near):.4g} and {math.degrees(far):.4g} degrees",
            "/feed_tilt_deg",
        )
    return OffsetOptics(
        _section(rim, focal_length),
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
    rim: Superellipse,
    focal_length: float,
    eccentricity: float,
    interfocal: float,
    beta: float,
    alpha: float | None,
    extension: float = 0.0,
) -> OffsetOptics:
    """A dual offset with the aperture `rim`: Gregorian if `eccentricity` is below 1, else Cassegrain.

    The subreflector's foci are `interfocal` apart. Its axis leans from +z by `beta` towards +x, and the
    feed's leans back from that by `alpha`, or by the `symmetry_tilt` if that is None. Its rim is the cone
    about the feed's axis whose rays fill the aperture, which also fixes the offset (Shore and Sletten, 21 and
    22), so the centre of `rim` is not read. `extension` widens the cone on the side away from the beam.
    """
    e, symmetric = eccentricity, symmetry_tilt(eccentricity, beta)
    alpha = symmetric if alpha is None else alpha
    mapping = _feed_to_aperture(e, beta, alpha)
    cone, centre = _cone_and_centre(rim.half_x / (2 * focal_length), mapping)
    rim = replace(rim, centre=2 * focal_length * centre)
    rays = _RimRays(rim, focal_length, mapping, cone)
    axis = np.array([math.sin(beta), 0, math.cos(beta)])
    feed = np.array([0, 0, focal_length]) - interfocal * axis
    axes = axes_at(beta - alpha, looks_back=False)
    cap = ConicCap(Conic(feed, axis, e, interfocal / (2 * e) * (1 - e**2)), axes, cone, rays.edge, rim.orders)
    _require_hit(cap, "reduce the tilts or the aperture, or lengthen focal_length_m")
    optics = OffsetOptics(
        _section(rim, focal_length),
        focal_length,
        cap,
        feed,
        axes,
        cone,
        {
            "eccentricity": e,
            "interfocal_distance_m": interfocal,
            "subreflector_tilt_deg": math.degrees(beta),
            "feed_tilt_deg": math.degrees(alpha),
            "symmetry_feed_tilt_deg": math.degrees(symmetric),
            "equivalent_focal_length_m": rim.half_x / (2 * math.tan(cone / 2)),
        },
    )
    _require_room(optics, "shorten", "interfocal_distance_m")
    if not extension:
        return optics
    cap = extended(cap, extension, rim.centre)
    _require_hit(cap, f"reduce {_EXTENSION}", f"/{_EXTENSION}")
    optics = replace(optics, subreflector=cap, unextended=optics.subreflector)
    _require_room(optics, "reduce", _EXTENSION)
    return optics


def extended(cap: ConicCap, extension: float, beam_x: float) -> ConicCap:
    """`cap`, run on by `extension` radians on its side away from a beam that is centred at x = `beam_x`.

    A round cone becomes the round cone that touches it on the other side, as on MeerKAT. Any other cone
    grows by the same angle as a round one at each azimuth.
    """
    ahead, behind = np.abs(cap.rim(2).points[0] - beam_x)
    cos, sin = math.cos(extension / 2), math.sin(extension / 2) * (1 if ahead > behind else -1)
    on_edge = math.cos(cap.outer + extension / 2)

    def edge(azimuth: Reals) -> ConeEdge:
        own, towards_axis = cap.edge(azimuth), sin * np.cos(azimuth)
        theta = np.arctan2(towards_axis, cos) + np.arccos(on_edge / np.hypot(towards_axis, cos))
        rate = sin * np.sin(azimuth) / (towards_axis / np.tan(theta) - cos)
        return own._replace(theta=own.theta + theta - cap.outer, theta_rate=own.theta_rate + rate)

    return replace(cap, edge=edge)


def _feed_to_aperture(e: float, beta: float, alpha: float) -> Reals:
    """The matrix (2, 2) of the Moebius map from a feed's ray to where it lands.

    The ray is tan(theta / 2) exp(j phi) about the feed's axis, and it lands at x + j y times twice the focal
    length, or at the mirror image of that. Each tilt and each reflection is such a map.
    """

    def turn(angle: float) -> Reals:
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        return np.array([[cos, sin], [-sin, cos]])

    return np.asarray(turn(-beta) @ np.diag([e + 1, e - 1]) @ turn(-alpha))


@dataclass(frozen=True)
class _RimRays:
    """The feed's rays that land on the main reflector's rim. Round a circle they are the `cone`."""

    rim: Superellipse
    focal_length: float
    mapping: Reals
    cone: float

    def edge(self, azimuth: Reals) -> ConeEdge:
        if self.rim.is_round:
            return ConeEdge(np.array(self.cone), azimuth, np.array(0.0), np.array(1.0))
        (a, b), (c, d) = self.mapping
        determinant = a * d - b * c
        # An ellipsoid turns the picture over, and azimuth 0 must stay on the feed's +x.
        half_x = math.copysign(self.rim.half_x, determinant) / (2 * self.focal_length)
        spoke, turn = self.rim.spokes(azimuth)
        landing = self.rim.centre / (2 * self.focal_length) + half_x * spoke
        ray = (d * landing - b) / (a - c * landing)
        log_rate, size = determinant * half_x * turn / ((a - c * landing) ** 2 * ray), np.abs(ray)
        return ConeEdge(
            2 * np.arctan(size), np.angle(ray), 2 * size * log_rate.real / (1 + size**2), log_rate.imag
        )


def _cone_and_centre(radius: float, mapping: Reals) -> tuple[float, float]:
    """The feed's cone that fills an aperture of `radius`, and the x of that aperture's centre.

    Lengths are in units of twice the focal length. A Moebius map turns cones into circles.
    """
    (a, b), (c, d) = mapping
    spread = abs(a * d - b * c)
    half = 2 * radius * d**2 / (spread + math.hypot(spread, 2 * radius * c * d))
    if not 1e-4 < half < 1:
        raise DesignError(
            f"these values give the subreflector a half angle of {math.degrees(2 * math.atan(half)):.3g} "
            "degrees at the feed, which no feed can light: change the tilts or the eccentricity"
        )
    return 2 * math.atan(half), float((b * d - a * c * half**2) / (d**2 - (c * half) ** 2))


def _require_hit(cap: ConicCap, remedy: str, pointer: str = "") -> None:
    """Rays beyond a hyperboloid's asymptote never meet it."""
    edge, e = cap.edge(full_turn(72)), cap.conic.eccentricity
    along = cap.conic.axis @ cap.axes @ towards(edge.theta + 0 * edge.phi, edge.phi)
    if e > 1 and along.min() * e <= 1.001:
        raise DesignError(
            f"the feed's rays reach {math.degrees(math.acos(along.min())):.4g} degrees from the "
            f"hyperboloid's axis, and miss it beyond {math.degrees(math.acos(1 / e)):.4g}: {remedy}",
            pointer,
        )


def _require_room(optics: OffsetOptics, remedy: str, field: str) -> None:
    """The subreflector must be the smaller, and a Cassegrain's must lie in front of the main reflector."""
    cap = optics.subreflector
    assert cap is not None
    points = cap.patch(np.repeat([0, cap.outer], 8), np.arange(16) * (math.pi / 4)).points
    behind = np.any(norm(points - optics.focus[:, None]) >= points[2] + optics.focal_length)
    if cap.conic.eccentricity > 1 and behind:
        fault = "reaches behind the main reflector's surface"
    elif np.ptp(points, axis=1).max() > optics.main.diameter:
        fault = f"would be {np.ptp(points, axis=1).max():.3g} m across, wider than the main reflector"
    else:
        return
    raise DesignError(f"the subreflector {fault}: {remedy} {field}", f"/{field}")
