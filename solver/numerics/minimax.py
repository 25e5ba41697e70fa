"""Constrained minimax steps in the unit cube.

The worst of several costs has kinks, and constraints may be impossible to meet. So a step solves a smooth
problem that always has a solution: minimise t + PENALTY (s + f), with every cost below t, every firm margin
above -f, and every other above -s.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from solver.units import Reals

STRETCH = 3.0
"""SLSQP starts by taking all curvatures as 1. A decibel or so across a third of a range is typical."""
PENALTY = 30.0
"""What a unit of shortfall costs."""
AIM = 0.003
"""The margin aimed at, so that steps which converge from outside end inside."""
FIRM_AIM = 0.05
"""The same for a firm margin."""
OUT_OF_REACH = 8.0
"""A wider margin seldom binds within one step."""
_PRICES = 1.0, PENALTY, PENALTY


@dataclass(frozen=True)
class Score:
    """The costs and the constraints' margins at one point, in dB or in units that matter about as much."""

    costs: Reals
    """The largest of these is to be made small."""
    margins: Reals
    """One for each constraint, negative where it is broken."""
    firm: np.ndarray
    """True for the margins whose shortfall is added to the others', so that breaking one is never free."""

    @property
    def cost(self) -> float:
        """The largest of the costs."""
        return float(self.costs.max())

    @property
    def shortfall(self) -> float:
        """The worst breach of a firm margin plus the worst of any other; 0 if every constraint is met."""
        soft, firm = (self.margins.min(initial=0.0, where=each) for each in (~self.firm, self.firm))
        return 0.0 - float(soft + firm)

    @property
    def rank(self) -> tuple[float, float]:
        """A key to sort by, best first: all that are feasible come before any that is not."""
        return self.shortfall, self.cost

    @property
    def vector(self) -> Reals:
        """The costs and then the margins, in one array."""
        return np.concatenate([self.costs, self.margins])

    @property
    def merit(self) -> float:
        """The exact penalty function: the cost, plus `PENALTY` times the shortfall."""
        return self.cost + PENALTY * self.shortfall

    def moved(self, change: Reals | float) -> "Score":
        """The score with `change` added to its `vector`."""
        vector = self.vector + change
        return Score(vector[: self.costs.size], vector[self.costs.size :], self.firm)


def around(centre: Reals, radius: Reals | float) -> Reals:
    """The bounds (2, n) of the part of the unit cube that lies within `radius` of `centre`."""
    return np.array([centre - radius, centre + radius]).clip(0, 1)


def minimum(
    score_at: Callable[[Reals], Score],
    jacobian_at: Callable[[Reals], Reals],
    start: Reals,
    bounds: Reals,
    price: float = PENALTY,
    widest: float = OUT_OF_REACH,
) -> Reals:
    """The point (n,) of least merit within `bounds` (2, n), which hold `start`, by SLSQP (Kraft 1988).

    `price` stands for `PENALTY`. Margins over `widest` are left out, unless the answer then breaks one.

    `jacobian_at` gives the Jacobian (costs + margins, n) of a score's `vector`. It is meant for cheap models.
    """
    first, variables = score_at(start), start.size
    kept = np.append(np.ones(first.costs.size, bool), first.firm | (first.margins < widest))
    sign, aim, slack = (each[kept] for each in _smoothed(first))
    weights = np.append(np.zeros(variables), (1, price, price))
    seen: list[tuple[float, Reals]] = []

    def point(z: Reals) -> Reals:
        return np.clip(start + z[:variables] / STRETCH, 0, 1)

    def constraints(z: Reals) -> Reals:
        score = score_at(x := point(z))
        seen.append((score.cost + price * score.shortfall, x))
        return np.asarray(sign * score.vector[kept] - aim + slack @ z[variables:])

    def jacobian(z: Reals) -> Reals:
        return np.hstack([sign[:, None] * jacobian_at(point(z))[kept] / STRETCH, slack])

    lacking = (aim - sign * first.vector[kept])[:, None] * slack
    low, high = STRETCH * (bounds - start)
    found = optimize.minimize(
        lambda z: (float(weights @ z), weights),
        np.append(np.zeros(variables), lacking.max(axis=0, initial=0)),
        jac=True,
        method="SLSQP",
        bounds=[*zip(low, high, strict=True), (None, None), *[(0, None)] * 2],
        constraints={"type": "ineq", "fun": constraints, "jac": jacobian},
        options={"maxiter": 40, "ftol": 1e-4},
    )
    # On a model that is not convex SLSQP can lose its way.
    best = point(found.x) if found.success else min(seen, key=lambda each: each[0])[1]
    if (score_at(best).vector[~kept] < 0).any():
        return minimum(score_at, jacobian_at, start, bounds, price, np.inf)
    return best


def proximal_step(start: Reals, score: Score, jacobian: Reals, springs: Reals, strains: Reals) -> Reals:
    """The step (n,) in the unit cube that minimises the merit plus |strains + springs @ step|^2 / 2.

    The score is taken as linear, with this `jacobian`. `springs` (m, n) must have rank n. This is a problem
    of least distance, solved by non-negative least squares (Lawson and Hanson 1974, chapter 23).
    """
    sign, aim, slack = _smoothed(score)
    unit, free = np.eye(start.size), np.zeros((start.size, 3))
    matrix = np.block(
        [[sign[:, None] * jacobian, slack], [unit, free], [-unit, free], [free.T[1:], np.eye(3)[1:]]]
    )
    least = np.concatenate([aim - sign * score.vector, -start, start - 1, [0, 0]])
    # A slight curvature in the slack variables makes the objective a distance from `centre`.
    root = linalg.block_diag(np.linalg.qr(springs, mode="r"), np.diag([0.1, 1, 1]))
    inverse = np.linalg.inv(root)
    centre = -inverse @ inverse.T @ np.append(strains @ springs, _PRICES)
    rows = np.column_stack([matrix @ inverse, (least - matrix @ centre) / PENALTY])
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    target = np.eye(rows.shape[1])[-1]
    residual = rows.T @ optimize.nnls(rows.T, target, maxiter=30 * len(rows))[0] - target
    step = centre - PENALTY * inverse @ residual[:-1] / min(residual[-1], -1e-300)
    return np.asarray(np.clip(step[: start.size], -start, 1 - start))


def _smoothed(score: Score) -> tuple[Reals, Reals, Reals]:
    """The smooth problem's constraints: sign * vector + slack @ (t, s, f) >= aim, with t from the cost."""
    costs, soft = score.costs.size, ~score.firm
    sign = np.concatenate([np.full(costs, -1.0), np.ones(soft.size)])
    aim = np.concatenate([np.full(costs, -score.cost), np.where(soft, AIM, FIRM_AIM)])
    slack = np.zeros((sign.size, 3))
    slack[:costs, 0], slack[costs:, 1], slack[costs:, 2] = 1, soft, score.firm
    return sign, aim, slack
