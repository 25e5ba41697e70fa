"""The paraboloid, and the classical Cassegrain and Gregorian."""

import math

import numpy as np

from solver.errors import DesignError
from solver.optics.surfaces import Profile
from solver.optics.symmetric import SymmetricOptics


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
