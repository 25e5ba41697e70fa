"""Why a request was refused, in words for the person who wrote it."""

from typing import Any

from pydantic import ValidationError

from solver.schema.explanations import (
    MOST_ERRORS,
    FieldError,
    Path,
    explained,
    hint,
    kinds_of,
    pointer_to,
    printable,
)
from solver.schema.kinds import Request

__all__ = ["MOST_ERRORS", "FieldError", "Path", "field_errors", "hint", "kinds_of", "pointer_to", "printable"]


def field_errors(error: ValidationError, document: object, root: Any = None) -> list[FieldError]:
    """What is wrong with `document`, which failed validation as `root` (by default, as a job request)."""
    return explained(error, document, Request if root is None else root)
