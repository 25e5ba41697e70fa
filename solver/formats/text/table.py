"""Named columns of numbers, found among a sheet's titles, notes and empty rows."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from solver.formats.errors import FormatError, quoted
from solver.formats.text.cells import CellRow, Worksheet, looks_numeric
from solver.formats.text.lines import number
from solver.units import Reals

_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_WORD = re.compile(r"[^\W\d_]+|\d+|[°\"]")
_SPELLINGS = str.maketrans(
    {
        "θ": " theta ",
        "ϑ": " theta ",
        "φ": " phi ",
        "ϕ": " phi ",
        "\N{GREEK SMALL LETTER RHO}": " rho ",
        "º": "°",
    }
)


@dataclass(frozen=True, eq=False)
class Column:
    """Columns are compared by identity, since two may have the same name and cells."""

    name: str
    """As written; empty in a table with no header."""
    cells: list[str]
    numeric: bool

    @property
    def words(self) -> list[str]:
        return words_in(self.name)

    def says(self, *words: str) -> bool:
        return not set(words).isdisjoint(self.words)


@dataclass(frozen=True)
class NumericTable:
    columns: list[Column]
    lines: list[int]
    title: str
    """All that stands above the header."""
    sheet: str | None

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.numeric]

    def fault(self, row: int, cause: str) -> FormatError:
        return _fault(self.sheet, self.lines[row], cause)

    def values(self, column: Column) -> Reals:
        cells = [cell.rstrip("°").replace(" ", "").replace("'", "") for cell in column.cells]
        grouping = "," if self._decimal_mark(cells) == "." else "."
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            whole = re.split("[.]" if grouping == "," else ",", cell)[0] if grouping in cell else ""
            if whole and not _GROUPED[grouping].fullmatch(whole):
                raise self.fault(row, f"{quoted(cell)} has another decimal mark than the rest: use one kind")
            value = number(cell.replace(grouping, "").replace(",", "."))
            if value is None or not looks_numeric(column.cells[row]):
                what = f"{quoted(column.cells[row])} is not a number" if cell else "a cell is empty"
                under = f" under {quoted(column.name)}" if column.name else ""
                raise self.fault(row, f"{what}{under}: correct it, or remove the row")
            values[row] = value
        return values

    def _decimal_mark(self, cells: list[str]) -> str:
        marked = [(row, cell) for row, cell in enumerate(cells) if "." in cell or "," in cell]
        others = (cell for each in self.numeric for cell in each.cells[:200] if looks_numeric(cell))
        sure = _sure_mark([cell for _, cell in marked])
        if sure or not marked:
            return sure or "."
        # Every marked cell reads like 1,250. Among bare whole numbers that may well be a thousand and more.
        row, cell = marked[0]
        if mark := _sure_mark(list(others)):
            return mark
        if any(len(each.lstrip("+-")) == 3 and each.lstrip("+-").isdigit() for each in cells):
            raise self.fault(
                row, f"{quoted(cell)} may be a fraction or thousands: save it with no thousands separator"
            )
        return "." if "." in cell else ","


def only(columns: list[Column], what: str) -> Column | None:
    """The one of these columns, if any, that holds `what`. Raises `FormatError` if two could."""
    if len(columns) > 1:
        raise FormatError(
            f"both {quoted(columns[0].name)} and {quoted(columns[1].name)} could be {what}: keep one"
        )
    return columns[0] if columns else None


def _sure_mark(cells: list[str]) -> str | None:
    """The commonest last mark among the cells in which it cannot be a thousands separator."""
    marks = Counter(
        mark
        for cell in cells
        if (at := max(cell.rfind("."), cell.rfind(","))) >= 0
        and not _GROUPED[mark := cell[at]].fullmatch(cell)
    )
    return marks.most_common(1)[0][0] if marks else None


def words_in(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:2000])
    words = _WORD.findall(spaced.lower().translate(_SPELLINGS))
    return [
        part
        for word in words
        for part in ((word[0], word[1:]) if word[1:] in ("plane", "phase") else (word,))
    ]


def _fault(sheet: str | None, line: int, cause: str) -> FormatError:
    place = f"line {line}" if sheet is None else f"sheet {quoted(sheet)}, row {line}"
    return FormatError(f"{place}: {cause}")


def _numeric_places(row: CellRow) -> tuple[int, ...]:
    return () if row.comment else tuple(index for index, cell in enumerate(row.cells) if looks_numeric(cell))


def table_in(sheet: Worksheet) -> NumericTable | None:
    """None if the sheet has no rows of numbers."""
    places = [_numeric_places(row) for row in sheet.rows]
    common = Counter(each for each in places if len(each) >= 2).most_common(1)
    if not common or common[0][1] < 2:
        return None
    usual = common[0][0]

    def is_data(index: int) -> bool:
        """A row with a slip in it counts, so that it is refused and not taken for a title."""
        row, found = sheet.rows[index], len(set(places[index]) & set(usual))
        return found >= 2 or (found == 1 and sum(map(bool, row.cells)) <= len(usual))

    first, last = places.index(usual), len(places) - places[::-1].index(usual)
    while first and is_data(first - 1):
        first -= 1
    for index in range(last, len(places)):
        if is_data(index) and places[index][0] == usual[0]:
            last = index + 1
    above = sheet.rows[:first]
    header = _header(above, usual)
    repeats = [row.cells for row in header]
    body = [row for row in sheet.rows[first:last] if not row.comment and row.cells not in repeats]
    width = max([usual[-1] + 1, *(len(row.cells) for row in header)])
    for row in body:
        if any(map(looks_numeric, row.cells[width:])):
            raise _fault(
                sheet.name, row.line, "the row has more numbers than the rest: look for a stray separator"
            )
    names = _names(header, width)
    columns = []
    for index in range(width):
        cells = [row.cells[index] if index < len(row.cells) else "" for row in body]
        if any(cells):
            columns.append(Column(names[index], cells, index in usual or any(map(looks_numeric, cells))))
    title = "\n".join(" ".join(row.cells) for row in above if row not in header)
    return NumericTable(columns, [row.line for row in body], title, sheet.name)


def _header(above: list[CellRow], usual: tuple[int, ...]) -> list[CellRow]:
    """The last row of names, with a row of units below it or of groups above it."""
    rows = [row for row in above[-4:] if any(each.isalnum() for cell in row.cells for each in cell)]

    def filled(row: CellRow) -> int:
        return sum(index < len(row.cells) and bool(row.cells[index]) for index in usual)

    def is_names(row: CellRow) -> bool:
        return not any(cell.endswith((":", "=")) or looks_numeric(cell) for cell in row.cells)

    if not rows or filled(rows[-1]) < max(2, len(usual) - 1) or not is_names(rows[-1]):
        return []
    names = [cell.lower() for cell in rows[-1].cells if cell]
    only_units = all(
        len(cell.strip("()[]")) <= 3 or cell.startswith(("(", "[", "deg", "inch")) for cell in names
    )
    needs_more = len(set(names)) < len(names) or any(each in names for each in ("[°]", "°")) or only_units
    two = needs_more and len(rows) > 1 and filled(rows[-2]) >= 2 and is_names(rows[-2])
    return rows[-2:] if two and len(rows[-2].cells) <= len(rows[-1].cells) + 1 else rows[-1:]


def _names(header: list[CellRow], width: int) -> list[str]:
    rows = [row.cells + [""] * (width - len(row.cells)) for row in header]
    if len(rows) == 2:
        # A name over several columns stands only in the first of them.
        for index in range(1, width):
            rows[0][index] = rows[0][index] or rows[0][index - 1]
    return [" ".join(row[index] for row in rows).strip() for index in range(width)]
