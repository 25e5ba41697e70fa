"""The archive for a workshop: over HTTP, by the client and the command line, and for each kind of job."""

import csv
import io
import json
import math

import ezdxf
import numpy as np
import pytest

import solver
from dishforge import Client
from service import workshop as packing
from solver.formats.errors import FormatError
from tests.harness.jobs import dish, opened, problem_in
from tests.service.test_horns import FEED
from tests.service.test_summary import CASES, STATION, solved_job

STRUTS = {"count": 3, "width_m": 0.01, "foot_radius_m": 0.4, "first_phi_deg": 90}
ROD = {"from_m": [-0.55, 0.02, 0.1], "to_m": [-0.1, 0.01, 0.55], "diameter_m": 0.012}
MASK = {"name": "mine", "segments": [{"from_deg": 10, "to_deg": 60, "level_db": -40}]}
ALWAYS = {"README.txt", "data-sheet.html", "request.json", "result.json"}
OF_A_DISH = {"assembly.dxf", "main.dxf", "main.csv", "main.stl", "pattern-request.json"}
OF_A_HORN = {"horn.dxf", "horn.csv", "horn.stl", "horn.s1p"}


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def drawing_of(content):
    document = ezdxf.read(io.StringIO(content.decode()))
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.MM
    return document.modelspace()


def with_antenna(request, **fields):
    return request | {"antenna": request["antenna"] | fields}


def test_the_service_gives_an_archive_whose_readme_names_every_file(service):
    request = {"kind": "synthesis", "name": "Roof\x1b <b>2</b>", "antenna": dish()["antenna"]}
    job = service.solve(with_antenna(request, struts=STRUTS))
    answer = service.get(job["links"]["workshop"])
    assert answer.headers["content-type"] == "application/zip"
    assert answer.headers["content-disposition"] == 'attachment; filename="Roof-b-2-b-workshop.zip"'
    files = opened(answer.content)
    assert set(files) == ALWAYS | OF_A_DISH | {"supports.csv"}
    readme = files.pop("README.txt").decode()
    assert readme.startswith("Roof  <b>2</b>")
    assert all(f"\n{name} " in readme for name in files)
    assert json.loads(files["result.json"]) == service.part(job, "result")
    assert b"Cross-section" in files["data-sheet.html"]
    assert files["main.csv"] == service.get(f"{job['links']['geometry']}?format=csv&unit=mm").content
    with Client(service.url) as client:
        assert opened(client.workshop(job["id"]))["supports.csv"] == files["supports.csv"]
    assert "millimetres" in problem_in(service.get(f"{job['links']['workshop']}?unit=in"), 422)["detail"]


def test_a_sweep_has_no_one_antenna_to_build(service):
    parameters = [{"pointer": "/antenna/optics/diameter_m", "values": [1]}]
    job = service.solve({"kind": "sweep", "base": dish(), "parameters": parameters})
    assert "workshop" not in job["links"]
    assert "one of its points" in problem_in(service.get(f"{job['links']['self']}/workshop"), 422)["detail"]


def test_the_command_writes_it(dishforge, tmp_path):
    request = json.dumps({"kind": "synthesis", "antenna": dish()["antenna"]}).encode()
    assert dishforge("run", "-", "--workshop", tmp_path / "dish.zip", stdin=request).returncode == 0
    assert set(opened((tmp_path / "dish.zip").read_bytes())) == ALWAYS | OF_A_DISH


def test_struts_stand_on_the_paraboloid_and_end_level_with_its_focus(packed):
    struts = STRUTS | {"section": "rectangular", "depth_m": 0.03, "top_radius_m": 0.05}
    antenna = dish()["antenna"] | {"struts": struts, "rods": [ROD]}
    files = packed(solved_job({"kind": "synthesis", "antenna": antenna}))
    *legs, rod = rows = rows_of(files["supports.csv"])
    ends = [[float(row[f"{end}_{axis}_mm"]) for end in ("foot", "top") for axis in "xyz"] for row in rows]
    for row, found, phi in zip(legs, ends, np.radians([90, 210, 330]), strict=False):
        cos, sin = math.cos(phi), math.sin(phi)
        assert found == pytest.approx(
            [400 * cos, 400 * sin, 400**2 / 2000, 50 * cos, 50 * sin, 500], abs=1e-3
        )
        assert float(row["length_mm"]) == pytest.approx(math.hypot(350, 420), abs=1e-3)
        assert (row["section"], row["width_mm"], row["depth_mm"]) == ("rectangular", "10", "30")
    assert (len(legs), rod["leg"], ends[-1]) == (3, "Rod 1", [-550, 20, 100, -100, 10, 550])

    space = drawing_of(files["assembly.dxf"])
    assert sorted(each.get_measurement() for each in space.query("DIMENSION")) == pytest.approx(
        [125, 500, 1000]
    )
    bars = [np.array(each.get_points("xy")) for each in space.query("LWPOLYLINE[layer=='SUPPORTS']")]
    side, front = bars[0], bars[4]
    assert (side[0] + side[3]) / 2 == pytest.approx([80, 0], abs=1e-3)
    # The first strut lies along +y, which is on the left as the dish is faced.
    assert (front[1] + front[2] - front[0] - front[3]) / 2 == pytest.approx([350, 0], abs=1e-3)
    assert math.dist(front[0], front[3]) == pytest.approx(10)
    assert {"Strut 3", "-346.41", "546.72"} <= {each.dxf.text for each in space.query("TEXT")}


def test_an_offset_antenna_has_both_reflectors_where_its_geometry_puts_them(packed, example):
    job = solved_job({"kind": "synthesis", "antenna": example("offset-gregorian-dual-mode-horn")["antenna"]})
    files = packed(job)
    assert set(files) == ALWAYS | OF_A_DISH | {f"subreflector.{each}" for each in ("dxf", "csv", "stl")}
    space, (_, small) = drawing_of(files["assembly.dxf"]), job.parts.geometry["surfaces"]
    sizes = [each.get_measurement() for each in space.query("DIMENSION")]
    assert sizes[:2] == pytest.approx([1200, 1000 * np.ptp(np.array(small["rim_m"])[:, 0])], abs=0.1)


@pytest.mark.parametrize(
    "request_",
    [
        dish(masks=[MASK], model={"method": "po"}, frequencies_ghz=[5, 6]),
        STATION | {"masks": [MASK]},
        CASES["optimization"][0] | {"kind": "optimization", "masks": [MASK]},
        {
            "kind": "design",
            "requirements": {
                "bands_ghz": [[12, 12.1], [14, 14]],
                "min_gain_dbi": 38,
                "masks": [MASK | {"frequencies_ghz": [12.05]}],
            },
            "max_evaluations": 2,
        },
    ],
    ids=lambda each: each["kind"],
)
def test_the_pattern_request_gives_the_jobs_figures_again(packed, request_):
    job = solved_job(request_)
    files = packed(job)
    again = solver.run(json.loads(files["pattern-request.json"])).frequencies
    assert [each.gain_dbi for each in again] == pytest.approx([each["gain_dbi"] for each in job.parts.beams])
    headrooms = [verdict.headroom_db for each in again for verdict in each.masks]
    assert headrooms == pytest.approx([each["headroom_db"] for _, each in job.verdicts], abs=1e-3)
    assert headrooms[0] < 0
    assert (b"NOT MEET" if job.parts.search else b"FAILS A SIDELOBE MASK") in files["README.txt"]


def test_a_tolerance_job_gives_its_antenna_and_its_errors_in_millimetres(packed):
    errors = [
        {"pointer": "/antenna/feed_offset_m/2", "sigma": 0.002},
        {"pointer": "/antenna/feed_offset_m/0", "plus_minus": 0.003},
    ]
    base = with_antenna(dish(), surface_rms_mm=0.5, surface_correlation_m=0.2)
    files = packed(solved_job({"kind": "tolerance", "base": base, "errors": errors, "samples": 2}))
    assert set(files) == ALWAYS | OF_A_DISH | {"tolerances.csv"}
    assert [[*row.values()] for row in rows_of(files["tolerances.csv"])] == [
        ["Feed offset z", "mm", "2", "6", ""],
        ["Feed offset x", "mm", "1.732050808", "3", ""],
        ["Surface rms, all reflectors together", "mm", "", "", "0.5"],
        ["Surface correlation length", "mm", "", "", "200"],
    ]


def test_a_horn_alone_gives_its_metal_and_a_file_that_cannot_be_made_is_named(packed, monkeypatch):
    def refused(_):
        raise FormatError("it is too fine")

    job = solved_job(FEED)
    assert set(packed(job)) == ALWAYS | OF_A_HORN
    monkeypatch.setattr(packing, "touchstone_export", refused)
    files = packed(job)
    assert "horn.s1p" not in files
    assert b"horn.s1p is left out: it is too fine." in files["README.txt"]
