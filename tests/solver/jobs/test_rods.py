"""Struts and rods that carry currents, on whole antennas."""

import math

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import power_of, towards
from solver.scattering.po import rod_field, rod_shade
from solver.scattering.radiation import Role
from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from tests.solver.antennas import antenna, classical, codes, cos_power, figures, paraboloid, solved
from tests.solver.jobs.test_station_noise import SOIL, station, terminal_of
from tests.solver.station.brute_force import brute_force

AXIS = np.zeros(1), np.zeros(1)
SPREAD = np.linspace(0, math.pi, 300), np.arange(300) * 2.4
STRUTS = {"count": 3, "width_m": 0.02, "foot_radius_m": 0.2, "first_phi_deg": 20}
ROUND = STRUTS | {"section": "round"}
BARS = STRUTS | {"section": "rectangular", "depth_m": 0.03}
OFFSET = {"type": "paraboloid", "diameter_m": 0.4, "focal_length_m": 0.3, "offset_m": 0.25}
ARM = {"from_m": [0.25, 0.02, 0.05], "to_m": [0.02, 0.07, 0.28], "diameter_m": 0.012}
ROUGH = {"surface_rms_mm": 0.3, "surface_correlation_m": 0.05}
MASK = {"segments": [{"from_deg": 20, "to_deg": 80, "level_db": 10}]}


def radiation(given, ghz=None):
    spec = Antenna.model_validate(given)
    return synthesize(spec).radiate(ghz or spec.design_frequency_ghz, SolverModel(accuracy_db=-60), False)


def on_axis(found, role):
    """Over the main reflector's own field."""
    return found.total(role).at(*AXIS)[0, 0] / found.total(Role.MAIN).at(*AXIS)[0, 0]


def dipole_fed(foot, top, diameter):
    """A dish of 10 wavelengths, with a short dipole at its focus and four rods in the diagonal planes."""
    cos = np.cos(np.radians(np.arange(181)))
    e_plane = {
        "level_db": (20 * np.log10(np.abs(cos) + 1e-5)).tolist(),
        "phase_deg": (180 * (cos < 0)).tolist(),
    }
    h_plane = {"level_db": [0] * 181, "phase_deg": [0] * 181}
    feed = {"type": "tabulated", "theta_deg": list(range(181)), "e_plane": e_plane, "h_plane": h_plane}
    rods = [
        {"from_m": [x * foot, y * foot, foot**2 / 16], "to_m": [x * top, y * top, 4], "diameter_m": diameter}
        for x, y in (np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) / math.sqrt(2)).tolist()
    ]
    return antenna(feed, {"type": "paraboloid", "diameter_m": 10, "focal_length_m": 4}, 0.2997925, rods=rods)


@pytest.mark.parametrize(
    ("rods", "forwards", "power", "errors"),
    [
        ((3.41768, 1.5, 0.06), -0.017 + 0.029j, 0.0116, (0.31, 0.05)),
        ((2.00347, 4.5, 0.4), -0.127 + 0.013j, 0.0917, (0.07, 0.07)),
        ((3.41768, 1.5, 0.4), -0.150 + 0.001j, 0.1372, (0.29, 0.4)),
    ],
    ids=["wires", "tubes across the rays", "tubes along the rays"],
)
def test_what_rods_add_to_a_small_dish_is_as_near_to_nec2c_as_the_manual_says(rods, forwards, power, errors):
    """The references are nec2c's, for a wire grid with and without the rods: see docs/validation.md."""
    found = radiation(dipole_fed(*rods))
    theta, phi = np.radians(np.arange(0, 181, 2)), np.radians(np.arange(0, 91, 5))
    weights = np.outer(np.r_[0.5, np.ones(17), 0.5], np.sin(theta))
    assert on_axis(found, Role.RODS) == pytest.approx(forwards, rel=errors[0])
    mean = np.average(power_of(found.total(Role.RODS).cuts(phi, theta)), weights=weights)
    assert mean == pytest.approx(power, rel=errors[1])


@pytest.mark.parametrize("dish", [paraboloid(), classical(), classical("gregorian")])
def test_wide_struts_take_from_the_beam_what_their_shadows_do(dish):
    struts = {"count": 4, "width_m": 0.02, "foot_radius_m": 0.15, "top_radius_m": 0.08}
    shadow = on_axis(radiation(dish | {"struts": struts}), Role.STRUTS)
    currents = on_axis(radiation(dish | {"struts": struts | {"section": "round"}}), Role.RODS)
    assert currents.real == pytest.approx(-shadow.real, rel=0.08)


@pytest.mark.parametrize(("polarization", "ratio"), [("y", -1.229 + 0.407j), ("x", -0.765 - 0.268j)])
def test_a_rod_across_an_offset_beam_takes_its_strip_of_the_aperture_times_its_field_ratio(
    polarization, ratio
):
    rod = {"from_m": [0.25, -0.15, 0.5], "to_m": [0.25, 0.15, 0.5], "diameter_m": 0.01}
    found = radiation(antenna(cos_power(10), OFFSET, polarization=polarization, rods=[rod]))
    tilt = math.atan(0.05 / 0.6) + math.atan(0.45 / 0.6)

    def aperture(x, y):
        ray = np.array([x, y, (x**2 + y**2) / 1.2 - 0.3])
        distance = np.linalg.norm(ray, axis=0)
        return ((ray[0] * math.sin(tilt) - ray[2] * math.cos(tilt)) / distance) ** 5 / distance

    x, y = np.meshgrid(*[np.linspace(-0.2, 0.2, 401)] * 2)
    whole = np.sum(aperture(x + 0.25, y) * (np.hypot(x, y) < 0.2)) * 1e-6
    strip = 0.01 * 0.3 * aperture(np.full(300, 0.25), np.linspace(-0.1495, 0.1495, 300)).mean()
    rods, main = (found.total(role).at(*AXIS)[int(polarization == "y"), 0] for role in (Role.RODS, Role.MAIN))
    assert rods / main == pytest.approx(ratio * strip / whole, rel=0.02)


@pytest.mark.parametrize("dish", [paraboloid(polarization="rhcp"), classical(polarization="y")])
def test_one_strut_turned_round_the_axis_gives_what_all_do_on_any_mesh_and_engine(dish, monkeypatch):
    def rods(**more):
        return radiation(dish | {"struts": ROUND} | more, 15).total(Role.RODS).at(*SPREAD)

    usual, each = rods(), rods(feed_offset_m=[1e-7, 0, 0])
    assert each == pytest.approx(usual, abs=0.05 * np.abs(usual).max())
    monkeypatch.setattr(rod_field, "RESOLUTION", Resolution(3, 1.5))
    assert rods() == pytest.approx(usual, abs=0.005 * np.abs(usual).max())
    monkeypatch.setattr(rod_shade, "FEW_LAYERS", 0)
    assert rods(feed_offset_m=[1e-7, 0, 0]) == pytest.approx(each, abs=0.005 * np.abs(usual).max())


def test_on_a_dented_dish_the_layers_of_a_stack_give_what_a_cloud_of_currents_does(monkeypatch):
    dish = paraboloid(struts=ROUND, surface_map={"zernike": [{"n": 3, "m": 3, "dz_mm": 2}]})
    stack = radiation(dish, 10).total(Role.RODS).at(*SPREAD)
    monkeypatch.setattr(rod_shade, "FEW_LAYERS", 0)
    assert radiation(dish, 10).total(Role.RODS).at(*SPREAD) == pytest.approx(
        stack, abs=1e-3 * np.abs(stack).max()
    )


def test_a_mask_and_the_cross_polar_peak_find_the_cone_about_a_rod():
    rod = {"from_m": [0.28, 0, 0.15], "to_m": [0.05, 0.1, 0.6], "diameter_m": 0.01}
    dish = paraboloid(ghz=15, rods=[rod])
    found, field = figures(dish, masks=[MASK]), radiation(dish).field()
    theta, phi = np.radians(np.arange(0, 180, 0.25)), np.radians(np.arange(0, 360, 0.5))
    gains = np.abs(field.cuts(phi, theta)) ** 2
    assert found.gain_dbi + found.cross_polar_db == pytest.approx(10 * math.log10(gains[1].max()), abs=0.3)
    masked = gains[0] * (theta >= math.radians(20)) * (theta <= math.radians(80))
    assert found.masks[0].worst_margin_db == pytest.approx(10 - 10 * math.log10(masked.max()), abs=0.2)
    plane, angle = np.unravel_index(masked.argmax(), masked.shape)
    along = np.subtract(rod["to_m"], rod["from_m"]) / math.dist(rod["to_m"], rod["from_m"])
    assert towards(theta[angle], phi[plane]) @ along == pytest.approx(along[2], abs=0.02)


@pytest.mark.parametrize(
    "dish",
    [
        classical(struts=ROUND, hole_diameter_m=0.04, hub="absorbing", **ROUGH),
        paraboloid(struts=BARS, polarization="rhcp", surface_map={"zernike": [{"n": 2, "m": 2, "dz_mm": 1}]}),
        paraboloid(struts=STRUTS, rods=[ARM]),
        antenna(cos_power(10), OFFSET, rods=[ARM]),
    ],
    ids=["cassegrain", "bars", "shadows and a rod", "offset"],
)
def test_with_rods_an_enclosure_reads_its_temperature_and_the_power_balances(dish):
    enclosure = {"sky": {"model": "uniform", "temperature_k": 290}, "ground_temperature_k": 290}
    found = station(dish, frequencies_ghz=[20], elevations_deg=[0, 40], **enclosure)
    assert [each.antenna_temperature_k for each in found.elevations] == pytest.approx([290, 290], abs=0.01)
    assert found.elevations[0].contributions_k.struts > 2
    assert found.power_accounted == pytest.approx(found.pattern.accuracy.power_balance, abs=0.003)
    bare = figures(dish | {"struts": None, "rods": []}, frequencies_ghz=[20]).accuracy.power_balance
    assert found.power_accounted == pytest.approx(bare, abs=0.025)


def test_the_noise_of_struts_is_that_of_a_sum_over_azimuth_and_elevation():
    terminal = terminal_of(paraboloid(struts=ROUND), 10, ground=SOIL, up_phi_deg=70)
    elevations = np.array([5.0, 50.0])
    slow = [
        np.divide(*brute_force(terminal.solution.field, terminal.surroundings, each, terminal.mount.up, 100))
        for each in terminal.mount.axis_elevation(np.radians(elevations))
    ]
    assert terminal.read(elevations).antenna_temperature == pytest.approx(slow, abs=0.2)


def test_the_efficiency_of_struts_is_the_gain_that_they_cost_whatever_the_blockage_model():
    bare, held = (figures(paraboloid(ghz=15, struts=each), blockage="none") for each in (None, ROUND))
    assert held.efficiency.struts == pytest.approx(10 ** ((held.gain_dbi - bare.gain_dbi) / 10), abs=1e-3)
    assert held.efficiency.struts < 0.9


def test_the_geometry_has_the_ends_of_struts_and_rods():
    given = Antenna.model_validate(paraboloid(struts=ROUND, rods=[ARM]))
    *struts, rod = synthesize(given).geometry().supports
    assert [each.x_m[0] for each in struts] == pytest.approx(0.2 * np.cos(np.radians([20, 140, 260])))
    assert [*rod.x_m, *rod.z_m] == pytest.approx([0.25, 0.02, 0.05, 0.28])


def test_a_rod_behind_the_dish_changes_nothing():
    rod = {"from_m": [-0.1, 0, -0.1], "to_m": [0.1, 0, -0.1], "diameter_m": 0.01}
    bare, held = (figures(paraboloid(ghz=10, rods=each)) for each in ([], [rod]))
    assert held.gain_dbi == pytest.approx(bare.gain_dbi, abs=1e-6)


@pytest.mark.parametrize(
    ("dish", "masks", "warned"),
    [
        (paraboloid(ghz=10), [MASK], True),
        (classical(), [MASK], True),
        (paraboloid(ghz=10), [], False),
        (paraboloid(ghz=10, struts=STRUTS), [MASK], False),
        (paraboloid(ghz=10, rods=[ARM]), [MASK], False),
        (antenna(cos_power(10), OFFSET, 10), [MASK], False),
    ],
)
def test_a_mask_on_an_antenna_whose_feed_or_subreflector_floats_is_warned_of(dish, masks, warned):
    result = solver.run({"kind": "pattern", "antenna": dish, "masks": masks})
    assert ("mask_no_supports" in codes(result)) == warned


@pytest.mark.parametrize(("diameter", "warned"), [(0.002, False), (0.012, True)])
def test_aimed_at_the_feed_a_wire_keeps_the_balance_and_a_thick_rod_is_warned_of(diameter, warned):
    rod = {"from_m": [0.1, 0.02, 0.008], "to_m": [0.01, 0, 0.28], "diameter_m": diameter}
    assert ("rods_balance" in codes(solved(antenna(cos_power(10), OFFSET, 20, rods=[rod])))) == warned


@pytest.mark.parametrize(
    ("ghz", "top", "warned"), [(2.5, ARM["to_m"], True), (8, ARM["to_m"], False), (8, [0.2, 0, 0.4], True)]
)
def test_a_rod_of_a_few_wavelengths_or_one_along_the_beam_is_warned_of(ghz, top, warned):
    dish = paraboloid(ghz=ghz, rods=[ARM | {"to_m": top}])
    assert ("short_rod" in codes(solver.run({"kind": "pattern", "antenna": dish}))) == warned


@pytest.mark.parametrize(
    ("dish", "words"),
    [
        (paraboloid(struts=STRUTS | {"section": "rectangular"}), "needs its depth_m"),
        (paraboloid(struts=ROUND | {"depth_m": 0.01}), "belongs to the section"),
        (paraboloid(struts=BARS | {"depth_m": 30}), "in metres"),
        (paraboloid(struts=ROUND | {"top_radius_m": 0.25}), "outside the struts' upper ends"),
        (paraboloid(ghz=900, struts=ROUND), "wavelengths thick"),
        (paraboloid(rods=[ARM | {"diameter_m": 12}]), "twice as long"),
        (paraboloid(rods=[ARM | {"to_m": [10, 0, 280]}]), "in metres"),
        (classical(struts=ROUND | {"top_radius_m": 0.02}), "through the subreflector"),
        (classical(rods=[ARM | {"from_m": [0, -0.1, 0.15], "to_m": [0, 0.1, 0.15]}]), "between the feed"),
    ],
)
def test_supports_that_cannot_be_are_refused_with_the_cause(dish, words):
    with pytest.raises((ValidationError, DesignError, ValueError), match=words):
        solver.run({"kind": "pattern", "antenna": dish})
