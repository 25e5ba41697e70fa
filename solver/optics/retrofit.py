"""The subreflector that gives equal path with a main reflector that already stands (Gu 1995, 3.3.1 ii).

Rays that arrive along the axis leave the main by Snell's law. The subreflector meets each where its path to
the feed, with the feed's own phase, equals the rim ray's. Nothing is left to choose the illumination.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from solver import progress
from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.cubics import Cubic
from solver.optics.shaping import ROUNDS, SETTLED, require_clear_of_feed, wavefront
from solver.optics.surfaces import Profile
from solver.optics.survey import closed
from solver.optics.symmetric import SymmetricOptics
from solver.units import Reals

RAYS = 1025
WIDEST_CONE = math.radians(80)
SMALLEST_CAP = 0.02
"""If the ray from a hole's edge meets the subreflector within this share of its radius, it is pointed."""
LARGEST_MISFIT = 1 / 32
"""Wavelengths by which one surface may miss the points that crossing rays ask for."""


@dataclass(frozen=True)
class Retrofit:
    """A main reflector that stands, and what is chosen for its new subreflector.

    `feed_z` is the z of the feed's phase centre, in the frame of `main`.
    """

    main: Profile
    feed_z: float
    gregorian: bool
    subreflector_radius: float

    @property
    def whole_main(self) -> Profile:
        """The main, carried on to wherever rays are needed."""
        return closed(self.main)

    def rays(self, x: Reals) -> tuple[Reals, Reals]:
        """Where rays that arrive along the axis meet the main at the radii `x`, and which way they leave.

        Both are (x, z), shape (2, n): points measured from the phase centre, and unit vectors. A Gregorian's
        rays cross the axis, so they start on its far side.
        """
        main, side = self.whole_main, -1 if self.gregorian else 1
        turn = 2 * np.arctan(main.slope(x))
        points = np.array([side * x, main.height(x) - self.feed_z])
        return points, np.array([-side * np.sin(turn), np.cos(turn)])

    def rim_ray(self) -> tuple[Reals, Reals]:
        """The point and the direction of `rays`, each (2,), at the main reflector's rim."""
        if not 1e-6 < self.main.slope(np.array(self.main.outer)) < 1e3:
            raise DesignError(
                "no subreflector exists: the main reflector does not rise at its rim, so the rim ray never "
                "nears the axis. Check the last points of main, and leave out any flange",
                "/main",
            )
        return self.rays(np.array(self.main.outer))

    def rim(self) -> tuple[float, float]:
        """The height of the subreflector's rim above the phase centre, and the path that every ray has.

        That path runs from the phase centre, by both reflectors, to the plane z = `feed_z`.
        """
        (x, z), (outwards, upwards) = self.rim_ray()
        radius = self.subreflector_radius
        length = (radius - x) / outwards
        ahead = float(z + length * upwards)
        if math.atan2(radius, ahead) > WIDEST_CONE:
            rim_z = ahead + self.feed_z
            raise DesignError(
                f"no subreflector exists: the rim ray puts its rim at z = {rim_z:.4g} m, and feed_z_m "
                f"({self.feed_z:g}) must lie behind that, below {rim_z - radius / math.tan(WIDEST_CONE):.4g}",
                "/feed_z_m",
            )
        return ahead, float(math.hypot(radius, ahead) + length - z)

    @property
    def cone(self) -> float:
        """The subreflector's half angle at the phase centre, which does not depend on the feed."""
        return math.atan2(self.subreflector_radius, self.rim()[0])

    def path(self, delay: Cubic) -> float:
        """That of `rim`, with the feed's own `delay` against theta."""
        return self.rim()[1] + float(delay(self.cone))

    def radii(self) -> tuple[Reals, int]:
        """Where rays meet the main, in order from the subreflector's vertex; and how many lie in its hole.

        Rays also come from the hole, so that the subreflector is whole.
        """
        main = self.main
        hole = np.linspace(0, main.inner, RAYS // 8 if main.inner else 0, endpoint=False)
        return np.append(hole, np.linspace(main.inner, main.outer, RAYS)), hole.size

    def trimmed(self, surface: Profile) -> Profile:
        """The subreflector, from the surface that those rays make."""
        return surface

    def vertex_per_rim_slope(self) -> float:
        """Metres that the subreflector's vertex moves for a unit change of the main's dz/drho at its rim."""
        (x, _), (outwards, upwards) = self.rim_ray()
        rim_moves = (self.subreflector_radius - x) / outwards * (1 + upwards) / abs(outwards)
        return float(abs(rim_moves * (upwards + math.cos(self.cone)) / 2))

    def with_vertex_at(self, vertex_z: float) -> "Retrofit":
        """The same, with the subreflector radius that puts its vertex at `vertex_z` in a spherical wave."""
        start, direction = self.rim_ray()
        path = 2 * (vertex_z - closed(self.main).height_at(0))
        radius = float((start + length_to_focus(start, direction, path + start[1]) * direction)[0])
        if not 0 < radius < self.main.outer:
            raise DesignError(
                f"no subreflector of this configuration has its vertex at z = {vertex_z:.4g} m: a "
                "Cassegrain's lies between the dish and its focus, and a Gregorian's beyond the focus",
                "/subreflector_vertex_z_m",
            )
        return replace(self, subreflector_radius=radius)


def retrofit_dual(retrofit: Retrofit, source: Source) -> SymmetricOptics:
    """The main reflector with its new subreflector, in the main's frame.

    The source must look along +z with its phase centre at the origin. Its near field depends on where the
    subreflector is, so the two are iterated.
    """
    theta = np.linspace(0, retrofit.cone, 49 + 2 * math.ceil(source.feed.ka * retrofit.cone))
    delay, previous = Cubic.spline(theta, np.zeros_like(theta)), None
    for _ in range(ROUNDS):
        progress.report()
        x, points, slope = _equal_path(retrofit, delay)
        surface = _surface(points, slope)
        misfit = np.abs(points[1] - surface.height(np.minimum(np.abs(points[0]), surface.outer)))
        distance, rate = _polar(surface, theta)
        if previous is not None and np.abs(distance - previous).max() * source.wavenumber < SETTLED:
            _require_one_surface(x, misfit, source.wavenumber)
            return _placed(retrofit, retrofit.trimmed(surface), float(misfit.max()))
        delay, previous = _delay(source, theta, distance, rate), distance
    _require_one_surface(x, misfit, source.wavenumber)
    raise DesignError(
        "the subreflector is so deep in the feed's near field that no shape settles: move the feed back, or "
        "use a smaller one",
        "/feed_z_m",
    )


def _placed(retrofit: Retrofit, surface: Profile, misfit: float) -> SymmetricOptics:
    moved = replace(surface, height=lambda rho: surface.height(rho) + retrofit.feed_z)
    return SymmetricOptics(retrofit.main, moved, retrofit.feed_z, {"subreflector_misfit_m": misfit})


def length_to_focus(start: Reals, direction: Reals, path: Reals) -> Reals:
    """How far along each ray lies the point from which the origin completes the given path."""
    closing = path + np.sum(start * direction, axis=0)
    return np.asarray((path**2 - np.sum(start**2, axis=0)) / (2 * np.maximum(closing, 1e-12)))


def _equal_path(retrofit: Retrofit, delay: Cubic) -> tuple[Reals, Reals, Reals]:
    """Radii on the main, where their rays meet the subreflector as (rho, z), and its slope there."""
    (x, in_hole), cone = retrofit.radii(), retrofit.cone
    start, direction = retrofit.rays(x)
    path = retrofit.path(delay) + start[1]
    theta = np.full_like(path, cone)
    for _ in range(12):
        remaining = path - delay(theta)
        length = length_to_focus(start, direction, remaining)
        points = start + length * direction
        if min(length.min(), (remaining - length).min(), points[1].min()) <= 0:
            raise DesignError(
                "no subreflector exists: to keep the rim ray's path, part of it would lie behind the main "
                "reflector or the feed. Make the subreflector smaller, or lower feed_z_m",
                "/feed_z_m",
            )
        theta = np.clip(np.arctan2(*points), 0, cone)
    # The surface is normal to the gradient of the whole path.
    distance = np.hypot(*points)
    sideways = delay.slope(theta) / distance * np.array([points[1], -points[0]])
    gradient = direction + (points + sideways) / distance
    first = in_hole if points[0, in_hole] < SMALLEST_CAP * retrofit.subreflector_radius else 0
    return x[first:], points[:, first:], (-gradient[0] / np.maximum(gradient[1], 1e-9))[first:]


def _surface(points: Reals, slope: Reals) -> Profile:
    """The surface with these slopes, drawn inwards from the rim.

    Where a ripple in the main makes neighbouring rays cross, their radii are put back in order.
    """
    outer, rim = points[:, -1]
    rho, tiny = np.sort(points[0]), 1e-9 * outer
    kept = (np.diff(rho, prepend=-math.inf) > tiny) & (rho > tiny) & (rho < outer - tiny)
    tip = np.interp(0, rho, slope)
    gradient = PchipInterpolator([0, *rho[kept], outer], [tip, *slope[kept], slope[-1]])
    height = gradient.antiderivative()
    height.c[-1] += rim - height(outer)
    return Profile(0.0, float(outer), height, gradient)


def _polar(surface: Profile, theta: Reals) -> tuple[Reals, Reals]:
    """The distance from the origin at each angle, and its derivative."""
    rho = np.linspace(0, surface.outer, RAYS)
    rho = np.interp(theta, np.maximum.accumulate(np.arctan2(rho, surface.height(rho))), rho)
    z, slope = surface.height(rho), surface.slope(rho)
    distance = np.hypot(rho, z)
    return distance, distance * (rho + z * slope) / np.maximum(z - rho * slope, 1e-3 * distance)


def _delay(source: Source, theta: Reals, distance: Reals, rate: Reals) -> Cubic:
    try:
        require_clear_of_feed(source, distance * np.cos(theta))
    except DesignError as error:
        raise DesignError(
            f"the feed's aperture, {-source.centre_z:.3g} m ahead of its phase centre, reaches the "
            "subreflector: lower feed_z_m, which is the phase centre, or use a shorter feed",
            "/feed_z_m",
        ) from error
    try:
        return wavefront(source, theta, distance, rate).delay
    except DesignError as error:
        raise DesignError(
            f"the feed's field dies away inside the subreflector's {math.degrees(theta[-1]):.3g} degrees, so "
            "it has no phase to follow there: use a wider feed beam, a smaller subreflector or a lower "
            "feed_z_m",
            "/feed_z_m",
        ) from error


def _require_one_surface(x: Reals, misfit: Reals, wavenumber: float) -> None:
    if misfit.max() * wavenumber > 2 * math.pi * LARGEST_MISFIT:
        raise DesignError(
            f"no subreflector exists: rays from the main reflector near x = {x[misfit.argmax()]:.3g} m cross "
            f"others where it would stand, and one surface would miss them by {1e3 * misfit.max():.3g} mm. "
            "Enlarge the subreflector to clear the caustic, try the other configuration or, if the survey is "
            "rough, give main a larger noise_mm",
            "/main",
        )
