import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError, parse_request
from tests.solver import antennas
from tests.solver.antennas import CENTIMETRE_GHZ, codes

PARABOLOID = {"type": "paraboloid", "diameter_m": 0.2, "focal_length_m": 0.08}
CASSEGRAIN = {
    "type": "classical_dual",
    "configuration": "cassegrain",
    "diameter_m": 0.3,
    "focal_length_m": 0.12,
    "subreflector_diameter_m": 0.05,
    "feed_half_angle_deg": 25,
}
SEGMENT = {"inner_radius_m": 0.02, "outer_radius_m": 0.04, "half_angle_deg": 30}
LEVELS = {"level_db": [0, -3, -10, -20]}
LOPSIDED_TABLE = {
    "type": "tabulated",
    "theta_deg": [0, 30, 60, 90],
    "cuts": [{"phi_deg": phi, "co": LEVELS, "cross": LEVELS} for phi in range(0, 360, 60)],
}


def request(optics=PARABOLOID, model=None, **antenna):
    feed = {"type": "gaussian", "taper_db": -11, "taper_angle_deg": optics.get("feed_half_angle_deg", 64)}
    return {
        "kind": "pattern",
        "antenna": {"design_frequency_ghz": CENTIMETRE_GHZ, "feed": feed, "optics": optics, **antenna},
        "model": {"method": "full_wave", **(model or {})},
    }


@pytest.mark.parametrize(
    "antenna",
    [
        {},
        {"polarization": "rhcp"},
        {"hole_diameter_m": 0.04},
        {"surface_rms_mm": 0.3},
        {"feed_offset_m": [0, 0, 0.004]},
        {"optics": PARABOLOID | {"feed_diameter_m": 0.03}},
    ],
    ids=str,
)
def test_a_paraboloid_has_the_gain_and_the_losses_that_physical_optics_gives_it(antenna):
    exact, optical = (
        solver.run(request(model={"method": method}, **antenna)).frequencies[0]
        for method in ("full_wave", "po_ptd")
    )
    assert exact.gain_dbi == pytest.approx(optical.gain_dbi, abs=0.05)
    assert exact.efficiency.model_dump() == pytest.approx(optical.efficiency.model_dump(), rel=0.012)
    assert exact.accuracy.power_balance == pytest.approx(1, abs=1e-3)
    assert exact.accuracy.estimated_error_db < -80


def test_a_shaped_cassegrain_with_a_tip_and_an_open_centre_conserves_power():
    optics = {name: value for name, value in CASSEGRAIN.items() if name != "focal_length_m"} | {
        "type": "shaped_dual",
        "feed_behind_rim_m": -0.01,
        "inner_radius_m": 0.025,
        "illumination": {"type": "uniform"},
    }
    accuracy = solver.run(request(optics)).frequencies[0].accuracy
    assert accuracy.power_balance == pytest.approx(1, abs=1e-3)
    assert accuracy.estimated_error_db < -80


def test_multiple_reflections_are_reported_and_a_hole_behind_the_feed_lets_them_out():
    closed, opened = (solver.run(request(CASSEGRAIN, hole_diameter_m=hole)) for hole in (0, 0.05))
    pulls = [abs(each.frequencies[0].accuracy.delivered_power - 1) for each in (closed, opened)]
    assert pulls[1] < pulls[0] / 3
    assert codes(closed) == {"multiple_reflections"}


def test_the_subreflector_blocks_the_beam_with_no_model_of_blockage():
    shadow, none = (solver.run(request(CASSEGRAIN, {"blockage": each})) for each in ("shadow", "none"))
    assert none.frequencies == shadow.frequencies
    assert codes(none) - codes(shadow) == {"blockage_included"}


def test_a_feed_that_is_only_a_pattern_is_warned_of():
    assert codes(solver.run(request(feed={"type": "cos_power", "exponent": 2}))) == {"point_source_feed"}
    assert not codes(solver.run(request()))


def test_a_feed_behind_the_main_reflector_is_refused_with_the_hole_that_would_do():
    optics = CASSEGRAIN | {"feed_half_angle_deg": 10}
    with pytest.raises(DesignError, match="hole_diameter_m at least") as refusal:
        solver.run(request(optics))
    assert refusal.value.pointer == "/antenna/hole_diameter_m"
    hole = float(refusal.value.detail.split("at least ")[1].split(",")[0])
    assert solver.run(request(optics, hole_diameter_m=hole)).frequencies[0].accuracy.estimated_error_db < -80


@pytest.mark.parametrize(
    ("antenna", "field"),
    [
        ({"optics": PARABOLOID | {"offset_m": 0.12}}, "antenna/optics"),
        ({"feed": LOPSIDED_TABLE}, "antenna/feed/cuts"),
        ({"feed": {"type": "coax_segment", **SEGMENT}}, "antenna/feed"),
        ({"feed_offset_m": [0.001, 0, 0]}, "antenna/feed_offset_m"),
        ({"optics": PARABOLOID | {"diameter_m": 15.1, "focal_length_m": 6}}, "model/method"),
    ],
)
def test_what_is_lopsided_or_too_large_is_refused_by_the_schema(antenna, field):
    with pytest.raises(ValidationError, match="po_ptd") as refusal:
        parse_request(request(**antenna))
    assert refusal.value.errors()[0]["ctx"]["field"] == field


def test_the_workload_knows_that_full_wave_is_slower():
    optics = PARABOLOID | {"diameter_m": 8, "focal_length_m": 3}
    exact, optical = (
        parse_request(request(optics, {"method": method})).workload() for method in ("full_wave", "po_ptd")
    )
    assert exact.seconds > 50 * optical.seconds


def test_progress_moves_in_small_steps_through_the_fill_and_the_factorisation(monkeypatch):
    monkeypatch.setattr("solver.progress._Pace.plausible", lambda _, done: done)  # whatever the clock says
    reports = []
    optics = PARABOLOID | {"diameter_m": 1.2, "focal_length_m": 0.5}
    horn = {"type": "corrugated_horn", "aperture_radius_m": 0.007, "flare_half_angle_deg": 10}
    given = request(optics, feed=horn) | {"frequencies_ghz": [25]}
    solver.run(given, on_progress=lambda *report: reports.append(report))
    fractions, stages = zip(*reports, strict=True)
    assert {"filling the matrix", "factorising the matrix"} < set(stages)
    assert np.diff(fractions).max() < 0.25


@pytest.mark.parametrize("section", [None, "round"])
def test_struts_take_the_same_field_from_the_beam_as_by_physical_optics(section):
    bare = antennas.changed(antennas.paraboloid(), diameter_m=0.2, focal_length_m=0.08)
    held = bare | {"struts": {"count": 4, "width_m": 0.005, "foot_radius_m": 0.09, "section": section}}
    losses = [
        antennas.figures(bare, method=method).gain_dbi - antennas.figures(held, method=method).gain_dbi
        for method in ("po_ptd", "full_wave")
    ]
    assert losses[0] > 0.3
    assert losses[1] == pytest.approx(losses[0], rel=0.05)
