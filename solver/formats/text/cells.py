"""Delimited text and workbooks as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from solver.formats.errors import FormatError
from solver.formats.text.lines import Lines, plain

MOST_ROWS = 300_000
MOST_COLUMNS = 64
MOST_SHEETS = 50
LARGEST_UNPACKED_BYTES = 32 * 2**20
HIGHEST_COMPRESSION = 100

_SEPARATORS = ("\t", ";", " ", ",", "|")
_LOOKS_NUMERIC = re.compile(
    r"[-+]?(?:\d{1,3}(?:[ ',.]\d{3})+|\d*)(?:[.,]\d*)?(?:[eEdD][-+]?\d+)?(?<=[\d.])°?"
)
_TAILS = ("plane", "db", "dbi", "deg", "rad", "m", "cm", "mm", "in", "inch", "inches")
_BRACKETED = re.compile(r"[^\s(\[]+(?:\s*[(\[][^()\[\]]{0,30}[)\]])*|[(\[][^()\[\]]{0,30}[)\]]")
# A spreadsheet's errors, such as #N/A and #VALUE!, are spoilt numbers and no comments.
_COMMENT = re.compile(r"\s*(?!#(?:N/A|NV\b|[A-Z/0]+[!?]|#+(?:[,;\t]|$)))(?:[#!%]|//)")


@dataclass(frozen=True)
class CellRow:
    line: int
    cells: list[str]
    comment: bool = False


@dataclass(frozen=True)
class Worksheet:
    rows: list[CellRow]
    name: str | None = None
    """Only a workbook's sheets have names."""


def looks_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_LOOKS_NUMERIC.fullmatch(cell)) and cell != "."


def from_text(lines: Lines) -> Worksheet:
    """Split at whichever separator makes most of the lines into numbers."""
    if len(lines.texts) > MOST_ROWS:
        raise FormatError(f"the table has more than {MOST_ROWS:,} rows: keep fewer")
    sample = [line[:2000] for line in lines.texts[:: len(lines.texts) // 100 + 1]]
    separator = max(_SEPARATORS, key=lambda each: _score(sample, each))
    rows = []
    for line, text in zip(lines.numbers, lines.texts, strict=True):
        comment = bool(_COMMENT.match(text))
        text = text.lstrip(" #!%/") if comment else text.partition(" # ")[0]
        rows.append(CellRow(line, _split(text, separator)[:MOST_COLUMNS], comment))
    return Worksheet(rows)


def _score(sample: list[str], separator: str) -> tuple[int, int]:
    counts = [sum(map(looks_numeric, _split(line, separator))) for line in sample]
    return sum(count >= 2 for count in counts), sum(counts)


def _split(line: str, separator: str) -> list[str]:
    if separator != " ":
        cells = line.split(separator)
        if '"' in line:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip() for cell in cells]
    words = line.split()
    if not words or looks_numeric(words[0]):
        return words
    if '"' in line:
        return next(csv.reader([" ".join(words)], delimiter=" "))
    # Names may hold single spaces if wider gaps part them, and a unit in brackets stays with its name.
    wide = re.split(r"\s{2,}|\t", line.strip())
    if len(wide) > 1:
        return wide
    names: list[str] = []
    for word in _BRACKETED.findall(line[:2000]):
        is_plane = re.match(r"plane\b", word, re.IGNORECASE)
        if names and (is_plane or (word.lower() in _TAILS and names[-1].lower() not in _TAILS)):
            word = f"{names.pop()} {word}"
        names.append(word)
    return names


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04") and b"xl/workbook" in content


def from_workbook(content: bytes) -> list[Worksheet]:
    """The visible sheets of an .xlsx file, with the values that its formulas last gave."""
    import openpyxl

    try:
        _require_small(zipfile.ZipFile(io.BytesIO(content)).infolist(), len(content))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets = []
            for page in [each for each in book.worksheets if each.sheet_state == "visible"][:MOST_SHEETS]:
                # The size that a sheet declares is often wrong.
                page.reset_dimensions()
                rows = _rows(page.iter_rows(max_col=MOST_COLUMNS, values_only=True))
                sheets.append(Worksheet(rows, page.title))
    except (FormatError, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook fails in zipfile, zlib, the XML parser or openpyxl, each with errors of its own.
        raise FormatError(
            f"the workbook is damaged ({type(error).__name__}): save it again, or as CSV"
        ) from None
    return sheets


def _require_small(members: list[zipfile.ZipInfo], packed: int) -> None:
    unpacked = sum(member.file_size for member in members)
    if unpacked > LARGEST_UNPACKED_BYTES or unpacked > max(HIGHEST_COMPRESSION * packed, 2**20):
        raise FormatError(
            f"the workbook would unpack from {packed:,} to {unpacked:,} bytes, beyond the limit of "
            f"{LARGEST_UNPACKED_BYTES:,} bytes or {HIGHEST_COMPRESSION} times its size: save the table "
            "alone, as CSV"
        )


def _rows(values: Iterable[tuple[object, ...]]) -> list[CellRow]:
    rows = []
    for line, row in enumerate(islice(values, MOST_ROWS + 1), 1):
        if row.count(None) == len(row):
            continue
        if line > MOST_ROWS:
            raise FormatError(f"the sheet has more than {MOST_ROWS:,} rows: keep fewer")
        cells = [_spelt(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(CellRow(line, cells, bool(_COMMENT.match(cells[0]))))
    return rows


def _spelt(value: object) -> str:
    if isinstance(value, float):
        # With an exponent, a cell that holds 1.234 cannot be taken for text with a thousands separator.
        return f"{value:.16e}"
    return "" if value is None else plain(str(value)).strip()
