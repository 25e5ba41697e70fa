"""`dishforge examples`"""

import sys
from typing import Annotated

import typer

from service import catalog
from service.cli.terminal import out
from service.errors import CommandError


def examples(
    name: Annotated[str | None, typer.Argument(help="Print this one, to edit or to post.")] = None,
) -> None:
    """List the example requests. `dishforge run NAME` solves one."""
    if name is None:
        width = max(map(len, catalog.examples()))
        for stem, request in catalog.examples().items():
            out.print(f"{stem:{width}}  {request.get('name', '')}", soft_wrap=True)
    elif path := catalog.example_file(name):
        sys.stdout.buffer.write(path.read_bytes())
    else:
        raise CommandError(f"No example is called {name}. `dishforge examples` lists them.")
