"""`dishforge run`"""

import json
import os
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import solver
from dishforge import Client, ProblemError
from service.catalog import example_file
from service.cli import exports
from service.cli.exports import Outputs
from service.cli.imports import with_files
from service.cli.options import Threads, load_settings
from service.cli.terminal import err, plain, progress_bar
from service.documents import read_document, validated
from service.errors import CommandError
from service.limits import check_pattern_points
from service.settings import Settings
from service.views.solved_job import SolvedJob
from solver.schema import Request


def run(
    file: Annotated[
        Path,
        typer.Argument(metavar="REQUEST.json", help="The request; an example's name; - for standard input."),
    ],
    url: Annotated[
        str | None, typer.Option(help="Solve through this service. Its key is read from DISHFORGE_API_KEY.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    threads: Threads = None,
    pattern: exports.PatternFiles = None,
    geometry: exports.GeometryFiles = None,
    horn: exports.HornFiles = None,
    unit: exports.GeometryUnit = "m",
    step_mm: exports.GeometryStep = None,
    report: exports.ReportFile = None,
    table: exports.TableFile = None,
    passes: exports.PassesFile = None,
    workshop: exports.WorkshopFile = None,
) -> None:
    """Solve one request, in this process or through a service."""
    settings = load_settings(threads=threads)
    outputs = Outputs(
        pattern or [], geometry or [], unit, step_mm, report, table, passes, horn or (), workshop
    )
    if not os.path.lexists(file) and (example := example_file(file.as_posix())):
        file = example
    document, named = with_files(read_document(_read(file), settings), file.parent, settings)
    request = validated(document)
    outputs.check(request, [file, *named])
    if url:
        with Client(url, os.environ.get("DISHFORGE_API_KEY")) as client:
            _run_at(client, request, outputs, as_json)
    else:
        _run_here(request, settings, outputs, as_json)


def _read(file: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}") from None


def _run_here(request: Request, settings: Settings, outputs: Outputs, as_json: bool) -> None:
    # A long solve is the user's own to wait for, but a slip in a step must not exhaust their memory.
    check_pattern_points(request.workload(), settings)
    with progress_bar() as on_progress:
        solved = solver.run(request, on_progress, settings.threads)
    result = solved.model_dump_json().encode()
    job = replace(_shown(request, result, as_json), patterns=solved.patterns)
    outputs.write(job, result)


def _run_at(client: Client, request: Request, outputs: Outputs, as_json: bool) -> None:
    # A wrong address must not be waited for as if it were an outage.
    client.ping()
    posted = client.submit(request)
    err.print(plain(f"Job: {client.url}{posted.links['self']}"), soft_wrap=True)
    try:
        with progress_bar() as on_progress:
            posted = client.wait(posted, on_progress=on_progress)
    except KeyboardInterrupt:
        client.retry_s = 0
        with suppress(ProblemError):
            client.cancel(posted)
        raise
    result = client.fetch(posted, "result")
    job = _shown(request, result, as_json)
    if outputs.patterns:
        patterns = [client.pattern(posted, frequency_ghz=each) for each in job.frequencies_ghz]
        job = replace(job, patterns=patterns)
    outputs.write(job, result, partial(client.fetch, posted))


def _shown(request: Request, result: bytes, as_json: bool) -> SolvedJob:
    job = SolvedJob(request.model_dump(mode="json"), json.loads(result))
    if as_json:
        sys.stdout.buffer.write(result + b"\n")
    else:
        from service.cli.summary import print_summary

        print_summary(job)
    return job
