"""The files that `dishforge run` writes. Each one's suffix chooses its format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from dishforge.problems import ProblemError
from service.cli.terminal import err, plain, warn
from service.errors import CommandError
from service.horns import geometry_export, touchstone_export
from service.patterns import pattern_export, pattern_of
from service.views.solved_job import SolvedJob
from solver.exports import SurfaceName
from solver.formats.errors import FormatError
from solver.formats.export import Export
from solver.formats.passes_csv import passes_csv, tracks_csv
from solver.formats.registry import GEOMETRY_WRITERS, HORN_WRITERS, PATTERN_WRITERS, Writer
from solver.formats.sweep_csv import sweep_csv
from solver.formats.text.lengths import Unit
from solver.formats.tolerance_csv import tolerance_csv
from solver.schema import Geometry, Request
from solver.schema.problems import FieldError
from worker.problems import unprocessable

_TABLES = {"sweep": sweep_csv, "tolerance": tolerance_csv}

_OF_A_HORN = [f".{each}" for each in (*HORN_WRITERS, "s1p")]

Served = Callable[..., bytes]
"""Fetches a part of the job from the service that solved it."""
PatternFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--pattern",
        help="Write the pattern: .json .csv .envelope.csv .cut .grd .ffd .ant (STK) .adf (NSMA) .msi. "
        "Repeatable.",
    ),
]
GeometryFiles = Annotated[
    list[Path] | None,
    typer.Option("--geometry", help="Write the reflectors: .json .csv .rsf .sfc .dxf .stl. Repeatable."),
]
HornFiles = Annotated[
    list[Path] | None,
    typer.Option("--horn", help="Write a horn's metal (.dxf .csv .stl) or its match (.s1p). Repeatable."),
]
ReportFile = Annotated[Path | None, typer.Option(help="Write a printable data sheet, with plots: .html.")]
WorkshopFile = Annotated[
    Path | None,
    typer.Option(help="Write all drawings and tables in millimetres, the tolerances and the report: .zip."),
]
TableFile = Annotated[
    Path | None,
    typer.Option(
        "--table",
        help="Write a sweep's figures, a tolerance job's samples, or every point of passes, as CSV.",
    ),
]
PassesFile = Annotated[Path | None, typer.Option("--passes", help="Write a row for each pass as CSV.")]
GeometryUnit = Annotated[
    Unit, typer.Option(help="Of the lengths in --geometry and --horn files other than JSON.")
]
GeometryStep = Annotated[
    float | None,
    typer.Option(min=1e-3, max=1e5, help="Between the points of --geometry files, and round a horn's STL."),
]


@dataclass(frozen=True)
class Outputs:
    """Checked when it is made, so that a slip is found before the solve."""

    patterns: list[Path]
    geometries: list[Path]
    unit: str
    step_mm: float | None
    report: Path | None
    table: Path | None
    passes: Path | None = None
    horns: Sequence[Path] = ()
    workshop: Path | None = None

    def __post_init__(self) -> None:
        for file in self.patterns:
            _format_of(file, PATTERN_WRITERS)
        for file in self.geometries:
            _format_of(file, GEOMETRY_WRITERS)
        for file in self.horns:
            if file.suffix.lower() not in _OF_A_HORN:
                raise CommandError(
                    f"Cannot tell the format of {file}: end its name with one of {' '.join(_OF_A_HORN)}"
                )
        if self.report and self.report.suffix.lower() not in (".html", ".htm"):
            raise CommandError(
                f"The report is HTML, which a browser prints as PDF: end {self.report} in .html"
            )
        if self.workshop and self.workshop.suffix.lower() != ".zip":
            raise CommandError(f"The workshop's files come as one archive: end {self.workshop} in .zip")
        for file in self.files:
            if not file.parent.is_dir():
                raise CommandError(f"Cannot write {file}: there is no folder {file.parent}")
        if both := set(self.patterns) & set(self.geometries):
            raise CommandError(f"Cannot write both the pattern and the geometry to {both.pop()}")
        if both := set(self.horns) & {*self.patterns, *self.geometries}:
            raise CommandError(f"Cannot write both the horn and another part to {both.pop()}")

    @property
    def files(self) -> list[Path]:
        return [
            *self.patterns,
            *self.geometries,
            *self.horns,
            *filter(None, (self.report, self.table, self.passes, self.workshop)),
        ]

    def check(self, request: Request, inputs: list[Path]) -> None:
        """Against the request, and the files that it is read from."""
        read = {each.resolve() for each in inputs}
        for file in self.files:
            if file.resolve() in read:
                raise CommandError(f"Cannot write {file}: the request is read from it. Choose another name")
        satellite = getattr(request.base if request.kind == "optimization" else request, "satellite", None)
        has_passes = satellite is not None and satellite.longitude_deg is None
        if self.table and not (request.kind in _TABLES or has_passes):
            raise CommandError(
                f"--table is for sweeps, tolerances and passes; this {request.kind} job has none"
            )
        if self.workshop and request.kind == "sweep":
            raise CommandError("--workshop needs one antenna, and a sweep has many: run one of its points")
        if self.passes and not has_passes:
            raise CommandError("--passes needs a station whose satellite has tle, omm or orbit")

    def write(self, job: SolvedJob, result_json: bytes, served: Served | None = None) -> None:
        """Write every file that can be written, and then raise for those that cannot."""
        if self.report:
            _save(self.report, Export([served("report") if served else _report(job)]))
        if self.table:
            _save(self.table, Export([_TABLES.get(job.result["kind"], tracks_csv)(result_json)]))
        if self.passes:
            _save(self.passes, Export([passes_csv(result_json)]))
        failures = []
        for file in [*self.patterns, *self.geometries, *self.horns, *filter(None, [self.workshop])]:
            try:
                if file == self.workshop:
                    _save(file, Export([served("workshop")]) if served else _workshop(job))
                elif file in self.patterns:
                    _write_patterns(file, job, served)
                elif file in self.horns:
                    self._write_horn(file, job)
                else:
                    self._write_geometry(file, job)
            except FormatError as error:
                failures.append(FieldError(pointer="", detail=f"{file} was not written: {error}"))
        if failures:
            raise ProblemError(unprocessable("cannot_export", failures))

    def _write_horn(self, file: Path, job: SolvedJob) -> None:
        if (format := file.suffix[1:].lower()) == "s1p":
            _save(file, touchstone_export(job))
        else:
            _save(file, geometry_export(job, format, "feed", self.unit, self.step_mm))

    def _write_geometry(self, file: Path, job: SolvedJob) -> None:
        if not job.parts.geometry:
            if job.horn and file.suffix[1:].lower() in HORN_WRITERS:
                self._write_horn(file, job)
                return
            raise FormatError(f"a {job.result['kind']} job has no geometry")
        geometry, format = Geometry.model_validate(job.parts.geometry), _format_of(file, GEOMETRY_WRITERS)
        if format == "json":
            _save(file, Export([geometry.model_dump_json().encode()]))
            return
        apart = GEOMETRY_WRITERS[format].one_surface and geometry.subreflector
        surfaces: tuple[SurfaceName | None, ...] = ("main", "subreflector") if apart else (None,)
        for surface in surfaces:
            export = geometry_export(job, format, surface, self.unit, self.step_mm)
            _save(_part(file, surface), export)


def _write_patterns(file: Path, job: SolvedJob, served: Served | None) -> None:
    if not job.frequencies_ghz:
        raise FormatError(f"a {job.result['kind']} job has no pattern")
    format = _format_of(file, PATTERN_WRITERS)
    for frequency in job.frequencies_ghz:
        export = _pattern_export(replace(job.at(frequency), may_solve=not served), format, served)
        _save(_part(file, f"{frequency:.12g}GHz" if len(job.frequencies_ghz) > 1 else None), export)


def _pattern_export(job: SolvedJob, format: str, served: Served | None) -> Export:
    if format == "json":
        return Export([pattern_of(job)[0].model_dump_json().encode()])
    try:
        return pattern_export(job, format)
    except FormatError:
        if not (served and job.has_antenna_beam):
            raise
        # The samples are not enough, and it is the service that is meant to solve.
        return Export([served("pattern", format=format, frequency_ghz=job.frequency_ghz)])


def _report(job: SolvedJob) -> bytes:
    from service.views.report import report

    return report(job, job.reported_frequencies(), datetime.now(UTC))


def _workshop(job: SolvedJob) -> Export:
    from service.workshop import workshop

    return workshop(job, datetime.now(UTC))


def _format_of(file: Path, writers: Mapping[str, Writer[Any]]) -> str:
    formats = {".json": "json"} | {suffix: name for name, each in writers.items() for suffix in each.suffixes}
    if not (fitting := [suffix for suffix in formats if file.name.lower().endswith(suffix)]):
        raise CommandError(f"Cannot tell the format of {file}: end its name with one of {' '.join(formats)}")
    return formats[max(fitting, key=len)]


def _part(file: Path, part: str | None) -> Path:
    stem = file.stem.removesuffix(".envelope")
    return file.with_name(f"{stem}-{part}{file.name[len(stem) :]}") if part else file


def _save(file: Path, export: Export) -> None:
    try:
        with file.open("wb") as stream:
            stream.writelines(export.chunks)
    except OSError as error:
        raise CommandError(f"Cannot write {file}: {error.strerror}") from None
    err.print(plain(f"Wrote {file}"), soft_wrap=True)
    warn(export.notices, file)
