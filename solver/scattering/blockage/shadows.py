"""Geometric shadows on the main reflector, each able to mesh itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy import optimize

from solver.numerics.quadrature import Rule, gauss, joined
from solver.numerics.vectors import full_turn
from solver.optics.rims import Superellipse
from solver.scattering.sampling import EVERYWHERE, Mesh, Sampler
from solver.units import Complexes, Reals


class Region(ABC):
    """A part of the main reflector."""

    @abstractmethod
    def mesh(self, sampler: Sampler, theta_max: float) -> Mesh:
        """A mesh of it, in the surface's coordinates, that serves directions up to `theta_max`."""


@dataclass(frozen=True)
class Annulus(Region):
    """The part between two values of the radial coordinate."""

    start: float
    stop: float

    def mesh(self, sampler: Sampler, theta_max: float) -> Mesh:
        return sampler.annulus(self.start, self.stop, theta_max)


@dataclass(frozen=True)
class Spokes(Region):
    """Equally spaced radial shadows on a body of revolution, the first at `first_azimuth` radians."""

    count: int
    first_azimuth: float
    breaks: tuple[float, ...]
    """The radii at which they begin, change their law, and end."""
    half_angle: Callable[[Reals], Reals]
    """The radians of azimuth that each covers to either side, against radius in metres."""

    def mesh(self, sampler: Sampler, theta_max: float) -> Mesh:
        parts = [self._part(sampler, theta_max, start, stop) for start, stop in pairwise(self.breaks)]
        radial, azimuth, weights = np.concatenate(parts, axis=1)
        middles = self.first_azimuth + full_turn(self.count)[:, None]
        return Mesh(np.tile(radial, self.count), (middles + azimuth).ravel(), np.tile(weights, self.count))

    def _part(self, sampler: Sampler, theta_max: float, start: float, stop: float) -> Reals:
        """Radii, azimuths and weights for one spoke along +x, between two radii."""
        radial, weights = self._rule(sampler, theta_max, start, stop)
        half_angle = self.half_angle(radial)
        phase_excursion = float(np.max(sampler.ring_rate(radial, theta_max) * half_angle))
        across, shares = gauss(-1, 1, sampler.resolution.modes(phase_excursion) // 2)
        azimuth, weights = np.outer(half_angle, across), np.outer(weights * half_angle, shares)
        return np.array([np.repeat(radial, across.size), azimuth.ravel(), weights.ravel()])

    def _rule(self, sampler: Sampler, theta_max: float, start: float, stop: float) -> Rule:
        ends = np.array([start, stop])
        phase_excursions = self.half_angle(ends) * sampler.ring_rate(ends, theta_max)
        phase = sampler.radial_rate(theta_max) * (stop - start) + float(np.ptp(phase_excursions)) + 10
        return sampler.resolution.rule(start, stop, phase)

    def radial_rule(self, sampler: Sampler) -> Rule:
        """Rings that serve the whole sphere."""
        return joined([self._rule(sampler, EVERYWHERE, *ends) for ends in pairwise(self.breaks)])

    def masked(self, radial: Reals, series: Complexes, orders: int) -> Complexes:
        """What lies under the spokes, of Fourier series (layers, 3, rings, 2 M + 1), as far as +-`orders`."""
        own = series.shape[-1] // 2
        last = ((orders + own) // self.count + 1) * self.count
        n, half_angle = np.arange(-last, last + 1, self.count), self.half_angle(radial)[:, None]
        gate = np.sinc(n * half_angle / math.pi) * half_angle * np.exp(-1j * n * self.first_azimuth)
        gate *= self.count / math.pi
        out = np.zeros((*series.shape[:-1], 2 * orders + 1), dtype=complex)
        for layer, axis, place in np.argwhere(series.any(axis=-2)).tolist():
            skipped, start = divmod(place - own - last + orders, self.count)
            part = out[layer, axis, :, start :: self.count]
            part += series[layer, axis, :, place, None] * gate[:, -skipped : part.shape[1] - skipped]
        return out

    def area(self) -> float:
        """The area that they cover together, seen along z, in square metres."""
        radial, weights = joined([gauss(a, b, 32) for a, b in pairwise(self.breaks)])
        return float(2 * self.count * np.sum(self.half_angle(radial) * radial * weights))


@dataclass(frozen=True)
class Overlap(Region):
    """The part of an aperture that lies behind any of some obstacles."""

    aperture: Superellipse
    obstacles: tuple[Superellipse, ...]

    def _half_height(self, x: Reals) -> Reals:
        behind = np.max([each.half_height(x) for each in self.obstacles], axis=0)
        return np.asarray(np.minimum(behind, self.aperture.half_height(x)))

    def spans(self) -> list[tuple[float, float]]:
        """The ranges of x over each of which one outline bounds it; none if nothing is shadowed."""
        shapes = [self.aperture, *self.obstacles]
        breaks = {end for shape in shapes for end in shape.ends}
        for second, first in combinations(shapes, 2):
            breaks.update(_crossings(first, second))
        return [(a, b) for a, b in pairwise(sorted(breaks)) if self._half_height(np.array((a + b) / 2)) > 0]

    def mesh(self, sampler: Sampler, theta_max: float) -> Mesh:
        radius = np.array([self.aperture.half_x])
        around = float((sampler.ring_rate(radius, theta_max) / radius)[0])
        rate = math.hypot(sampler.radial_rate(theta_max), around) * max(
            self.aperture.half_x / self.aperture.half_y, 1
        )
        tallest = min(max(each.half_y for each in self.obstacles), self.aperture.half_y)
        rules: list[Rule] = []
        for start, stop in self.spans():
            span = stop - start
            # The outline has square-root ends, which this angle makes smooth.
            angle, weights = sampler.resolution.rule(0, math.pi, rate * math.pi * max(span / 2, tallest))
            rules.append((start + span * np.sin(angle / 2) ** 2, span / 2 * np.sin(angle) * weights))
        x, weights = joined(rules)
        across, shares = sampler.resolution.rule(-1, 1, 2 * rate * tallest)
        height = self._half_height(x)
        radial, azimuth = self.aperture.coordinates(
            np.repeat(x, across.size), np.outer(height, across).ravel()
        )
        radial = np.maximum(radial, 1e-9 * self.aperture.half_x)
        areas = np.outer(weights * height, shares).ravel()
        return Mesh(radial, azimuth, areas / self.aperture.jacobian(radial, azimuth))


def _crossings(first: Superellipse, second: Superellipse) -> list[float]:
    def gap(x: Reals) -> Reals:
        return first.half_height(x) - second.half_height(x)

    start, stop = max(first.ends[0], second.ends[0]), min(first.ends[1], second.ends[1])
    if start >= stop:
        return []
    x = np.linspace(start, stop, 65)
    return [optimize.brentq(gap, x[i], x[i + 1]) for i in np.flatnonzero(gap(x[:-1]) * gap(x[1:]) < 0)]
