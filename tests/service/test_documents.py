"""Reading a request: as people save it, and with the slips that they make."""

import json
import shutil
import subprocess

import pytest

from dishforge.problems import ProblemError
from service.api.admission import admit
from service.settings import Settings
from tests.harness.jobs import dish, problem_in

TEXT = json.dumps(dish("Zürich, 1 m"), indent=2, ensure_ascii=False).replace("\n", "\r\n")


def _refusal(content, **settings):
    with pytest.raises(ProblemError) as caught:
        admit(content if isinstance(content, bytes) else json.dumps(content).encode(), Settings(**settings))
    assert caught.value.problem.status == 422
    return caught.value.problem


def _with(request, pointer, value):
    *path, last = pointer.split("/")[1:]
    node = request
    for key in path:
        node = node[key]
    node[last] = value
    return request


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_request_reads_the_same_in_any_encoding_that_an_editor_saves(encoding):
    assert admit(TEXT.encode(encoding), Settings()) == admit(TEXT.encode(), Settings())


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
@pytest.mark.parametrize(("option", "encoding"), [("-d", "utf-8-sig"), ("--data-binary", "utf-16")])
def test_plain_curl_needs_no_content_type(service, tmp_path, option, encoding):
    (tmp_path / "request.json").write_bytes(TEXT.encode(encoding))
    command = ["curl", "-s", "--noproxy", "*", option, "@request.json", f"{service.url}/v1/jobs"]
    job = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert job["name"] == "Zürich, 1 m"


@pytest.mark.parametrize(
    ("pointer", "value", "words"),
    [
        ("/antenna/design_frequency_ghz", 14.25e9, "hertz, write 14.25"),
        ("/antenna/design_frequency_ghz", 14_250, "megahertz, write 14.25"),
        ("/antenna/optics/diameter_m", 5003.8, "millimetres, write 5.0038"),
        ("/antenna/optics/illumination/edge_db", 10, "write -10"),
        ("/antenna/optics/diamter_m", 5, "did you mean 'diameter_m'"),
        ("/antenna/polarisation", "x", "did you mean 'polarization'"),
        ("/antenna/polarization", "RHCP", "did you mean 'rhcp'"),
        ("/antenna/feed/type", "corrugated-horn", "did you mean 'corrugated_horn'"),
        ("/antenna/feed/aperture_radius_m", "0.2", "must be a number"),
        ("/antenna/feed/aperture_radius_m", True, "must be a number"),
        ("/antenna/feed/flare_half_angle_deg", float("nan"), "finite"),
        ("/antenna/optics/subreflector_diameter_m", 6, "smaller than diameter_m"),
        ("/antenna/optics", [], "must be an object with a type"),
        ("/antenna/feed/aperture_radius_m", 203.2, "millimetres, write 0.2032"),
        ("/antenna/optics/feed_behind_rim_m", 500, "millimetres, write 0.5"),
        ("/antenna/optics/diameter_m", 0, "must be positive"),
        ("/antenna/optics/hole_diameter_m", 0.1, "did you mean /antenna/hole_diameter_m"),
        ("/polarization", "y", "did you mean /antenna/polarization"),
        ("/antenna/surface_rms_mm", None, "must be a number, not null"),
        ("/antenna/feed_offset_m", [0, 0, 0, 0], "at most 3 items"),
        ("/frequencies_ghz", 14, "square brackets"),
        ("/model", "po", 'write {"method": "po"}'),
        ("/kind", "patterns", "did you mean 'pattern'"),
        ("/name", "\ud800", ""),
    ],
)
def test_a_usual_slip_is_pointed_at_and_explained(example, pointer, value, words):
    [error] = _refusal(_with(example("gu-example-1"), pointer, value)).errors
    assert error.pointer == pointer
    assert words in error.detail


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"sky": {"model": "itu"}}, "/sky/model", "one of itu-r-p.676, dijk-1968"),
        ({"sky": "dijk-1968"}, "/sky", 'write {"model": "dijk-1968"}'),
        ({"sky": {"model": "dijk-1968", "air_temperature_k": 280}}, "/sky/air_temperature_k", "are model"),
        ({"ground": {"reflectivity": 0.5}}, "/ground/reflectivity", "are model"),
        ({"masks": ["itu-r-s.465"]}, "/masks/0", 'write {"name": "itu-r-s.465"}'),
    ],
)
def test_a_slip_in_a_choice_of_model_is_pointed_at(fields, pointer, words):
    [error] = _refusal({"kind": "station", "antenna": dish()["antenna"], **fields}).errors
    assert error.pointer == pointer
    assert words in error.detail


def test_every_fault_is_reported_at_once_and_over_http(service):
    request = dish(frequencies_ghz=[6, 6e9])
    del request["antenna"]["optics"]["focal_length_m"]
    errors = problem_in(service.post("/v1/jobs", json=request), 422)["errors"]
    assert [each["pointer"] for each in errors] == ["/antenna/optics/focal_length_m", "/frequencies_ghz/1"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"[]", "must be an object"),
        (b'{"kind": "pattern",\n}', "line 2, column 1: the last item must not be followed by a comma"),
        (b'{\n// mine\n"kind": 1}', "no comments"),
        (b"{'kind': 'pattern'}", "straight double quotes"),
        (b'{"diameter_m": 5,3}', "decimal point"),
        (b'{"kind": "a", "kind": "b"}', "'kind' is given twice"),
        ('{\n"name": "Антенна"}'.encode("cp1251"), "line 2 is not UTF-8"),
        ('{"name": "Zürich"}'.encode() + b"\xeb", "line 1 is not UTF-8"),
        (b"```json\n{}\n```", "backquotes"),
        (b"1" * 5000, "too many digits"),
        (b"\xff\xfe{", "--data-binary"),
        (b"request.json", "-d @FILE"),
        (b"--boundary\r\nContent-Disposition: form-data", "not as a form"),
        (b'{"kind": "pattern"', "ends before"),
        (b'{"receiving": True}', "true, false and null"),
        ('{"edge_db": \N{MINUS SIGN}10}'.encode(), "this minus sign"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_text_that_is_not_a_json_object_is_refused_with_the_reason(content, words):
    assert words in _refusal(content).detail


@pytest.mark.parametrize(
    ("content", "settings", "setting"),
    [
        (b"[" * 100_000, {}, "MAX_NESTING"),
        (b"[" * 33 + b"]" * 33, {}, "MAX_NESTING"),
        (dish(directions=[[0, 0]] * 11), {"max_list_length": 10}, "MAX_LIST_LENGTH"),
        (dish(cuts={"theta_deg": {"step": 1e-6}}), {}, "MAX_PATTERN_POINTS"),
        (dish(grid={"half_width_deg": 1, "points": 4001}), {}, "MAX_PATTERN_POINTS"),
        (dish(diameter_m=500, frequencies_ghz=[100]), {}, "MAX_WAVELENGTHS"),
        (dish(), {"max_work_s": 1e-6}, "MAX_WORK_S"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_request_past_a_limit_is_told_which(content, settings, setting):
    problem = _refusal(content, **settings)
    assert problem.code == "limit_exceeded"
    assert f"DISHFORGE_{setting}" in problem.detail


def test_a_large_request_is_read_and_refused_as_a_small_one_is(service):
    directions = [[index / 1000, 45.0] for index in range(30_000)]
    job = service.solve(dish(directions=directions))
    assert len(service.part(job, "pattern")["directions"]["co_dbi"]) == 30_000
    answer = service.post("/v1/jobs", json=dish(directions=[*directions, [200, 0]]))
    assert problem_in(answer, 422)["errors"][0]["pointer"] == "/directions/30000/0"
