"""Shaped dual offset reflectors: the solution of a `ShapingEquation`, and the two surfaces that it gives.

Newton's method starts from the conics. A feed's near field depends on where the subreflector is, so the two
are iterated.
"""

import math
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.spatial import KDTree

from solver import progress
from solver.errors import DesignError
from solver.feeds.source import Source, axes_at
from solver.numerics.blas import serial_blas
from solver.numerics.vectors import cross, dot
from solver.optics.illumination import Law
from solver.optics.offset import OffsetOptics
from solver.optics.rims import Superellipse
from solver.optics.shaped_surfaces import ShapedCap, ShapedDish
from solver.optics.shaping import SETTLED
from solver.optics.shaping_equation import DEGREE, FeedOnNodes, ShapingEquation
from solver.optics.surface_map import DiscSeries
from solver.optics.surfaces import ConicCap, Dish
from solver.units import Reals, db, decibels

MAIN_DEGREE = 40
"""Of the main reflector's series along its radius."""
NEGLIGIBLE = 1e-10
"""A term of a surface's series, as a share of the surface's size."""
ROUNDS, STEPS = 12, 40
"""The most evaluations of the feed's field, and the most steps of Newton's method after each."""
SOLVED = 1e-9
"""What is left of the equations: in nepers of power, and in fractions of the aperture's radius."""


def shaped_offset_dual(
    start: OffsetOptics, rim: Superellipse, source: Source, law: Law, may_turn: bool, settled: float = SETTLED
) -> OffsetOptics:
    """The pair that turns the field of `source`, inside the cone of `start`, into `law` inside `rim`.

    `start` is a classical dual whose round aperture has the rim's size along x, and gives it its centre.
    With `may_turn`, the feed's tilt is chosen to cancel cross-polarisation, where some tilt does. Raises
    `DesignError` if there is no smooth pair.
    """
    if may_turn:
        with suppress(DesignError):
            return _settled(ShapingEquation(start, rim, law, may_turn=True), source, settled)
    return _settled(ShapingEquation(start, rim, law, may_turn=False), source, settled)


def _settled(equation: ShapingEquation, source: Source, settled: float) -> OffsetOptics:
    """Once the subreflector moves by under `settled` radians of phase from one round to the next."""
    unknowns: Reals = np.zeros(equation.basis.n.size + 2)
    with serial_blas(), np.errstate(all="ignore"):
        for _ in range(ROUNDS):
            progress.report()
            feed = equation.feed_on(unknowns, source)
            unknowns, before = _solved(equation, unknowns, feed), unknowns
            moved = equation.distances(unknowns) - equation.distances(before)
            if np.abs(moved).max() * source.wavenumber < settled:
                return _surfaces(equation, unknowns, feed)
    raise DesignError(
        "the subreflector is so deep in the feed's near field that no shape settles: move it away with a "
        "longer interfocal_distance_m, or use a smaller feed",
        "/interfocal_distance_m",
    )


def _solved(equation: ShapingEquation, unknowns: Reals, feed: FeedOnNodes) -> Reals:
    """Newton's method, with steps short enough that no rays cross."""
    residual = equation.residual(unknowns, feed)
    factors = None
    for _ in range(STEPS):
        if not np.isfinite(size := np.linalg.norm(residual)):
            break
        if size < SOLVED:
            return unknowns
        progress.report()
        fresh = factors is None
        factors = factors or lu_factor(equation.jacobian(unknowns, feed), check_finite=False)
        step = lu_solve(factors, residual, check_finite=False)
        for share in 0.5 ** np.arange(10 if fresh else 1):
            trial = equation.residual(unknowns - share * step, feed)
            if (left := np.linalg.norm(trial) / size) < 1 - share / 4:
                unknowns, residual = unknowns - share * step, trial
                break
        else:
            if fresh:
                break
        if not left < 0.1:
            factors = None
    raise _no_smooth_pair(equation, unknowns, feed)


def _no_smooth_pair(equation: ShapingEquation, unknowns: Reals, feed: FeedOnNodes) -> DesignError:
    """Why shaping could go no further than `unknowns`."""
    basis, turn = equation.basis, float(unknowns[-1])
    a, b = basis.points
    rays = equation.rays(a, b, basis.tables[:3] @ unknowns[:-2], basis.tables[:3] @ feed.delay, turn)
    cause = "no smooth pair of reflectors gives this illumination: "
    if not rays.length.min() > 0.05 * rays.length.max():
        cause += "the subreflector would have to touch the main reflector. Lengthen focal_length_m"
        return DesignError(cause, "/focal_length_m")
    if not -dot(rays.leaving, rays.normal).max() > 0.15:
        cause += "rays would have to graze the subreflector. Reduce subreflector_tilt_deg"
        return DesignError(cause, "/subreflector_tilt_deg")
    wanted = decibels(equation.law(np.linspace(0, 1, 101)))
    return DesignError(
        f"{cause}neighbouring rays would have to cross, or to part so fast that a surface creases. The "
        f"feed's power varies by {db(math.exp(np.ptp(feed.level))):.0f} dB over the subreflector, and the "
        f"illumination by {np.ptp(wanted):.0f} dB, at up to {np.abs(np.diff(wanted)).max():.2g} dB in a "
        "hundredth of the radius. Ask for a gentler one, or one more like the feed's"
        + ("" if equation.rim.is_round else ", or for a rounder rim"),
        "/illumination",
    )


def _surfaces(equation: ShapingEquation, unknowns: Reals, feed: FeedOnNodes) -> OffsetOptics:
    start, basis, cap, turn = equation.start, equation.basis, equation.cap, float(unknowns[-1])
    swell, delay = (
        DiscSeries.sampling(partial(basis.on_grid, terms), DEGREE, int(basis.m[-1]))
        for terms in (unknowns[:-2], feed.delay)
    )
    axes = axes_at(equation.aim + turn, looks_back=False)
    conic = replace(cap.conic, axis=axes @ (cap.conic.axis @ start.feed_axes))

    def shaped(cap: ConicCap) -> ShapedCap:
        return ShapedCap(conic, axes, cap.outer, cap.edge, swell=_trimmed(swell, NEGLIGIBLE), cone=start.cone)

    lift = DiscSeries.sampling(
        partial(_lift, equation, swell, delay, turn), MAIN_DEGREE, 2 * int(basis.m[-1])
    )
    if not np.isfinite(lift.terms).all():
        raise _no_smooth_pair(equation, unknowns, feed)
    dish = {each.name: getattr(equation.paraboloid, each.name) for each in fields(Dish)}
    return replace(
        start,
        main=ShapedDish(**dish, lift=_trimmed(lift, NEGLIGIBLE * equation.paraboloid.outer)),
        subreflector=shaped(cap),
        unextended=start.unextended and shaped(start.unextended),
        feed_axes=axes,
        dimensions={
            "feed_axis_from_z_deg": math.degrees(equation.aim + turn),
            "feed_turn_deg": math.degrees(turn),
        },
    )


def _trimmed(series: DiscSeries, least: float) -> DiscSeries:
    """Without the highest degrees and orders, where all their terms are below `least`."""
    degrees, orders = np.nonzero(np.abs(series.terms) > least)
    return DiscSeries(series.terms[: degrees.max(initial=2) + 1, : orders.max(initial=0) + 1])


def _lift(
    equation: ShapingEquation, swell: DiscSeries, delay: DiscSeries, turn: float, t: Reals, phi: Reals
) -> Reals:
    """The main's height above the paraboloid, on rings `t` and on an even number of spokes `phi` from 0.

    Newton's method finds the ray that lands on each point with y >= 0. All is NaN if some point has none.
    """
    aperture, half = equation.paraboloid, phi.size // 2 + 1

    def landing(at: Reals) -> Reals:
        radius, angle = np.maximum(np.hypot(*at), 1e-7), np.arctan2(at[1], at[0])
        cos, sin = np.cos(angle), np.sin(angle)
        swells, delays = (
            np.array([value, outwards * cos - around * sin / radius, outwards * sin + around * cos / radius])
            for value, outwards, around in (swell.at(radius, angle), delay.at(radius, angle))
        )
        return equation.rays(at[0], at[1], swells, delays, turn).landing

    radial, azimuth = (each.ravel() for each in np.broadcast_arrays(t, phi[:, :half]))
    wanted = aperture.patch(radial * aperture.outer, azimuth).points
    nodes = equation.basis.points
    at = nodes[:, KDTree(landing(nodes)[:2].T).query(wanted[:2].T)[1]]
    heights, left, step = np.empty(radial.size), np.arange(radial.size), 1e-7
    for _ in range(STEPS):
        beside = at[:, None] + step * np.eye(2, 3, 1)[:, :, None]
        here, by_a, by_b = np.split(landing(beside.reshape(2, -1)), 3, axis=1)
        by_a, by_b, miss = (by_a - here) / step, (by_b - here) / step, wanted[:, left] - here
        move = np.array([cross(miss, by_b)[2], cross(by_a, miss)[2]]) / cross(by_a, by_b)[2]
        heights[left] = here[2] + by_a[2] * move[0] + by_b[2] * move[1]
        # What this last step leaves is of the second order.
        far = ~(np.hypot(*move) < 3e-6)
        at, left = (at + move / np.maximum(np.hypot(*move) / 0.1, 1))[:, far], left[far]
        at /= np.maximum(np.hypot(*at) / 1.02, 1)
        if not left.size:
            lift = (heights - wanted[2]).reshape(t.size, half)
            return np.hstack([lift, lift[:, -2:0:-1]])
    return np.full((t.size, phi.size), np.nan)
