"""The paraboloid, the classical Cassegrain and Gregorian, and the axially displaced ellipse."""

import math

import numpy as np

from solver.errors import DesignError
from solver.optics.surfaces import Profile
from solver.optics.symmetric import SymmetricOptics
from solver.units import Reals


def parabola(focal_length: float, radius: float) -> Profile:
    """The profile z = rho^2 / (4 f), from the axis out to `radius`."""
    return Profile(0.0, radius, lambda rho: rho**2 / (4 * focal_length), lambda rho: rho / (2 * focal_length))


def front_fed(radius: float, focal_length: float) -> SymmetricOptics:
    """A paraboloid of `radius`, with the feed's phase centre at its focus."""
    return SymmetricOptics(
        parabola(focal_length, radius), None, focal_length, {"focal_length_m": focal_length}
    )


def classical_dual(
    radius: float, focal_length: float, subreflector_radius: float, cone: float, gregorian: bool
) -> SymmetricOptics:
    """A paraboloid of `radius` with a confocal hyperboloid or, if `gregorian`, an ellipsoid.

    The feed's phase centre is at the conic's other focus, from which the subreflector's rim lies at the half
    angle `cone`. The ray to that rim goes on to the main reflector's rim.
    """
    main_cone = 2 * math.atan(radius / (2 * focal_length))
    widest = min(main_cone, math.pi - main_cone)
    if cone >= widest * (1 - 1e-6):
        raise DesignError(
            f"feed_half_angle_deg ({math.degrees(cone):g}) must be less than {math.degrees(widest):.4g}, as "
            f"the main reflector subtends {math.degrees(main_cone):.4g} degrees at its focus: narrow the "
            f"feed's angle, or {'shorten' if main_cone < math.pi / 2 else 'lengthen'} focal_length_m",
            "/feed_half_angle_deg",
        )
    sign = -1 if gregorian else 1
    eccentricity = (math.sin((main_cone + cone) / 2) / math.sin((main_cone - cone) / 2)) ** sign
    c = subreflector_radius * (1 / math.tan(cone) + sign / math.tan(main_cone)) / 2
    a = c / eccentricity
    b_squared = c**2 - a**2  # negative for the ellipse
    subreflector = Profile(
        0.0,
        subreflector_radius,
        lambda rho: focal_length - c + a * np.sqrt(1 + rho**2 / b_squared),
        lambda rho: a * rho / b_squared / np.sqrt(1 + rho**2 / b_squared),
    )
    magnification = (1 + eccentricity) / abs(1 - eccentricity)
    return SymmetricOptics(
        parabola(focal_length, radius),
        subreflector,
        focal_length - 2 * c,
        {
            "focal_length_m": focal_length,
            "eccentricity": eccentricity,
            "interfocal_distance_m": 2 * c,
            "magnification": magnification,
            "equivalent_focal_length_m": magnification * focal_length,
            "main_half_angle_deg": math.degrees(main_cone),
        },
    )


def ring_focus(radius: float, focal_length: float, ring: float, cone: float) -> SymmetricOptics:
    """The axially displaced ellipse, whose subreflector and ring of foci both have the radius `ring`.

    In a meridian the main is a parabola with its focus on that ring, and the subreflector an ellipse with one
    focus there and the other at the feed. The feed's axial ray goes to the main's rim, and the ray at the
    half angle `cone` to its inner edge, at z = 0.
    """
    main_cone = 2 * math.atan((radius - ring) / (2 * focal_length))
    if cone >= (math.pi - main_cone) * (1 - 1e-6):
        raise DesignError(
            f"feed_half_angle_deg ({math.degrees(cone):g}) must be less than "
            f"{180 - math.degrees(main_cone):.4g}, as the main reflector subtends "
            f"{math.degrees(main_cone):.4g} degrees at its ring of foci: narrow the feed's angle, or "
            "lengthen focal_length_m",
            "/feed_half_angle_deg",
        )
    rise = ring / 2 * (1 / math.tan(cone / 2) - 1 / math.tan(main_cone / 2))
    feed_z, interfocal = focal_length - rise, math.hypot(ring, rise)
    major_axis = ring / math.tan(cone / 2) - rise
    # About the feed, the ellipse is: distance = semi_latus_rectum + across * rho + up * z.
    semi_latus_rectum = (major_axis**2 - interfocal**2) / (2 * major_axis)
    across, up = ring / major_axis, rise / major_axis
    flattening = 1 - up**2

    def root(rho: Reals) -> Reals:
        return np.asarray(np.sqrt((semi_latus_rectum + across * rho) ** 2 - flattening * rho**2))

    def height(rho: Reals) -> Reals:
        return feed_z + (up * (semi_latus_rectum + across * rho) + root(rho)) / flattening

    def slope(rho: Reals) -> Reals:
        growth = (across * (semi_latus_rectum + across * rho) - flattening * rho) / root(rho)
        return (up * across + growth) / flattening

    main = parabola(focal_length, radius - ring)
    return SymmetricOptics(
        Profile(ring, radius, lambda rho: main.height(rho - ring), lambda rho: main.slope(rho - ring)),
        Profile(0.0, ring, height, slope),
        feed_z,
        {
            "focal_length_m": focal_length,
            "eccentricity": interfocal / major_axis,
            "interfocal_distance_m": interfocal,
            "ellipse_tilt_deg": math.degrees(math.atan2(ring, rise)),
            "main_half_angle_deg": math.degrees(main_cone),
        },
    )
