"""What a request is expected to cost: the field that a refusal points at, and the progress that follows."""

import json
from types import SimpleNamespace

import pytest

import solver
from dishforge.problems import ProblemError
from service.api.admission import admit
from service.settings import Settings
from solver import progress
from solver.schema import parse_request
from tests.harness.jobs import dish
from tests.harness.processes import ROOT
from tests.solver.antennas import offset_cassegrain

STRUTTED = dish()["antenna"] | {"struts": {"count": 3, "width_m": 0.03, "foot_radius_m": 0.4}}
MASKS = [{"name": "itu-r-s.465", "margin_db": index / 10} for index in range(32)]
BAND = [6 + index / 1000 for index in range(1000)]
GRID = {"half_width_deg": 90, "points": 3001}
HUGE_OFFSET = {
    "design_frequency_ghz": 380,
    "feed": {"type": "gaussian", "taper_db": -12, "taper_angle_deg": 39},
    "optics": {"type": "paraboloid", "diameter_m": 24, "focal_length_m": 14.4, "offset_m": 14.4},
}


def example(stem):
    return json.loads((ROOT / "examples" / f"{stem}.json").read_bytes())


def sweep(base, pointer, values):
    return {"kind": "sweep", "base": base, "parameters": [{"pointer": pointer, "values": values}]}


def search(base, pointer, least, most):
    variables = [{"pointer": pointer, "min": least, "max": most}]
    return {
        "kind": "optimization",
        "base": base,
        "variables": variables,
        "objective": {"maximize": "gain_dbi"},
    }


def passes(step_s):
    request = example("svalbard-x-band")
    return request | {"satellite": request["satellite"] | {"stop": "2026-03-31T00:00:00Z", "step_s": step_s}}


def seconds(request):
    return parse_request(request).workload().seconds


DIAMETER = "/antenna/optics/diameter_m"
SMALL_MEMORY = {"job_memory_limit_mb": 400}


@pytest.mark.parametrize(
    ("request_", "settings", "setting", "pointer"),
    [
        (dish(diameter_m=500, frequencies_ghz=[100]), {}, "MAX_WAVELENGTHS", DIAMETER),
        (sweep(dish(), DIAMETER, [1, 2]), {"max_wavelengths": 30}, "MAX_WAVELENGTHS", "/parameters/0/values"),
        (search(dish(), DIAMETER, 1, 2), {"max_wavelengths": 30}, "MAX_WAVELENGTHS", "/variables/0/max"),
        (
            search(dish(), "/antenna/feed/exponent", 1, 9),
            {"max_wavelengths": 9},
            "MAX_WAVELENGTHS",
            f"/base{DIAMETER}",
        ),
        (example("ku-design"), {"max_wavelengths": 30}, "MAX_WAVELENGTHS", "/requirements/min_gain_dbi"),
        (example("feed-pyramidal-horn"), {"max_wavelengths": 0.1}, "MAX_WAVELENGTHS", "/feed"),
        (dish(cuts={"theta_deg": {"step": 1e-6}}), {}, "MAX_PATTERN_POINTS", "/cuts"),
        (dish(grid=GRID | {"points": 4001}), {}, "MAX_PATTERN_POINTS", "/grid/points"),
        (
            dish(grid=GRID | {"points": 201}, frequencies_ghz=BAND),
            {},
            "MAX_PATTERN_POINTS",
            "/frequencies_ghz",
        ),
        (dish(grid=GRID), SMALL_MEMORY, "JOB_MEMORY_LIMIT_MB", "/grid/points"),
        (dish(antenna=HUGE_OFFSET, cuts={"phi_deg": []}), SMALL_MEMORY, "JOB_MEMORY_LIMIT_MB", DIAMETER),
        (dish(frequencies_ghz=BAND), {"max_work_s": 1}, "MAX_WORK_S", "/frequencies_ghz"),
        (sweep(dish(), "/frequencies_ghz", BAND[:500]), {"max_work_s": 1}, "MAX_WORK_S", "/parameters"),
        (example("ku-design"), {"max_work_s": 1}, "MAX_WORK_S", "/max_evaluations"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_by_a_limit_points_at_the_field_to_change(request_, settings, setting, pointer):
    with pytest.raises(ProblemError, match=f"DISHFORGE_{setting}") as caught:
        admit(json.dumps(request_).encode(), Settings(**settings))
    problem = caught.value.problem
    assert (problem.status, problem.code) == (422, "limit_exceeded")
    assert [each.pointer for each in problem.errors] == [pointer]


@pytest.mark.parametrize("file", sorted((ROOT / "examples").glob("*.json")), ids=lambda file: file.stem)
def test_no_example_needs_a_gigabyte_and_only_the_design_as_built_needs_minutes(file):
    workload = parse_request(json.loads(file.read_bytes())).workload()
    assert 0 < workload.seconds < (600 if file.stem == "ku-as-built" else 60)
    assert 100 < workload.megabytes < 1000


def test_each_thing_that_is_asked_for_adds_to_the_estimate():
    plain = dish(antenna=STRUTTED)
    for more in (
        {"masks": MASKS},
        {"grid": GRID},
        {"frequencies_ghz": BAND[:9]},
        {"directions": [[9, 0]] * 10**5},
    ):
        assert seconds(plain | more) > 2 * seconds(plain), list(more)


def test_a_sweep_needs_the_time_of_all_its_points_and_the_memory_of_one():
    base = {"kind": "pattern", "antenna": offset_cassegrain(), "cuts": {"phi_deg": []}}
    one, many = (
        parse_request(each).workload() for each in (base, sweep(base, "/antenna/surface_rms_mm", [0] * 50))
    )
    assert 30 < many.seconds / one.seconds <= 50, "a job's own overhead is paid once"
    assert many.megabytes == pytest.approx(one.megabytes, rel=0.05)


@pytest.mark.parametrize(
    ("more", "stage"),
    [({"grid": GRID | {"points": 1001}}, "pattern"), ({"masks": MASKS, "frequencies_ghz": [30]}, "masks")],
)
def test_the_part_that_takes_most_of_a_job_has_most_of_its_progress(more, stage):
    seen = []
    solver.run(dish(antenna=STRUTTED, **more), lambda *report: seen.append(report))
    within = [index for index, (_, name) in enumerate(seen) if name.startswith(stage)]
    assert seen[within[0]][0] < 0.35
    assert seen[within[-1] + 1][0] > 0.75


def test_a_step_neither_ends_before_its_time_nor_stands_still_long_after_it(monkeypatch):
    seen, clock = [], SimpleNamespace(process_time=lambda: now)
    monkeypatch.setattr(progress, "time", clock)
    with progress.reporting_to(lambda fraction, _: seen.append(fraction)):
        plan, now = progress.Plan({"first": 10, "second": 10}), 0
        with plan.span("first"):
            now = 1
            progress.report(1)
            assert seen[-1] < 0.1
        with plan.span("second"):
            assert seen[-1] == 0.5
            now = 31
            progress.report(0)
            assert 0.9 < seen[-1] < 1


def test_tracing_an_offset_antennas_rays_does_not_end_its_progress():
    seen = []
    solver.run(example("offset-gregorian-dual-mode-horn"), lambda *report: seen.append(report))
    assert next(fraction for fraction, stage in seen if stage.startswith("currents")) < 0.6
