"""A limit on gain, piece by piece, against the off-axis angle p in degrees."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.units import Reals

Level = Callable[[Reals], Reals]
"""Gives the limit in dBi, in the shape of p."""

DRAWING_ERROR_DB = 0.03
"""About the most by which a drawn outline departs from the curve."""


def flat(level: float) -> Level:
    """A limit of `level` dBi at every angle."""
    return lambda p: np.full(np.shape(p), float(level))


def logarithmic(level: float, fall: float = 25.0) -> Level:
    """The limit `level` - `fall` log10(p), in dBi."""
    return lambda p: level - fall * np.log10(p)


def straight(start: float, first: float, stop: float, last: float) -> Level:
    """The limit that is linear in p, from `first` dBi at the angle `start` to `last` dBi at `stop`."""
    return lambda p: first + (last - first) * (p - start) / (stop - start)


@dataclass(frozen=True)
class Piece:
    """One formula for the limit, which holds from `start` to `stop` degrees."""

    start: float
    stop: float
    level: Level

    def crossing(self, level: float) -> float:
        """The angle at which it first crosses `level` dBi; its start if it does not."""
        low, high = self.start, self.stop
        for _ in range(6):
            p = np.linspace(low, high, 129)
            crossings = np.flatnonzero(np.diff(self.level(p) > level))
            if not crossings.size:
                break
            low, high = float(p[crossings[0]]), float(p[crossings[0] + 1])
        return low

    def outline(self) -> Reals:
        """A few angles, both ends included, between which straight lines follow the piece."""
        p = self._spaced(16)
        level = self.level(p)
        # A chord's error falls as the square of its length.
        error = float(np.abs(self.level((p[1:] + p[:-1]) / 2) - (level[1:] + level[:-1]) / 2).max())
        return self._spaced(max(1, math.ceil(16 * math.sqrt(error / DRAWING_ERROR_DB))))

    def _spaced(self, intervals: int) -> Reals:
        share = np.arange(intervals + 1) / intervals
        return self.start * (self.stop / self.start) ** share if self.start > 0 else self.stop * share


@dataclass(frozen=True)
class Envelope:
    """A limit on gain over one unbroken range of angles. It may jump where two pieces meet."""

    pieces: tuple[Piece, ...]
    """Ascending, each starting where the last stops. There may be none."""

    @property
    def start(self) -> float:
        """The smallest angle that it limits. It must have a piece."""
        return self.pieces[0].start

    @property
    def stop(self) -> float:
        """The largest angle that it limits. It must have a piece."""
        return self.pieces[-1].stop

    def between(self, start: float, stop: float) -> "Envelope":
        """The part that lies between two angles, which may have no pieces."""
        cut = (Piece(max(each.start, start), min(each.stop, stop), each.level) for each in self.pieces)
        return Envelope(tuple(each for each in cut if each.stop > each.start))

    def split_at(self, angles: Iterable[float]) -> "Envelope":
        """The same curve, with a joint at each of the angles."""
        edges = sorted({0.0, 180.0, *angles})
        return Envelope(tuple(piece for part in pairwise(edges) for piece in self.between(*part).pieces))

    def raised(self, by_db: float) -> "Envelope":
        """The same curve, `by_db` higher."""

        def moved(level: Level) -> Level:
            return lambda p: level(p) + by_db

        return Envelope(tuple(Piece(each.start, each.stop, moved(each.level)) for each in self.pieces))

    def at_least(self, floor: float) -> "Envelope":
        """The same curve, raised to `floor` dBi wherever it is lower. Each piece must be monotonic."""
        pieces = []
        for piece in self.split_at(each.crossing(floor) for each in self.pieces).pieces:
            below = piece.level(np.array((piece.start + piece.stop) / 2)) < floor
            pieces.append(Piece(piece.start, piece.stop, flat(floor)) if below else piece)
        return Envelope(tuple(pieces))

    def outline(self) -> tuple[Reals, Reals]:
        """The angles and the levels in dBi of a line to draw. The angle of a joint comes twice."""
        angles = [piece.outline() for piece in self.pieces]
        levels = [piece.level(p) for piece, p in zip(self.pieces, angles, strict=True)]
        return np.concatenate(angles), np.concatenate(levels)


def envelope(start: float, *branches: tuple[Level | float, float]) -> Envelope:
    """The envelope from `start`, with each branch's level, a formula or a number of dBi, up to its angle.

    A branch that ends before it begins drops out, and none runs past 180 degrees.
    """
    pieces = []
    for level, end in branches:
        if (stop := min(end, 180.0)) > start:
            pieces.append(Piece(float(start), float(stop), level if callable(level) else flat(level)))
            start = stop
    return Envelope(tuple(pieces))
