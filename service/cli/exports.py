"""The files that `dishforge run` writes. Each one's suffix chooses its format."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from service.api.listening import StartError
from service.cli.imports import warn
from service.cli.terminal import err, plain
from solver.exports import SurfaceName, export_geometry, export_pattern
from solver.formats.errors import FormatError
from solver.formats.export import Export
from solver.formats.registry import GEOMETRY_WRITERS, PATTERN_WRITERS, Writer
from solver.formats.text.lengths import Unit
from solver.schema import Geometry, Pattern
from solver.schema.problems import FieldError
from worker.problems import ProblemError, unprocessable

PatternFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--pattern",
        help="Write the pattern: .json .csv .cut .grd .ffd .ant (STK) .adf (NSMA) .msi. Repeatable.",
    ),
]
GeometryFiles = Annotated[
    list[Path] | None,
    typer.Option("--geometry", help="Write the reflectors: .json .csv .rsf .sfc .dxf .stl. Repeatable."),
]
ReportFile = Annotated[Path | None, typer.Option(help="Write a printable data sheet, with plots: .html.")]
GeometryUnit = Annotated[Unit, typer.Option(help="Of the lengths in --geometry files other than JSON.")]
GeometryStep = Annotated[
    float | None, typer.Option(min=1e-3, max=1e5, help="Between the points of --geometry files.")
]


@dataclass(frozen=True)
class Outputs:
    """Checked when it is made, so that a slip is found before the solve."""

    patterns: list[Path]
    geometries: list[Path]
    unit: str
    step_mm: float | None
    report: Path | None

    def __post_init__(self) -> None:
        for file in self.patterns:
            _format_of(file, PATTERN_WRITERS)
        for file in self.geometries:
            _format_of(file, GEOMETRY_WRITERS)
        if self.report and self.report.suffix.lower() not in (".html", ".htm"):
            raise StartError(f"The report is HTML, which a browser prints as PDF: end {self.report} in .html")
        if self.report:
            _require_folder(self.report)
        if both := set(self.patterns) & set(self.geometries):
            raise StartError(f"Cannot write both the pattern and the geometry to {both.pop()}")

    def write_report(self, content: bytes) -> None:
        assert self.report is not None
        _save(self.report, Export([content]))

    def write(self, name: str | None, result: dict[str, Any], patterns: list[Pattern]) -> None:
        """Write every file that can be written, and then raise for those that cannot."""
        failures = []
        for file in [*self.patterns, *self.geometries]:
            try:
                if file in self.patterns:
                    _write_patterns(file, name, result, patterns)
                else:
                    self._write_geometry(file, name, result)
            except FormatError as error:
                failures.append(FieldError(pointer="", detail=f"{file} was not written: {error}"))
        if failures:
            raise ProblemError(unprocessable("cannot_export", failures))

    def _write_geometry(self, file: Path, name: str | None, result: dict[str, Any]) -> None:
        if not result.get("geometry"):
            raise FormatError(f"a {result['kind']} job has no geometry")
        geometry, format = Geometry.model_validate(result["geometry"]), _format_of(file, GEOMETRY_WRITERS)
        if format == "json":
            _save(file, Export([geometry.model_dump_json().encode()]))
            return
        apart = GEOMETRY_WRITERS[format].one_surface and geometry.subreflector
        surfaces: tuple[SurfaceName | None, ...] = ("main", "subreflector") if apart else (None,)
        for surface in surfaces:
            _save(
                _part(file, surface),
                export_geometry(geometry, format, name, surface, self.unit, self.step_mm),
            )


def _write_patterns(file: Path, name: str | None, result: dict[str, Any], patterns: list[Pattern]) -> None:
    if not patterns:
        raise FormatError(f"a {result['kind']} job has no pattern")
    format = _format_of(file, PATTERN_WRITERS)
    patterns = [each for each in patterns if each.source == "antenna"]
    for pattern in patterns:
        export = (
            Export([pattern.model_dump_json().encode()])
            if format == "json"
            else export_pattern(pattern, format, name, result)
        )
        _save(_part(file, f"{pattern.frequency_ghz:.12g}GHz" if len(patterns) > 1 else None), export)


def _format_of(file: Path, writers: Mapping[str, Writer[Any]]) -> str:
    formats = {".json": "json"} | {suffix: name for name, each in writers.items() for suffix in each.suffixes}
    if file.suffix.lower() not in formats:
        raise StartError(f"Cannot tell the format of {file}: end its name with one of {' '.join(formats)}")
    _require_folder(file)
    return formats[file.suffix.lower()]


def _require_folder(file: Path) -> None:
    if not file.parent.is_dir():
        raise StartError(f"Cannot write {file}: there is no folder {file.parent}")


def _part(file: Path, part: str | None) -> Path:
    return file.with_stem(f"{file.stem}-{part}") if part else file


def _save(file: Path, export: Export) -> None:
    try:
        with file.open("wb") as stream:
            stream.writelines(export.chunks)
    except OSError as error:
        raise StartError(f"Cannot write {file}: {error.strerror}") from None
    err.print(plain(f"Wrote {file}"), soft_wrap=True)
    warn(export.notices, file)
