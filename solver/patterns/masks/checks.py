"""A rule as it is to be judged, and the angles at which it is sampled."""

import math
from dataclasses import dataclass

import numpy as np

from solver.patterns.masks.envelope import Piece
from solver.patterns.masks.rules import MaskRule
from solver.units import Reals

NODES_PER_LOBE = 16
FEWEST_NODES = 49


@dataclass(frozen=True)
class Check:
    """A rule whose envelope is cut to the range to be judged. Planes are in radians, from 0 to pi."""

    rule: MaskRule
    plane: float | None = None
    """The one plane in which it holds; None for all."""
    arc: float | None = None
    """The plane of the geostationary arc, if known."""

    @property
    def varies_with_plane(self) -> bool:
        """Whether the limit depends on the angle between a plane and the geostationary arc."""
        return self.arc is not None and self.rule.across_arc is not None

    def relief(self, theta_deg: Reals, azimuth: Reals) -> Reals | float:
        """The dB added to the envelope in these directions, for lying out of the plane of the arc."""
        if self.arc is None or self.rule.across_arc is None:
            return 0.0
        return np.asarray(self.rule.across_arc(theta_deg) * np.sin(azimuth - self.arc) ** 2)


@dataclass(frozen=True)
class Nodes:
    """The n angles at which a rule is sampled: evenly along each of its `pieces`, both ends included."""

    pieces: tuple[Piece, ...]
    theta_deg: Reals
    """Ascending. The angle of a joint comes twice, once for each piece."""
    piece: np.ndarray
    """The index of each node's piece."""
    limit: Reals
    """The envelope at each node, in dBi."""
    allowance: np.ndarray
    """The index of the rule's allowance that holds at each node, or -1 for none."""
    granted: Reals
    """The most, in dB, by which that allowance lets the limit be exceeded."""


def nodes_of(rule: MaskRule, lambda_over_d_deg: float) -> Nodes:
    """A rule's nodes, about `NODES_PER_LOBE` or more to a lobe, with a joint at each end of an allowance."""
    allowances = rule.allowances
    pieces = rule.envelope.split_at(edge for each in allowances for edge in (each.start, each.stop)).pieces
    counts = [
        max(FEWEST_NODES, math.ceil(NODES_PER_LOBE * (each.stop - each.start) / lambda_over_d_deg))
        for each in pieces
    ]
    angles = [np.linspace(each.start, each.stop, count) for each, count in zip(pieces, counts, strict=True)]
    holding = [
        next((i for i, each in enumerate(allowances) if each.start <= piece.start < each.stop), -1)
        for piece in pieces
    ]
    return Nodes(
        pieces,
        np.concatenate(angles),
        np.repeat(np.arange(len(pieces)), counts),
        np.concatenate([piece.level(theta_deg) for piece, theta_deg in zip(pieces, angles, strict=True)]),
        np.repeat(holding, counts),
        np.repeat([allowances[index].excess_db if index >= 0 else 0.0 for index in holding], counts),
    )
