"""Why a request was refused or a job failed, as RFC 9457 problem details."""

from collections.abc import Sequence
from http import HTTPStatus

from pydantic import Field

from solver.schema.base import Model
from solver.schema.problems import FieldError


class Problem(Model):
    type: str = "about:blank"
    title: str
    status: int
    code: str
    """A stable name for the cause, such as `invalid_request` or `time_limit`."""
    detail: str
    errors: list[FieldError] = Field(default_factory=list)
    """With status 422, each part of the request that is at fault."""


def problem(status: int, code: str, detail: str, errors: Sequence[FieldError] = ()) -> Problem:
    return Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, errors=[*errors])


class ProblemError(Exception):
    """A request was refused, a job failed, or the service is out of reach. `problem` says why."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return self.problem.detail
