"""Why a request was refused or a job failed, as RFC 9457 problem details."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus

from pydantic import Field

from solver.errors import DesignError
from solver.formats.errors import FormatError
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


def unprocessable(code: str, errors: Sequence[FieldError]) -> Problem:
    """A 422 whose `detail` tells the first error, for clients that read no further."""
    first = errors[0]
    detail = f"{first.pointer}: {first.detail}" if first.pointer else first.detail
    more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
    return problem(422, code, detail + more, errors)


def impossible(error: DesignError) -> Problem:
    return unprocessable("impossible_design", [FieldError(pointer=error.pointer, detail=error.detail)])


def refusal(code: str, detail: str, pointer: str = "") -> ProblemError:
    """A 422 with one error."""
    return ProblemError(unprocessable(code, [FieldError(pointer=pointer, detail=detail)]))


@contextmanager
def refusing(code: str, pointer: str = "", prefix: str = "") -> Iterator[None]:
    """Turn a `FormatError` into a 422."""
    try:
        yield
    except FormatError as error:
        raise refusal(code, f"{prefix}{error}", pointer) from None
