"""`dishforge run --table`"""

from pathlib import Path
from typing import Annotated

import typer

from service.api.listening import StartError
from service.cli.terminal import err, plain
from solver.formats.sweep_csv import sweep_csv
from solver.schema import Request

TableFile = Annotated[Path | None, typer.Option("--table", help="Write a sweep's figures as CSV.")]


def check_table(file: Path | None, request: Request) -> None:
    """Before the solve, so that a slip does not waste it."""
    if file and request.kind != "sweep":
        raise StartError(f"--table is for sweeps, and this is a {request.kind} job")
    if file and not file.parent.is_dir():
        raise StartError(f"Cannot write {file}: there is no folder {file.parent}")


def write_table(file: Path | None, result_json: str) -> None:
    if file is None:
        return
    try:
        file.write_bytes(sweep_csv(result_json))
    except OSError as error:
        raise StartError(f"Cannot write {file}: {error.strerror}") from None
    err.print(plain(f"Wrote {file}"), soft_wrap=True)
