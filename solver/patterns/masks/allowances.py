"""How much of an allowance a pattern uses, in the plane that uses most."""

import math
from dataclasses import dataclass

import numpy as np

from solver.numerics.parallel import kernel
from solver.patterns.masks.rules import Allowance
from solver.units import Reals

PEAK_FALL_DB = 2.0
"""A maximum is a sidelobe peak if the gain falls by this much on both sides of it."""
FEWEST_PEAKS = 10
"""With fewer in a window, its angular width is counted instead (ITU-R S.732-1)."""
WHOLE_LOBE, CUT_LOBE = 1, 2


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


def usage(
    allowance: Allowance, theta_deg: Reals, inside: np.ndarray, excess: Reals, peaks: np.ndarray | None
) -> Usage:
    """How much of an allowance is used, in the plane and on the side that use most.

    `excess` (planes, sides, n) is in dB at the n angles, of which those marked `inside` fall to this
    allowance. `peaks` has the same shape, from `find_peaks`, and is needed only where peaks are counted.
    """
    first, last = np.flatnonzero(inside)[[0, -1]]
    window = slice(first, last + 1)
    start, stop = max(allowance.start, float(theta_deg[0])), min(allowance.stop, float(theta_deg[-1]))
    inside, excess = inside[window], excess[..., window]
    widths = np.diff(theta_deg[window]) * (inside[1:] & inside[:-1])
    highest = float(excess.max(axis=(0, 1))[inside].max())
    whole = float(widths.sum()) if allowance.of_remainder else stop - start
    groups = excess if allowance.pooled else excess.reshape(-1, 1, excess.shape[-1])
    flags = None
    if peaks is not None and allowance.counts == "peaks":
        flags = peaks[..., window].reshape(groups.shape)

    share, level = 0.0, highest - allowance.excess_db
    for index in np.argsort(-groups.max(axis=(1, 2))):
        group = groups[index]
        if flags is not None and (count := np.count_nonzero(flags[index] == WHOLE_LOBE)) >= FEWEST_PEAKS:
            used, level = _by_peaks(group[flags[index] > 0], int(count), allowance.share, level)
        else:
            used, level = _by_angle(group, widths / (whole * len(group)), allowance.share, level, highest)
        share = max(share, used)
    return Usage(allowance, start, stop, share, highest, -level)


def _by_peaks(excess: Reals, count: int, allowed: float, floor: float) -> tuple[float, float]:
    """The share of peaks above the envelope, and the level above `floor` that only the allowed ones pass."""
    ranked = np.sort(excess)[::-1]
    spare = math.floor(allowed * count + 1e-9)
    level = float(ranked[spare]) if spare < ranked.size else floor
    return min(1.0, int(np.count_nonzero(ranked > 0)) / count), max(floor, level)


def _by_angle(
    excess: Reals, widths: Reals, allowed: float, floor: float, ceiling: float
) -> tuple[float, float]:
    """The share of the range above the envelope, and the level above `floor` that only the allowed passes."""
    excess = _unbiased(np.ascontiguousarray(excess))
    used = _width_above(excess, widths, 0.0) if ceiling > 0 else 0.0
    if _width_above(excess, widths, floor) <= allowed + 1e-9:
        return used, floor
    while ceiling - floor > 1e-4:
        middle = (floor + ceiling) / 2
        too_wide = _width_above(excess, widths, middle) > allowed
        floor, ceiling = (middle, ceiling) if too_wide else (floor, middle)
    return used, ceiling


@kernel
def _unbiased(rows: Reals) -> Reals:
    """Samples raised so that their chords follow a lobe on average, and do not cut it narrower."""
    raised = rows.copy()
    for row in range(rows.shape[0]):
        for i in range(1, rows.shape[1] - 1):
            bulge = (2 * rows[row, i] - rows[row, i - 1] - rows[row, i + 1]) / 12
            raised[row, i] += min(max(bulge, 0.0), 0.15)
    return raised


@kernel
def _width_above(rows: Reals, widths: Reals, level: float) -> float:
    total = 0.0
    for row in range(rows.shape[0]):
        for i in range(widths.size):
            low, high = min(rows[row, i], rows[row, i + 1]), max(rows[row, i], rows[row, i + 1])
            total += widths[i] * min(max((high - level) / (high - low + 1e-12), 0.0), 1.0)
    return total


def find_peaks(gain_db: Reals) -> np.ndarray:
    """Flags for cuts that run along the last axis, in the shape of `gain_db`.

    `WHOLE_LOBE` marks a maximum that falls by `PEAK_FALL_DB` on both sides, `CUT_LOBE` the top of a lobe that
    an end of the cut interrupts, and 0 every other sample.
    """
    rows = gain_db.reshape(-1, gain_db.shape[-1])
    flags = np.zeros(rows.shape, dtype=np.int8)
    _mark_peaks(rows, flags)
    return flags.reshape(gain_db.shape)


@kernel
def _mark_peaks(rows: Reals, flags: np.ndarray) -> None:
    for row in range(rows.shape[0]):
        top, valley, climbing, kind = 0, rows[row, 0], True, CUT_LOBE
        for i in range(1, rows.shape[1]):
            level = rows[row, i]
            if not climbing:
                valley = min(valley, level)
                if level >= valley + PEAK_FALL_DB:
                    top, climbing, kind = i, True, WHOLE_LOBE
            elif level > rows[row, top]:
                top = i
                if level >= valley + PEAK_FALL_DB:
                    kind = WHOLE_LOBE
            elif level <= rows[row, top] - PEAK_FALL_DB:
                flags[row, top] = kind
                valley, climbing = level, False
        if climbing:
            flags[row, top] = CUT_LOBE
