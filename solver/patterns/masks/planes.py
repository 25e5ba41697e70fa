"""Which planes to look in for the worst of a field."""

import math
from collections.abc import Sequence

import numpy as np

from solver import progress
from solver.patterns.masks.allowances import find_peaks
from solver.patterns.masks.checks import Check, Nodes, nodes_of
from solver.patterns.masks.scan import Radiator, Scan, scan
from solver.units import Reals, decibels

PLANES = 36
"""The planes that a search starts with, evenly spaced over half a turn."""
FAN_DEG = 0.5, 1, 1.5, 2.25, 3, 4, 6, 8
"""Planes on each side of a ridge: a shadow on a curved dish spreads its ridge more at wider angles."""
ROUNDS = 4
GAPS_A_ROUND = 12
MOST_HIDDEN = 1.6
"""The ratio by which a lobe between two planes is supposed able to top them both."""
NEGLIGIBLE = 1.02
"""A gap is not halved unless it could hide a lobe that is worse than the worst known by this ratio."""


def is_searched(radiator: Radiator, check: Check) -> bool:
    """Whether the worst plane for a check has to be searched for, not being known beforehand."""
    return check.plane is None and (not radiator.symmetric or check.varies_with_plane)


def search(radiator: Radiator, checks: Sequence[Check]) -> tuple[Scan, list[Nodes], list[np.ndarray]]:
    """One scan for all the checks and, for each check, its nodes and the indices of its planes in the scan.

    Where the worst plane is not known, the gaps likeliest to hide it are halved, `ROUNDS` times over.
    """
    nodes = [nodes_of(check.rule, radiator.lambda_over_d_deg) for check in checks]
    start = math.radians(min(each.theta_deg[0] for each in nodes))
    stop = math.radians(max(each.theta_deg[-1] for each in nodes))
    wanted = [_tidy(_first_planes(radiator, check)) for check in checks]
    planes = np.unique(np.concatenate(wanted))
    exact = _tidy(np.array([*radiator.ridges, *(each.plane for each in checks if each.plane is not None)]))
    with progress.span(0, 0.5):
        scanned = scan(radiator, planes, np.isin(planes, exact), start, stop)
    searched = [index for index, check in enumerate(checks) if is_searched(radiator, check)]
    for done in range(ROUNDS if searched else 0):
        for index in searched:
            more = _bisections(radiator, scanned, checks[index], nodes[index], wanted[index])
            wanted[index] = _tidy(np.append(wanted[index], more))
        if not (new := np.setdiff1d(np.concatenate(wanted), scanned.planes)).size:
            continue
        with progress.span(0.5 + 0.5 * done / ROUNDS, 0.5 + 0.5 * (done + 1) / ROUNDS):
            scanned = scanned.joined(scan(radiator, new, np.zeros(new.size, dtype=bool), start, stop))
    return scanned, nodes, [np.searchsorted(scanned.planes, each) for each in wanted]


def excess_over(
    check: Check, nodes: Nodes, scanned: Scan, planes: np.ndarray, precision: type = float
) -> tuple[Reals, np.ndarray | None]:
    """The dB (planes, sides, nodes) by which the gain is above the limit; and its peaks, if any are counted.

    `precision` is the type in which the logarithms are taken.
    """
    rule, angles = check.rule, np.radians(nodes.theta_deg)
    gain: Reals = scanned.gain_at(rule.component, planes, angles).astype(precision, copy=False)
    excess = decibels(gain).astype(float, copy=False)
    peaks = find_peaks(excess) if any(each.counts == "peaks" for each in rule.allowances) else None
    excess -= nodes.limit
    if check.varies_with_plane:
        excess -= check.relief(nodes.theta_deg, scanned.azimuth[planes][..., scanned.nearest(angles)])
    return excess, peaks


def _tidy(planes: Reals) -> Reals:
    return np.unique(np.round(np.mod(planes + 1e-12, math.pi), 10))


def _first_planes(radiator: Radiator, check: Check) -> Reals:
    if check.plane is not None:
        return np.array([check.plane])
    if is_searched(radiator, check):
        fans = np.add.outer(radiator.ridges, np.radians([0, *FAN_DEG, *np.negative(FAN_DEG)]))
        return np.append(np.arange(PLANES) * (math.pi / PLANES), fans)
    # Circular polarisation is alike in all planes. For linear, the co-polar field is linear in cos(2 phi), so
    # its magnitude is greatest at an end, and the cross-polar field goes as sin(2 phi).
    if radiator.polarization not in ("x", "y"):
        return np.zeros(1)
    if check.rule.component == "cross":
        return np.radians([45.0])
    return np.radians([0.0, 30, 45, 60, 90] if check.rule.allowances else [0.0, 90])


def _bisections(radiator: Radiator, scanned: Scan, check: Check, nodes: Nodes, planes: Reals) -> Reals:
    """The middles of the gaps between planes that are likeliest to hide something worse than is known."""
    first, last = scanned.nearest(np.radians(nodes.theta_deg[[0, -1]]))
    angles = (np.arange(first, last + 1) + scanned.first) * scanned.step
    theta_deg, rows = np.degrees(angles), np.searchsorted(scanned.planes, planes)
    gain = scanned.gain[int(check.rule.component == "cross"), rows, :, first : last + 1]
    if check.varies_with_plane:
        gain = gain * 10 ** (-check.relief(theta_deg, scanned.azimuth[rows, :, first : last + 1]) / 10)
    gain = gain.max(axis=1)
    gaps = np.diff(planes, append=planes[0] + math.pi)
    # Between samples g lobes apart, a lobe's top can be higher by about 2.5 g^2 of itself.
    hidden = np.minimum(1 + 2.5 * np.outer(gaps, np.sin(angles) / radiator.lambda_over_d) ** 2, MOST_HIDDEN)
    possible = np.maximum(gain, np.roll(gain, -1, axis=0)) * hidden
    promise = np.zeros(planes.size)
    for limit in (nodes.limit, nodes.limit + nodes.granted):
        scale = 10 ** (-np.interp(theta_deg, nodes.theta_deg, limit) / 10)
        known = float((gain.max(axis=0) * scale).max())
        promise = np.maximum(promise, (possible * scale).max(axis=1) / max(known, 1e-300))
    best = np.argsort(-promise)[:GAPS_A_ROUND]
    return (planes + gaps / 2)[best[promise[best] > NEGLIGIBLE]]
