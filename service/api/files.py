"""Reading and writing other programs' files. The API runs these in side processes."""

from collections.abc import Callable
from typing import ParamSpec

import orjson

from solver import exports
from solver.formats.errors import FormatError
from solver.formats.export import Export
from solver.schema import Pattern
from solver.schema.base import Model
from worker.problems import refusing

LARGEST_DOWNLOAD_BYTES = 256 * 2**20

P = ParamSpec("P")


def imported(read: Callable[P, Model], *args: P.args, **kwargs: P.kwargs) -> bytes:
    """The JSON of what `read` finds in a file."""
    with refusing("unreadable_file"):
        return read(*args, **kwargs).model_dump_json().encode()


def exported(write: Callable[P, Export], *args: P.args, **kwargs: P.kwargs) -> Export:
    """The file of `write` in one chunk, which can be handed to another process."""
    content = bytearray()
    with refusing("cannot_export"):
        export = write(*args, **kwargs)
        for chunk in export.chunks:
            content += chunk
            if len(content) > LARGEST_DOWNLOAD_BYTES:
                raise FormatError(
                    f"the file would pass {LARGEST_DOWNLOAD_BYTES:,} bytes: ask for fewer samples, or write "
                    "it with `dishforge run`, which has no such limit"
                )
    return Export([bytes(content)], export.notices)


def pattern_file(pattern: Pattern, format: str, name: str | None, result: bytes) -> Export:
    return exported(exports.export_pattern, pattern, format, name, orjson.loads(result))
