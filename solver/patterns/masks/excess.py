"""The dB by which the gain in some planes is above a limit, worked out only where a reader needs it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.numerics.parallel import kernel
from solver.patterns.masks.checks import Nodes
from solver.patterns.masks.rules import Component
from solver.patterns.masks.scan import RUN, Scan, between, lagrange
from solver.units import Reals, decibels

PEAK_FALL = 10**0.2
"""A maximum is a sidelobe peak if the gain falls by this ratio, 2 dB, on both sides of it."""
WHOLE_LOBE, CUT_LOBE = 1, 2
NODES_A_RUN = 32
MOST_RISE = 1.1
"""The ratio by which the gain between two samples of a scan can pass them both."""


class Samples(NamedTuple):
    """Some nodes of some half-planes, in the order of the half-planes and then of the nodes."""

    row: np.ndarray
    node: np.ndarray
    excess: Reals


class Excess:
    """One component of the gain in `planes`, against the limit at `nodes`. A row is one side of a plane."""

    def __init__(self, scan: Scan, component: Component, planes: Reals, nodes: Nodes) -> None:
        self.planes, self.sides, self._nodes, self._rows = planes, scan.sides, nodes, scan.rows(planes)
        self._gain, self._highest = (each[int(component == "cross")] for each in (scan.gain, scan.highest))
        self._first, self._weights = lagrange(np.radians(nodes.theta_deg) / scan.step - scan.first)
        self.azimuths = np.add.outer(planes, np.pi * np.arange(self.sides)).ravel()
        """Of each row."""

    def highest(self) -> tuple[Reals, Reals]:
        """At each node, the highest excess of all rows, and the azimuth of the row that has it."""
        gain, row = _highest(self._gain, self._rows, self._first, self._weights)
        return decibels(gain) - self._nodes.limit, self.azimuths[row]

    def above(self, floor: float, rows: np.ndarray, first: int, stop: int) -> Samples:
        """In these rows, the nodes from `first` to `stop` that pass `floor` dB, with their neighbours."""
        starts = np.arange(first, stop, NODES_A_RUN)
        bars = 10 ** ((np.minimum.reduceat(self._nodes.limit[:stop], starts) + floor - 0.2) / 10) / MOST_RISE
        kept = _runs_above(self._highest, self._rows[rows], self._first, starts, stop, bars)
        row, node, gain = _in_runs(
            self._gain, self._rows[rows], self._first, self._weights, starts, stop, kept
        )
        return Samples(rows[row], node, decibels(gain) - self._nodes.limit[node])

    @cached_property
    def peaks(self) -> tuple[Samples, np.ndarray]:
        """The sidelobe peaks, and which of them are whole, not being cut off by an end of the range."""
        row, node, kind, gains = _peaks(self._gain, self._rows, self._first, self._weights)
        levels = decibels(gains) - self._nodes.limit[_beside(node, self._nodes)]
        return Samples(row, node, _crests(levels, node, self._nodes)), kind == WHOLE_LOBE


def lobe_tops(excess: Reals, nodes: Nodes) -> tuple[np.ndarray, Reals]:
    """The highest node of each lobe, and the lobe's crest. The ends of the envelope's pieces count too."""
    joint, rising = np.diff(nodes.piece) > 0, excess[1:] > excess[:-1]
    tops = np.flatnonzero(np.append(True, rising | joint) & np.append(~rising | joint, True))
    return tops, _crests(excess[_beside(tops, nodes)], tops, nodes)


def _beside(at: np.ndarray, nodes: Nodes) -> np.ndarray:
    return np.asarray(np.clip(at + np.array([[-1], [0], [1]]), 0, nodes.limit.size - 1))


def _crests(levels: Reals, at: np.ndarray, nodes: Nodes) -> Reals:
    """The top of a parabola through the `levels` (3, n) in dB round the nodes `at`, if inside a piece."""
    before, _, after = _beside(at, nodes)
    inner = (nodes.piece[before] == nodes.piece[after]) & (after - before == 2)
    rise, fall = levels[1] - levels[0], levels[1] - levels[2]
    return np.asarray(
        levels[1] + inner * np.minimum((rise - fall) ** 2 / (8 * np.abs(rise + fall) + 1e-12), 0.1)
    )


@kernel
def _highest(gain: Reals, rows: np.ndarray, first: np.ndarray, weights: Reals) -> tuple[Reals, np.ndarray]:
    highest, where = np.full(first.size, -1.0), np.zeros(first.size, np.intp)
    for index in range(rows.size):
        for node in range(first.size):
            value = between(gain, rows[index], first, weights, node)
            higher = value > highest[node]
            highest[node], where[node] = max(value, highest[node]), index if higher else where[node]
    return highest, where


@kernel
def _runs_above(
    highest: Reals, rows: np.ndarray, first: np.ndarray, starts: np.ndarray, stop: int, bars: Reals
) -> np.ndarray:
    """For each row and each run of nodes, whether a sample that it or its neighbours read passes its bar."""
    kept = np.zeros((rows.size, starts.size), np.bool_)
    for run in range(starts.size):
        low = int(first[max(starts[run] - 2, 0)]) // RUN
        high = (int(first[min(starts[run] + NODES_A_RUN + 1, stop - 1)]) + 5) // RUN
        bar = bars[max(run - 1, 0) : run + 2].min()
        for index in range(rows.size):
            for place in range(low, high + 1):
                kept[index, run] |= highest[rows[index], place] > bar
    return kept


@kernel
def _in_runs(
    gain: Reals,
    rows: np.ndarray,
    first: np.ndarray,
    weights: Reals,
    starts: np.ndarray,
    stop: int,
    kept: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, Reals]:
    most, count = NODES_A_RUN * kept.sum(), 0
    row, nodes, values = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.float32)
    for index in range(rows.size):
        for run in range(starts.size):
            if kept[index, run]:
                for node in range(starts[run], min(starts[run] + NODES_A_RUN, stop)):
                    row[count], nodes[count] = index, node
                    values[count] = between(gain, rows[index], first, weights, node)
                    count += 1
    return row[:count], nodes[:count], values[:count]


@kernel
def _peaks(
    gain: Reals, rows: np.ndarray, first: np.ndarray, weights: Reals
) -> tuple[np.ndarray, np.ndarray, np.ndarray, Reals]:
    """The row, node and kind of each peak, and the gain (3, peaks) there and on each side."""
    size, count = first.size, 0
    most = rows.size * (size // 2 + 1)
    found, gains, levels = np.empty((most, 3), np.int32), np.empty((most, 3)), np.empty(size)
    for index in range(rows.size):
        for node in range(size):
            levels[node] = max(between(gain, rows[index], first, weights, node), 1e-20)
        top, valley, climbing, kind = 0, levels[0], True, CUT_LOBE
        for node in range(1, size + 1):
            level = levels[node] if node < size else 0.0
            if not climbing:
                valley = min(valley, level)
                if level >= valley * PEAK_FALL and node < size:
                    top, climbing, kind = node, True, WHOLE_LOBE
            elif level > levels[top]:
                top = node
                if level >= valley * PEAK_FALL:
                    kind = WHOLE_LOBE
            elif level * PEAK_FALL <= levels[top]:
                found[count, 0], found[count, 1], found[count, 2] = (
                    index,
                    top,
                    kind if node < size else CUT_LOBE,
                )
                for side in range(3):
                    gains[count, side] = levels[min(max(top + side - 1, 0), size - 1)]
                valley, climbing, count = level, False, count + 1
    return found[:count, 0].copy(), found[:count, 1].copy(), found[:count, 2].copy(), gains[:count].T.copy()
