"""Every kind of job. The module of `solver.jobs` that is named after a kind solves it."""

from functools import cache
from typing import Annotated

from pydantic import Field, TypeAdapter

from solver.schema.design import DesignRequest, DesignResult
from solver.schema.feed_job import FeedRequest, FeedResult
from solver.schema.horn_design import HornDesignRequest, HornDesignResult
from solver.schema.optimization import OptimizationRequest, OptimizationResult
from solver.schema.pattern import PatternRequest, PatternResult
from solver.schema.station import StationRequest, StationResult
from solver.schema.sweep import SweepRequest, SweepResult
from solver.schema.synthesis import SynthesisRequest, SynthesisResult
from solver.schema.tolerance import ToleranceRequest, ToleranceResult

Request = Annotated[
    SynthesisRequest
    | PatternRequest
    | FeedRequest
    | StationRequest
    | SweepRequest
    | OptimizationRequest
    | DesignRequest
    | HornDesignRequest
    | ToleranceRequest,
    Field(discriminator="kind"),
]
Result = Annotated[
    SynthesisResult
    | PatternResult
    | FeedResult
    | StationResult
    | SweepResult
    | OptimizationResult
    | DesignResult
    | HornDesignResult
    | ToleranceResult,
    Field(discriminator="kind"),
]


@cache
def _requests() -> TypeAdapter[Request]:
    return TypeAdapter(Request)


@cache
def _results() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def parse_request(document: object) -> Request:
    """The request that a JSON object stands for. Raises `pydantic.ValidationError`."""
    return _requests().validate_python(document)


def parse_result(document: object) -> Result:
    """The result that a JSON object from the service stands for, without its patterns."""
    return _results().validate_python(document)
