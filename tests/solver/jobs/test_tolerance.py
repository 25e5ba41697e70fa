"""The tolerance job, against closed forms and against pattern jobs of its own samples."""

import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

import solver
from solver.schema import DesignError, parse_request
from tests.harness.jobs import dish

AXIAL, LATERAL = "/antenna/feed_offset_m/2", "/antenna/feed_offset_m/0"
ROUGHNESS = "/antenna/surface_rms_mm"
MOVE = "/antenna/subreflector_misalignment"
WAVELENGTH_MM = 299.792458 / 6
CASSEGRAIN = {
    "design_frequency_ghz": 6,
    "feed": {"type": "corrugated_horn", "aperture_radius_m": 0.09, "flare_half_angle_deg": 14},
    "optics": {
        "type": "shaped_dual",
        "configuration": "cassegrain",
        "diameter_m": 2,
        "subreflector_diameter_m": 0.4,
        "feed_half_angle_deg": 28,
        "feed_behind_rim_m": 0.1,
        "illumination": {"type": "uniform"},
    },
}


def study(errors, base=None, **fields):
    listed = [
        {"pointer": at} | (size if isinstance(size, dict) else {"sigma": size}) for at, size in errors.items()
    ]
    return {"kind": "tolerance", "base": base or dish(), "errors": listed, **fields}


def rough(rms_mm):
    return dish(antenna=dish()["antenna"] | {"surface_rms_mm": rms_mm})


def ruze_db(rms_mm):
    return 10 / math.log(10) * (4 * math.pi * rms_mm / WAVELENGTH_MM) ** 2


def codes(result):
    return {each.code for each in result.warnings}


def test_a_uniform_scatter_of_roughness_gives_the_yield_and_percentiles_of_ruzes_law():
    loss = ruze_db(1.25) - ruze_db(1)
    result = solver.run(study({ROUGHNESS: {"plus_minus": 0.5}}, rough(1), samples=150, max_loss_db=loss))
    rms = 1 + np.array([each.deviations[0] for each in result.samples])
    assert stats.kstest(rms, stats.uniform(0.5, 1).cdf).pvalue > 0.01
    assert result.yield_ == np.mean(rms <= 1.25)
    exact = stats.binomtest(int(np.sum(rms <= 1.25)), 150).proportion_ci(method="wilson")
    assert result.yield_interval == pytest.approx(exact, abs=1e-4)
    gain = result.statistics["gain_dbi"]
    assert gain.nominal - gain.p05 == pytest.approx(ruze_db(np.percentile(rms, 95)) - ruze_db(1), abs=1e-3)
    assert result.sensitivities[0].above == pytest.approx(ruze_db(1) - ruze_db(1.5), abs=1e-3)


def test_the_model_gives_each_sample_the_figures_of_its_own_pattern_job():
    allowance = {"excess_db": 6, "share": 0.2, "counts": "peaks"}
    mask = {"segments": [{"from_deg": 4, "to_deg": 180, "level_db": 34, "per_decade_db": -20}]}
    base = {"kind": "pattern", "antenna": CASSEGRAIN, "masks": [mask | {"allowances": [allowance]}]}
    errors = {f"{MOVE}/tilt_deg/1": 0.4, f"{MOVE}/shift_m/2": 0.001, "/antenna/surface_map/zernike/3,1": 0.5}
    result = solver.run(study(errors, base, samples=20, checks=0))
    assert (result.method, "model_unchecked" in codes(result)) == ("model", True)
    for sample in result.samples[:3]:
        tilt, shift, coma = sample.deviations
        built = CASSEGRAIN | {
            "subreflector_misalignment": {"tilt_deg": [0, tilt], "shift_m": [0, 0, shift]},
            "surface_map": {"zernike": [{"n": 3, "m": 1, "dz_mm": coma}]},
        }
        [plain] = solver.run(base | {"antenna": built}).frequencies
        assert sample.figures["gain_dbi"] == pytest.approx(plain.gain_dbi, abs=0.01)
        assert sample.figures["peak.theta_deg"] == pytest.approx(plain.peak.theta_deg, abs=0.003)
        assert sample.figures["masks.0.headroom_db"] == pytest.approx(plain.masks[0].headroom_db, abs=0.2)
    [spread] = result.spreads
    assert max(np.subtract(spread.p95_dbi, spread.p05_dbi)) > 1


def test_errors_too_large_for_the_model_are_solved_plainly():
    request = study({AXIAL: 0.035}, samples=12)
    result = solver.run(request)
    assert (result.method, "model_rejected" in codes(result)) == ("plain", True)
    assert result.statistics == solver.run(request | {"method": "plain"}).statistics


def test_the_tolerance_found_for_a_loss_is_that_of_ruzes_law_and_holds_with_another_seed():
    wanted = {"max_loss_db": 0.02, "samples": 100}
    found = solver.run(study({ROUGHNESS: {}}, rough(1), min_yield=0.8, **wanted))
    limit = math.sqrt(1 + 0.02 / ruze_db(1)) - 1
    assert 0.55 < found.tolerances[0].sigma * stats.norm.ppf(0.8) / limit < 1
    again = study({ROUGHNESS: found.tolerances[0].sigma}, rough(1), seed=5, **wanted)
    assert 0.8 <= solver.run(again).yield_ < 0.97


def test_a_horn_of_the_wrong_size_does_not_reshape_the_reflectors():
    base = {"kind": "pattern", "antenna": CASSEGRAIN}
    result = solver.run(study({"/antenna/feed/aperture_radius_m": 0.02}, base, samples=2, method="plain"))
    # The same reflectors as tables, with the horn's aperture where it was, are the independent way to it.
    drawn = solver.run(base).geometry
    feed = CASSEGRAIN["feed"] | {
        "aperture_radius_m": 0.11,
        "phase_center_behind_aperture_m": drawn.dimensions["phase_center_behind_aperture_m"],
    }
    profiles = {name: getattr(drawn, name).model_dump(mode="json") for name in ("main", "subreflector")}
    optics = {"type": "tabulated_dual", "feed_z_m": drawn.feed.position_m[2], **profiles}
    kept, reshaped = (
        solver.run(base | {"antenna": CASSEGRAIN | each}).frequencies[0].gain_dbi
        for each in ({"feed": feed, "optics": optics}, {"feed": feed})
    )
    assert result.statistics["gain_dbi"].nominal + result.sensitivities[0].above == pytest.approx(
        kept, abs=0.01
    )
    assert abs(reshaped - kept) > 0.1


def test_an_error_in_the_optics_is_said_to_be_another_design():
    assert "error_redesigns" in codes(solver.run(study({"/antenna/optics/focal_length_m": 0.01}, samples=2)))


def test_a_stations_g_over_t_follows_its_receiver_at_every_frequency_and_elevation():
    base = {
        "kind": "station",
        "antenna": dish()["antenna"],
        "receiver": {"stages": [{"noise_temperature_k": 70}]},
        "sky": {"model": "dijk-1968"},
        "frequencies_ghz": [5, 6],
        "elevations_deg": [10, 30],
    }
    nominal = solver.run(base).frequencies[1].elevations[1]
    floor = {"figure": "g_over_t_dbk", "min": nominal.g_over_t_dbk, "frequency_ghz": 6, "elevation_deg": 30}
    errors = {"/receiver/stages/0/noise_temperature_k": 5}
    result = solver.run(study(errors, base, samples=20, checks=1, constraints=[floor]))
    kelvins = np.array([each.deviations[0] for each in result.samples])
    assert (result.method, result.yield_) == ("model", np.mean(kelvins < 0))
    place = result.places[3]
    assert (place.frequency_ghz, place.elevation_deg) == (6, 30)
    assert place.statistics["system_temperature_k"].mean == pytest.approx(
        nominal.system_temperature_k + kelvins.mean()
    )
    assert result.statistics["g_over_t_dbk"].p05 == result.places[0].statistics["g_over_t_dbk"].p05


def test_a_sample_that_cannot_exist_counts_as_failing():
    result = solver.run(study({ROUGHNESS: 0.5}, rough(1), samples=120, max_loss_db=9))
    impossible = [each for each in result.samples if each.deviations[0] < -1]
    assert impossible
    assert all(each.error and each.passed is False for each in impossible)
    assert (result.yield_, "samples_impossible" in codes(result)) == (
        pytest.approx(1 - len(impossible) / 120),
        True,
    )


def test_no_tolerances_are_given_when_the_fixed_errors_spoil_the_yield():
    with pytest.raises(DesignError, match="no tolerances give a yield"):
        solver.run(study({AXIAL: 0.01, ROUGHNESS: {}}, rough(1), max_loss_db=0.02, min_yield=0.8, samples=25))


@pytest.mark.parametrize(
    ("errors", "fields", "words"),
    [
        ({"/antenna/feed_offset_m": 1}, {}, "name one of its numbers"),
        ({"/antenna/polarization": 1}, {}, "not a continuous number"),
        ({"/antenna/port_isolation_db": 1}, {}, "give it there"),
        ({"/antenna/surface_map/zernike/0/dz_mm": 1}, {}, "zernike/N,M"),
        ({"/antenna/surface_map/zernike/3,2": 1}, {}, "no Zernike term"),
        ({f"{MOVE}/tilt_deg/0": 0.1}, {}, "has no subreflector"),
        ({LATERAL: 2}, {}, "cannot be -4"),
        ({ROUGHNESS: 0.1}, {}, "cannot be -0.2"),
        ({AXIAL: {"sigma": 0.1, "plus_minus": 0.1}}, {}, "not both"),
        ({AXIAL: {}}, {}, "to have it found"),
        ({AXIAL: {}}, {"min_yield": 0.9}, "every antenna passes"),
        ({AXIAL: {}}, {"min_yield": 0.999, "max_loss_db": 1}, "at least 5000 samples"),
        ({AXIAL: 0.001}, {"constraints": [{"figure": "g_over_t_dbk", "min": 1}]}, "kind station"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused_with_the_cause(errors, fields, words):
    with pytest.raises(ValidationError, match=words):
        parse_request(study(errors, **fields))
