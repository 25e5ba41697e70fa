"""`dishforge run`"""

import json
import os
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

import solver
from service.api.listening import StartError
from service.cli.exports import GeometryFiles, GeometryStep, GeometryUnit, Outputs, PatternFiles, ReportFile
from service.cli.imports import files_named, with_files
from service.cli.options import Threads, load_settings
from service.cli.summary import print_summary
from service.cli.sweep_table import TableFile, check_table, write_table
from service.cli.terminal import err, progress_bar
from service.documents import read_document, validated
from service.limits import check_pattern_points
from service.settings import Settings
from solver.schema import Pattern, Request, Result


def run(
    file: Annotated[Path, typer.Argument(metavar="REQUEST.json", help="The request; - for standard input.")],
    url: Annotated[
        str | None, typer.Option(help="Solve through this service. Its key is read from DISHFORGE_API_KEY.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    threads: Threads = None,
    pattern: PatternFiles = None,
    geometry: GeometryFiles = None,
    unit: GeometryUnit = "m",
    step_mm: GeometryStep = None,
    report: ReportFile = None,
    table: TableFile = None,
) -> None:
    """Solve one request, in this process or through a service."""
    settings = load_settings(threads=threads)
    outputs = Outputs(pattern or [], geometry or [], unit, step_mm, report)
    document = read_document(_read(file), settings)
    request = validated(with_files(document, file.parent, settings))
    _spare([file, *files_named(document, file.parent)], [*outputs.patterns, *outputs.geometries, table])
    check_table(table, request)
    if url:
        result, patterns = _solve_at(url, request, outputs)
    else:
        solved = _solve_here(request, settings)
        result, patterns = solved.model_dump_json(), solved.patterns
        if report:
            outputs.write_report(_report(request, result, patterns))
    if as_json:
        sys.stdout.buffer.write(result.encode() + b"\n")
    else:
        print_summary(request.name, json.loads(result))
    write_table(table, result)
    outputs.write(request.name, json.loads(result), patterns)


def _read(file: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    except OSError as error:
        raise StartError(f"Cannot read {file}: {error.strerror}") from None


def _spare(inputs: list[Path], outputs: list[Path | None]) -> None:
    read = {each.resolve() for each in inputs}
    for file in filter(None, outputs):
        if file.resolve() in read:
            raise StartError(f"Cannot write {file}: the request is read from it. Choose another name")


def _solve_here(request: Request, settings: Settings) -> Result:
    # A long solve is the user's own to wait for, but a slip in a step must not exhaust their memory.
    check_pattern_points(request.workload(), settings)
    with progress_bar() as on_progress:
        return solver.run(request, on_progress, settings.threads)


def _report(request: Request, result_json: str, patterns: list[Pattern]) -> bytes:
    from service.views.report import report
    from service.views.subject import reported_frequencies

    result = json.loads(result_json)
    asked = request.model_dump(mode="json")
    return report(asked, result, patterns, reported_frequencies(result), datetime.now(UTC))


def _solve_at(url: str, request: Request, outputs: Outputs) -> tuple[str, list[Pattern]]:
    from service.client import Client

    with Client(url, os.environ.get("DISHFORGE_API_KEY")) as client:
        with progress_bar() as on_progress:
            job = client.solve(request.model_dump_json(exclude_unset=True).encode(), on_progress)
        err.print(f"Job: {client.url}{job.links['self']}", soft_wrap=True)
        if outputs.report:
            outputs.write_report(client.fetch(f"{job.links['self']}/report"))
        result, link = client.fetch(job.links["result"]).decode(), job.links.get("pattern")
        if not (outputs.patterns and link):
            return result, []
        frequencies = [each["frequency_ghz"] for each in json.loads(result)["frequencies"]]
        return result, [Pattern.model_validate_json(client.fetch(link, frequency_ghz=f)) for f in frequencies]
