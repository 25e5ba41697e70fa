"""Families of horns, each a map from a few numbers to sections, with a start that follows the known rules.

The numbers are lengths times the wavenumber at the middle frequency, so that they are all of a size.

A corrugated horn starts from the rules of Granet and James (2005), and has 18 numbers: two matching steps,
four knots of the bore, the first six slots and four knots of the later ones' depth. No slot may be shallow
enough to guide a slow wave at the lowest frequency. A smooth horn has 14. The bore never narrows along the
flare.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from solver.feeds.mode_matching import Sections
from solver.feeds.modes import TE11_ROOT, TM11_ROOT
from solver.units import Reals

LEAD_IN = 2.0
"""The length of the input guide, times k. The modes that the first step makes have died away in it."""
LONGEST_STEP = 3.0
STEPS_LENGTH = LEAD_IN + 2 * LONGEST_STEP
"""The most that comes before the flare: the input guide, and two steps that match it."""
DEEPEST_SLOT = 5.0
"""Over its width: about what a grooving tool can reach."""


def input_radius_for(lowest: float, highest: float) -> float:
    """Of a guide that carries TE11 alone between these wavenumbers."""
    return min(max(3 / math.sqrt(lowest * highest), 1.15 * TE11_ROOT / lowest), 0.97 * TM11_ROOT / highest)


def slot_and_tooth(
    wavelength: float, slot: float | None = None, tooth: float | None = None
) -> tuple[float, float]:
    """Round widths for this shortest wavelength, no finer than those given."""
    unit = 10.0 ** (math.floor(math.log10(wavelength)) - 2)
    slot, tooth = max(slot or 0, wavelength / 8), tooth or wavelength / 25
    return unit * math.ceil(slot / unit - 1e-9), unit * math.ceil(tooth / unit - 1e-9)


@dataclass(frozen=True)
class Style(ABC):
    """A horn that flares over `length` from `input_radius` to about `aperture_radius`, all times k."""

    wavenumber: float
    input_radius: float
    aperture_radius: float
    length: float

    @abstractmethod
    def _flare_ranges(self) -> list[tuple[float, float, float]]:
        """The start, the least and the greatest of each of the flare's numbers."""

    @abstractmethod
    def _flare(self, throat: float, numbers: Reals) -> tuple[Reals, Reals]:
        """The radii and lengths of the flare's sections."""

    @property
    def _throat(self) -> float:
        return min(max(self.input_radius, 3.0), max(self.input_radius, 0.9 * self.aperture_radius))

    def ranges(self) -> Reals:
        """The start, the least and the greatest of each number, shape (3, n)."""
        radius, throat = self.input_radius, self._throat
        steps = [((radius + throat) / 2, 0.9 * radius, 1.2 * throat), (throat, 0.9 * radius, 1.25 * throat)]
        return np.array([*steps, *[(LONGEST_STEP / 2, 0.3, LONGEST_STEP)] * 2, *self._flare_ranges()]).T

    def sections(self, numbers: Reals) -> Sections:
        """The horn, in metres."""
        radius, length = self._flare(numbers[1], numbers[4:])
        radius, length = (
            np.hstack([self.input_radius, numbers[:2], radius]),
            np.hstack([LEAD_IN, numbers[2:4], length]),
        )
        return Sections(radius / self.wavenumber, length / self.wavenumber)

    def _rises(self, knots: Reals, share: Reals) -> list[tuple[float, float, float]]:
        """From knot to knot. None is negative, so that a boring bar reaches all of it from the aperture."""
        whole = max(self.aperture_radius - self._throat, 0.3)
        return [
            (whole * rise, 0.0, whole * min(rise + 2 * step + 0.2, 2))
            for rise, step in zip(np.diff(share), np.diff(knots), strict=True)
        ]


def _profile(throat: float, knots: Reals, rises: Reals, places: Reals) -> Reals:
    return np.asarray(PchipInterpolator(knots, throat + np.append(0, np.cumsum(rises)))(places))


def _balanced_depth(ka: Reals) -> Reals:
    """k times the depth at which slots round a guide are open circuits, so that HE11 is balanced."""
    return np.asarray(math.pi / 2 * np.exp(1 / (2.114 * ka**1.134)))


@dataclass(frozen=True)
class Corrugated(Style):
    """The first slots convert TE11 to HE11, and start as Granet and James (2005) advise."""

    slot: float
    tooth: float
    spread: float
    """The highest frequency over the middle one."""

    CONVERTER = 6

    @property
    def _throat(self) -> float:
        return max(super()._throat, min(2.8 * self.spread, 0.9 * self.aperture_radius))

    @property
    def _count(self) -> int:
        return max(int(self.length / (self.slot + self.tooth)), self.CONVERTER + 2)

    @property
    def _knots(self) -> Reals:
        first = min(self.CONVERTER / self._count, 0.4)
        return np.append(0, first + (1 - first) * np.array([0, 0.25, 0.6, 1]))

    @property
    def _deepest(self) -> float:
        return min(3.5 / self.spread, DEEPEST_SLOT * self.slot)

    def _flare_ranges(self) -> list[tuple[float, float, float]]:
        deepest, knots = self._deepest, self._knots
        share = np.append(0, np.interp(knots[1:], [0, knots[1], 1], [0, 0.5 * knots[1], 1]))
        radius = self._throat + (self.aperture_radius - self._throat) * share
        easing = np.interp(np.arange(self.CONVERTER + 4), [0, self.CONVERTER], [1, 0])
        radius = np.append(np.linspace(radius[0], radius[1], self.CONVERTER + 1)[:-1], radius[1:])
        # Shallower slots guide a slow wave at the lowest frequency, which resonates between the throat and
        # the aperture. So do those that are over half a wave deep at the highest.
        least = np.minimum(self.spread * _balanced_depth(radius / self.spread), 0.9 * deepest)
        least[self.CONVERTER + 1 :] *= 0.97
        start = _balanced_depth(radius) + easing * (min(2.7, 2.95 / self.spread) - _balanced_depth(radius))
        start = np.clip(start, 1.02 * least, 0.99 * deepest)
        return [*self._rises(knots, share), *((*each, deepest) for each in zip(start, least, strict=True))]

    def _flare(self, throat: float, numbers: Reals) -> tuple[Reals, Reals]:
        rises, converter, depths = np.split(numbers, [4, 4 + self.CONVERTER])
        places = np.arange(1, self._count + 1) / self._count
        teeth = _profile(throat, self._knots, rises, places)
        depths = np.append(converter, np.interp(places[self.CONVERTER :], self._knots[1:], depths))
        return np.column_stack([teeth + depths, teeth]).ravel(), np.tile([self.slot, self.tooth], self._count)


@dataclass(frozen=True)
class Conical(Corrugated):
    """A straight flare, whose later slots all have the balanced depth times one number.

    So its numbers serve any aperture.
    """

    def flared(self, aperture_radius: float, half_angle: float) -> "Conical":
        """The same horn with this aperture, times k, and this flare."""
        other = replace(self, aperture_radius=aperture_radius)
        return replace(other, length=(aperture_radius - other._throat) / math.tan(half_angle))

    def _flare_ranges(self) -> list[tuple[float, float, float]]:
        return [*super()._flare_ranges()[4 : 4 + self.CONVERTER], (1.05, 0.9, 1.3)]

    def _flare(self, throat: float, numbers: Reals) -> tuple[Reals, Reals]:
        teeth = np.linspace(throat, max(self.aperture_radius, throat), self._count + 1)[1:]
        later = teeth[self.CONVERTER :]
        depths = np.maximum(
            numbers[-1] * _balanced_depth(later), 0.97 * self.spread * _balanced_depth(later / self.spread)
        )
        depths = np.append(numbers[:-1], np.minimum(depths, self._deepest))
        return np.column_stack([teeth + depths, teeth]).ravel(), np.tile([self.slot, self.tooth], self._count)


@dataclass(frozen=True)
class Smooth(Style):
    """A spline in short steps, whose bends make the TM11 that evens out the E and H planes (Granet 2004)."""

    step: float

    KNOTS = np.array([0, 0.04, 0.1, 0.18, 0.28, 0.4, 0.55, 0.7, 0.85, 1])

    def _flare_ranges(self) -> list[tuple[float, float, float]]:
        return [(self.length, 0.6 * self.length, self.length), *self._rises(self.KNOTS, self.KNOTS**0.8)]

    def _flare(self, throat: float, numbers: Reals) -> tuple[Reals, Reals]:
        count = max(math.ceil(self.length / self.step), 12)
        radius = _profile(throat, self.KNOTS, numbers[1:], (np.arange(count) + 0.5) / count)
        return radius, np.full(count, numbers[0] / count)
