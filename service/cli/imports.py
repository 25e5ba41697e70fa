"""`dishforge import`, and the files that a request names."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from pydantic import Field, ValidationError

from service.cli.options import load_settings
from service.cli.tables import table
from service.cli.terminal import err, plain
from service.files import refusing
from service.settings import Settings
from solver.formats.text.lengths import Unit
from solver.imports import import_feed, import_profile
from solver.schema.base import FREQUENCY_RANGE_GHZ, WHOLE, Count, Frequency, Model
from solver.schema.imports import ImportedFeed, ImportedProfile
from solver.schema.job import Notice
from solver.schema.problems import FieldError, field_errors, pointer_to
from worker.problems import ProblemError, refusal, unprocessable

app = typer.Typer(no_args_is_help=True, help="Print the JSON that stands for a file in a request.")

File = Annotated[Path, typer.Argument(help="The file; - for standard input.")]
SetNumber = Annotated[
    int | None, typer.Option("--set", min=1, help="Which of the file's sets, counted from 1.")
]
Whole = Annotated[
    bool,
    typer.Option("--json", help="Print the summary and the warnings in the JSON too, as the service does."),
]


class NamedFile(Model):
    file: str = Field(min_length=1)
    """Relative to the request."""
    set: Annotated[Count, Field(ge=1), WHOLE] | None = None


class FeedFile(NamedFile):
    type: Literal["tabulated"] = "tabulated"
    frequency_ghz: Frequency | None = None
    field: Literal["near", "far"] = "far"


class ProfileFile(NamedFile):
    unit: Unit | None = None
    noise_mm: Any = None
    """Handed on to the profile, which checks it."""


@app.command()
def feed(
    file: File,
    frequency_ghz: Annotated[
        float | None,
        typer.Option(
            min=FREQUENCY_RANGE_GHZ[0],
            max=FREQUENCY_RANGE_GHZ[1],
            help="Picks one of the file's frequencies, or gives that of a file that states none.",
        ),
    ] = None,
    number: SetNumber = None,
    whole: Whole = False,
) -> None:
    """A far field: GRASP .cut or .grd, CST text or .ffs, HFSS .ffd, FEKO .ffe, CSV or .xlsx."""
    imported = _feed(file, frequency_ghz, number, load_settings())
    _show(imported, imported.feed, whole)


@app.command()
def profile(
    file: File,
    unit: Annotated[Unit | None, typer.Option(help="Of a file that does not state its own.")] = None,
    number: SetNumber = None,
    whole: Whole = False,
) -> None:
    """A reflector's profile: a table as text or .xlsx, or GRASP .rsf."""
    imported = _profile(file, unit, number, load_settings())
    _show(imported, imported.profile, whole)


def with_files(node: object, folder: Path, settings: Settings, path: tuple[str | int, ...] = ()) -> object:
    """A request's JSON, with each object that names a `file` replaced by the feed or profile in that file."""
    if isinstance(node, list):
        return [with_files(each, folder, settings, (*path, index)) for index, each in enumerate(node)]
    if not isinstance(node, dict):
        return node
    if "file" not in node or not path:
        return {key: with_files(value, folder, settings, (*path, key)) for key, value in node.items()}
    pointer = pointer_to(path)
    model = FeedFile if path[-1] == "feed" or "type" in node else ProfileFile
    try:
        named = model.model_validate(node)
    except ValidationError as error:
        errors = [
            FieldError(pointer=pointer + each.pointer, detail=each.detail)
            for each in field_errors(error, node, model)
        ]
        raise ProblemError(unprocessable("invalid_request", errors)) from None
    file = (folder / Path(named.file).expanduser()).absolute()
    if isinstance(named, FeedFile):
        from_feed = _feed(file, named.frequency_ghz, named.set, settings, f"{pointer}/file")
        warn(from_feed.warnings, named.file)
        return from_feed.feed.model_dump(mode="json", exclude_none=True) | {"field": named.field}
    assert isinstance(named, ProfileFile)
    from_profile = _profile(file, named.unit, named.set, settings, f"{pointer}/file")
    warn(from_profile.warnings, named.file)
    return from_profile.profile.model_dump(mode="json") | named.model_dump(
        include={"noise_mm"}, exclude_none=True
    )


def files_named(node: object, folder: Path) -> Iterator[Path]:
    """Those that `with_files` would read."""
    if isinstance(node, dict) and isinstance(name := node.get("file"), str):
        yield folder / Path(name).expanduser()
    for each in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from files_named(each, folder)


def warn(notices: Iterable[Notice], file: object = None) -> None:
    for notice in notices:
        err.print(
            plain(f"warning: {f'{file}: ' if file else ''}{notice.message}"), style="yellow", soft_wrap=True
        )


def _feed(
    file: Path, frequency_ghz: float | None, number: int | None, settings: Settings, pointer: str = ""
) -> ImportedFeed:
    with refusing("unreadable_file", pointer, f"{file.name}: "):
        return import_feed(_content(file, settings, pointer), frequency_ghz, number)


def _profile(
    file: Path, unit: str | None, number: int | None, settings: Settings, pointer: str = ""
) -> ImportedProfile:
    with refusing("unreadable_file", pointer, f"{file.name}: "):
        return import_profile(_content(file, settings, pointer), unit, number)


def _content(file: Path, settings: Settings, pointer: str) -> bytes:
    limit = settings.max_import_bytes
    try:
        with sys.stdin.buffer if str(file) == "-" else file.open("rb") as stream:
            content = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        raise refusal(
            "unreadable_file", f"cannot read {file}: {getattr(error, 'strerror', error)}", pointer
        ) from None
    if len(content) > limit:
        detail = f"{file.name} is beyond the size limit of {limit:,} bytes (DISHFORGE_MAX_IMPORT_BYTES)"
        raise refusal("limit_exceeded", detail, pointer)
    return content


def _show(imported: ImportedFeed | ImportedProfile, part: Model, whole: bool) -> None:
    if whole:
        sys.stdout.buffer.write(imported.model_dump_json().encode() + b"\n")
        return
    sys.stdout.buffer.write(part.model_dump_json(exclude_none=True).encode() + b"\n")
    rows = [(name, _spelt(value)) for name, value in imported.summary.model_dump().items()]
    err.print(table(["format", imported.format], rows))
    warn(imported.warnings)


def _spelt(value: object) -> object:
    if isinstance(value, dict):
        return ", ".join(f"{plane.upper()} {_spelt(each) or '-'}" for plane, each in value.items())
    if isinstance(value, list):
        return ", ".join(f"{each:.8g}" for each in value[:8] if each) + ", ..." * (len(value) > 8) or None
    return value
