"""A mask's headroom, band by band, for an optimiser.

The headroom itself has a kink wherever another lobe becomes the worst. The least of these numbers is the
headroom too, but each follows its own few lobes, and so changes smoothly with the design.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.patterns.masks.allowances import FEWEST_PEAKS, usage
from solver.patterns.masks.checks import Check, Nodes, nodes_of
from solver.patterns.masks.excess import lobe_tops
from solver.patterns.masks.planes import Search
from solver.patterns.masks.scan import Radiator
from solver.units import Reals

BANDS = 48
SHARES = 6
"""Places after the bands, for the headroom of each allowance."""
AMPLE_DB = 40.0
"""The headroom that stands for no limit."""
FADING_DB = 6.0
"""Added to a lobe's margin for each band's width that it lies outside a band, so that it crosses smoothly."""
FLANKS = 8
"""One node in so many counts beside the lobes' tops, which come and go on the flank of a wider lobe."""
NEAR_LOBES = 8
"""Bands are of even width over about so many lobes, and then grow with the angle."""


def unlimited() -> Reals:
    """The banded headroom where no mask applies: `AMPLE_DB` in each of the `BANDS + SHARES` places."""
    return np.full(BANDS + SHARES, AMPLE_DB)


def banded_headroom(radiator: Radiator, checks: Sequence[Check]) -> list[Reals]:
    """For each check, the headroom in dB of each band and then of each allowance: shape (`BANDS + SHARES`,).

    The checks share one scan of the field.
    """
    if not checks:
        return []
    search = Search(radiator, checks)
    return [_of_check(search, check) for check in checks]


def _of_check(search: Search, check: Check) -> Reals:
    lobe_deg = search.radiator.lambda_over_d_deg
    nodes = nodes_of(check.rule, lobe_deg)
    worst = search.worst(check, nodes)
    at, crests = worst.lobes.node, worst.lobes.excess
    headroom, planes, tops = unlimited(), worst.planes, nodes.granted[at] - crests
    places = [_crest_angles(worst.excess, at, nodes), nodes.theta_deg[::FLANKS]]
    margins = [tops, np.maximum((nodes.granted - worst.excess)[::FLANKS], tops.min())]
    for index, allowance in enumerate(check.rule.allowances):
        if not (inside := nodes.allowance == index).any():
            continue
        planes = planes or search.in_planes(check, nodes, np.empty(0))
        highest = float(crests.max(initial=-AMPLE_DB, where=inside[at]))
        room = usage(replace(allowance, excess_db=1e3), nodes, inside, planes, highest).headroom_db
        if allowance.counts == "peaks":
            # One peak decides. Those above it use the allowance, and the rest may not.
            peaks = planes.peaks[0]
            if (np.abs(peaks.excess + room) < 1e-9).any():
                below = inside[peaks.node] & (peaks.excess + room < 1e-9)
                places.append(nodes.theta_deg[peaks.node[below]])
                margins.append(-peaks.excess[below])
        place = BANDS + index % SHARES
        headroom[place] = min(headroom[place], room)
    headroom[:BANDS] = _least_by_band(np.concatenate(margins), np.concatenate(places), lobe_deg)
    return headroom


def smooth_headroom(
    check: Check, gain_db: Callable[[Check, Reals], Reals], sampled_deg: float, lobe_deg: float
) -> Reals:
    """Like `banded_headroom`, for a gain that is given against the angle, but with no jumps at all.

    Samples suit lobes of `sampled_deg`, and bands those of `lobe_deg`. An allowance is counted by angle: on
    the line through the lobes' tops, if it counts many peaks. The bands grant none that spares under a lobe.
    """
    nodes = nodes_of(check.rule, 2 * sampled_deg)
    excess = gain_db(check, nodes.theta_deg) - nodes.limit
    at, crests = lobe_tops(excess, nodes)
    headroom, granted = unlimited(), nodes.granted.copy()
    for index, allowance in enumerate(check.rule.allowances):
        if not (inside := nodes.allowance == index).any():
            continue
        lobes, levels = np.ptp(nodes.theta_deg[inside]) / sampled_deg, excess
        if allowance.counts == "peaks" and lobes > FEWEST_PEAKS:
            levels = np.maximum(excess, np.interp(np.arange(excess.size), at, crests))
        granted[inside] *= allowance.share * lobes > 2
        shares = 1 - allowance.share * np.linspace(0.8, 1.2, 9).clip(max=1 / allowance.share)
        level = float(np.quantile(levels[inside], shares).mean()) if allowance.share < 1 else -AMPLE_DB
        place = BANDS + index % SHARES
        headroom[place] = min(headroom[place], -level, allowance.excess_db - excess[inside].max())
    margins = np.append(granted[at] - crests, (granted - excess)[:: FLANKS // 2])
    places = np.append(_crest_angles(excess, at, nodes), nodes.theta_deg[:: FLANKS // 2])
    headroom[:BANDS] = _least_by_band(margins, places, lobe_deg)
    return headroom


def _crest_angles(excess: Reals, at: np.ndarray, nodes: Nodes) -> Reals:
    """Where the lobes at these nodes have their tops, which is between two nodes."""
    before, top, after = (excess[np.clip(at + step, 0, excess.size - 1)] for step in (-1, 0, 1))
    offsets = (after - before) / np.maximum(2 * (2 * top - before - after), 1e-12)
    return np.asarray(np.interp(at + offsets.clip(-0.5, 0.5), np.arange(excess.size), nodes.theta_deg))


def _least_by_band(margins: Reals, theta_deg: Reals, lambda_over_d_deg: float) -> Reals:
    """The bands are the same for every check, whatever its range."""
    near = NEAR_LOBES * lambda_over_d_deg
    position = BANDS * np.log1p(theta_deg / near) / np.log1p(180 / near)
    bands, least = (
        position.astype(int).clip(max=BANDS - 1) + np.arange(-2, 3)[:, None],
        np.full(BANDS, AMPLE_DB),
    )
    outside = np.maximum(np.abs(position - 0.5 - bands) - 0.5, 0)
    faded = margins + FADING_DB * outside / (1 - outside.clip(max=1.99) / 2)
    within = (bands >= 0) & (bands < BANDS)
    np.minimum.at(least, bands[within], faded[within])
    return least
