"""Offset antennas against GRASP, Shore and Sletten, and van 't Klooster."""

import math

import numpy as np
import pytest

from tests.solver.antennas import (
    changed,
    codes,
    cos_power,
    figures,
    grasp_offset,
    klooster_offset,
    offset_cassegrain,
    offset_gregorian,
    solved,
    synthesized,
)
from tests.solver.grasp import GRASP_CUTS, differences_from_grasp


def test_the_offset_paraboloid_has_grasps_gain_and_cross_polarisation():
    found = solved(grasp_offset(), frequencies_ghz=[10, 12, 14]).frequencies
    assert [each.gain_dbi for each in found] == pytest.approx([39.281, 40.865, 42.204], abs=0.01)
    assert [each.cross_polar_db for each in found] == pytest.approx([-20.87] * 3, abs=0.03)


@pytest.mark.skipif(
    not GRASP_CUTS.is_file(),
    reason="set DISHFORGE_SAMPLES to a directory that holds reflector_polar_linear.cut",
)
def test_the_offset_paraboloid_has_grasps_field_in_every_plane_at_every_frequency():
    differences = differences_from_grasp("po_ptd")
    assert len(differences) == 3
    assert max(differences) < -75


@pytest.mark.parametrize(
    ("tilt", "cone", "gain", "cross_polar", "squint"),
    [(45, 45, 42.78, -19.6, 0.127), (30, 25, 43.00, -28.7, 0.0434)],
)
def test_an_offset_paraboloid_depolarises_a_linear_wave_and_squints_a_circular_one(
    tilt, cone, gain, cross_polar, squint
):
    linear, right, left = (
        figures(klooster_offset(tilt, cone, polarization=each)) for each in ("x", "rhcp", "lhcp")
    )
    assert linear.gain_dbi == pytest.approx(gain, abs=0.01)
    assert linear.cross_polar_db == pytest.approx(cross_polar, abs=0.05)
    sideways = [each.peak.theta_deg * math.sin(math.radians(each.peak.phi_deg)) for each in (right, left)]
    assert sideways == pytest.approx([-squint, squint], rel=0.005)
    assert right.axial_ratio_db < 0.05
    assert right.cross_polar_discrimination_db > linear.cross_polar_discrimination_db + 10


def test_the_offset_gregorian_has_its_gain_and_the_cross_polarisation_that_diffraction_brings_back():
    result = solved(offset_gregorian())
    assert result.frequencies[0].gain_dbi == pytest.approx(48.130, abs=0.01)
    assert result.frequencies[0].cross_polar_db == pytest.approx(-41.6, abs=0.1)
    assert result.geometry.dimensions["feed_half_angle_deg"] == pytest.approx(16, abs=1e-4)
    assert result.geometry.dimensions["aperture_center_x_m"] == pytest.approx(0.78576, abs=1e-5)
    assert not result.warnings


@pytest.mark.parametrize("antenna", [offset_gregorian(), offset_cassegrain()])
def test_the_symmetry_condition_gives_shore_and_slettens_aperture(antenna):
    optics, geometry = antenna["optics"], synthesized(antenna).geometry
    e, f, beta = (
        optics["eccentricity"],
        optics["focal_length_m"],
        math.radians(optics["subreflector_tilt_deg"]),
    )
    u = 1 + e**2 - 2 * e * math.cos(beta)
    cone = math.radians(geometry.dimensions["feed_half_angle_deg"])
    centre = geometry.dimensions["aperture_center_x_m"]
    assert centre == pytest.approx(4 * f * e * math.sin(beta) / u)
    assert optics["diameter_m"] / 2 == pytest.approx(2 * f * abs(1 - e**2) * math.tan(cone / 2) / u)
    assert np.ptp(geometry.aperture_map.co_db, axis=1).max() < 0.01


@pytest.mark.parametrize("antenna", [offset_gregorian(), offset_cassegrain()])
def test_ray_traced_cross_polarisation_vanishes_under_the_symmetry_condition_and_returns_without_it(antenna):
    matched = synthesized(antenna).geometry.dimensions
    geometry = synthesized(changed(antenna, feed_tilt_deg=matched["feed_tilt_deg"] * 1.3)).geometry
    assert matched["ray_cross_polar_db"] < -120
    assert geometry.dimensions["ray_cross_polar_db"] > -55
    assert geometry.dimensions["path_error_m"] < 1e-9
    rim = np.hypot(
        geometry.aperture_map.x_m[-1] - geometry.dimensions["aperture_center_x_m"],
        geometry.aperture_map.y_m[-1],
    )
    assert rim == pytest.approx(antenna["optics"]["diameter_m"] / 2, abs=2e-6)


def test_a_subreflector_in_the_beam_is_warned_of_and_costs_the_field_behind_it():
    antenna = changed(offset_cassegrain(feed=cos_power(2)), subreflector_tilt_deg=3)
    result = solved(antenna)
    rim = result.geometry.surfaces[1].rim_m
    x, y = np.meshgrid(np.linspace(-0.2, 0.2, 801), np.linspace(-0.2, 0.2, 801))
    middle = (rim[:, 0].max() + rim[:, 0].min()) / 2 - result.geometry.dimensions["aperture_center_x_m"]
    behind = np.hypot((x - middle) / np.ptp(rim[:, 0]), y / np.ptp(rim[:, 1])) < 0.5
    share = behind[np.hypot(x, y) < 0.2].mean()
    assert "beam_blocked" in codes(result)
    assert result.geometry.dimensions["subreflector_clearance_m"] < 0
    assert 1 - math.sqrt(result.frequencies[0].efficiency.blockage) == pytest.approx(share, rel=0.25)
    assert result.frequencies[0].accuracy.estimated_error_db < -80


def test_a_feed_in_an_offset_beam_casts_a_shadow_once_its_size_is_given():
    antenna = changed(klooster_offset(20, 40), feed_diameter_m=0.06)
    clear, blocked = (figures(antenna, blockage=each) for each in ("none", "shadow"))
    assert 0.1 < clear.gain_dbi - blocked.gain_dbi < 0.25
    assert blocked.efficiency.blockage == pytest.approx(
        10 ** ((blocked.gain_dbi - clear.gain_dbi) / 10), abs=1e-3
    )
