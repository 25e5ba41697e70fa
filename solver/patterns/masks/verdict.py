"""A beam against rules: every lobe is sampled, and the worst are then climbed on the field itself.

Both ends of every branch count, and all of a job's masks read the same samples.

- A symmetric field is known from two planes. Its allowances are counted at 0, 30, 45, 60 and 90 degrees.
- Any other is swept over the sphere, with 4 samples to a lobe in theta and 3 in phi, which gives a lobe's top
  to 0.5 dB. Up to 6 lobes that lie so near the worst are climbed in both angles. Allowances are counted every
  5 degrees, in 17 more planes about the ridge across each strut, and in the plane of the worst lobe.
- In S.580's strip beside the arc, every direction is held to the allowance's excess, and the share is that of
  the arc's own plane.
- A beam off the axis is swept about its peak. For the shares far from it, cuts through the axis stand in for
  planes through the peak, with each point at its true angle. Named planes and those across struts pass
  through the peak.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.patterns.masks.allowances import Usage, usage
from solver.patterns.masks.checks import NODES_PER_LOBE, Check, Nodes, nodes_of
from solver.patterns.masks.climb import Climber
from solver.patterns.masks.planes import Lobes, Search, Worst
from solver.patterns.masks.scan import Radiator
from solver.units import Reals

CLIMBED = 6
"""How many of the worst lobes are climbed, against the envelope and again against its allowances."""
SWEPT_WITHIN_DB = 0.5
"""A sweep finds a lobe's top to within less than this, so a lobe that is further below the worst is safe."""
REACH = NODES_PER_LOBE // 4
"""The nodes over which a sweep blurs a level."""
MOST_RANGES = 100
ROUNDING_DB = 1e-6


@dataclass(frozen=True)
class Exceedance:
    """A range of off-axis angles in which some plane is above the envelope, by at most `excess_db`."""

    start: float
    stop: float
    excess_db: float


@dataclass(frozen=True)
class DecidingCrest:
    """The top of the lobe that sets the headroom. Angles are in degrees, about the peak."""

    off_axis: float
    azimuth: float
    gain_dbi: float
    excess_db: float
    """Over the envelope."""
    usage: int | None
    """Which of the finding's `usages` runs out there; None where no allowance holds."""
    by_share: bool
    """Whether it is that allowance's share which runs out, and not its excess."""


@dataclass(frozen=True)
class Finding:
    """The verdict on one check. Angles are in degrees, about the peak."""

    margin_db: float
    """The least by which the gain is under the limit, with no allowance; negative if it is over."""
    off_axis: float
    azimuth: float
    """With `off_axis`, the direction in which the margin is least. It runs from 0 to 360."""
    headroom_db: float
    """How far the whole pattern could rise and still pass, with the allowances."""
    exceeded: list[Exceedance]
    usages: list[Usage]
    """One for each allowance that holds somewhere in the range judged."""
    lobe: DecidingCrest

    @property
    def passed(self) -> bool:
        """Whether the pattern meets the rule, with its allowances."""
        return self.headroom_db >= -ROUNDING_DB


class Judge:
    """Finds on any of `checks`, which share what is sampled of the field."""

    def __init__(self, radiator: Radiator, checks: Sequence[Check]) -> None:
        self._radiator, self._search, self._climber = radiator, Search(radiator, checks), Climber(radiator)

    def finding(self, check: Check) -> Finding:
        """The verdict on one of the checks."""
        nodes = nodes_of(check.rule, self._radiator.lambda_over_d_deg)
        worst = self._search.worst(check, nodes)
        at, climbed, theta_deg, azimuth = lobes = self._climbed(check, nodes, worst)
        top = int(climbed.argmax())
        highest = np.minimum(worst.excess, climbed[top])
        if worst.spacing is not None:
            # Beside a lobe that a range cuts off, a sweep may hold some of what lies beyond the end.
            ends = _at_ends(at, nodes, 0)
            for node, level in zip(at[ends].tolist(), climbed[ends].tolist(), strict=True):
                near = slice(max(node - REACH, 0), node + REACH + 1)
                np.minimum(
                    highest[near], level, out=highest[near], where=nodes.piece[near] == nodes.piece[node]
                )
        np.maximum.at(highest, at, climbed)

        usages = []
        if windows := [
            (index, inside)
            for index in range(len(check.rule.allowances))
            if (inside := nodes.allowance == index).any()
        ]:
            through = [
                azimuth[own][climbed[own].argmax()] for _, inside in windows if (own := inside[at]).any()
            ]
            planes = worst.planes or self._search.in_planes(check, nodes, np.array(through))
            usages = [
                usage(check.rule.allowances[index], nodes, inside, planes, float(highest[inside].max()))
                for index, inside in windows
            ]
        strict = -float(highest.max(initial=-math.inf, where=nodes.allowance < 0))
        headroom = min([strict, *(each.headroom_db for each in usages)])
        return Finding(
            -float(climbed[top]),
            float(theta_deg[top]),
            _degrees(azimuth[top]),
            headroom,
            _exceeded(nodes.theta_deg, highest, self._radiator.lambda_over_d_deg),
            usages,
            _deciding(check, nodes, lobes, usages, headroom),
        )

    def _climbed(self, check: Check, nodes: Nodes, worst: Worst) -> Lobes:
        """The lobes that could decide, with their true tops."""
        chosen = _suspects(worst, nodes)
        at, _, theta_deg, azimuth = (each[chosen] for each in worst.lobes)
        if worst.spacing is None:
            sizes, spacing = [0.15] if self._radiator.on_axis else [0.6, 0.15], np.zeros(at.size)
        else:
            sizes, spacing = [0.7, 0.35, 0.1], worst.spacing[at]
            # On a steep flank the nearest cone says little of where the end's own is highest.
            for index in np.flatnonzero(_at_ends(at, nodes, 0)):
                azimuth[index] = self._climber.highest_round(check, theta_deg[index], spacing[index])
        pieces = [nodes.pieces[index] for index in nodes.piece[at]]
        theta_deg, azimuth, excess = self._climber.climb(check, pieces, sizes, theta_deg, azimuth, spacing)
        return Lobes(at, excess, theta_deg, azimuth)


def _deciding(
    check: Check, nodes: Nodes, climbed: Lobes, usages: list[Usage], headroom: float
) -> DecidingCrest:
    """The lobe that spends a share, if one sets the headroom; or else the highest over what is granted."""
    for index, used in enumerate(usages):
        if used.crest and used.headroom_db == headroom:
            node, azimuth, excess = used.crest
            gain = float(nodes.limit[node]) + excess
            return DecidingCrest(float(nodes.theta_deg[node]), _degrees(azimuth), gain, excess, index, True)
    top = int(np.argmax(climbed.excess - nodes.granted[climbed.node]))
    node, theta_deg, plane = climbed.node[top], climbed.theta_deg[[top]], climbed.azimuth[[top]]
    limit = nodes.pieces[nodes.piece[node]].level(theta_deg) + check.relief(theta_deg, plane)
    excess, held = float(climbed.excess[top]), np.unique(nodes.allowance[nodes.allowance >= 0]).tolist()
    window = held.index(nodes.allowance[node]) if nodes.allowance[node] >= 0 else None
    return DecidingCrest(
        float(theta_deg[0]), _degrees(plane[0]), float(limit[0]) + excess, excess, window, False
    )


def _degrees(azimuth: float) -> float:
    return round(math.degrees(azimuth), 6) % 360


def _suspects(worst: Worst, nodes: Nodes) -> np.ndarray:
    """Which lobes come nearest to the envelope, or to the most that an allowance grants."""
    at, crests = worst.lobes.node, worst.lobes.excess
    lobes, scores = np.arange(at.size), [crests, crests - nodes.granted[at]]
    if worst.spacing is None:
        return np.unique(np.concatenate([_highest_few(lobes, score, 0.3, CLIMBED) for score in scores]))
    # A sweep may overstate the end of a piece, which must not then keep a real lobe from being climbed.
    inner, chosen = ~_at_ends(at, nodes, REACH), []
    windows = [nodes.allowance[at] == index for index in np.unique(nodes.allowance[at])]
    for score, within, most in [
        *((each, True, CLIMBED) for each in scores),
        *((crests, each, 2) for each in windows),
    ]:
        bar = score.max(initial=-math.inf, where=inner & within) - SWEPT_WITHIN_DB
        chosen.append(_highest_few(lobes[inner & within], score[inner & within], SWEPT_WITHIN_DB, most))
        chosen.append(lobes[~inner & within & (score > bar)])
    return np.unique(np.concatenate(chosen))


def _at_ends(at: np.ndarray, nodes: Nodes, reach: int) -> np.ndarray:
    """Whether each of these nodes lies within `reach` nodes of an end of its piece."""
    beside = np.clip(at + np.array([[-reach - 1], [reach + 1]]), -1, nodes.piece.size)
    return np.asarray((np.append(nodes.piece, -1)[beside] != nodes.piece[at]).any(axis=0))


def _highest_few(tops: np.ndarray, scores: Reals, within_db: float, most: int) -> np.ndarray:
    near = np.flatnonzero(scores > scores.max(initial=-math.inf) - within_db)
    return np.asarray(tops[near[np.argsort(-scores[near])[:most]]])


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
