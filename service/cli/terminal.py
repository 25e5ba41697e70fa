"""What the commands print: results on standard output, everything else on standard error."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from dishforge.problems import ProblemError
from solver.errors import DesignError
from solver.progress import Listener
from solver.schema.job import Notice
from solver.schema.problems import FieldError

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


def complain(error: Exception) -> None:
    """A line for each fault that the error names."""
    faults: Sequence[FieldError | DesignError] = [error] if isinstance(error, DesignError) else []
    if isinstance(error, ProblemError):
        faults = error.problem.errors
    lines = [f"{each.pointer}: {each.detail}" if each.pointer else each.detail for each in faults]
    for line in lines or [str(error)]:
        err.print(f"error: {plain(line)}", style="red", soft_wrap=True)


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
