"""Reading and writing other programs' files. The API runs these in side processes."""

from dataclasses import dataclass

import orjson

from solver import exports, imports
from solver.formats.errors import FormatError
from solver.formats.export import Export
from solver.schema import Geometry, Pattern
from solver.schema.job import Notice
from worker.problems import refusing

LARGEST_DOWNLOAD_BYTES = 256 * 2**20


@dataclass(frozen=True)
class Download:
    content: bytes
    notices: tuple[Notice, ...]


def feed_json(content: bytes, frequency_ghz: float | None, number: int | None) -> bytes:
    with refusing("unreadable_file"):
        return imports.import_feed(content, frequency_ghz, number).model_dump_json().encode()


def profile_json(content: bytes, unit: str | None, number: int | None) -> bytes:
    with refusing("unreadable_file"):
        return imports.import_profile(content, unit, number).model_dump_json().encode()


def pattern_file(pattern: Pattern, format: str, name: str | None, result: bytes) -> Download:
    with refusing("cannot_export"):
        return _gathered(exports.export_pattern(pattern, format, name, orjson.loads(result)))


def geometry_file(
    geometry: Geometry,
    format: str,
    name: str | None,
    surface: exports.SurfaceName | None,
    unit: str,
    step_mm: float | None,
) -> Download:
    with refusing("cannot_export"):
        return _gathered(exports.export_geometry(geometry, format, name, surface, unit, step_mm))


def _gathered(export: Export) -> Download:
    content = bytearray()
    for chunk in export.chunks:
        content += chunk
        if len(content) > LARGEST_DOWNLOAD_BYTES:
            raise FormatError(
                f"the file would pass {LARGEST_DOWNLOAD_BYTES:,} bytes: ask for fewer samples, or write it "
                "with `dishforge run`, which has no such limit"
            )
    return Download(bytes(content), export.notices)
