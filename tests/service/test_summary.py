"""What a terminal shows of each kind of result."""

import json
import re

import pytest

import solver
from service.views import catalog
from service.views.kinds import UnknownKindError, parts_of
from service.views.solved_job import SolvedJob
from solver.schema import Request, Result, parse_request
from solver.schema.problems import kinds_of
from solver.schema.variants import Base
from tests.harness.jobs import dish
from tests.solver.horns import horn_design

STATION = {
    "kind": "station",
    "antenna": dish()["antenna"],
    "receiver": {"stages": [{"noise_temperature_k": 70}]},
    "sky": {"model": "dijk-1968"},
    "elevations_deg": [10, 30],
}
ROUGHNESS = {"pointer": "/antenna/surface_rms_mm", "values": [0, 2]}
HORN = {"type": "corrugated_horn", "aperture_radius_m": 0.2032, "flare_half_angle_deg": 12}

# For each kind, a request and some figures that its summary must show.
CASES = {
    "synthesis": (
        {"antenna": dish()["antenna"]},
        lambda result: [f"{each:.6g}" for each in result["geometry"]["dimensions"].values() if each > 1e-6],
    ),
    "pattern": (
        dish(),
        lambda result: [f"{each:.4f}" for each in result["frequencies"][0]["efficiency"].values()],
    ),
    "feed": (
        {"feed": HORN, "frequencies_ghz": [14, 14.5]},
        lambda result: [
            f"{1000 * result['phase_center_drift_m']:.1f} mm",
            *(f"{each['directivity_dbi']:.2f}" for each in result["frequencies"]),
        ],
    ),
    "station": (
        STATION | {"frequencies_ghz": [5, 6]},
        lambda result: [
            f"{at['g_over_t_dbk']:.2f}" for each in result["frequencies"] for at in each["elevations"]
        ],
    ),
    "tolerance": (
        {"base": dish(), "errors": [{"pointer": "/antenna/feed_offset_m/2", "sigma": 0.005}], "samples": 9},
        lambda result: [f"{result['statistics']['gain_dbi'][each]:.3f}" for each in ("nominal", "p05")],
    ),
    "sweep": (
        {"base": STATION, "parameters": [ROUGHNESS]},
        lambda result: [
            f"{at['g_over_t_dbk']:.2f}"
            for each in result["points"]
            for at in each["frequencies"][0]["elevations"]
        ],
    ),
    "optimization": (
        {
            "base": STATION,
            "variables": [{"pointer": "/antenna/feed/exponent", "min": 1, "max": 8}],
            "objective": {"maximize": "g_over_t_dbk"},
            "max_evaluations": 3,
        },
        lambda result: [
            f"{result['objective']:.6g}",
            f"{result['variables'][0]['value']:.6g}",
            f"after {result['evaluations']} evaluations",
        ],
    ),
    "design": (
        {"requirements": {"frequencies_ghz": [14.25], "min_gain_dbi": 45}, "max_evaluations": 2},
        lambda result: [
            f"{result['antenna']['feed']['aperture_radius_m']:.6g}",
            f"{result['antenna']['optics']['subreflector_diameter_m']:.6g}",
            *(f"{each:z.2f}" for each in result["antenna"]["optics"]["illumination"]["power_db"]),
        ],
    ),
    "horn_design": (
        horn_design([[14, 14.1], [14.4, 14.5]], 30, -12, -20, -20, style="smooth"),
        lambda result: [
            f"{result['worst_s11_db']:.2f}",
            f"{result['worst_cross_polar_db']:.2f}",
            f"{1000 * result['dimensions']['length_m']:.1f} mm",
            *(f"{result['frequencies'][end]['vswr']:.3f}" for end in (0, -1)),
        ],
    ),
}


def solved_job(request):
    request = parse_request(request)
    return SolvedJob(request.model_dump(mode="json"), json.loads(solver.run(request).model_dump_json()))


@pytest.mark.parametrize("kind", sorted({*kinds_of(Request), *kinds_of(Result)}))
def test_every_kind_in_the_schema_is_read_and_shows_its_figures(kind, summary):
    request, figures = CASES[kind]
    job = solved_job(request | {"kind": kind})
    shown = summary(job)
    assert figures(job.result)
    assert [each for each in figures(job.result) if each not in shown] == []
    assert all(
        f"warning ({each['code']})" in shown for each in job.result["warnings"] if each["code"] != "obstacle"
    )
    assert catalog.sheet(job).headlines == catalog.summary(job).headlines != []


@pytest.mark.parametrize("kind", kinds_of(Base))
def test_every_kind_that_can_be_swept_is_read(kind):
    job = solved_job({"kind": "sweep", "base": CASES[kind][0], "parameters": [ROUGHNESS]})
    assert [parts.beams[0]["efficiency"]["surface"] == 1 for _, parts in job.parts.points] == [True, False]


def test_an_unknown_kind_is_not_taken_for_one_whose_keys_it_has():
    job = solved_job(dish())
    with pytest.raises(UnknownKindError, match="novel"):
        parts_of(job.request, job.result | {"kind": "novel"})


def test_users_text_stays_text(summary):
    text = "[red]mine\x1b[2J:smile:"
    mask = {"name": text, "segments": [{"from_deg": 5, "to_deg": 10, "level_db": 20}]}
    shown = summary(solved_job(dish(text, masks=[mask])))
    assert shown.startswith("[red]mine [2J:smile:")
    assert re.search(r"\n\[red\]mine \[2J:smile: +passes", shown)
    assert "\x1b" not in shown


@pytest.mark.parametrize("count", [5, 9])
def test_no_figure_is_broken_or_lost_among_many_frequencies(count, summary):
    job = solved_job(dish(frequencies_ghz=[5 + each / 4 for each in range(count)]))
    shown = summary(job)
    for each in job.result["frequencies"]:
        assert "{xz:.2f} / {yz:.2f}".format(**each["first_sidelobe_db"]) in shown
        assert "{xz:#.4g} / {yz:#.4g}".format(**each["beamwidth_deg"]) in shown
        assert f"{each['gain_dbi']:.2f}" in shown


def test_a_long_sweep_is_cut_short_and_says_so(summary):
    values = [each / 100 for each in range(1, 71)]
    shown = summary(
        solved_job({"kind": "sweep", "base": dish(), "parameters": [ROUGHNESS | {"values": values}]})
    )
    assert [float(each) for each in re.findall(r"^(0\.\d+) +6 ", shown, re.MULTILINE)] == values[:60]
    assert re.search(r"Points +70\b", shown)
    assert "Only 60 rows are shown" in shown


@pytest.mark.parametrize(
    ("above_db", "verdict"), [(-1, "passes"), (1e-7, "passes"), (1, "passes by allowance"), (4, "fails")]
)
def test_a_mask_passes_by_allowance_only_if_the_bare_envelope_would_fail(above_db, verdict):
    def judged(level_db, allowances):
        mask = {"segments": [{"from_deg": 5, "to_deg": 60, "level_db": level_db}], "allowances": allowances}
        return solved_job(dish(masks=[mask]))

    highest_dbi = -judged(0, []).masks[0]["worst_margin_db"]
    job = judged(highest_dbi - above_db, [{"from_deg": 5, "excess_db": 3, "share": 0.5}])
    [table] = [each for each in catalog.summary(job).tables if each.title == "Sidelobe masks"]
    assert table.rows[0].cells[1] == verdict
    assert judged(highest_dbi - above_db, []).masks[0]["passed"] == (verdict == "passes")
