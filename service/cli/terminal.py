"""What the commands print: results on standard output, everything else on standard error."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from dishforge.problems import Problem
from solver.progress import Listener
from solver.schema.job import Notice

# With markup off, what users wrote stays text.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def plain(text: str) -> str:
    """`text` without the control characters that a terminal would obey."""
    return "".join(each if each.isprintable() else " " for each in text)


def warn(notices: Iterable[Notice], file: object = None) -> None:
    about = f"{file}: " if file else ""
    for notice in notices:
        err.print(plain(f"warning: {about}{notice.message}"), style="yellow", soft_wrap=True)


def complain(message: str) -> None:
    err.print(f"error: {plain(message)}", style="red", soft_wrap=True)


def complain_of(problem: Problem) -> None:
    lines = [f"{each.pointer}: {each.detail}" if each.pointer else each.detail for each in problem.errors]
    for line in lines or [problem.detail]:
        complain(line)


@contextmanager
def progress_bar() -> Iterator[Listener]:
    """A bar that is shown only on a terminal, and is wiped at the end."""
    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar:
        task = bar.add_task("starting", total=1)
        yield lambda fraction, stage: bar.update(task, completed=fraction, description=plain(stage))
