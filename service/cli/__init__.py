"""The `dishforge` command. Each command imports what is slow to load only when it runs."""

import gc
import io
import sys
from typing import Annotated

import typer

from dishforge.problems import ProblemError
from service.cli import api, examples, imports, run, serve, store, work
from service.cli.terminal import complain
from service.errors import CommandError
from solver.errors import DesignError
from solver.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(serve.serve)
app.command()(run.run)
app.command()(examples.examples)
app.add_typer(imports.app, name="import")
app.command()(api.api)
app.command()(work.worker)
app.command()(store.backup)
app.command()(store.repair)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"dishforge {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Design and analyse earth-station reflector antennas."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal that has no Greek letters still gets the figures.
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="dishforge")
    except (ProblemError, DesignError, CommandError) as error:
        complain(error)
        raise SystemExit(1) from None
    finally:
        # The collections at exit would walk all of SciPy and numba, to free what the system is about to.
        gc.freeze()
