"""A smooth profile through surveyed points.

The fit is a cubic spline with a penalty on its third derivative, so that a paraboloid costs nothing and is
not flattened. The penalty's weight is the most likely one (Wahba's generalised maximum likelihood), which
for points without noise is so small that the curve passes through them.

The penalty is lighter towards the rim, where shaped reflectors bend most. Fewer than 8 points are taken to be
clean. Beyond 401 distinct radii the spline has 400 intervals, and is a least-squares fit.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from solver.optics.surfaces import Profile
from solver.units import Reals

MOST_INTERVALS = 400
NARROWEST_INTERVAL = 1e-5
ON_AXIS = 0.005
"""A survey that starts within this share of its radius has no hole."""
FEWEST_TO_SMOOTH = 8
"""With fewer points, noise cannot be told from shape."""


@dataclass(frozen=True)
class SurveyFit:
    """The `profile` fitted to a survey, and how well it fits."""

    profile: Profile
    radius: Reals
    """Each surveyed point's distance from the axis, in the order given."""
    residual: Reals
    """Each point's height above the profile."""
    rim_slope_error: float
    """The standard error of dz/drho at the rim."""

    @property
    def rms(self) -> float:
        """The root mean square of the residuals, along the axis, in metres."""
        return math.sqrt(float(np.mean(self.residual**2)))


def fit_survey(radius: Reals, height: Reals, noise: float | None = None, blunt: bool = False) -> SurveyFit:
    """The smooth profile through heights (n,) at radii (n,), which may come in any order and may repeat.

    `noise` is the rms error of the heights in metres, if known. A `blunt` surface is level where it meets the
    axis.
    """
    outer, first = float(radius.max()), float(radius.min())
    inner = first if first > ON_AXIS * outer else 0.0
    x = radius / outer
    knots = _knots(x, inner / outer)
    powers = np.array([0, 2] if blunt and inner == 0 else [0, 1, 2])
    middles = (knots[1:] + knots[:-1]) / 2
    flexibility = _flexibility(middles)
    bends = _bends(x, knots) * flexibility

    # The polynomial is free, so it is projected out, and the bends that remain are split into modes.
    basis, triangle = np.linalg.qr(x[:, None] ** powers)
    as_polynomial = np.linalg.solve(triangle, basis.T)
    left, singular, right = np.linalg.svd(bends - basis @ (basis.T @ bends), full_matrices=False)
    seen = singular > 1e-13 * singular[0]
    left, singular, right = left[:, seen], singular[seen], right[seen]
    rest = height - basis @ (basis.T @ height)
    parts = left.T @ rest
    unexplained = float(np.sum((rest - left @ parts) ** 2))
    weight, variance = _weight(singular, parts, unexplained, radius.size - powers.size, noise)
    amounts = right.T @ (parts * singular / (singular**2 + weight))

    polynomial = np.zeros(3)
    polynomial[powers] = as_polynomial @ (height - bends @ amounts)
    curve = _curve(knots * outer, amounts * flexibility / outer**3, polynomial / outer ** np.arange(3))

    by_point = powers @ as_polynomial
    by_mode = right @ (flexibility * np.sqrt(np.diff(knots)) * (1 - middles) - by_point @ bends)
    spread = np.sum(by_point**2) + np.sum(by_mode**2 / (singular**2 + weight))
    profile = Profile(inner, outer, curve, curve.derivative())
    return SurveyFit(profile, radius, height - curve(radius), math.sqrt(variance * spread) / outer)


def closed(profile: Profile) -> Profile:
    """The profile carried in to the axis: any hole is filled by the paraboloid tangent at its edge."""
    edge = profile.inner
    if edge == 0:
        return profile
    height, curvature = profile.height_at(edge), float(profile.slope(np.array(edge))) / edge
    return Profile(
        0.0,
        profile.outer,
        lambda rho: np.where(rho < edge, height + curvature * (rho**2 - edge**2) / 2, profile.height(rho)),
        lambda rho: np.where(rho < edge, curvature * rho, profile.slope(rho)),
    )


def continued(profile: Profile) -> Profile:
    """The profile carried in to the axis, and past its rim, with its mean curvature: a parabola stays one."""
    ends = profile.inner, profile.outer
    curvature = float(np.diff(profile.slope(np.array(ends)))[0]) / (profile.outer - profile.inner)

    def slope(rho: Reals) -> Reals:
        edge = np.clip(rho, *ends)
        return np.asarray(profile.slope(edge) + curvature * (rho - edge))

    def height(rho: Reals) -> Reals:
        edge = np.clip(rho, *ends)
        return np.asarray(profile.height(edge) + (profile.slope(edge) + slope(rho)) / 2 * (rho - edge))

    return Profile(0.0, profile.outer, height, slope)


def _knots(x: Reals, start: float) -> Reals:
    """At the points themselves, or at evenly chosen ones if there are many."""
    distinct = np.unique(np.round(x / NARROWEST_INTERVAL)) * NARROWEST_INTERVAL
    chosen = np.linspace(0, distinct.size - 1, min(distinct.size, MOST_INTERVALS + 1))
    return np.concatenate([[start], distinct[np.rint(chosen[1:-1]).astype(np.intp)], [1.0]])


def _flexibility(x: Reals) -> Reals:
    """How much curvature is expected to change: most near the rim, where shaping fights the feed's taper."""
    return 1 / (1.02 - x)


def _bends(x: Reals, knots: Reals) -> Reals:
    """For each interval, the curve whose third derivative lies only there, with a square integral of 1."""
    widths = np.diff(knots)
    within = np.clip(x[:, None] - knots[:-1], 0, widths)
    beyond = np.maximum(x[:, None] - knots[1:], 0)
    return (within**3 / 6 + within * beyond * (within + beyond) / 2) / np.sqrt(widths)


def _weight(
    singular: Reals, parts: Reals, unexplained: float, dof: int, noise: float | None
) -> tuple[float, float]:
    """The penalty's weight and the noise's variance, for data with these `parts` along the modes.

    `dof` is the number of points, less the terms of the free polynomial.
    """
    if noise == 0 or (noise is None and dof + 3 < FEWEST_TO_SMOOTH):
        return 0.0, 0.0
    weights = np.geomspace(1e-4 * singular[-1] ** 2, 1e4 * singular[0] ** 2, 400)[:, None]
    shrink = weights / (weights + singular**2)
    misfit = unexplained + shrink @ parts**2
    fit = dof * np.log(misfit + 1e-300) if noise is None else misfit / noise**2
    best = np.argmin(fit - np.log(shrink).sum(axis=1))
    return float(weights[best, 0]), float(misfit[best] / dof) if noise is None else noise**2


def _curve(knots: Reals, amounts: Reals, polynomial: Reals) -> PPoly:
    curve = PPoly((amounts / np.sqrt(np.diff(knots) / knots[-1]))[None], knots).antiderivative(3)
    (constant, linear, square), x = polynomial, knots[:-1]
    curve.c[1:] += [square + 0 * x, linear + 2 * square * x, constant + (linear + square * x) * x]
    return curve
