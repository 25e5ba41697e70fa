"""A beam against rules: every lobe is sampled, and the worst are then climbed on the field itself."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver import progress
from solver.patterns.masks.allowances import Usage, usage
from solver.patterns.masks.checks import NODES_PER_LOBE, Check, Nodes
from solver.patterns.masks.climb import Climb, along_a_plane, between_planes, climb_together
from solver.patterns.masks.planes import PLANES, excess_over, is_searched, search
from solver.patterns.masks.rules import MaskRule
from solver.patterns.masks.scan import Radiator, Scan
from solver.units import Reals

CLIMBED = 6
"""How many of the worst lobes are climbed, against the envelope and again against its allowances."""
MOST_RANGES = 100
ROUNDING_DB = 1e-6


@dataclass(frozen=True)
class Exceedance:
    """A range of off-axis angles in which some plane is above the envelope, by at most `excess_db`."""

    start: float
    stop: float
    excess_db: float


@dataclass(frozen=True)
class Finding:
    """The verdict on one check. Angles are in degrees, about the peak."""

    margin_db: float
    """The least by which the gain is under the limit, with no allowance; negative if it is over."""
    off_axis: float
    azimuth: float
    """With `off_axis`, the direction in which the margin is least. It runs from 0 to 360."""
    limit_dbi: float
    """The envelope at the node nearest that direction, without any relief across the arc."""
    headroom_db: float
    """How far the whole pattern could rise and still pass, with the allowances."""
    exceeded: list[Exceedance]
    usages: list[Usage]
    """One for each allowance that holds somewhere in the range judged."""

    @property
    def passed(self) -> bool:
        """Whether the pattern meets the rule, with its allowances."""
        return self.headroom_db >= -ROUNDING_DB


@dataclass(frozen=True)
class _Sampled:
    nodes: Nodes
    excess: Reals
    """dB above the envelope, shape (planes, sides, nodes)."""
    peaks: np.ndarray | None
    suspects: tuple[np.ndarray, np.ndarray, np.ndarray]
    """The indices into `excess` from which the climb starts."""
    climb: Climb


def judge(radiator: Radiator, checks: Sequence[Check]) -> list[Finding]:
    """One finding for each check, in their order. The checks share one scan of the field."""
    if not checks:
        return []
    with progress.span(0, 0.8):
        scanned, nodes, rows = search(radiator, checks)
    with progress.span(0.8, 1):
        samples = [_sampled(radiator, scanned, *each) for each in zip(checks, nodes, rows, strict=True)]
        climb_together(radiator, [each.climb for each in samples])
    return [_finding(radiator, check.rule, each) for check, each in zip(checks, samples, strict=True)]


def _sampled(radiator: Radiator, scanned: Scan, check: Check, nodes: Nodes, planes: np.ndarray) -> _Sampled:
    # Single precision makes the logarithms several times faster, and the climb gives the worst exactly.
    excess, peaks = excess_over(check, nodes, scanned, planes, np.float32)
    free = is_searched(radiator, check)
    at = _suspects(excess.max(axis=(0, 1)), nodes, within_db=1.0 if free else 0.3)
    plane, side = np.unravel_index(excess[..., at].reshape(-1, at.size).argmax(axis=0), excess.shape[:2])
    if free:
        azimuth = scanned.azimuth[planes[plane], side, scanned.nearest(np.radians(nodes.theta_deg[at]))]
        stencils = between_planes(math.pi / PLANES / 2)
    else:
        azimuth = scanned.planes[planes[plane]] + math.pi * side
        stencils = along_a_plane(1 / NODES_PER_LOBE) if radiator.on_axis else along_a_plane(0.25, 0.03)
    pieces = [nodes.pieces[index] for index in nodes.piece[at]]
    climb = Climb(check.rule.component, pieces, check.relief, stencils, nodes.theta_deg[at], azimuth)
    return _Sampled(nodes, excess, peaks, (plane, side, at), climb)


def _suspects(highest: Reals, nodes: Nodes, within_db: float) -> np.ndarray:
    """The nodes on the lobes that come nearest to the envelope, or to the most that an allowance grants."""
    joint = np.diff(nodes.piece) > 0
    rising = highest[1:] > highest[:-1]
    tops = np.flatnonzero(np.append(True, rising | joint) & np.append(~rising | joint, True))
    # The top of a parabola through three samples ranks lobes that are nearly level.
    before, after = (highest[tops] - highest.take(tops + step, mode="clip") for step in (-1, 1))
    crest = highest[tops] + np.minimum((before - after) ** 2 / (8 * np.abs(before + after) + 1e-12), 0.1)
    chosen = []
    for score in (crest, crest - nodes.granted[tops]):
        near = np.flatnonzero(score > score.max() - within_db)
        chosen.append(tops[near[np.argsort(-score[near])[:CLIMBED]]])
    return np.unique(np.concatenate(chosen))


def _finding(radiator: Radiator, rule: MaskRule, sampled: _Sampled) -> Finding:
    nodes, excess, climb = sampled.nodes, sampled.excess, sampled.climb
    worst = int(climb.excess.argmax())
    excess[sampled.suspects] = climb.excess
    np.minimum(excess, climb.excess[worst], out=excess)
    highest = excess.max(axis=(0, 1))
    usages = [
        usage(allowance, nodes.theta_deg, inside, excess, sampled.peaks)
        for index, allowance in enumerate(rule.allowances)
        if (inside := nodes.allowance == index).any()
    ]
    strict = -float(highest.max(initial=-math.inf, where=nodes.allowance < 0))
    return Finding(
        -float(climb.excess[worst]),
        float(climb.theta_deg[worst]),
        round(math.degrees(climb.azimuth[worst]), 6) % 360,
        float(nodes.limit[sampled.suspects[2][worst]]),
        min([strict, *(each.headroom_db for each in usages)]),
        _exceeded(nodes.theta_deg, highest, radiator.lambda_over_d_deg),
        usages,
    )


def _exceeded(theta_deg: Reals, excess: Reals, lambda_over_d_deg: float) -> list[Exceedance]:
    """Where the worst plane is above the envelope. Ranges less than a lobe apart are joined."""
    over = np.concatenate([[False], excess > ROUNDING_DB, [False]])
    first, after = np.flatnonzero(over[1:] != over[:-1]).reshape(-1, 2).T
    if not first.size:
        return []

    def crossing(inside: np.ndarray, outside: np.ndarray) -> Reals:
        outside = np.clip(outside, 0, theta_deg.size - 1)
        fraction = excess[inside] / np.maximum(excess[inside] - excess[outside], excess[inside])
        return np.asarray(theta_deg[inside] + fraction * (theta_deg[outside] - theta_deg[inside]))

    starts, stops = crossing(first, first - 1), crossing(after - 1, after)
    gaps = starts[1:] - stops[:-1]
    joined = max(lambda_over_d_deg, np.sort(gaps)[-MOST_RANGES] if gaps.size >= MOST_RANGES else 0)
    opens, closes = np.append(True, gaps > joined), np.append(gaps > joined, True)
    highest = np.maximum.reduceat(excess, first[opens])
    return [Exceedance(*each) for each in np.column_stack([starts[opens], stops[closes], highest]).tolist()]
