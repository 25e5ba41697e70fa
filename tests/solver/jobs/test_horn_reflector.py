import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import special

import solver
from solver.schema import DesignError, parse_request
from solver.schema.problems import field_errors

SEGMENT = {"type": "biconical_segment_horn", "inner_cone_deg": 25, "outer_cone_deg": 65, "half_angle_deg": 30}
PYRAMIDAL = {"type": "pyramidal_horn", "flare_half_angle_x_deg": 14, "flare_half_angle_y_deg": 14}
CONICAL = {"type": "conical_horn", "flare_half_angle_deg": 15.75}
WAVELENGTH = 0.299792458 / 19


def request(feed, focal_length=0.1, kind="pattern", **antenna):
    optics = {"type": "horn_reflector", "focal_length_m": focal_length}
    return {"kind": kind, "antenna": {"design_frequency_ghz": 19, "feed": feed, "optics": optics, **antenna}}


def solved(feed, focal_length=0.1, **antenna):
    cuts = {"phi_deg": [0, 90], "theta_deg": {"start": -30, "stop": 30, "step": 0.05}}
    return solver.run(request(feed, focal_length, **antenna) | {"cuts": cuts})


def principal_cross_polar_db(result):
    return max(cut.cross_dbi.max() for cut in result.patterns[0].cuts) - result.frequencies[0].gain_dbi


@pytest.mark.parametrize(
    ("polarization", "mu", "gain", "cross_polar"), [("y", 0, 29.5, -49), ("x", 3, 28.6, -11)]
)
def test_van_t_kloosters_horn_paraboloid_has_its_aperture_method_figures(polarization, mu, gain, cross_polar):
    result = solved(SEGMENT, polarization=polarization)
    figures = result.frequencies[0]
    assert result.geometry.dimensions["te11_mu" if mu else "te01_mu"] == mu
    assert figures.gain_dbi == pytest.approx(gain, abs=0.05)
    assert principal_cross_polar_db(result) == pytest.approx(cross_polar, abs=0.5)
    assert result.patterns[0].cuts[0].cross_dbi.max() < -80
    assert figures.efficiency.other == pytest.approx(1, abs=1e-6)
    assert figures.accuracy.power_balance == pytest.approx(1, abs=0.01)
    assert [warning.code for warning in result.warnings] == ["aperture_method"]


def test_a_second_mode_brings_the_cross_polar_level_under_his_measured_28_db():
    def level(phase):
        second = {"name": "TE12", "amplitude": 0.5, "phase_deg": phase}
        return principal_cross_polar_db(solved(SEGMENT | {"second_mode": second}))

    assert level(0) < -28
    assert level(180) > -11


def test_a_pyramidal_horn_reflector_has_cross_polar_lobes_near_20_db():
    assert principal_cross_polar_db(solved(PYRAMIDAL, 0.2, polarization="y")) == pytest.approx(-20, abs=1)


@pytest.mark.parametrize(
    ("feed", "efficiency"),
    [
        (PYRAMIDAL | {"flare_half_angle_x_deg": 1, "flare_half_angle_y_deg": 1.5}, 8 / math.pi**2),
        (CONICAL | {"flare_half_angle_deg": 1}, 2 / (special.jnp_zeros(1, 1)[0] ** 2 - 1)),
        ({"type": "corrugated_horn", "flare_half_angle_deg": 1}, 4 / special.jn_zeros(0, 1)[0] ** 2),
    ],
)
def test_a_narrow_horn_reflector_has_the_efficiency_of_its_waveguide_mode(feed, efficiency):
    assert solved(feed, 1.5).frequencies[0].efficiency.total == pytest.approx(efficiency, abs=5e-4)


def test_a_narrow_pyramidal_horn_reflector_has_the_pattern_of_a_rectangular_aperture():
    result = solved(PYRAMIDAL | {"flare_half_angle_x_deg": 0.2, "flare_half_angle_y_deg": 0.2}, 20)
    cut, side = result.patterns[0].cuts[0], 4 * 20 * math.radians(0.2) / WAVELENGTH
    theta = np.radians(cut.theta_deg)
    expected = np.abs(np.sinc(side * np.sin(theta))) * (1 + np.cos(theta)) / 2
    assert 10 ** ((cut.co_dbi - cut.co_dbi.max()) / 20) == pytest.approx(expected, abs=2e-3)


def test_circular_polarisation_squints_sideways_by_adatia_and_rudges_angle():
    right, left = (solved(CONICAL, 0.3, polarization=hand).frequencies[0] for hand in ("rhcp", "lhcp"))
    squint = math.degrees(math.asin(WAVELENGTH / (4 * math.pi * 0.3)))
    assert (right.peak.theta_deg, left.peak.theta_deg) == pytest.approx((squint, squint), rel=0.06)
    assert sorted([right.peak.phi_deg, left.peak.phi_deg]) == [90, 270]
    assert right.axial_ratio_db < 0.2


def test_a_horn_reflector_squints_to_the_same_side_as_physical_optics_on_an_offset_paraboloid():
    offset = {"type": "paraboloid", "diameter_m": 0.15, "focal_length_m": 0.1, "offset_m": 0.2}
    antenna = {"design_frequency_ghz": 19, "feed": {"type": "cos_power", "exponent": 30}, "optics": offset}
    by_currents = solver.run({"kind": "pattern", "antenna": antenna | {"polarization": "rhcp"}}).frequencies[
        0
    ]
    by_aperture = solved(CONICAL, polarization="rhcp").frequencies[0]
    assert by_aperture.peak.phi_deg == pytest.approx(by_currents.peak.phi_deg, abs=20)


def test_a_conical_horn_reflectors_aperture_is_a_circle():
    geometry = solver.run(request(CONICAL, 1, "synthesis")).geometry
    flare, (x, y, z) = math.radians(15.75), geometry.surfaces[0].rim_m.T
    assert np.hypot(x - 2 / math.cos(flare), y) == pytest.approx(2 * math.tan(flare))
    assert z == pytest.approx((x**2 + y**2) / 4)
    assert geometry.dimensions["diameter_m"] == pytest.approx(4 * math.tan(flare))
    assert geometry.main.x_m[[0, -1]] == pytest.approx([x.min(), x.max()])


def test_a_biconical_segments_outline_lies_on_van_t_kloosters_four_circles():
    x, y, _ = solver.run(request(SEGMENT, 0.1, "synthesis")).geometry.surfaces[0].rim_m.T
    tilt, side, misses = math.radians(135), math.radians(30), []
    for cone in np.radians([25, 65]):
        scale = 0.2 / (math.cos(tilt) + math.cos(cone))
        misses.append(np.hypot(x - scale * math.sin(tilt), y) - abs(scale) * math.sin(cone))
    for sign in (1, -1):
        centre = -0.2 / math.tan(tilt), sign * 0.2 / (math.sin(tilt) * math.tan(side))
        misses.append(np.hypot(x - centre[0], y - centre[1]) - 0.2 / (math.sin(tilt) * math.sin(side)))
    on_circle = np.abs(misses) < 1e-8
    assert on_circle.any(axis=0).all()
    assert on_circle.sum(axis=1).min() >= x.size // 4


def test_the_estimated_error_covers_the_true_one_at_every_angle():
    def field(accuracy):
        document = request(SEGMENT, 0.3) | {"model": {"accuracy_db": accuracy}, "cuts": {"phi_deg": [30]}}
        result = solver.run(document)
        cut, figures = result.patterns[0].cuts[0], result.frequencies[0]
        relative = 10 ** ((cut.co_dbi - figures.gain_dbi) / 20) * np.exp(1j * np.radians(cut.co_phase_deg))
        return relative, figures.accuracy.estimated_error_db

    (rough, estimate), (fine, _) = field(-40), field(-120)
    assert 20 * math.log10(np.abs(rough - fine).max() + 1e-12) < estimate < -40


@pytest.mark.parametrize(
    ("document", "pointer"),
    [
        (request({"type": "cos_power", "exponent": 2}), "/antenna/feed/type"),
        (request({"type": "corrugated_horn", "edge_taper_db": -12}), "/antenna/feed/edge_taper_db"),
        (request(CONICAL, hole_diameter_m=0.01), "/antenna/hole_diameter_m"),
        (request(CONICAL, feed_offset_m=[0, 0, 0.01]), "/antenna/feed_offset_m"),
        (request(CONICAL, struts={"count": 3, "width_m": 0.001, "foot_radius_m": 0.1}), "/antenna/struts"),
    ],
)
def test_what_a_horn_reflector_cannot_have_is_refused(document, pointer):
    with pytest.raises(ValidationError) as caught:
        parse_request(document)
    assert [error.pointer for error in field_errors(caught.value, document)] == [pointer]


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (request(CONICAL | {"flare_half_angle_deg": 74}), "/antenna/feed", "narrow the flare"),
        (
            request(SEGMENT | {"outer_cone_deg": 26}, polarization="y"),
            "/antenna/optics/focal_length_m",
            "TE01",
        ),
    ],
)
def test_an_impossible_horn_reflector_says_why(document, pointer, words):
    with pytest.raises(DesignError, match=words) as caught:
        solver.run(document)
    assert caught.value.pointer == pointer
