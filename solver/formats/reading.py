"""A file's bytes as a feed's pattern or a reflector's section. The format is told from the content."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from solver.formats import registry
from solver.formats.errors import FormatError, quoted
from solver.formats.geometry.sections import Section
from solver.formats.patterns.fields import FieldSet
from solver.formats.text import cells
from solver.formats.text.lines import Lines, decoded
from solver.formats.text.table import NumericTable, table_in
from solver.schema.base import FREQUENCY_RANGE_GHZ
from solver.schema.job import Notice
from solver.schema.tabulated import SAME_FREQUENCY

T = TypeVar("T")
_ONLY_WRITTEN = {"STK": r"stk\.v\.", "NSMA": r"REVNUM:,", "MSI": r"HORIZONTAL 360"}
"""By a line that each has near its top."""


@dataclass(frozen=True)
class Found(Generic[T]):
    format: str
    sets: list[T]

    def numbered(self, number: int) -> T:
        if not 1 <= number <= len(self.sets):
            raise FormatError(f"there is no set {number}: the file holds {len(self.sets)}, counted from 1")
        return self.sets[number - 1]


def read_fields(content: bytes) -> Found[FieldSet]:
    if cells.is_workbook(content):
        return _from_workbook(content, registry.FEED_TABLE)
    lines = Lines(decoded(content))
    for name, reader in registry.FEED_READERS.items():
        if reader.recognises(lines):
            return Found(name, reader.read(lines))
    readable = "GRASP .cut or .grd, CST text or .ffs, HFSS .ffd, FEKO .ffe"
    try:
        return _from_text(lines, registry.FEED_TABLE, readable)
    except FormatError:
        for name, mark in _ONLY_WRITTEN.items():
            if any(re.match(mark, line.strip(), re.IGNORECASE) for line in lines.texts[:30]):
                detail = f"this is an {name} pattern, which is not read as a feed: give {readable} or CSV"
                raise FormatError(detail) from None
        raise


def read_sections(content: bytes) -> Found[Section]:
    if cells.is_workbook(content):
        return _from_workbook(content, registry.PROFILE_TABLE)
    lines = Lines(decoded(content))
    for name, reader in registry.PROFILE_READERS.items():
        if reader.recognises(lines):
            return Found(name, [reader.read(lines)])
    if name := next((name for name, each in registry.FEED_READERS.items() if each.recognises(lines)), ""):
        raise FormatError(f"this is a field pattern ({name}), not a reflector's profile: import it as a feed")
    return _from_text(lines, registry.PROFILE_TABLE, "GRASP .rsf")


def _from_text(lines: Lines, read: Callable[[NumericTable], list[T]], others: str) -> Found[T]:
    if not (table := table_in(cells.from_text(lines))):
        raise FormatError(
            f"the file is none of {others} or a table of numbers. Line {lines.numbers[0]} reads "
            f"{quoted(lines.texts[0].strip())}"
        )
    return Found("table", read(table))


def _from_workbook(content: bytes, read: Callable[[NumericTable], list[T]]) -> Found[T]:
    """The sets of every sheet that has a table. A sheet that cannot be read is never passed over."""
    tables = [table for sheet in cells.from_workbook(content) if (table := table_in(sheet))]
    if not tables:
        raise FormatError(
            "no sheet holds a table of numbers. If its cells are formulas, open the workbook and save it, so "
            "that it holds their values"
        )
    return Found("xlsx", [each for table in tables for each in read(table)])


def chosen_field(
    found: Found[FieldSet], frequency_ghz: float | None, number: int | None, notices: list[Notice]
) -> tuple[int, FieldSet]:
    """The set that a number or a frequency picks. A frequency labels a set that has none."""
    count = len(found.sets)
    stated = {
        at: each.frequency_ghz for at, each in enumerate(found.sets, 1) if each.frequency_ghz is not None
    }
    listing = ", ".join(f"{each:.8g}" for each in list(stated.values())[:30])
    if number is None and frequency_ghz and stated:
        number = min(stated, key=lambda at: abs(stated[at] - frequency_ghz))
    elif number is None and count > 1:
        if frequency_ghz:
            raise FormatError(
                f"the file holds {count} patterns and does not state their frequencies: say which set, from "
                f"1, is at {frequency_ghz:g} GHz"
            )
        message = (
            f"The file holds {count} patterns{f', at {listing} GHz' * bool(stated)}. This is the first; "
            f"choose another by its set{' or frequency' * bool(stated)}."
        )
        notices.append(Notice(code="first_set", message=message))
    chosen = found.numbered(number := 1 if number is None else number)
    own = chosen.frequency_ghz
    if own is not None and not FREQUENCY_RANGE_GHZ[0] <= own <= FREQUENCY_RANGE_GHZ[1]:
        raise FormatError(
            f"the file's frequency, {own:g} GHz, is not between {FREQUENCY_RANGE_GHZ[0]} and "
            f"{FREQUENCY_RANGE_GHZ[1]} GHz"
        )
    if own and frequency_ghz and abs(own / frequency_ghz - 1) > SAME_FREQUENCY:
        raise FormatError(
            f"set {number} is at {own:.8g} GHz, not {frequency_ghz:.8g}. The file's frequencies are "
            f"{listing} GHz"
        )
    notices += chosen.notices
    return number, replace(chosen, frequency_ghz=own or frequency_ghz)
