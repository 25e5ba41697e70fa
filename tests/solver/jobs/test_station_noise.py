"""The noise and the budget of whole antennas."""

import math

import numpy as np
import pytest

import solver
from solver.analysis.antenna import analyze
from solver.analysis.station.terminal import Terminal
from solver.antennas.synthesis import synthesize
from solver.patterns.farfield import SymmetricField
from solver.schema import parse_request
from tests.solver.antennas import classical, codes, figures, grasp_offset, offset_cassegrain, paraboloid
from tests.solver.station.brute_force import brute_force

PO = {"method": "po", "accuracy_db": -60}
DIJK = {"model": "dijk-1968"}
SOIL = {"model": "reflecting", "relative_permittivity": 15, "conductivity_s_m": 0.5}
STRUTS = {"count": 3, "width_m": 0.025, "foot_radius_m": 0.3, "first_phi_deg": 20}
RECEIVER = {"feed_vswr": 1.5, "line_loss_db": 0.4, "amplifier_vswr": 1.3, "stages": [{"noise_figure_db": 1}]}
FORWARD_HEMISPHERE = SymmetricField(
    lambda theta: np.tile(np.sqrt(2.0 * (theta < math.pi / 2)), (2, 1)), (1, 0)
)


def request_for(antenna, **rest):
    return {"kind": "station", "antenna": antenna, "model": PO, "sky": DIJK, "elevations_deg": [10]} | rest


def station(antenna, **rest):
    return solver.run(request_for(antenna, **rest)).frequencies[0]


def terminal_of(antenna, gigahertz, **rest):
    request = parse_request(request_for(antenna, **rest))
    design = synthesize(request.antenna)
    return Terminal(request, design, analyze(design, gigahertz, request.model))


@pytest.mark.parametrize(
    ("antenna", "gigahertz"),
    [
        (paraboloid(surface_rms_mm=0.8), 30),
        (classical(struts=STRUTS, hole_diameter_m=0.04), 30),
        (classical("gregorian", polarization="rhcp"), 30),
        (grasp_offset(), 6),
    ],
    ids=["rough paraboloid", "cassegrain with struts", "gregorian", "offset"],
)
def test_any_antenna_in_an_enclosure_reads_its_temperature_and_all_its_power_is_found(antenna, gigahertz):
    enclosure = {"sky": {"model": "uniform", "temperature_k": 290}, "ground_temperature_k": 290}
    radome = [{"name": "radome", "loss_db": 1, "temperature_k": 290}]
    found = station(antenna, frequencies_ghz=[gigahertz], elevations_deg=[0, 40], losses=radome, **enclosure)
    assert [each.antenna_temperature_k for each in found.elevations] == pytest.approx([290, 290], abs=0.01)
    # Physical optics itself makes up to 4% too much with a subreflector of ten wavelengths.
    assert found.power_accounted == pytest.approx(found.pattern.accuracy.power_balance, abs=0.002)
    assert found.power_accounted == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize(
    ("antenna", "gigahertz", "more"),
    [
        (paraboloid(), 12, {"ground": SOIL}),
        (classical(polarization="y"), 15, {"model": PO | {"blockage": "none"}, "sky": {}}),
        (grasp_offset(polarization="rhcp"), 6, {"up_phi_deg": 150, "ground": SOIL}),
        (offset_cassegrain(), 12, {}),
    ],
    ids=["paraboloid", "cassegrain", "rolled offset", "dual offset"],
)
def test_a_sum_over_azimuth_and_elevation_agrees_within_a_fifth_of_a_kelvin(antenna, gigahertz, more):
    terminal = terminal_of(antenna, gigahertz, **more)
    elevations = np.array([5.0, 50.0])
    slow = [
        np.divide(*brute_force(terminal.solution.field, terminal.surroundings, each, terminal.mount.up, 100))
        for each in terminal.mount.axis_elevation(np.radians(elevations))
    ]
    assert terminal.read(elevations).antenna_temperature == pytest.approx(slow, abs=0.2)


def test_struts_fans_as_rays_agree_with_a_sum_over_their_real_field():
    terminal = terminal_of(paraboloid(struts=STRUTS | {"width_m": 0.015}), 20)
    for elevation in (5.0, 30.0):
        seen, power = brute_force(
            terminal.solution.field, terminal.surroundings, math.radians(elevation), 0, 130
        )
        forwards = np.divide(*brute_force(FORWARD_HEMISPHERE, terminal.surroundings, math.radians(elevation)))
        expected = seen + (1 - power) * forwards
        assert terminal.read(np.array([elevation])).antenna_temperature == pytest.approx(expected, abs=0.2)


def test_at_the_zenith_a_paraboloids_ground_noise_is_what_spills_past_its_rim():
    # A cos^2 feed sends cos^3 of its power outside a cone, and this rim is 66 degrees from the axis.
    spilt = math.cos(2 * math.atan(0.6 / (4 * 0.231))) ** 3
    (zenith,) = station(paraboloid(ghz=100), elevations_deg=[90]).elevations
    assert zenith.sources_k.ground == pytest.approx(290 * spilt, rel=0.02)
    assert zenith.contributions_k.feed_spillover > 0.85 * zenith.sources_k.ground
    assert zenith.contributions_k.main_spillover == 0


def test_a_cassegrain_spills_past_its_subreflector_into_the_sky_and_past_its_rim_onto_the_ground():
    found = station(classical(), elevations_deg=[90])
    parts, efficiency = found.elevations[0].contributions_k, found.pattern.efficiency
    assert parts.feed_spillover < 1
    assert 0.5 < parts.main_spillover / (290 * (1 - efficiency.main_spillover)) < 1.5


def test_an_offset_dish_is_quieter_at_low_elevation_with_its_feed_at_the_bottom():
    upright, inverted = (
        station(grasp_offset(), frequencies_ghz=[6], up_phi_deg=up).elevations[0] for up in (0, 180)
    )
    assert upright.sources_k.ground < inverted.sources_k.ground - 5


def test_the_budget_adds_up_to_the_gain_the_temperatures_and_g_over_t():
    losses = [{"name": "pointing", "loss_db": 0.3}, {"name": "radome", "loss_db": 0.5, "temperature_k": 280}]
    found = station(classical(), receiver=RECEIVER, losses=losses, sun={"angle_deg": 4})
    (row,) = found.elevations
    assert found.aperture_gain_dbi == pytest.approx(20 * math.log10(60 * math.pi))
    assert found.antenna_gain_dbi == pytest.approx(figures(classical()).gain_dbi - 0.8, abs=0.005)
    assert sum(line.loss_db for line in row.budget) == pytest.approx(found.aperture_gain_dbi - found.gain_dbi)
    assert sum(line.noise_k for line in row.budget) == pytest.approx(row.system_temperature_k)
    assert row.g_over_t_dbk == pytest.approx(found.gain_dbi - 10 * math.log10(row.system_temperature_k))
    for parts in (row.contributions_k, row.sources_k):
        assert sum(dict(parts).values()) == pytest.approx(row.antenna_temperature_k)
        assert parts.losses == pytest.approx(280 * (1 - 10**-0.05))
        assert parts.sun > 0


def test_g_over_t_is_the_same_at_either_reference_plane():
    inside, flange = (
        station(paraboloid(), receiver=RECEIVER | {"reference_plane": plane})
        for plane in ("amplifier", "feed")
    )
    assert flange.gain_dbi == flange.antenna_gain_dbi > inside.gain_dbi + 0.4
    assert flange.elevations[0].g_over_t_dbk == pytest.approx(inside.elevations[0].g_over_t_dbk)


def test_the_sun_in_a_wide_beam_brings_half_its_flux_over_the_effective_area():
    found = station(paraboloid(ghz=4), sun={"angle_deg": 0, "flux_sfu": 100})
    area = 10 ** (found.gain_dbi / 10) * 0.0749481**2 / (4 * math.pi)
    assert found.elevations[0].sources_k.sun == pytest.approx(100e-22 * area / (2 * 1.380649e-23), rel=0.005)


def test_without_a_receiver_there_is_an_antenna_temperature_at_eighteen_elevations_but_no_g_over_t():
    result = solver.run({"kind": "station", "antenna": paraboloid(ghz=12)})
    rows = result.frequencies[0].elevations
    assert [each.elevation_deg for each in rows] == list(range(5, 91, 5))
    assert all(each.g_over_t_dbk is None and 10 < each.antenna_temperature_k < 100 for each in rows)
    assert not result.warnings


def test_a_sky_that_does_not_fit_the_frequency_is_warned_of():
    assert "sky_out_of_band" in codes(solver.run(request_for(paraboloid())))
    assert "galactic_noise" in codes(solver.run(request_for(paraboloid(ghz=1), sky={})))


def test_power_that_physical_optics_invents_is_warned_of_in_kelvins():
    result = solver.run(request_for(classical("gregorian")))
    excess = result.frequencies[0].power_accounted - 1
    [warning] = [each for each in result.warnings if each.code == "power_unaccounted"]
    assert 0.02 < excess < 0.05
    assert f"{290 * excess:.0f} K" in warning.message
