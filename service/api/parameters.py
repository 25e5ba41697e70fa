"""Queries as clients write them: with blanks, and with slips."""

from collections.abc import Iterator

from fastapi import Request
from fastapi.dependencies.models import Dependant
from starlette.types import ASGIApp, Receive, Scope, Send

from solver.schema.problems import hint, printable
from worker.problems import refusal


class PlainRequests:
    """Takes a blank parameter, as a form sends it, as not given; and answers HEAD as it would GET."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (query := scope["query_string"]):
            filled = [pair for pair in query.split(b"&") if pair.partition(b"=")[1:] != (b"=", b"")]
            scope = {**scope, "query_string": b"&".join(filled)}
        if scope.get("method") == "HEAD":
            # The server keeps the first scope, and so leaves the body out.
            scope = {**scope, "method": "GET"}
        await self._app(scope, receive, send)


def refuse_misspelt_parameters(request: Request) -> None:
    """If `?frequency=12` were ignored, it would give another frequency's pattern."""
    known = list(_names(request.scope["route"].dependant))
    for name in request.query_params:
        if name not in known and (suggestion := hint(name, known)):
            raise refusal(
                "invalid_parameter", printable(f"unknown query parameter {name[:60]!r}{suggestion}")
            )


def _names(dependant: Dependant) -> Iterator[str]:
    yield from (parameter.alias for parameter in dependant.query_params)
    for inner in dependant.dependencies:
        yield from _names(inner)
