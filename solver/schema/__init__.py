"""Requests and results. Importing this loads neither SciPy nor numba."""

from solver.errors import DesignError
from solver.schema import problems as problems
from solver.schema.antenna import Antenna
from solver.schema.design import DesignRequest, DesignResult
from solver.schema.feed_job import FeedRequest, FeedResult
from solver.schema.geometry import Geometry
from solver.schema.horn_design import HornDesignRequest, HornDesignResult
from solver.schema.kinds import Request, Result, parse_request, parse_result
from solver.schema.optimization import OptimizationRequest, OptimizationResult
from solver.schema.pattern import PatternRequest, PatternResult
from solver.schema.samples import Pattern
from solver.schema.station import StationRequest, StationResult
from solver.schema.sweep import SweepRequest, SweepResult
from solver.schema.synthesis import SynthesisRequest, SynthesisResult
from solver.schema.tolerance import ToleranceRequest, ToleranceResult

__all__ = [
    "Antenna",
    "DesignError",
    "DesignRequest",
    "DesignResult",
    "FeedRequest",
    "FeedResult",
    "Geometry",
    "HornDesignRequest",
    "HornDesignResult",
    "OptimizationRequest",
    "OptimizationResult",
    "Pattern",
    "PatternRequest",
    "PatternResult",
    "Request",
    "Result",
    "StationRequest",
    "StationResult",
    "SweepRequest",
    "SweepResult",
    "SynthesisRequest",
    "SynthesisResult",
    "ToleranceRequest",
    "ToleranceResult",
    "parse_request",
    "parse_result",
]
