"""A far field kept as samples over the sphere, for those who ask it for very many scattered directions.

A `SphereSeries` holds one part of an antenna in the least memory, and must synthesise its cones for every
call. This holds the sum of the parts, ready to be read by a windowed sinc of 16 by 16 samples.
"""

import math

import numpy as np
from scipy import fft

from solver.numerics.fastmath import cos_sin
from solver.numerics.interpolation import PHASES, sinc_taps
from solver.numerics.parallel import kernel
from solver.numerics.quadrature import Resolution
from solver.patterns.farfield import Centre, FarField, SymmetricField, synthesized
from solver.patterns.series import Enclosure
from solver.units import Complexes, Reals

TAPS = 16
ZONE = 128
"""Cones that are kept together, with the `TAPS` more that reading them takes."""
TILES = 128
"""Steps of a turn by which directions are sorted."""
MOST_BYTES = 128 * 2**20
SAMPLES_A_DIRECTION = 64
"""About so many samples can be made in the time that the field itself takes for one direction."""
FEWEST_DIRECTIONS = 500
WEIGHT_ORDERS = 6
"""What the obliquity factors of shadows and of surface errors add to a field's orders in theta."""


class SphereTable(FarField):
    """The same field as `field`, whose sources lie in `enclosure`, to a share `accuracy` of the lobes nearby.

    A zone is sampled once the directions asked in it have cost as much, and while all fit in `MOST_BYTES`.
    Other directions are passed on to `field`.
    """

    def __init__(self, field: FarField, enclosure: Enclosure, accuracy: float) -> None:
        self._field, self._enclosure = field, enclosure
        self._digits = 1 - math.log10(min(accuracy, 1e-4))
        # The inverse of the error of `sinc_taps`.
        self._oversampling = 1 / (1 - self._digits * math.log(10) / (math.pi * TAPS / 2))
        orders = Resolution(self._digits).modes(enclosure.ka) + WEIGHT_ORDERS
        self._asked = np.zeros(math.ceil(self._oversampling * orders / ZONE), dtype=int)
        self._step = math.pi / (ZONE * self._asked.size)
        self._taps = sinc_taps(TAPS // 2, self._oversampling).astype(np.float32)
        self._zones: dict[int, Reals] = {}

    @property
    def bytes(self) -> int:
        """What it keeps."""
        return sum(each.nbytes for each in self._zones.values())

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        cones, turns, lead = _places(
            np.ascontiguousarray(theta), np.ascontiguousarray(phi), self._step, self._enclosure.centre
        )
        order, starts = _by_tile(cones, turns, self._asked.size)
        field, passed_on = np.empty((theta.size, 2), complex), []
        for zone, chosen in enumerate(np.split(order, starts[1:])):
            self._asked[zone] += chosen.size
            if (samples := self._zone(zone)) is None:
                passed_on.append(chosen)
            else:
                _read(samples, self._taps, ZONE * zone - 0.5, chosen, cones, turns, lead, field)
        if passed_on and (rest := np.concatenate(passed_on)).size:
            field[rest] = self._field.at(theta[rest], phi[rest]).T
        return field.T

    def _zone(self, zone: int) -> Reals | None:
        """Shape (cones, 4 times the steps of phi): both components side by side, each real and imaginary."""
        if zone in self._zones or self._asked[zone] < FEWEST_DIRECTIONS:
            return self._zones.get(zone)
        theta = (ZONE * zone + np.arange(-TAPS // 2, ZONE + TAPS // 2) + 0.5) * self._step
        polar, centre = np.abs(np.where(theta > math.pi, theta - 2 * math.pi, theta)), self._enclosure.centre
        known = math.inf if centre[0] or centre[1] else self._field.highest_order
        orders = int(min(self._enclosure.orders(polar.min(), polar.max(), self._digits), known))
        count = 2 * fft.next_fast_len(math.ceil(self._oversampling * (orders + 1)))
        size = theta.size * (count + TAPS)
        if self._asked[zone] * SAMPLES_A_DIRECTION < size or self.bytes + 16 * size > MOST_BYTES:
            return None
        cones = synthesized(self._field.spectra(polar, orders, centre), count).astype(np.complex64)
        # Beyond a pole the cones come back, turned half round.
        cones[:, polar != theta] = np.roll(cones[:, polar != theta], count // 2, axis=2)
        wrapped = cones.take(np.arange(1 - TAPS // 2, count + TAPS // 2 + 1), axis=2, mode="wrap")
        self._zones[zone] = (
            np.ascontiguousarray(wrapped.transpose(1, 2, 0)).view(np.float32).reshape(theta.size, -1)
        )
        return self._zones[zone]


def is_band_limited(field: SymmetricField, enclosure: Enclosure, error: float) -> bool:
    """Whether all that is too fine for sources in `enclosure` comes to less than `error`, in its own units.

    The field of currents is. A formula or a table need not be: it may have a kink, or end with a step.
    """
    orders = Resolution(digits=4).modes(enclosure.ka)
    theta = np.linspace(0, math.pi, fft.next_fast_len(8 * orders) + 1)
    planes = field.planes(theta) * np.exp(-1j * enclosure.centre[2] * np.cos(theta))
    return bool(np.abs(fft.dct(planes, 1)[:, orders:]).sum(axis=1).max() / (theta.size - 1) < error)


@kernel
def _places(theta: Reals, phi: Reals, step: float, centre: Centre) -> tuple[Reals, Reals, np.ndarray]:
    """Each direction's steps from the pole, its share of a turn, and the lead of a source at `centre`."""
    cones, turns, lead = np.empty(theta.size), np.empty(theta.size), np.empty(theta.size, np.complex64)
    for i in range(theta.size):
        turn = phi[i] * (0.5 / math.pi) + (0.5 if theta[i] < 0 else 0.0)
        cones[i], turns[i] = min(abs(theta[i]), math.pi) / step, min(turn - np.floor(turn), 1 - 1e-13)
        (cos, sin), (cos_phi, sin_phi) = cos_sin(theta[i]), cos_sin(phi[i])
        re, im = cos_sin((centre[0] * cos_phi + centre[1] * sin_phi) * sin + centre[2] * cos)
        lead[i] = complex(re, im)
    return cones, turns, lead


@kernel
def _by_tile(cones: Reals, turns: Reals, zones: int) -> tuple[np.ndarray, np.ndarray]:
    """An order of the directions that keeps their samples in the cache; and where each zone's begin."""
    strips = zones * ZONE // TAPS
    edges, tiles = np.zeros(strips * TILES + 1, np.int32), np.empty(cones.size, np.int32)
    for i in range(cones.size):
        tiles[i] = min(int(cones[i] / TAPS), strips - 1) * TILES + int(turns[i] * TILES)
        edges[tiles[i] + 1] += 1
    for tile in range(1, edges.size):
        edges[tile] += edges[tile - 1]
    order, starts = np.empty(cones.size, np.uint32), edges[: -1 : TILES * ZONE // TAPS].copy()
    for i in range(cones.size):
        order[edges[tiles[i]]] = i
        edges[tiles[i]] += 1
    return order, starts


@kernel
def _read(
    samples: Reals,
    taps: Reals,
    first: float,
    chosen: np.ndarray,
    cones: Reals,
    turns: Reals,
    lead: np.ndarray,
    out: Complexes,
) -> None:
    """Fill the `chosen` rows of `out` (n, 2). The taps of the cone `first` begin with the `samples`."""
    width, one = np.uint64(4 * taps.shape[1]), np.uint64(1)
    weights, sums = np.empty((2, TAPS), np.float32), np.empty(width, np.float32)
    count = samples.shape[1] // 4 - TAPS
    # Gathered and scattered in short loops of their own, in which the cache's misses overlap.
    places, read = np.empty((chosen.size, 2)), np.empty((chosen.size, 2), np.complex64)
    for i in range(chosen.size):
        places[i, 0], places[i, 1] = cones[chosen[i]] - first, turns[chosen[i]] * count
    for i in range(chosen.size):
        down, along = places[i, 0], places[i, 1]
        top, start = np.uint64(down), np.uint64(4 * int(along))
        for axis, position in enumerate((down, along)):
            fraction = (position - int(position)) * PHASES
            phase, blend = np.uint64(fraction), np.float32(fraction - int(fraction))
            for n in range(np.uint64(taps.shape[1])):
                weights[axis, n] = taps[phase, n] + blend * (taps[phase + one, n] - taps[phase, n])
        for n in range(width):
            total = np.float32(0)
            for row in range(TAPS):
                total += weights[0, row] * samples[top + np.uint64(row), start + n]
            sums[n] = total
        a = b = c = d = np.float32(0)
        for n in range(TAPS):
            weight = weights[1, n]
            a, b = a + weight * sums[4 * n], b + weight * sums[4 * n + 1]
            c, d = c + weight * sums[4 * n + 2], d + weight * sums[4 * n + 3]
        read[i, 0], read[i, 1] = complex(a, b), complex(c, d)
    for i in range(chosen.size):
        at = chosen[i]
        out[at, 0], out[at, 1] = read[i, 0] * lead[at], read[i, 1] * lead[at]
