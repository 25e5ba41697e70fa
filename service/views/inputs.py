"""What was asked for."""

from collections.abc import Iterator

from service.views.kinds import Json
from service.views.sheet import Table
from service.views.solved_job import SolvedJob
from service.views.tolerances import error_name
from service.views.wording import choice, heading, listing, plain, pointer_heading
from solver.schema.optics import RATIOS

_MOST_ITEMS = 20
_DIGITS = 12
_OWN_TABLE = 6
"""Rows."""


def tables(job: SolvedJob) -> Iterator[Table]:
    """Those of the result where it chose them, as it does for a design or for a horn given by its taper."""
    request = {name: value for name, value in job.request.items() if name != "name"}
    for part in job.parts.inputs:
        chosen, given = job.result[part], request.pop(part, None)
        yield from _tables(chosen, (part,), ", as designed" * (chosen != given))
        if given and chosen != given:
            yield from _tables(given, (part,), ", as requested")
    yield from _tables(request, ())


def _tables(node: Json, place: tuple[str, ...], remark: str = "") -> Iterator[Table]:
    """A large part gets a table of its own, which keeps both tables and labels short."""
    large = {
        name: part
        for name, part in node.items()
        if isinstance(part, dict) and len(labeled(part)) >= _OWN_TABLE
    }
    rest = {name: part for name, part in node.items() if name not in large}
    if cells := labeled(rest):
        yield listing((heading(*place) if place else "Request") + remark, "Inputs", cells)
    for name, part in large.items():
        yield from _tables(part, (*place, name), remark)


def labeled(node: Json, digits: int = _DIGITS) -> list[tuple[str, str]]:
    """A label and a text for each value in a piece of JSON, however deep."""
    return [
        (heading(*path), ", ".join(_text(path, each, digits) for each in values))
        for path, values in _leaves(node, ())
    ]


def _text(path: tuple[str, ...], value: object, digits: int) -> str:
    if not isinstance(value, str) or path[-1] == "name":
        return plain(value, digits)
    if path[-1] == "pointer":
        return error_name(value)[0] if path[0] == "errors" else pointer_heading(value)
    return choice(value)


def _leaves(node: object, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[object]]]:
    if isinstance(node, dict):
        for name, value in sorted(node.items(), key=lambda item: item[0] not in ("kind", "type")):
            # A length that is given by its ratio keeps a default, which would seem to contradict that.
            if node.get(RATIOS.get(name)) is None:
                yield from _leaves(value, path if name == "type" and path else (*path, name))
    elif isinstance(node, list) and len(node) > _MOST_ITEMS:
        ends = f", from {node[0]:g} to {plain(node[-1])}" if isinstance(node[0], int | float) else ""
        yield path, [f"{len(node):,} entries{ends}"]
    elif isinstance(node, list) and any(isinstance(each, dict | list) for each in node):
        for number, each in enumerate(node, 1):
            yield from _leaves(each, (*path, f"#{number}"))
    elif node is not None and node is not False and node != []:
        yield path, node if isinstance(node, list) else [node]
