"""A mask's headroom, band by band, for an optimiser.

The headroom itself has a kink wherever another lobe becomes the worst. The least of these numbers is the
headroom too, but each follows its own few lobes, and so changes smoothly with the design.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.patterns.masks.allowances import usage
from solver.patterns.masks.checks import Check, Nodes
from solver.patterns.masks.planes import excess_over, search
from solver.patterns.masks.scan import Radiator, Scan
from solver.units import Reals

BANDS = 48
SHARES = 6
"""Places after the bands, for the headroom of each allowance."""
AMPLE_DB = 40.0
"""The headroom that stands for no limit."""
FADING_DB = 6.0
"""Added to a lobe's margin for each band's width that it lies outside a band, so that it crosses smoothly."""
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
    scanned, nodes, rows = search(radiator, checks)
    return [_of_check(radiator, scanned, *each) for each in zip(checks, nodes, rows, strict=True)]


def _of_check(radiator: Radiator, scanned: Scan, check: Check, nodes: Nodes, planes: np.ndarray) -> Reals:
    excess, peaks = excess_over(check, nodes, scanned, planes)
    tops = _raise_to_crests(excess, nodes)
    at, crests = tops[-1], excess[tops]
    headroom, granted = unlimited(), nodes.granted[at]
    for index, allowance in enumerate(check.rule.allowances):
        if not (inside := nodes.allowance == index).any():
            continue
        room = usage(replace(allowance, excess_db=1e3), nodes.theta_deg, inside, excess, peaks).headroom_db
        # Where peaks are counted, one crest decides. Those above it use the allowance, and the rest may not.
        if (np.abs(crests + room) < 1e-9).any():
            granted[inside[at] & (crests + room < 1e-9)] = 0
        place = BANDS + index % SHARES
        headroom[place] = min(headroom[place], room)
    headroom[:BANDS] = _least_by_band(granted - crests, at, nodes.theta_deg, radiator.lambda_over_d_deg)
    return headroom


def _raise_to_crests(excess: Reals, nodes: Nodes) -> tuple[np.ndarray, ...]:
    """Find each lobe's highest sample, and raise it to the top of a parabola. Ends of pieces count too."""
    joint = np.diff(nodes.piece) > 0
    first, last = np.append(True, joint), np.append(joint, True)
    rise, fall = excess - np.roll(excess, 1, axis=-1), excess - np.roll(excess, -1, axis=-1)
    tops = np.nonzero(((rise > 0) | first) & ((fall >= 0) | last))
    rise, fall, inner = rise[tops], fall[tops], ~(first | last)[tops[-1]]
    excess[tops] += inner * np.minimum((rise - fall) ** 2 / (8 * np.abs(rise + fall) + 1e-12), 0.1)
    return tops


def _least_by_band(margins: Reals, at: np.ndarray, theta_deg: Reals, lambda_over_d_deg: float) -> Reals:
    least = np.full(theta_deg.size, np.inf)
    np.minimum.at(least, at, margins)
    lobes = np.isfinite(least)
    stretched = np.log1p((theta_deg - theta_deg[0]) / (NEAR_LOBES * lambda_over_d_deg))
    position = BANDS * stretched[lobes] / stretched[-1]
    outside = np.maximum(np.abs(position - 0.5 - np.arange(BANDS)[:, None]) - 0.5, 0)
    return np.asarray(np.min(least[lobes] + FADING_DB * outside, axis=1, initial=AMPLE_DB))
