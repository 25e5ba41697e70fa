"""How much of an allowance a pattern uses, in the plane that uses most."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import interpolate, optimize

from solver.numerics.parallel import kernel
from solver.patterns.masks.checks import Nodes
from solver.patterns.masks.excess import Excess, Samples
from solver.patterns.masks.rules import Allowance
from solver.units import Reals, db

FEWEST_PEAKS = 10
"""With fewer in a window, its angular width is counted instead (ITU-R S.732-1)."""


class Crest(NamedTuple):
    """The top of a lobe in one half-plane."""

    node: int
    azimuth: float
    excess_db: float


@dataclass(frozen=True)
class Usage:
    """How much of an `allowance` is used from `start` to `stop`, the part of its range that was judged."""

    allowance: Allowance
    start: float
    stop: float
    share: float
    """The share of the peaks, or of the angle, that lies above the envelope."""
    excess_db: float
    """The most by which the pattern is above the envelope; negative if it never is."""
    headroom_db: float
    """How far the pattern could rise before the allowance ran out."""
    crest: Crest | None
    """If the share runs out before the excess does: the first peak too many, or the lobe that takes most of
    the angle."""
    counts_peaks: bool
    """Whether `crest` is such a peak."""


def usage(allowance: Allowance, nodes: Nodes, inside: np.ndarray, excess: Excess, highest: float) -> Usage:
    """How much of an allowance is used, in the plane and on the side that use most.

    The nodes marked `inside` fall to this allowance, and `highest` is the greatest excess there, in dB, in
    any direction.
    """
    theta_deg, (first, last) = nodes.theta_deg, np.flatnonzero(inside)[[0, -1]]
    start, stop = max(allowance.start, float(theta_deg[0])), min(allowance.stop, float(theta_deg[-1]))
    together = excess.sides if allowance.pooled else 1
    by_angle = np.ones(excess.planes.size * excess.sides // together, dtype=bool)
    share, level = 0.0, highest - allowance.excess_db
    crest, counts_peaks = None, False
    if allowance.counts == "peaks":
        peaks, whole = excess.peaks
        within = (peaks.node >= first) & (peaks.node <= last)
        groups = peaks.row[within] // together
        counts = np.bincount(groups[whole[within]], minlength=by_angle.size)
        by_angle = counts < FEWEST_PEAKS
        levels = np.minimum(peaks.excess[within], highest)
        share, level, at = _by_peaks(levels, groups, counts * ~by_angle, allowance.share, level)
        if counts_peaks := at >= 0:
            crest = Crest(int(peaks.node[within][at]), float(excess.azimuths[peaks.row[within][at]]), level)
    if by_angle.any():
        widths = np.append(np.diff(theta_deg) * (inside[1:] & inside[:-1]), 0)
        widths /= together * (float(widths.sum()) if allowance.of_remainder else stop - start)
        # A whole range's worth can never be too much, and only what is over the envelope then matters.
        floor = min(level, 0.0) if allowance.share < 1 else 0.0
        some = excess.above(floor, np.flatnonzero(np.repeat(by_angle, together)), int(first), int(last) + 1)
        used, level, group = _by_angle(
            some.row, some.node, some.excess, together, widths, allowance.share, level, highest
        )
        share = max(share, used)
        if group >= 0:
            own = some.row // together == group
            row, node, top = _widest(Samples(*(each[own] for each in some)), widths, level)
            crest, counts_peaks = Crest(node, float(excess.azimuths[row]), min(top, highest)), False
    return Usage(allowance, start, stop, share, highest, -level, crest, counts_peaks)


def level_above_a_share(theta_deg: Reals, excess: Reals, share: float) -> float:
    """The level that one cut passes over just this share of its angles. It is smooth in `excess`."""
    if share >= 1:
        return -math.inf
    apart = np.append(True, np.diff(theta_deg) > 0)
    fine = np.linspace(theta_deg[0], theta_deg[-1], 4 * theta_deg.size)
    levels = interpolate.CubicSpline(theta_deg[apart], 10 ** (excess[apart] / 10))(fine).clip(1e-12)
    widths = np.full(fine.size, 1 / (fine.size - 1))
    ends = 0.999 * levels.min(), 1.001 * levels.max()
    return db(optimize.brentq(lambda level: _width_above(levels, widths, level) - share, *ends))


def _widest(samples: Samples, widths: Reals, level: float) -> tuple[int, int, float]:
    """The row, node and excess of the top of the widest stretch that is above `level`."""
    over = samples.excess >= min(level, samples.excess.max())
    stretch = np.cumsum(~over | (np.diff(samples.node, prepend=0) != 1))
    # The last node of a range has no width of its own.
    widest = np.bincount(stretch[over], widths[samples.node[over]] + 1e-12).argmax()
    top = np.where(stretch == widest, samples.excess, -np.inf).argmax()
    return int(samples.row[top]), int(samples.node[top]), float(samples.excess[top])


@kernel
def _by_peaks(
    excess: Reals, groups: np.ndarray, counts: np.ndarray, allowed: float, floor: float
) -> tuple[float, float, int]:
    """The share of peaks above the envelope, and the level above `floor` that only the allowed ones pass.

    Each is the worst of all groups that have a count. Last comes the peak at that level, or -1 at `floor`.
    """
    share, at, edges = 0.0, -1, np.searchsorted(groups, np.arange(counts.size + 1))
    for group in np.flatnonzero(counts):
        own, spare = excess[edges[group] : edges[group + 1]], math.floor(allowed * counts[group] + 1e-9)
        share = max(share, min(1.0, (own > 0).sum() / counts[group]))
        if (own > floor).sum() > spare:
            low, high = floor, own.max()
            while high - low > 1e-7:
                middle = (low + high) / 2
                low, high = (middle, high) if (own > middle).sum() > spare else (low, middle)
            for index, value in enumerate(own):
                if floor < value <= high:
                    floor, at = value, edges[group] + index
    return share, floor, at


@kernel
def _by_angle(
    rows: np.ndarray,
    nodes: np.ndarray,
    excess: Reals,
    together: int,
    shares: Reals,
    allowed: float,
    floor: float,
    ceiling: float,
) -> tuple[float, float, int]:
    """The share of the range above the envelope, and the level above `floor` that only the allowed passes.

    Each is the worst of all groups of so many rows `together`. `shares` are those from each node to the next.
    Last comes the group that sets the level, or -1 at `floor`.
    """
    widths, raised = np.zeros(excess.size), np.minimum(excess, ceiling)
    for i in range(excess.size - 1):
        if rows[i] == rows[i + 1] and nodes[i] + 1 == nodes[i + 1]:
            widths[i] = shares[nodes[i]]
            if i and rows[i - 1] == rows[i] and nodes[i - 1] + 1 == nodes[i]:
                # Chords would cut a lobe narrower. Raised by so much, they follow it on average.
                raised[i] += min(max((2 * excess[i] - excess[i - 1] - excess[i + 1]) / 12, 0.0), 0.15)
    used, start, group = 0.0, 0, -1
    while start < excess.size:
        stop = np.searchsorted(rows, (rows[start] // together + 1) * together)
        levels, own = raised[start:stop], widths[start:stop]
        used = max(used, _width_above(levels, own, 0.0) if ceiling > 0 else 0.0)
        if allowed < 1 and _width_above(levels, own, floor) > allowed + 1e-9:
            high = ceiling
            while high - floor > 1e-4:
                middle = (floor + high) / 2
                floor, high = (
                    (middle, high) if _width_above(levels, own, middle) > allowed else (floor, middle)
                )
            floor, group = high, rows[start] // together
        start = stop
    return used, floor, group


@kernel
def _width_above(levels: Reals, widths: Reals, level: float) -> float:
    total = 0.0
    for i in range(levels.size - 1):
        low, high = min(levels[i], levels[i + 1]), max(levels[i], levels[i + 1])
        total += widths[i] * min(max((high - level) / (high - low + 1e-12), 0.0), 1.0)
    return total
