"""The far field as a function of direction, and sums of such fields.

A field is a pair of Ludwig-3 components (x, y) along the first axis. Its squared magnitude is gain, and its
phase refers to the origin. A negative theta lies in the opposite half-plane.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.patterns.polarization import Jones, from_planes
from solver.units import Complexes, Reals


class FarField(ABC):
    """The far field of an antenna, or of a part of one, at one frequency and for one excitation."""

    @property
    def symmetric(self) -> bool:
        """Whether it has only the first azimuthal order, so that the planes at 0 and 90 degrees tell all."""
        return False

    @abstractmethod
    def at(self, theta: Reals, phi: Reals) -> Complexes:
        """The field (2, n) in n directions. Ask for many at once: a call can cost as much as a whole cut."""

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        """The field (2, planes, angles) at every `theta` in every plane `phi`.

        For directions that are spread widely, this is far cheaper than `at`.
        """
        field = self.at(np.tile(theta, phi.size), np.repeat(phi, theta.size))
        return field.reshape(2, phi.size, theta.size)


@dataclass(frozen=True)
class SymmetricField(FarField):
    """The field of a body of revolution with first-order currents, driven with the polarisation `jones`."""

    planes: Callable[[Reals], Complexes]
    """Gives the co-polar E and H planes (2, n) for x polarisation, at theta from 0 to pi."""
    jones: Jones

    @property
    def symmetric(self) -> bool:
        return True

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return from_planes(self.planes(np.abs(theta)), phi, self.jones)

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        return from_planes(self.planes(np.abs(theta))[:, None], phi[:, None], self.jones)


@dataclass(frozen=True)
class _Weighted(FarField):
    field: FarField
    weight: Callable[[Reals], Complexes | Reals]

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return self.field.at(theta, phi) * self.weight(theta)

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        return self.field.cuts(phi, theta) * self.weight(theta)


@dataclass(frozen=True)
class _Sum(FarField):
    parts: tuple[FarField, ...]

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return np.asarray(sum(part.at(theta, phi) for part in self.parts))

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        return np.asarray(sum(part.cuts(phi, theta) for part in self.parts))


def weighted(field: FarField, weight: Callable[[Reals], Complexes | Reals]) -> FarField:
    """The field times `weight(theta)`, which must be an even function."""
    if isinstance(field, SymmetricField):
        return SymmetricField(lambda theta: field.planes(theta) * weight(theta), field.jones)
    return _Weighted(field, weight)


def superposed(*parts: FarField) -> FarField:
    """The sum of fields with one excitation. Symmetric ones add as E and H planes, once for all cuts."""
    round_parts = [part for part in parts if isinstance(part, SymmetricField)]
    terms = [part for part in parts if not isinstance(part, SymmetricField)]

    def planes(theta: Reals) -> Complexes:
        return np.asarray(sum(part.planes(theta) for part in round_parts))

    if round_parts:
        terms.append(SymmetricField(planes, round_parts[0].jones))
    return terms[0] if len(terms) == 1 else _Sum(tuple(terms))
