"""The problems of status 422, which point at the part of a request that is at fault."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from dishforge.problems import Problem, ProblemError, problem
from solver.errors import DesignError
from solver.formats.errors import FormatError
from solver.schema.problems import FieldError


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
