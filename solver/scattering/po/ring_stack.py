"""Currents on a stack of rings, as Fourier series round each.

Seen along z the rings are similar ellipses about one centre, and they may lean. The radiation integral round
each is then a Bessel function for each azimuthal order. Dishes, offset or not, are such stacks, and since
their currents are meant to radiate along z, a few orders hold them. Whatever a ring's height has beyond its
lean, as on a shaped, elliptical or dented dish, is expanded in Chebyshev polynomials of cos(theta): `layers`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from solver.numerics.bessel import LANES
from solver.numerics.harmonics import ring_series
from solver.numerics.parallel import kernel
from solver.numerics.quadrature import Resolution, Rule
from solver.numerics.vectors import full_turn
from solver.optics.surfaces import Surface
from solver.patterns.series import Enclosure
from solver.scattering.po.currents import IlluminatedSurface
from solver.scattering.sampling import EVERYWHERE, Mesh
from solver.units import Complexes, Reals

BLOCK = 256
"""Rings that are summed together: enough to repay a loop's start, and few enough for the cache."""
MOST_LAYERS = 40


@dataclass(frozen=True)
class StackShape:
    """The ring at the fraction t of the rim's size lies at `centre` + t (`a` cos p, `b` sin p, `lean` cos p).

    To that its own height is added. Lengths are k times metres.
    """

    centre: tuple[float, float]
    a: float
    b: float
    lean: float
    layers: int
    """The Chebyshev terms that hold the rings' departures from their planes; 1 if they have none."""
    orders: int
    """The highest azimuthal order of those departures."""
    enclosure: Enclosure

    @property
    def coaxial(self) -> bool:
        """Whether the rings are level circles about the z axis, so that each order radiates only itself."""
        return self.a == self.b and not (self.lean or self.centre[0] or self.centre[1])

    @classmethod
    def of(cls, surface: Surface, wavenumber: float, resolution: Resolution) -> "StackShape | None":
        """None if the surface's rings are no such stack, or lie too far out of their planes."""
        x, y, z = points = wavenumber * surface.outline
        radial, azimuth = np.linspace(surface.inner, surface.outer, len(z)), full_turn(z.shape[1])
        cos, sin = np.cos(azimuth), np.sin(azimuth)
        # Rounded, so that what is round or level is found to be exactly so.
        x0, y0, a, b, lean = (
            round(float(np.mean(each)), 8)
            for each in (x[-1], y[-1], 2 * x[-1] * cos, 2 * y[-1] * sin, 2 * z[-1] * cos)
        )
        cos, sin = np.outer(radial / surface.outer, cos), np.outer(radial / surface.outer, sin)
        if np.hypot(x - x0 - a * cos, y - y0 - b * sin).max() > 1e-7:
            return None
        warp = z - z.mean(axis=1, keepdims=True) - lean * cos
        # The probes may pass beside the highest point.
        terms = np.abs(special.jv(np.arange(MOST_LAYERS + 1), 1.2 * np.abs(warp).max()))
        layers = int(np.flatnonzero(terms > resolution.tolerance / 2)[-1]) + 1
        orders = np.flatnonzero(np.abs(np.fft.rfft(warp, norm="forward")).max(axis=0) > resolution.tolerance)
        enclosure = Enclosure.of(points.reshape(3, -1))
        shape = cls((x0, y0), a, b, lean, layers, int(orders.max(initial=0)), enclosure)
        return shape if layers <= MOST_LAYERS else None


@dataclass(frozen=True)
class RingBlock:
    """Some neighbouring rings, n in all, which is a multiple of `LANES`."""

    radii: Reals
    """Each ring's t, ascending, and t^(-1/2): shape (2, n)."""
    heights: Reals
    """k z, from the centre of the enclosure."""
    currents: Reals
    """Shape (layers, parities, orders, 6, n), ready to be multiplied by J_m: x, y and z, real and imaginary.

    With parity 0, x and z go as cos(m p) and y as sin(m p). With parity 1 it is the other way about.
    """
    first: np.ndarray
    """Shape (layers, parities, orders, 2): the first ring whose x or y is not negligible, and the first whose
    z is not; n if none is. Under an even number of struts, each order has only one of the two."""


@dataclass(frozen=True)
class RingStack:
    """The currents on a surface, or on a part of one."""

    shape: StackShape
    blocks: list[RingBlock]
    parities: np.ndarray
    """Which of the two occur. Mirror symmetry in the plane y = const leaves one."""

    @property
    def orders(self) -> int:
        """How many azimuthal orders it has, from 0."""
        return max(int(block.currents.shape[2]) for block in self.blocks)


@dataclass(frozen=True)
class Harmonics:
    """The currents on n rings of a stack, times each ring's share of the radial rule."""

    fractions: Reals
    heights: Reals
    series: Complexes
    """Shape (layers, 3, n, 2 M + 1), for exp(j m p) from -M to M."""
    negligible: float


def harmonics_of(
    lit: IlluminatedSurface, shape: StackShape, rule: Rule, fringe_band: float = 0.0
) -> Harmonics:
    """The currents of `lit` on the rings of `rule`, which ascend, with fringe currents in `fringe_band`."""
    sampler, (radial, weights) = lit.sampler, rule
    k, resolution, fractions = sampler.incident.wavenumber, sampler.resolution, radial / sampler.surface.outer
    fewest = 4 * math.ceil(resolution.digits + 1 + 0.7 * shape.orders)
    heights = np.full(radial.size, np.nan)

    def sample(rings: np.ndarray, azimuth: Reals) -> Complexes:
        mesh = Mesh(
            *(np.repeat(radial[rings], azimuth.size), np.tile(azimuth, rings.size)),
            np.repeat(weights[rings], azimuth.size),
        )
        elements = lit.elements(mesh, fringe_band)
        z, lean = (
            k * elements.points[2].reshape(rings.size, -1),
            shape.lean * np.outer(fractions[rings], np.cos(azimuth)),
        )
        if np.isnan(heights[0]):
            heights[:] = z.mean(axis=1)
        currents = elements.currents.reshape(3, *z.shape)
        if shape.lean:
            currents *= np.exp(1j * lean)
        if shape.layers == 1:
            return currents
        return np.asarray(
            layers_of(z - heights[rings, None] - lean, shape.layers)[:, None] * currents
        ).reshape(-1, *z.shape)

    rates = sampler.ring_rate(radial, EVERYWHERE)
    enough = 2 * (rates + 2 * np.cbrt(resolution.digits**2 * rates) + resolution.digits + 2)
    series, negligible = ring_series(sample, fewest, enough, resolution.tolerance)
    return Harmonics(fractions, heights, series.reshape(shape.layers, 3, radial.size, -1), negligible)


def layers_of(warp: Reals, count: int) -> Complexes:
    """The coefficients (count, ...) of exp(j w `warp`) as a Chebyshev series in w."""
    angles = (np.arange(count + 2) + 0.5) * (math.pi / (count + 2))
    transform = np.cos(np.outer(np.arange(count), angles)) * (2 / angles.size)
    transform[0] /= 2
    return np.asarray(
        np.einsum("qn,n...->q...", transform, np.exp(1j * np.multiply.outer(np.cos(angles), warp)))
    )


def stacked(
    shape: StackShape,
    rings: Harmonics,
    resolution: Resolution,
    series_of: Callable[[slice], Complexes] | None = None,
) -> RingStack:
    """The rings, sorted into blocks and without what is negligible.

    `series_of` gives the series of some rings in place of their own, if that is too large to hold at once.
    """
    count = rings.fractions.size
    # The rim has a block of its own, since its fringe currents have more orders than the rest.
    inside = max(count - 2 * LANES, 0)
    size = LANES * math.ceil(inside / math.ceil(max(inside, 1) / BLOCK) / LANES)
    edges = sorted({0, count, *range(inside, 0, -max(size, 1))})
    blocks = []
    for start, stop in pairwise(edges):
        series = series_of(slice(start, stop)) if series_of else rings.series[:, :, start:stop]
        padded = np.maximum(np.arange(start - (start - stop) % LANES, stop), start)
        fractions = np.maximum(rings.fractions[padded], 1e-30)
        currents, first = _by_parity(series, padded.size, rings.negligible, count, resolution.real)
        heights = rings.heights[padded] - shape.enclosure.centre[2]
        blocks.append(RingBlock(np.array([fractions, fractions**-0.5]), heights, currents, first))
    present = np.any([(block.first < block.heights.size).any(axis=(0, 2, 3)) for block in blocks], axis=0)
    parities = np.flatnonzero(present) if present.any() else np.zeros(1, dtype=np.intp)
    if parities.size == 1:
        blocks = [
            RingBlock(each.radii, each.heights, each.currents.take(parities, 1), each.first.take(parities, 1))
            for each in blocks
        ]
    return RingStack(shape, blocks, parities)


def _by_parity(
    series: Complexes, size: int, negligible: float, stacked: int, real: type
) -> tuple[Reals, np.ndarray]:
    """A block's `currents` and `first`. The rings that fill it to `size` come first, and are empty.

    Its highest orders go, while together they could radiate no more than what is `negligible` on half of
    the `stacked` rings. J_m is never above m^(-1/3).
    """
    layers, _, _, width = series.shape
    currents = np.zeros((layers, 2, max(width // 2 + 1, 2), 6, size), dtype=real)
    first, totals = np.empty((*currents.shape[:3], 2), dtype=np.intp), np.zeros(currents.shape[2])
    _split(np.ascontiguousarray(series), negligible, currents, first, totals)
    beyond = np.cumsum((totals / np.cbrt(np.maximum(np.arange(totals.size), 1)))[::-1])
    orders = max(int(np.count_nonzero(beyond > negligible * stacked / 2)), 2)
    return np.ascontiguousarray(currents[:, :, :orders]), np.ascontiguousarray(first[:, :, :orders])


@kernel
def _split(series: Complexes, negligible: float, currents: Reals, first: np.ndarray, totals: Reals) -> None:
    """Round a ring, cos(m p) radiates as 2 pi j^m J_m cos(m p'), and sin(m p) likewise."""
    size, highest = currents.shape[4], series.shape[3] // 2
    empty = size - series.shape[2]
    first[:] = size
    for layer in range(series.shape[0]):
        for axis in range(3):
            for m in range(highest + 1):
                factor = (1 + 0j, 1j, -1 + 0j, -1j)[m % 4] * (2 * math.pi if m else math.pi)
                for r in range(series.shape[2]):
                    up, down = series[layer, axis, r, highest + m], series[layer, axis, r, highest - m]
                    for sine in range(2):
                        value, parity = 1j * (up - down) if sine else up + down, (sine + axis) % 2
                        if value.real**2 + value.imag**2 > negligible**2:
                            totals[m] += math.sqrt(value.real**2 + value.imag**2)
                            ring = (empty + r) // LANES * LANES
                            first[layer, parity, m, axis // 2] = min(first[layer, parity, m, axis // 2], ring)
                        value *= factor
                        currents[layer, parity, m, 2 * axis, empty + r] = value.real
                        currents[layer, parity, m, 2 * axis + 1, empty + r] = value.imag
