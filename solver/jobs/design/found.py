"""The best antenna of one family, as a search leaves it. It passes between workers as JSON."""

from typing import Literal

from pydantic import BaseModel

from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from solver.schema.design_result import Alternative, Supports
from solver.schema.optimization import Constraint
from solver.schema.search import Improvement


class Found(BaseModel):
    summary: Alternative
    rank: tuple[float, float]
    """The shortfall and the cost: the least is the best."""
    antenna: Antenna
    model: SolverModel
    solved_ghz: list[float]
    shown_ghz: list[float]
    """The bands' ends, and wherever else a requirement comes nearest to being missed."""
    limits: list[tuple[Constraint, float]]
    supports: Supports | None
    spare_db: float
    """The least by which a gain, a G/T or a link's margin passes."""
    optimism_db: list[tuple[float, list[float]]]
    """At some frequencies, by how much physical optics overstates each mask's worst headroom nearby."""
    at_smallest: bool
    evaluations: int
    history: list[Improvement]
    stopped: Literal["converged", "max_evaluations"]
