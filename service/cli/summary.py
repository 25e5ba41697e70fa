"""A sheet's headlines, tables and warnings, fitted to the terminal. The words are all the views'."""

from collections.abc import Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid

from service.cli.terminal import out, plain
from service.views import catalog
from service.views.sheet import Table, Tone
from service.views.solved_job import SolvedJob
from service.views.wording import ghz

_MOST_ROWS = 60
_GAP = 2
_WIDEST_UNBROKEN = 24
_SHORTEST_SENTENCE = 45
_STYLES: dict[Tone | None, str] = {"good": "green", "bad": "red", "total": "bold"}


def print_summary(job: SolvedJob) -> None:
    sheet = catalog.summary(job)
    out.print(plain(sheet.title), style="bold", soft_wrap=True)
    if len(sheet.frequencies_ghz) > 1 and not sheet.over_bands:
        out.print(f"At {ghz(sheet.frequency_ghz)}, the first of {len(sheet.frequencies_ghz)} frequencies:")
    width = max((len(each.label) for each in sheet.headlines), default=0)
    for each in sheet.headlines:
        line = f"  {each.label:{width}}  {each.text} {each.unit}".rstrip()
        out.print(plain(line), style=_STYLES.get(each.tone))
    for table in sorted(sheet.tables, key=lambda each: sheet.sections.index(each.section)):
        print_table(table)
    for hint in sheet.hints:
        out.print(f"\n{hint} --json gives everything.")
    for notice in sheet.warnings:
        out.print("\n" + plain(f"warning ({notice.code}): {notice.message}"), style="yellow", soft_wrap=True)


def print_table(table: Table, console: Console = out) -> None:
    """In as many pieces as the console's width needs, so that no figure is broken across lines."""
    shown = table.rows[:_MOST_ROWS]
    columns = [[*map(plain, each)] for each in zip(table.columns, *(row.cells for row in shown), strict=True)]
    console.print("\n" + plain(table.title), style="bold")
    for piece in _pieces(columns, table.key_columns, console.width):
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
        grid.show_header = any(table.columns)
        for index, (column, width) in enumerate(zip(piece, _widths(piece, console.width), strict=True)):
            is_figures = index and max(map(cell_len, column[1:]), default=0) < _SHORTEST_SENTENCE
            grid.add_column(
                column[0], justify="right" if is_figures else "left", width=width, overflow="fold"
            )
        for index, row in enumerate(shown, 1):
            grid.add_row(*(column[index] for column in piece), style=_STYLES.get(row.tone))
        console.print(grid)
    if len(table.rows) > _MOST_ROWS:
        console.print(f"Only {_MOST_ROWS} rows are shown. --json gives everything.")
    if table.caption:
        console.print(plain(table.caption), style="dim")


def _pieces(columns: list[list[str]], keys: int, room: int) -> Iterator[list[list[str]]]:
    """Each starts with the `keys` columns that tell the rows apart."""
    piece = columns[: keys + 1]
    for column in columns[keys + 1 :]:
        if sum(_narrowest(each) + _GAP for each in (*piece, column)) - _GAP > room:
            yield piece
            piece = columns[:keys]
        piece.append(column)
    yield piece


def _narrowest(column: list[str]) -> int:
    """Headings and words may wrap. Figures, and pairs of them, may not."""
    heading, *cells = column
    unbroken = [part for cell in cells for part in (cell.split() if cell[:1].isalpha() else [cell])]
    return min(max(map(cell_len, [*heading.split(), *unbroken]), default=1), _WIDEST_UNBROKEN)


def _widths(piece: list[list[str]], room: int) -> list[int]:
    """The room that is left is dealt out evenly: first to the cells that would wrap, then to the headings."""
    widths = [*map(_narrowest, piece)]
    for first_row in (1, 0):
        wanted = [max(map(cell_len, column[first_row:]), default=0) for column in piece]
        for _ in range(room - sum(widths) - _GAP * (len(piece) - 1)):
            if short := [index for index, width in enumerate(widths) if width < wanted[index]]:
                widths[min(short, key=widths.__getitem__)] += 1
    return widths
