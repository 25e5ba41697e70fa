"""The reflectors as they are built, from those of the design and a request's errors."""

import math

import numpy as np
from scipy.spatial import KDTree

from solver.antennas.reuse import reused
from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.vectors import dot, full_turn, norm
from solver.optics.displaced import Dented, Moved
from solver.optics.rims import Superellipse
from solver.optics.surface_map import DiscSeries
from solver.optics.surfaces import Dish, Surface
from solver.optics.survey import closed
from solver.schema.as_built import Misalignment, SurfaceMap
from solver.schema.geometry import SurfaceSamples
from solver.units import Reals

_MISALIGNMENT = "/antenna/subreflector_misalignment"
_MAP = "/antenna/surface_map"
WIDEST_GAP = 0.4
"""Of the radius: how far any part of the main may lie from a point of its map."""
DEEPEST_DENT = 0.02
"""The rms, over the diameter."""


def largest_shift(subreflector: Surface) -> float:
    """Beyond this its shadow, which stays where the design has it, would be too far out."""
    return subreflector.diameter / 4


def misaligned(subreflector: Surface, error: Misalignment, source: Source) -> Surface:
    """Raises `DesignError` if it is moved too far, or on to the feed."""
    if not error.moves():
        return subreflector
    if (shift := math.hypot(*error.shift_m)) > (most := largest_shift(subreflector)):
        raise DesignError(
            f"the subreflector is shifted by {shift:g} m, and may be by at most a quarter of its diameter "
            f"({most:.3g} m): shift_m is in metres",
            f"{_MISALIGNMENT}/shift_m",
        )
    tilt = math.radians(error.tilt_deg[0]), math.radians(error.tilt_deg[1])
    moved = Moved.of(subreflector, tilt, np.array(error.shift_m))
    patch = moved.patch(np.array([moved.inner + 1e-6 * moved.outer]), np.zeros(1))
    for point in (source.origin[:, None], source.centre[:, None]):
        gap = norm(moved.outline.reshape(3, -1) - point).min()
        if gap * source.wavenumber < math.pi or dot(point - patch.points, patch.normals)[0] < 0:
            raise DesignError(
                "the subreflector comes within half a wavelength of the feed, or passes it", _MISALIGNMENT
            )
    return moved


def with_hub(main: Surface) -> Surface:
    """A body of revolution, carried in to the axis so that a hub has a surface to lie on."""
    assert main.generatrix
    return Dish(closed(main.generatrix), 0.0, main.outer, 1)


def dented(main: Surface, given: SurfaceMap, hole_radius: float) -> Dented:
    """Raises `DesignError` for a map that cannot be this dish's."""
    rim = main.aperture.unit
    if given.zernike:
        dz = DiscSeries.zernike(((term.n, term.m, term.dz_mm / 1000) for term in given.zernike), rim)
    else:
        points = (np.array([given.x_m, given.y_m]).T - [main.aperture.centre, 0]) / main.outer
        _require_cover(points, rim, hole_radius / main.outer, main.outer)
        key = "surface map", given, rim, points.tobytes()
        dz = reused(key, lambda: DiscSeries.through(points, np.array(given.dz_mm) / 1000, rim))
    size, slope = math.hypot(dz.mean, dz.rms), dz.steepest / main.outer
    if size > DEEPEST_DENT * main.diameter or slope > 1:
        raise DesignError(
            f"the map displaces a dish of {main.diameter:.4g} m by {1000 * size:.3g} mm rms, with slopes up "
            f"to {slope:.2g}, which is another dish: dz_mm is the departure from the design, in millimetres",
            _MAP,
        )
    return Dented(main, dz, main.inner, main.outer)


def _require_cover(points: Reals, rim: Superellipse, inner: float, radius: float) -> None:
    """`points` (n, 2) and `inner` are in units of the aperture's `radius` along x, from its centre."""
    if (fractions := rim.coordinates(*points.T)[0]).max() > 1.1:
        farthest = radius * math.hypot(*points[fractions.argmax()])
        raise DesignError(
            f"a point lies {farthest:.4g} m from the aperture's centre, and the rim "
            f"{farthest / fractions.max():.4g} m: x_m and y_m are in metres, in the antenna's frame",
            f"{_MAP}/x_m",
        )
    probes = np.outer(np.linspace(inner, 1, 12), rim.spokes(full_turn(48))[0]).ravel()
    widest = WIDEST_GAP * math.sqrt(rim.area / math.pi)
    if (gap := KDTree(points).query(np.column_stack([probes.real, probes.imag]))[0].max()) > widest:
        raise DesignError(
            f"a part of the main reflector lies {gap * radius:.3g} m from the nearest point, and may lie at "
            f"most {widest * radius:.3g} m: give points over the whole aperture",
            f"{_MAP}/x_m",
        )


def map_deflection(main: Dented) -> float:
    """About how far the map can turn the beam, in radians. Fine ripple is steep, but turns it little."""
    return 2 * min(main.dz.rms_slope, 4 * main.dz.rms / min(main.dz.rim.half_y, 1)) / main.outer


def map_samples(main: Dented) -> SurfaceSamples:
    """For drawing."""
    degree, orders = main.detail
    steps = (
        np.linspace(main.inner, main.outer, max(25, min(degree, 48))),
        full_turn(max(72, min(2 * orders, 180))),
    )
    radial, azimuth = np.meshgrid(*steps, indexing="ij")
    x, y, _ = main.design.patch(radial.ravel(), azimuth.ravel()).points.reshape(3, *radial.shape)
    dz = main.dz.at(radial.ravel() / main.outer, azimuth.ravel())[0].reshape(radial.shape)
    return SurfaceSamples(x_m=x.round(6), y_m=y.round(6), dz_mm=(1000 * dz).round(5))
