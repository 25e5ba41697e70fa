"""From the worst samples to the true tops of their lobes, by ever finer stencils on the field itself."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.patterns.masks.envelope import Piece
from solver.patterns.masks.rules import Component
from solver.patterns.masks.scan import Radiator
from solver.units import Reals, decibels

Stencil = tuple[Reals, Reals]
"""Trial steps from a point: off the axis, in units of lambda / D, and in azimuth, in radians."""

_LINE = np.linspace(-1, 1, 33)
_ALONG, _ACROSS = (each.ravel() for each in np.meshgrid(*[np.array([0, -1, -0.5, 0.5, 1])] * 2))


def along_a_plane(*half_widths: float) -> list[Stencil]:
    """Stencils that stay in one plane, one for each half width, in units of lambda / D."""
    return [(half_width * _LINE, 0 * _LINE) for half_width in half_widths]


def between_planes(spacing: float) -> list[Stencil]:
    """Four ever finer stencils that also move in azimuth, between planes `spacing` radians apart."""
    return [(0.3 * scale * _ALONG, 2 / 3 * spacing * scale * _ACROSS) for scale in (1, 0.5, 0.2, 0.06)]


@dataclass
class Climb:
    """n points that move to the greatest excess near them, each within its own piece of an envelope."""

    component: Component
    pieces: list[Piece]
    relief: Callable[[Reals, Reals], Reals | float]
    """Gives the dB added to the envelope, as `Check.relief` does."""
    stencils: list[Stencil]
    """One for each round."""
    theta_deg: Reals
    azimuth: Reals
    excess: Reals = field(init=False)
    """The dB above the limit at each point. The first move sets it."""

    def trials(self, along: Reals, across: Reals, lambda_over_d: float) -> tuple[Reals, Reals]:
        """The off-axis angles and azimuths, each (n, steps), of one `Stencil` laid on every point."""
        starts, stops = np.array([(piece.start, piece.stop) for piece in self.pieces]).T[..., None]
        theta_deg = np.clip(self.theta_deg[:, None] + math.degrees(lambda_over_d) * along, starts, stops)
        return theta_deg, self.azimuth[:, None] + across

    def move(self, theta_deg: Reals, azimuth: Reals, gains: Reals) -> None:
        """Move each point to its worst trial. `gains` (2, n times steps) are co- and cross-polar ratios."""
        limit = np.array([piece.level(angles) for piece, angles in zip(self.pieces, theta_deg, strict=True)])
        gain = gains[int(self.component == "cross")].reshape(theta_deg.shape)
        excess = decibels(gain) - limit - self.relief(theta_deg, azimuth)
        best = np.arange(len(theta_deg)), excess.argmax(axis=1)
        self.theta_deg, self.azimuth, self.excess = theta_deg[best], azimuth[best], excess[best]


def climb_together(radiator: Radiator, climbs: Sequence[Climb]) -> None:
    """Run every climb to its end, in place.

    All share one call on the field in each round, since a call's fixed cost is most of its price.
    """
    for stage in range(max(len(each.stencils) for each in climbs)):
        moving = [each for each in climbs if stage < len(each.stencils)]
        trials = [each.trials(*each.stencils[stage], radiator.lambda_over_d) for each in moving]
        theta_deg, azimuth = np.concatenate([np.reshape(each, (2, -1)) for each in trials], axis=1)
        ends = np.cumsum([each[0].size for each in trials])[:-1]
        gains = np.split(radiator.gains(np.radians(theta_deg), azimuth), ends, axis=1)
        for each, trial, own in zip(moving, trials, gains, strict=True):
            each.move(*trial, own)
