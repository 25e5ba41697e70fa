"""A mask's headroom, band by band, for an optimiser.

The headroom itself has a kink wherever another lobe becomes the worst. The least of these numbers is the
headroom too, but each follows its own few lobes, and so changes smoothly with the design. For the same reason
there are three sets of bands: under the limit itself, and under the shares of one plane and of all planes.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.patterns.masks.allowances import FEWEST_PEAKS, level_above_a_share, usage
from solver.patterns.masks.checks import Check, Nodes, nodes_of
from solver.patterns.masks.excess import Excess, lobe_tops
from solver.patterns.masks.planes import Search
from solver.patterns.masks.scan import Radiator
from solver.units import Reals

BANDS = 48
AMPLE_DB = 40.0
"""The headroom that stands for no limit."""
FADING_DB = 6.0
"""Added to a lobe's margin for each band's width that it lies outside a band, so that it crosses smoothly."""
FLANKS = 4
"""One node in so many counts beside the lobes' tops, which come and go on the flank of a wider lobe."""
NEAR_LOBES = 8
"""Bands are of even width over about so many lobes, and then grow with the angle."""


def unlimited() -> Reals:
    """The banded headroom where no mask applies: `AMPLE_DB` in each band."""
    return np.full(3 * BANDS, AMPLE_DB)


def ahead_under_a_share() -> np.ndarray:
    """Which of the bands are those of one plane's share, out to about 45 degrees."""
    sets, bands = np.divmod(np.arange(3 * BANDS), BANDS)
    return np.asarray((sets == 1) & (bands < 2 * BANDS // 3))


def banded_headroom(radiator: Radiator, checks: Sequence[Check]) -> list[Reals]:
    """For each check, the headroom in dB of each band, in the shape of `unlimited`.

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
    at, crests, planes = worst.lobes.node, worst.lobes.excess, worst.planes
    capped = _margins(worst.excess, at, crests, nodes, nodes.granted)
    shared: list[tuple[Reals, Reals]] = [(np.empty(0), np.empty(0))]
    for index, allowance in enumerate(check.rule.allowances):
        if (inside := nodes.allowance == index).any():
            planes = planes or search.in_planes(check, nodes, np.empty(0))
            highest = float(crests.max(initial=-AMPLE_DB, where=inside[at]))
            room = usage(replace(allowance, excess_db=1e3), nodes, inside, planes, highest).headroom_db
            shared.append(_under_a_share(planes, nodes, inside, room, allowance.counts == "peaks"))
    return _in_sets(check, np.array(capped), np.hstack(shared), nodes, lobe_deg)


def _under_a_share(
    planes: Excess, nodes: Nodes, inside: np.ndarray, room: float, by_peaks: bool
) -> tuple[Reals, Reals]:
    """The margins and the angles of the lobes in an allowance's window, whose share leaves `room`."""
    if by_peaks and (np.abs((peaks := planes.peaks[0]).excess + room) < 1e-9).any():
        # One peak decides. Those above it use the allowance, and the rest may not.
        below = inside[peaks.node] & (peaks.excess + room < 1e-9)
        return -peaks.excess[below], nodes.theta_deg[peaks.node[below]]
    # All that lie above the deciding level spend the share together.
    excess = planes.highest()[0]
    margins, theta_deg = _margins(excess, *lobe_tops(excess, nodes), nodes, np.zeros(excess.size))
    within = (theta_deg >= nodes.theta_deg[inside][0]) & (theta_deg <= nodes.theta_deg[inside][-1])
    return np.maximum(margins[within], room), theta_deg[within]


def drafted_headroom(
    check: Check, gain_db: Callable[[Reals], Reals], sampled_deg: float, lobe_deg: float
) -> Reals:
    """Like `banded_headroom`, for a gain (planes, angles) against the angle in degrees. It is smooth.

    If the check has a plane, that comes first. The samples suit lobes of `sampled_deg`, and the bands those
    of `lobe_deg`. Which peaks a share excuses would change by leaps, so it excuses none.
    """
    nodes = nodes_of(check.rule, 2 * sampled_deg)
    planes = gain_db(nodes.theta_deg) - nodes.limit
    highest = planes.max(axis=0)
    counted = highest if check.plane is None else planes[0]
    margins, theta_deg = _margins(counted, *lobe_tops(counted, nodes), nodes, np.zeros(counted.size))
    is_shared = np.zeros(margins.size, bool)
    for index, allowance in enumerate(check.rule.allowances):
        if (angles := nodes.theta_deg[inside := nodes.allowance == index]).size:
            within, lobes = (theta_deg >= angles[0]) & (theta_deg <= angles[-1]), np.ptp(angles) / sampled_deg
            is_shared |= within
            if allowance.counts != "peaks" or lobes < FEWEST_PEAKS:
                room = -level_above_a_share(angles, counted[inside], allowance.share)
                margins[within] = np.maximum(margins[within], room)
    capped = _margins(highest, *lobe_tops(highest, nodes), nodes, nodes.granted)
    return _in_sets(check, np.array(capped), np.array([margins, theta_deg])[:, is_shared], nodes, lobe_deg)


def _margins(
    excess: Reals, at: np.ndarray, crests: Reals, nodes: Nodes, granted: Reals
) -> tuple[Reals, Reals]:
    """Those of the lobes whose tops are near the nodes `at`, and of some nodes besides; and their angles."""
    before, top, after = (excess[np.clip(at + step, 0, excess.size - 1)] for step in (-1, 0, 1))
    offsets = ((after - before) / np.maximum(2 * (2 * top - before - after), 1e-12)).clip(-0.5, 0.5)
    inner = nodes.piece[np.maximum(at - 1, 0)] == nodes.piece[np.minimum(at + 1, excess.size - 1)]
    theta_deg = np.interp(at + offsets * inner, np.arange(excess.size), nodes.theta_deg)
    tops = granted[at] - crests
    flanks = np.maximum((granted - excess)[::FLANKS], tops.min())
    return np.append(tops, flanks), np.append(theta_deg, nodes.theta_deg[::FLANKS])


def _in_sets(check: Check, capped: Reals, shared: Reals, nodes: Nodes, lobe_deg: float) -> Reals:
    """From the margins and angles (2, n) under the limit itself, and under the shares."""
    sets = unlimited().reshape(3, BANDS)
    for row, (margins, theta_deg) in ((0, capped), (1 + (check.plane is None), shared)):
        sets[row] = _by_band(margins, theta_deg, nodes, lobe_deg)
    return sets.ravel()


def _by_band(margins: Reals, theta_deg: Reals, nodes: Nodes, lambda_over_d_deg: float) -> Reals:
    """The bands are the same for every check. The first holds its first angle, which cuts a lobe's flank."""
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
    least[0] = min(least[0], margins.min(initial=AMPLE_DB, where=theta_deg <= nodes.theta_deg[0]))
    return least
