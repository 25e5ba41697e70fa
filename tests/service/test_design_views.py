"""How a design's result is shown. One quick ideal design is given the fields of the others."""

import json

import pytest

from service.views import catalog
from service.views.solved_job import SolvedJob
from solver.schema import DesignResult
from solver.schema.design_result import Alternative, Obstacle
from tests.harness.jobs import dish
from tests.service.test_horns import ANTENNA
from tests.service.test_summary import solved_job
from tests.service.test_workshop import rows_of

REQUEST = {
    "kind": "design",
    "requirements": {"frequencies_ghz": [12], "min_gain_dbi": 38},
    "max_evaluations": 2,
}
FULL_WAVE = {"method": "full_wave", "accuracy_db": -30}


@pytest.fixture(scope="module")
def ideal():
    return solved_job(REQUEST)


def changed(job, **fields):
    """The result is still one that the schema allows."""
    return SolvedJob(
        job.request, json.loads(DesignResult.model_validate(job.result | fields).model_dump_json())
    )


def cells(job, title):
    [table] = [each for each in catalog.summary(job).tables if each.title == title]
    return [table.columns, *(each.cells for each in table.rows)]


def test_the_families_stand_side_by_side(ideal, summary):
    rivals = [
        Alternative(
            configuration="ring_focus", feasible=True, diameter_m=3.4, efficiency=0.712, headroom_db=0.0
        ),
        Alternative(
            configuration="cassegrain", feasible=False, diameter_m=3.6, efficiency=0.65, headroom_db=-1
        ),
        Alternative(configuration="offset_gregorian", feasible=False, reason="its rays would cross"),
    ]
    job = changed(ideal, alternatives=rivals, configuration="ring_focus")
    assert cells(job, "The best of each family") == [
        ["", "Ring focus", "Cassegrain", "Offset Gregorian"],
        ["Requirements", "met", "not met", "not met"],
        ["Diameter (m)", "3.400", "3.600", "\N{EN DASH}"],
        ["Lowest efficiency (%)", "71.2", "65.0", "\N{EN DASH}"],
        ["Mask headroom (dB)", "0.00", "-1.00", "\N{EN DASH}"],
    ]
    assert "Offset Gregorian: its rays would cross." in " ".join(summary(job).split())


def test_an_obstacle_is_told_once_with_its_remedy(ideal, summary):
    cause, remedy = "The struts throw a cone of lobes at forty degrees from the beam.", "Make them thinner."
    obstacle = Obstacle(figure="masks.0.headroom_db", frequency_ghz=12, cause=cause, remedy=remedy)
    job = changed(
        ideal, obstacles=[obstacle], warnings=[{"code": "obstacle", "message": f"{cause} {remedy}"}]
    )
    assert cells(job, "What stands in the way")[1:] == [["Mask 1 · Headroom (dB)", cause], ["Remedy", remedy]]
    assert summary(job).count(remedy) == 1


def test_many_constraints_come_to_a_row_for_each_requirement_with_the_misses_first(ideal):
    def outcome(figure, value, met=True, **bounds):
        return {"figure": figure, "value": value, "met": met, **bounds}

    gains = {14: 53.3, 14.2: 53.05, 14.5: 53.4}
    outcomes = [outcome("gain_dbi", gain, min=53, frequency_ghz=at) for at, gain in gains.items()]
    outcomes += [
        outcome("gain_dbi", 51, min=50, frequency_ghz=11),
        outcome("link.uplink.rain.margin_db", 2, False, min=3),
    ]
    outcomes += [outcome("horn_length_m", 0.4, min=0.1), outcome("horn_length_m", 0.4, False, max=0.3)]
    job = changed(ideal, constraints=outcomes)
    assert [(row[0], row[2], row[5]) for row in cells(job, "Constraints")[1:]] == [
        ("Uplink margin, rain (dB)", "2", "everywhere"),
        ("Gain (dBi)", "53.05", "14.2 GHz, the worst of 3"),
        ("Gain (dBi)", "51", "11 GHz"),
    ]
    assert cells(job, "Limits on its sizes")[1:] == [["Horn length (m)", "not met", "0.4", "0.1", "0.3"]]


def test_a_given_size_with_a_link_shows_its_g_over_t_and_margins(example):
    teleport = example("ku-teleport")
    station = {name: teleport[name] for name in ("receiver", "site", "satellite", "link")}
    wanted = {"frequencies_ghz": [12, 14], "diameter_m": 0.9, "station": station | {"elevation_deg": 30}}
    job = solved_job(REQUEST | {"requirements": wanted, "configuration": "ring_focus"})
    headlines = {each.label: each.text for each in catalog.summary(job).headlines}
    assert headlines["Diameter"] == "0.900"
    assert headlines["Uplink margin, rain"] == f"{job.result['link']['uplink']['rain']['margin_db']:.1f}"
    assert ["G/T (dB/K), at its lowest", f"{job.result['objective']:.2f}"] in cells(job, "The answer")
    assert ["Configuration", "Ring focus"] in cells(job, "The answer")
    assert cells(job, "Link")


@pytest.fixture(scope="module")
def built(ideal):
    """With a small dish and a metal horn, which a full wave solves quickly."""
    solved = solved_job({"kind": "pattern", "antenna": ANTENNA, "model": FULL_WAVE}).result
    errors = [{"pointer": "/antenna/feed_offset_m/2", "sigma": 0.0004}]
    sizes = {"length_m": 1.5, "diameter_m": 0.032, "wall_m": 0.0032, "slenderness": 146, "resonance_hz": 36}
    return changed(
        ideal,
        **{name: solved[name] for name in ("antenna", "geometry", "frequencies")},
        **{"yield": 0.965},
        detail="as_built",
        verification={"model": FULL_WAVE, "frequencies_ghz": [12]},
        supports={"count": 4, "axial_stiffness_n_per_mm": 13000, **sizes},
        tolerances=errors,
        tolerance_request={"kind": "tolerance", "base": dish(), "errors": errors, "max_loss_db": 0.1},
    )


def test_a_design_as_built_shows_its_horn_supports_and_tolerances(built, summary):
    assert ["Wall (mm)", "3.2"] in cells(built, "Supports")
    assert cells(built, "Tolerances")[1] == ["Feed offset z", "0.4", "±1.2", "mm"]
    shown = " ".join(summary(built).split())
    assert all(each in shown for each in ("Yield 96.5 %", "by a full-wave solution", "Horn length (m)"))


def test_a_design_as_built_is_solved_again_by_the_model_that_verified_it(built, packed):
    assert built.request["model"]["method"] != "full_wave"
    assert built.field().towards([[0, 0]]).co_dbi[0] == pytest.approx(built.beam["gain_dbi"], abs=0.005)
    files = packed(built)
    assert json.loads(files["pattern-request.json"])["model"]["method"] == "full_wave"
    assert b"with the reflectors in place" in files["horn.s1p"]
    assert rows_of(files["tolerances.csv"])[0]["plus_minus"] == "1.2"
    assert json.loads(files["tolerance-request.json"])["max_loss_db"] == 0.1
