"""The axially displaced ellipse: classical, shaped and retrofitted."""

import json
import math
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.exports import export_geometry
from solver.formats.registry import GEOMETRY_WRITERS
from solver.schema import Antenna, DesignError
from solver.schema.feeds import Feed
from tests.harness.processes import ROOT
from tests.solver import horns
from tests.solver.antennas import changed, codes, figures, ring_focus, solved, synthesized

RING, FOCAL_LENGTH, FEED_Z, TIP_Z = 0.075, 0.27, 0.198712, 0.288133
RIM_Z = (0.5 - RING) ** 2 / (4 * FOCAL_LENGTH)


def shaped(illumination=None, **rest):
    optics = {
        "type": "shaped_dual",
        "configuration": "ring_focus",
        "diameter_m": 1,
        "subreflector_diameter_m": 2 * RING,
        "feed_half_angle_deg": 35,
        "feed_behind_rim_m": RIM_Z - FEED_Z,
        "illumination": illumination or {"type": "gaussian", "edge_db": -10},
    }
    return ring_focus(optics=optics, **rest)


def retrofit(main=None, **rest):
    x = np.linspace(RING, 0.5, 20)
    x, z = main or (x, (x - RING) ** 2 / (4 * FOCAL_LENGTH))
    profile = {"x_m": x.tolist(), "z_m": z.tolist()}
    optics = {"type": "retrofit_dual", "configuration": "ring_focus", "main": profile, "feed_z_m": FEED_Z}
    return ring_focus(optics=optics | rest)


def off_the_conics(geometry):
    """How far the main lies from the parabola, or the subreflector from the ellipse's sum of distances."""
    main, (x, z) = geometry.main, (geometry.subreflector.x_m, geometry.subreflector.z_m)
    both = np.hypot(x, z - FEED_Z) + np.hypot(x - RING, z - FOCAL_LENGTH)
    return max(
        np.abs(main.z_m - (main.x_m - RING) ** 2 / (4 * FOCAL_LENGTH)).max(),
        np.abs(both - (TIP_Z - FEED_Z + math.hypot(RING, TIP_Z - FOCAL_LENGTH))).max(),
    )


def test_the_classical_antenna_is_what_another_po_code_finds():
    result = solved(ring_focus(), blockage="none")
    [found], geometry = result.frequencies, result.geometry
    assert geometry.feed.position_m[2] == pytest.approx(FEED_Z, abs=1e-6)
    assert geometry.subreflector.z_m[0] == pytest.approx(TIP_Z, abs=1e-6)
    assert off_the_conics(geometry) < 2e-6
    assert geometry.dimensions["best_fit_focal_length_m"] == pytest.approx(FOCAL_LENGTH)
    assert found.gain_dbi == pytest.approx(49.106, abs=0.001)
    assert found.beamwidth_deg.xz == pytest.approx(0.600, abs=0.001)
    assert found.first_sidelobe_db.xz == pytest.approx(-14.02, abs=0.01)
    assert not result.warnings


def classical_illumination():
    """Radii and powers from the two conics alone."""
    t = math.tan(math.radians(17.5)) * np.linspace(0, 1, 301)[1:] ** 2
    theta, (across, up) = 2 * np.arctan(t), (RING, FOCAL_LENGTH - FEED_Z)
    path = TIP_Z - FEED_Z + math.hypot(RING, TIP_Z - FOCAL_LENGTH)
    r = (path**2 - across**2 - up**2) / (2 * (path - across * np.sin(theta) - up * np.cos(theta)))
    psi = np.arctan2(across - r * np.sin(theta), r * np.cos(theta) - up)
    radius = RING + 2 * FOCAL_LENGTH * np.tan(psi / 2)
    power = np.cos(theta) ** 18 * np.sin(theta) / (radius * -np.gradient(radius, theta, edge_order=2))
    return radius[::-1], 10 * np.log10(power[::-1] / power.max())


def test_shaping_to_the_classical_illumination_gives_back_the_conics():
    radius, power_db = (each[::2] for each in classical_illumination())
    law = {"radius_fraction": [0, *(2 * radius), 1], "power_db": [power_db[0], *power_db, -60]}
    result = solved(shaped({"type": "tabulated", **law}))
    assert off_the_conics(result.geometry) < 2e-6
    assert result.frequencies[0].gain_dbi == pytest.approx(49.106, abs=0.001)


@pytest.mark.parametrize("illumination", [{"type": "uniform"}, {"type": "pedestal", "edge_db": -15}])
def test_rays_through_surfaces_shaped_for_a_real_horn_have_one_path_and_the_illumination(illumination):
    given = changed(
        shaped(illumination, feed=horns.corrugated(), design_frequency_ghz=12.5), feed_half_angle_deg=27
    )
    geometry = synthesized(given).geometry
    assert geometry.dimensions["path_error_m"] < 1e-6
    assert geometry.dimensions["illumination_error_db"] < 0.02
    assert (geometry.main.x_m[0], geometry.main.z_m[0]) == (RING, 0)
    assert geometry.main.z_m[-1] - geometry.feed.position_m[2] == pytest.approx(RIM_Z - FEED_Z, abs=1e-8)


@pytest.mark.parametrize(
    "given",
    [{}, {"subreflector_vertex_z_m": TIP_Z}, {"subreflector_diameter_m": 0.16}, {"subreflector_over_d": 0.1}],
)
def test_the_retrofit_of_a_displaced_parabola_is_the_ellipse_however_wide(given):
    geometry = synthesized(retrofit(**given)).geometry
    assert off_the_conics(geometry) < 2e-6
    assert geometry.dimensions["path_error_m"] < 1e-7
    asked = given.get("subreflector_diameter_m") or given.get("subreflector_over_d") or 2 * RING
    assert geometry.dimensions["subreflector_diameter_m"] == pytest.approx(asked, abs=1e-6)


def test_the_retrofit_of_a_shaped_main_is_the_subreflector_that_it_was_shaped_with():
    design = synthesized(shaped()).geometry
    given = retrofit(
        (design.main.x_m, design.main.z_m),
        subreflector_vertex_z_m=design.subreflector.z_m[0],
        feed_z_m=design.feed.position_m[2],
    )
    assert synthesized(given).geometry.subreflector.z_m == pytest.approx(design.subreflector.z_m, abs=1e-5)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (changed(ring_focus(), focal_length_m=0.1, feed_half_angle_deg=60), "feed_half_angle_deg"),
        (retrofit((np.linspace(0, 0.5, 9), np.linspace(0, 0.5, 9) ** 2)), "configuration"),
        (retrofit(subreflector_vertex_z_m=2.0), "subreflector_vertex_z_m"),
        (retrofit(subreflector_diameter_m=0.6), "subreflector_diameter_m"),
        (retrofit(feed_z_m=0.3), "feed_z_m"),
    ],
)
def test_what_cannot_exist_names_its_field(given, field):
    with pytest.raises(DesignError) as refusal:
        synthesized(given)
    assert refusal.value.pointer == f"/antenna/optics/{field}"


@pytest.mark.parametrize("focal_length", [0.2, 0.27])
def test_struts_shade_the_rays_that_a_count_finds_them_to_stop(focal_length):
    """Every ray from the subreflector passes through the ring of foci, in its own meridian."""
    struts = {"count": 4, "width_m": 0.01, "foot_radius_m": 0.35}
    geometry = synthesized(changed(ring_focus(struts=struts), focal_length_m=focal_length)).geometry
    radius = np.linspace(RING, 0.5, 4001)
    height = (radius - RING) ** 2 / (4 * focal_length)
    top, foot = geometry.subreflector.z_m[-1], (0.35 - RING) ** 2 / (4 * focal_length)
    outside = radius > 0.35
    climb = (height[outside] - focal_length) / (radius[outside] - RING)
    passing = radius.copy()
    passing[outside] = RING + (top - focal_length) / (climb - (foot - top) / (0.35 - RING))
    area = np.trapezoid(4 * 2 * np.arcsin(0.005 / passing) * radius, radius)
    assert geometry.dimensions["strut_shadow_fraction"] == pytest.approx(area / (math.pi / 4), rel=2e-3)


def test_only_a_horn_wider_than_the_ring_casts_a_shadow():
    narrow, wide = (figures(changed(ring_focus(), feed_diameter_m=each)) for each in (0.14, 0.2))
    assert narrow.efficiency.blockage == 1
    assert wide.efficiency.blockage < 0.97


def test_a_metal_hub_keeps_out_the_ground_as_it_does_in_full_wave():
    given = ring_focus(design_frequency_ghz=12.5, feed=horns.corrugated())
    kelvin, warned = {}, {}
    for method in ("po_ptd", "full_wave"):
        for hub in ("open", "metal"):
            antenna = changed(
                given | {"hub": hub}, feed_half_angle_deg=28, subreflector_diameter_m=0.2, focal_length_m=0.33
            )
            model = {"method": method, "accuracy_db": -50}
            result = solver.run(
                {"kind": "station", "antenna": antenna, "elevations_deg": [90], "model": model}
            )
            kelvin[method, hub] = result.frequencies[0].elevations[0].antenna_temperature_k
            warned[hub] = "open_hole" in codes(result)
    saved = [kelvin[method, "open"] - kelvin[method, "metal"] for method in ("po_ptd", "full_wave")]
    assert min(saved) > 1.5
    assert saved[0] == pytest.approx(saved[1], abs=1.5)
    assert warned == {"open": True, "metal": False}
    assert result.geometry.main.x_m[0] == 0


def test_a_subreflector_close_to_the_horn_is_left_to_full_wave():
    given = horns.ring_focus(12.5)
    by_po, exact = (solved(given, method, accuracy_db=-40) for method in ("po_ptd", "full_wave"))
    assert abs(by_po.frequencies[0].gain_dbi - exact.frequencies[0].gain_dbi) > 0.25
    assert "close_subreflector" in codes(by_po) - codes(exact)
    assert "close_subreflector" in codes(synthesized(ring_focus(design_frequency_ghz=9)))


SMALL = {"design_frequency_ghz": 7.5}
FAMILIES = {"classical": ring_focus(**SMALL), "shaped": shaped(**SMALL), "retrofit": retrofit() | SMALL}
AS_BUILT = {
    "polarization": "rhcp",
    "opposite_polarization_band_ghz": [7, 11],
    "port_isolation_db": 30,
    "hole_diameter_m": 0.17,
    "hub": "absorbing",
    "surface_rms_mm": 0.5,
    "surface_correlation_m": 0.1,
    "struts": {"count": 3, "width_m": 0.01, "foot_radius_m": 0.24, "section": "round"},
    "rods": [{"from_m": [0, 0.1, 0.33], "to_m": [0, 0.49, 0.17], "diameter_m": 0.01}],
    "feed_offset_m": [0.002, 0, 0],
    "subreflector_misalignment": {"tilt_deg": [0.5, 0]},
    "surface_map": {"zernike": [{"n": 2, "m": 2, "dz_mm": 0.5}]},
}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_field_of_an_antenna_at_once_costs_gain_and_adds_noise(family):
    assert {*AS_BUILT, *ring_focus()} == set(Antenna.model_fields)
    request = {"kind": "station", "elevations_deg": [45], "model": {"accuracy_db": -40}}
    [ideal], [built] = (
        solver.run(request | {"antenna": FAMILIES[family] | each}).frequencies for each in ({}, AS_BUILT)
    )
    assert 0.3 < ideal.pattern.gain_dbi - built.pattern.gain_dbi < 2
    assert built.elevations[0].antenna_temperature_k > ideal.elevations[0].antenna_temperature_k


@pytest.mark.parametrize("field", AS_BUILT)
def test_full_wave_takes_each_field_or_refuses_it_by_name(field):
    given = horns.ring_focus(10.7) | {field: AS_BUILT[field]}
    if field in ("hub", "feed_offset_m", "subreflector_misalignment", "surface_map"):
        with pytest.raises(ValidationError) as refusal:
            figures(given, method="full_wave")
        assert refusal.value.errors()[0]["ctx"]["field"] == f"antenna/{field}"
    else:
        found = figures(given, method="full_wave", accuracy_db=-40)
        assert found.accuracy.power_balance == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "name", [get_args(each.model_fields["type"].annotation)[0] for each in get_args(get_args(Feed)[0])]
)
def test_every_feed_lights_it(name):
    """The feed of an example, in an antenna that is scaled to its frequency and its beam."""
    short = {"type": "corrugated_horn", "aperture_radius_m": 0.035, "flare_half_angle_deg": 12}
    examples = [{"kind": "feed", "feed": short, "frequencies_ghz": [12]}]
    examples += [json.loads(each.read_bytes()) for each in sorted((ROOT / "examples").glob("*.json"))]
    feeds = [(each.get("antenna", each), each) for each in examples]
    holder, request = min(
        (each for each in feeds if each[0].get("feed", {}).get("type") == name),
        key=lambda each: each[1]["kind"] != "feed",
    )
    ghz = holder.get("design_frequency_ghz") or request["frequencies_ghz"][0]
    [alone] = horns.feed_job(holder["feed"], [ghz], cuts={"phi_deg": []}).frequencies
    cone = min(0.8 * min(alone.beamwidth_deg.xz, alone.beamwidth_deg.yz), 50)
    sizes = {"diameter_m": 50 * 0.3 / ghz, "subreflector_over_d": 0.2, "feed_half_angle_deg": cone}
    classical = {"type": "ring_focus", "f_over_d": 0.3}
    reshaped = {
        "type": "shaped_dual",
        "configuration": "ring_focus",
        "feed_behind_rim_m": 0,
        "illumination": {"type": "uniform"},
    }
    for optics in (classical, reshaped):
        given = {"design_frequency_ghz": ghz, "feed": holder["feed"], "optics": optics | sizes}
        assert 0.3 < figures(given, accuracy_db=-40).efficiency.total < 0.8


def test_a_search_finds_the_best_size_of_subreflector_that_a_sweep_does():
    optics = {
        "type": "ring_focus",
        "diameter_m": 1,
        "f_over_d": 0.27,
        "subreflector_over_d": 0.15,
        "feed_half_angle_deg": 35,
    }
    base = {"kind": "pattern", "antenna": ring_focus(optics=optics, design_frequency_ghz=15)}
    pointer = "/antenna/optics/subreflector_over_d"
    swept = solver.run(
        {
            "kind": "sweep",
            "base": base,
            "parameters": [{"pointer": pointer, "values": np.linspace(0.1, 0.2, 11).tolist()}],
        }
    )
    variables = [{"pointer": pointer, "min": 0.1, "max": 0.2}]
    best = solver.run(
        {"kind": "optimization", "base": base, "variables": variables, "objective": {"maximize": "gain_dbi"}}
    )
    assert best.frequencies[0].gain_dbi > max(each.frequencies[0].gain_dbi for each in swept.points) - 0.05


def test_every_file_for_a_workshop_is_written_and_the_table_keeps_the_tip():
    geometry = synthesized(ring_focus()).geometry
    files = {
        name: export_geometry(geometry, name, None, "subreflector", step_mm=5) for name in GEOMETRY_WRITERS
    }
    written = {name: b"".join(each.chunks) for name, each in files.items()}
    assert all(len(each) > 200 for each in written.values())
    x, z = np.loadtxt(written["csv"].decode().splitlines()[1:], delimiter=",", usecols=(1, 2)).T
    assert (x[0], z[0]) == pytest.approx((0, TIP_Z), abs=1e-6)
    assert np.ptp(np.hypot(x, z - FEED_Z) + np.hypot(x - RING, z - FOCAL_LENGTH)) < 1e-6
    assert written["rsf"].splitlines()[1].split()[2] == b"1"


def test_a_tolerance_job_finds_that_defocus_costs_gain_on_average():
    base = {"kind": "pattern", "antenna": shaped(), "model": {"method": "po", "accuracy_db": -50}}
    errors = [{"pointer": "/antenna/subreflector_misalignment/shift_m/2", "sigma": 0.002}]
    result = solver.run({"kind": "tolerance", "base": base, "errors": errors, "samples": 16, "seed": 1})
    gain = result.model_dump()["statistics"]["gain_dbi"]
    assert (
        gain["p05"] < gain["mean"] < gain["nominal"] == pytest.approx(figures(shaped()).gain_dbi, abs=0.005)
    )
