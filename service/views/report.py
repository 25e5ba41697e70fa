"""The data sheet as one printable HTML file that needs nothing else."""

import base64
from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from pathlib import Path

import jinja2
import orjson

from service.views import catalog
from service.views.drawing import picture
from service.views.sheet import Plot, Table
from service.views.solved_job import SolvedJob
from service.views.wording import ghz, printable

_FOLDERS = Path(__file__).parent, Path(__file__).parents[1] / "page"
_HALF_PAGE = 28
"""The characters that fit beside a row's label."""


def report(job: SolvedJob, frequencies: list[float], solved_at: datetime, job_id: str | None = None) -> bytes:
    """With plots at each of `frequencies`."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDERS),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str and not value.isprintable() else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"picture": _embedded, "ghz": ghz, "by_width": _by_width}
    page = templates.get_template("report.html").render(
        sheet=catalog.sheet(*[job.at(each) for each in frequencies] or [job]),
        drawn=frequencies,
        solved_at=f"{solved_at:%Y-%m-%d %H:%M} UTC",
        job_id=job_id,
        request=base64.b64encode(orjson.dumps(job.request, option=orjson.OPT_INDENT_2)).decode(),
    )
    return page.encode()


def _by_width(tables: Iterable[Table]) -> list[tuple[bool, list[Table]]]:
    """Runs of tables that each need the page's width, and of those that share it."""

    def is_wide(table: Table) -> bool:
        longest = max((len("".join(row.cells[1:])) for row in table.rows), default=0)
        return len(table.columns) > 3 or (len(table.columns) == 3 and longest > _HALF_PAGE)

    return [(wide, [*run]) for wide, run in groupby(tables, is_wide)]


def _embedded(plot: Plot) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture(plot, "svg")).decode()
