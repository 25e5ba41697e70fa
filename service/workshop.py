"""One zip archive with all that a workshop and a review need of a job. What the job lacks is left out."""

import io
import textwrap
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

import orjson

import solver
from service.horns import geometry_export, touchstone_export
from service.views import tolerances
from service.views.kinds import Json
from service.views.report import report
from service.views.solved_job import SolvedJob
from service.views.wording import printable
from solver.exports import SurfaceName, export_assembly, legs_of
from solver.formats.csv_table import csv_table
from solver.formats.errors import FormatError
from solver.formats.export import Export
from solver.formats.geometry.legs import legs_csv
from solver.schema import Antenna, Geometry, OptimizationRequest
from solver.schema.design import Requirements
from solver.schema.job import Notice
from solver.schema.variants import variant

_WIDTH = 100
_FRAME = (
    "Lengths in the drawings, tables and meshes are in millimetres; those in JSON are in metres. In the "
    "antenna's frame z is the boresight, and the origin is the vertex of the main reflector, or of an offset "
    "one's parent surface. The horn's files have a frame of their own, whose z is 0 in its aperture."
)
_NOT_STRUCTURAL = (
    "These are the surfaces that the waves meet. The reflectors' thickness and backing, the fittings, the "
    "flange and the loads of wind and ice are for a mechanical design."
)
_OF_TOLERANCES = (
    "How far each part may be from its place, and how rough the surface may be. plus_minus is three standard "
    "deviations of a normal error, or the limit of a uniform one. A subreflector tilts about the point "
    "where the feed's axis meets it."
)
_TOLERANCE_COLUMNS = "quantity", "unit", "standard_deviation", "plus_minus", "value"
_OF_A_HORN = {
    "dxf": "The horn's section, with dimensions and tables of every size.",
    "csv": "Every corner of that section.",
    "stl": "The horn as a closed solid.",
}


@dataclass(frozen=True)
class _File:
    name: str
    about: str
    make: Callable[[], Export]


def workshop(job: SolvedJob, solved_at: datetime, job_id: str | None = None) -> Export:
    """Raises `FormatError` for a job with no metal. The README names any file that cannot be made."""
    built = _as_built(job)
    if not (built.parts.geometry or built.horn):
        reason = "run one of its points" if job.parts.points else "its feed is not given by its metal"
        raise FormatError(f"this {job.result['kind']} job has no one antenna or horn to build: {reason}")
    sheet = _File(
        "data-sheet.html",
        "The figures, verdicts and plots. A browser prints it as PDF.",
        lambda: Export([report(job, job.reported_frequencies(), solved_at, job_id)]),
    )
    archive, listed, notices = io.BytesIO(), [], []
    with zipfile.ZipFile(archive, "w") as zipped:

        def add(name: str, content: bytes) -> None:
            entry = zipfile.ZipInfo(name, solved_at.timetuple()[:6])
            entry.external_attr = 0o100644 << 16
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED, 3)

        for file in (sheet, *_metal(job, built), *_documents(job, built)):
            try:
                add(file.name, b"".join(file.make().chunks))
                listed.append(file)
            except FormatError as error:
                notices.append(Notice(code="left_out", message=f"{file.name} is left out: {error}."))
        add("README.txt", _readme(job, built, listed, notices))
    return Export([archive.getvalue()], tuple(notices))


def _as_built(job: SolvedJob) -> SolvedJob:
    """A job that has its geometry. A tolerance job keeps none."""
    if not job.parts.tolerance:
        return job
    request = {"kind": "synthesis", "name": job.request["name"], "antenna": job.request["base"]["antenna"]}
    return SolvedJob(request, orjson.loads(solver.run(request, threads=1).model_dump_json()))


def _metal(job: SolvedJob, built: SolvedJob) -> Iterator[_File]:
    def shape(name: str, about: str, surface: SurfaceName | None) -> _File:
        return _File(name, about, partial(geometry_export, built, name[-3:], surface, "mm", None))

    if built.parts.geometry:
        geometry, antenna = Geometry.model_validate(built.parts.geometry), built.result["antenna"]
        legs = legs_of(
            Antenna.model_validate(antenna), ((job.parts.design or {}).get("supports") or {}).get("wall_m")
        )
        about = "Side and front views, with the places of the reflectors, the feed and any supports."
        yield _File(
            "assembly.dxf", about, partial(export_assembly, geometry, job.request["name"], legs, built.horn)
        )
        if legs:
            about = "Both ends of each leg's centre line, its length and its section."
            yield _File("supports.csv", about, partial(legs_csv, legs))
        is_round = not (geometry.surfaces or geometry.sampled_surfaces)
        reflectors: dict[SurfaceName, str] = {"main": "main reflector", "subreflector": "subreflector"}
        for surface, words in [*reflectors.items()][: 1 + built.has_subreflector]:
            drawn = "section, from the axis to the rim" if is_round else "surface as a mesh, with its rim"
            yield shape(f"{surface}.dxf", f"The {words}'s {drawn}.", surface)
            listed = "Points of that section." if is_round else "Its heights on a square grid, and its rim."
            yield shape(f"{surface}.csv", listed, surface)
            yield shape(f"{surface}.stl", "Its surface as an open sheet, which faces the lit side.", surface)
    if built.horn:
        yield from (shape(f"horn.{format}", about, "feed") for format, about in _OF_A_HORN.items())
        if job.horn and job.parts.band:
            about = f"S11 {job.match_conditions}, as Touchstone."
            yield _File("horn.s1p", about, partial(touchstone_export, job))


def _documents(job: SolvedJob, built: SolvedJob) -> Iterator[_File]:
    design = job.parts.design or {}
    errors = (job.parts.tolerance or design).get("tolerances", [])
    if built.parts.geometry and (rows := _tolerances(errors, built.result["antenna"])):
        yield _File("tolerances.csv", _OF_TOLERANCES, lambda: Export([csv_table(_TOLERANCE_COLUMNS, rows)]))
    yield _File("request.json", "The request, with its defaults filled in.", partial(_json, job.request))
    yield _File("result.json", "The whole result.", partial(_json, job.result))
    if built.parts.geometry:
        about = "The antenna as a pattern job, with the model that gave these figures. Post it to check them."
        yield _File("pattern-request.json", about, lambda: _json(_pattern_request(job, built)))
    if again := design.get("tolerance_request"):
        about = "The job that shows the yield. Post it with another seed, or with tolerances of your own."
        yield _File("tolerance-request.json", about, partial(_json, again))


def _tolerances(errors: Sequence[Json], antenna: Json) -> list[Json]:
    rows: list[Json] = [
        {"quantity": name, "unit": unit.replace("°", "deg"), "standard_deviation": sigma, "plus_minus": limit}
        for name, unit, sigma, limit in map(tolerances.sizes, errors)
    ]
    return rows + [
        {"quantity": name, "unit": "mm", "value": size} for name, size in tolerances.surface(antenna)
    ]


def _pattern_request(job: SolvedJob, built: SolvedJob) -> Json:
    request = {"kind": "pattern", "name": job.request["name"], "antenna": built.result["antenna"]}
    if not (analysis := job.request["base"] if job.parts.tolerance else job.parts.analysis):
        return request
    frequencies, masks = job.frequencies_ghz or analysis["frequencies_ghz"], analysis.get("masks", [])
    if job.parts.design:
        named = Requirements.model_validate(job.request["requirements"]).masks_at(frequencies)
        masks = [each.model_dump(mode="json") for each in named]
    elif job.parts.search:
        asked = OptimizationRequest.model_validate(job.request)
        chosen = [(each["pointer"], each["value"]) for each in job.parts.variables]
        base = variant(asked.base, [each for each in chosen if each[0].startswith("/masks/")])
        masks = [each.model_dump(mode="json") for each in asked.masks or base.masks]
    return request | {"frequencies_ghz": frequencies, "model": analysis["model"], "masks": masks}


def _json(document: Json) -> Export:
    return Export([orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)])


def _readme(job: SolvedJob, built: SolvedJob, files: list[_File], left_out: list[Notice]) -> bytes:
    paragraphs = [f"{job.title} (Dishforge {job.result['solver_version']})"]
    if job.result.get("feasible") is False:
        paragraphs.append("THIS DOES NOT MEET ITS REQUIREMENTS. It is the nearest miss: see the data sheet.")
    elif any(verdict["passed"] is False for _, verdict in job.verdicts):
        paragraphs.append("THIS FAILS A SIDELOBE MASK: see the data sheet.")
    paragraphs += [_FRAME, _NOT_STRUCTURAL]
    if not built.horn:
        paragraphs.append("The feed is not given by its metal, so there is no drawing of a horn.")
    blocks = [textwrap.fill(printable(each), _WIDTH) for each in paragraphs]
    indent = max(len(each.name) for each in files) + 2
    hanging = partial(textwrap.fill, width=_WIDTH, subsequent_indent=" " * indent)
    blocks.append("\n".join(hanging(f"{each.name:{indent}}{each.about}") for each in files))
    for each in [*map(dict, left_out), *job.result["warnings"]]:
        blocks.append(textwrap.fill(printable(f"Warning ({each['code']}): {each['message']}"), _WIDTH))
    return ("\n\n".join(blocks) + "\n").encode()
