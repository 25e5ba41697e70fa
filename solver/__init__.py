"""Reflector antenna design and analysis.

The public library is `solver.run` and `solver.schema`. Everything else is internal and may change.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solver.progress import Listener
from solver.version import __version__

if TYPE_CHECKING:
    from solver.schema import Request, Result

__all__ = ["__version__", "run"]


def run(
    request: "Request | Mapping[str, Any]", on_progress: Listener | None = None, threads: int | None = None
) -> "Result":
    """Solve one request, given as a `solver.schema` model or as the JSON object that the service takes.

    `on_progress(fraction, stage)` is called between chunks of work; an exception that it raises stops the
    solve. `threads` defaults to every core. Raises `pydantic.ValidationError` for a malformed request and
    `solver.schema.DesignError` for an antenna that cannot exist.
    """
    # The physics loads SciPy and numba, which a process that only needs the schema should not wait for.
    from solver.jobs import solve

    return solve(request, on_progress, threads)
