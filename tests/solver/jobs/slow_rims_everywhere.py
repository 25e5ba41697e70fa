"""Every job kind, feed and as-built field works with a rim and with an extension, or is refused by name."""

import json
import math
from functools import cache

import pytest
from pydantic import TypeAdapter, ValidationError

import solver
from solver.schema import Antenna
from solver.schema.feeds import Feed
from solver.schema.problems import field_errors
from tests.harness.processes import ROOT
from tests.solver import antennas
from tests.solver.antennas import changed
from tests.solver.jobs.test_every_family import types_in

SINGLE = changed(antennas.paraboloid(6), diameter_m=0.14, focal_length_m=0.13)
DUAL = changed(antennas.offset_cassegrain(), diameter_m=0.2, focal_length_m=0.2, interfocal_distance_m=0.125)
OPTICS = {
    "front-fed": changed(SINGLE, rim={"width_m": 0.18, "exponent": 3}),
    "offset": changed(SINGLE, offset_m=0.1, rim={"width_m": 0.18}),
    "dual": changed(DUAL, rim={"width_m": 0.17}, subreflector_extension_deg=3),
}
QUICK = {"model": {"accuracy_db": -30}}
AS_BUILT = {
    "polarization": "rhcp",
    "opposite_polarization_band_ghz": [29, 31],
    "port_isolation_db": 30,
    "surface_rms_mm": 0.2,
    "surface_correlation_m": 0.02,
    "feed_offset_m": [0.002, 0.002, 0],
    "surface_map": {"zernike": [{"n": 2, "m": 2, "dz_mm": 0.2}]},
    "rods": [{"from_m": [0.1, 0.05, 0.04], "to_m": [0.1, -0.02, 0.07], "diameter_m": 0.003}],
}
FOR_DUALS = {"subreflector_misalignment": {"tilt_deg": [0.5, 0]}}
REFUSED = {
    "hole_diameter_m": 0.02,
    "hub": "absorbing",
    "struts": {"count": 3, "width_m": 0.002, "foot_radius_m": 0.06},
}


@pytest.fixture(params=OPTICS)
def antenna(request):
    return OPTICS[request.param]


def pattern(antenna, **rest):
    return {"kind": "pattern", "antenna": antenna, "cuts": {"phi_deg": []}} | QUICK | rest


def refused_at(request):
    with pytest.raises(ValidationError) as refusal:
        solver.run(request)
    return [each.pointer for each in field_errors(refusal.value, request)]


def test_no_field_of_an_antenna_is_left_out_here():
    assert {*AS_BUILT, *FOR_DUALS, *REFUSED, *SINGLE} == set(Antenna.model_fields)


def test_an_antenna_with_every_error_still_sees_290_k_in_an_enclosure(antenna):
    errors = AS_BUILT | (FOR_DUALS if antenna is OPTICS["dual"] else {})
    enclosure = {"sky": {"model": "uniform", "temperature_k": 290}, "elevations_deg": [30]}
    [built] = solver.run({"kind": "station", "antenna": antenna | errors} | enclosure | QUICK).frequencies
    ideal = solver.run(pattern(antenna)).frequencies[0]
    assert built.elevations[0].antenna_temperature_k == pytest.approx(290, abs=0.01)
    assert 0.2 < ideal.gain_dbi - built.pattern.gain_dbi < 1


def test_what_needs_a_round_rim_is_refused_by_name(antenna):
    for name, value in REFUSED.items():
        assert refused_at(pattern(antenna | {name: value})) == [f"/antenna/{name}"]
    [pointer] = refused_at(pattern(antenna, model={"method": "full_wave"}))
    assert pointer == "/antenna/optics" + "/rim" * (antenna is OPTICS["front-fed"])


def test_an_optimization_finds_the_taper_that_a_sweep_brackets():
    base, pointer = pattern(OPTICS["offset"]), "/antenna/feed/exponent"
    swept = solver.run(
        {"kind": "sweep", "base": base, "parameters": [{"pointer": pointer, "values": [5, 20, 60]}]}
    )
    variables, objective = [{"pointer": pointer, "min": 5, "max": 60}], {"maximize": "gain_dbi"}
    best = solver.run({"kind": "optimization", "base": base, "variables": variables, "objective": objective})
    low, middle, high = (each.frequencies[0].gain_dbi for each in swept.points)
    assert max(low, high) < middle <= best.objective + 0.01


@cache
def small_feeds():
    """Of each type, the narrowest in the examples, with a frequency at which it works."""
    found = {}
    for path in sorted((ROOT / "examples").glob("*.json")):
        request = json.loads(path.read_bytes())
        holder = request.get("antenna", request)
        if feed := holder.get("feed"):
            ghz = holder.get("design_frequency_ghz") or request["frequencies_ghz"][0]
            width = TypeAdapter(Feed).validate_python(feed).rough_width_m() * ghz or math.inf
            found.setdefault(feed["type"], []).append((width, path.name, feed, ghz))
    return {name: min(each)[2:] for name, each in found.items()}


@pytest.mark.parametrize("name", types_in(Feed))
def test_every_feed_lights_an_elliptical_dual_with_an_extension(name):
    """The budget is made of integrals over the aperture, and the gain from the far field."""
    feed, ghz = small_feeds()[name]
    scale = 1.5 * antennas.CENTIMETRE_GHZ / ghz
    lengths = {"diameter_m": 0.2, "focal_length_m": 0.12, "interfocal_distance_m": 0.06}
    given = antennas.offset_gregorian(feed=feed, design_frequency_ghz=ghz)
    given = changed(given, **{key: scale * each for key, each in lengths.items()}, subreflector_tilt_deg=20)
    found = solver.run(pattern(changed(given, rim={"width_over_d": 1.2}, subreflector_extension_deg=5)))
    assert math.isfinite(found.frequencies[0].gain_dbi)
    assert found.frequencies[0].efficiency.other == pytest.approx(1, abs=0.1)


def test_a_tolerance_job_varies_the_rim_and_the_extension():
    errors = [
        {"pointer": "/antenna/optics/rim/width_m", "sigma": 0.002},
        {"pointer": "/antenna/optics/subreflector_extension_deg", "plus_minus": 1},
    ]
    result = solver.run(
        {"kind": "tolerance", "base": pattern(OPTICS["dual"]), "errors": errors, "samples": 8}
    )
    gain = result.statistics["gain_dbi"]
    assert gain.nominal - 0.3 < gain.p05 < gain.p95 < gain.nominal + 0.3
