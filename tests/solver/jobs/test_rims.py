"""Elliptical and superelliptical rims, against plain sums, closed forms and the round rim."""

import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import optimize

import solver
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.problems import field_errors
from tests.solver import antennas
from tests.solver.antennas import changed, codes, complex_field, difference_db, figures, solved, synthesized

K = 200 * math.pi


def small(exponent=2, **rest):
    rim = {"width_m": 0.3, "exponent": exponent}
    return changed(antennas.paraboloid(2, **rest), diameter_m=0.2, focal_length_m=0.1, rim=rim)


def plain_sum(given):
    """Gives the field vector (3,) at theta and phi, of a cos^n Huygens feed and of its PO currents.

    The mesh is of strips along y, and shares nothing with the solver.
    """
    optics, n = given["optics"], given["feed"]["exponent"]
    a, b, f = optics["diameter_m"] / 2, optics["rim"]["width_m"] / 2, optics["focal_length_m"]
    centre, power = optics.get("offset_m", 0), optics["rim"]["exponent"]
    nodes, weights = np.polynomial.legendre.leggauss(130)
    x, dx = a * np.sin(nodes * math.pi / 2), a * np.cos(nodes * math.pi / 2) * weights * math.pi / 2
    height = b * (1 - np.abs(x / a) ** power) ** (1 / power)
    x, y, area = np.repeat(x + centre, 130), np.outer(height, nodes).ravel(), np.outer(dx * height, weights)
    points = np.array([x, y, (x**2 + y**2) / (4 * f) - f])
    tilt = 2 * math.atan(centre / (2 * f))
    axis, across = (
        np.array([math.sin(tilt), 0, -math.cos(tilt)]),
        np.array([math.cos(tilt), 0, math.sin(tilt)]),
    )

    def feed(rays):
        cos = axis @ rays
        ludwig = across[:, None] - (across @ rays) * (rays + axis[:, None]) / (1 + cos + 1e-30)
        return ludwig * np.sqrt(2 * (n + 1) * np.maximum(cos, 0) ** n)

    distance = np.linalg.norm(points, axis=0)
    magnetic = (
        np.cross(points / distance, feed(points / distance), axis=0) * np.exp(-1j * K * distance) / distance
    )
    currents = 2 * np.cross([-x / (2 * f), -y / (2 * f), 1 + 0 * x], magnetic, axis=0) * area.ravel()

    def field(theta, phi):
        way = np.array([math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)])
        total = currents @ np.exp(1j * K * (way @ points)) * (-1j * K / (4 * math.pi))
        return total - way * (way @ total) + feed(way[:, None])[:, 0]

    return field


def test_an_elliptical_offset_dish_has_the_gain_and_the_beamwidths_of_a_plain_sum():
    found, field = (
        figures(antennas.elliptical_offset(), blockage="none"),
        plain_sum(antennas.elliptical_offset()),
    )

    def half_power(phi):
        def excess(theta):
            return abs(field(theta, phi)[0] / field(0, 0)[0] / math.cos(theta * math.cos(phi))) ** 2 - 0.5

        return math.degrees(optimize.brentq(excess, 0, 0.02) - optimize.brentq(excess, -0.02, 0))

    widths = found.beamwidth_deg.xz, found.beamwidth_deg.yz
    assert found.gain_dbi == pytest.approx(44.493, abs=0.001)
    assert widths == pytest.approx((half_power(0), half_power(math.pi / 2)), abs=1e-4)
    assert widths == pytest.approx((1.2523, 0.9998), abs=1e-4)


@pytest.mark.parametrize("exponent", [2, 2.5, 8])
def test_the_pattern_all_round_is_that_of_a_plain_sum(exponent):
    given = changed(small(exponent), offset_m=0.12, focal_length_m=0.25)
    directions = [[theta, phi] for theta in (0, 3, 11, 40, 95, 170) for phi in (0, 50, 90, 200)]
    [pattern] = solved(given, directions=directions).patterns
    field = plain_sum(given)
    expected = np.array([np.linalg.norm(field(*np.radians(each))) for each in directions])
    assert difference_db(np.linalg.norm(complex_field(pattern.directions), axis=0), expected) < -80


@pytest.mark.parametrize(("exponent", "share_of_box"), [(2, math.pi / 4), (4, 0.9270373)])
def test_efficiency_refers_to_the_true_area(exponent, share_of_box):
    """The area of x^4 + y^4 < 1 is sqrt(2) times the lemniscate constant."""
    result = solved(antennas.elliptical_offset(exponent))
    found, area = result.frequencies[0], 0.5 * 0.75 * share_of_box
    assert result.geometry.dimensions["aperture_area_m2"] == pytest.approx(area)
    assert found.efficiency.total == pytest.approx(10 ** (found.gain_dbi / 10) * 1e-4 / (4 * math.pi * area))
    assert found.efficiency.other == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    "given",
    [
        changed(antennas.paraboloid(), diameter_m=0.3, focal_length_m=0.12, feed_diameter_m=0.04),
        antennas.klooster_offset(45, 30),
        antennas.offset_cassegrain(),
    ],
    ids=["front-fed", "offset", "dual"],
)
def test_a_rim_as_wide_as_it_is_high_gives_the_round_result(given):
    """And so does one that is round but for a millionth, which takes the general path."""
    cuts = {"phi_deg": [0, 45, 90], "theta_deg": {"start": 0, "stop": 180, "step": 3}}
    rims = None, {"width_m": given["optics"]["diameter_m"]}, {"width_over_d": 1.000001, "exponent": 2.000001}
    plain, same, nearly = (solved(changed(given, rim=rim), "po_ptd", cuts=cuts) for rim in rims)
    assert (same.frequencies, same.geometry.dimensions) == (plain.frequencies, plain.geometry.dimensions)
    fields = (np.array([complex_field(cut) for cut in each.patterns[0].cuts]) for each in (nearly, plain))
    assert difference_db(*fields) < -74
    ours, theirs = (each.frequencies[0].efficiency.model_dump() for each in (nearly, plain))
    assert ours == pytest.approx(theirs, abs=2e-4)


@pytest.mark.parametrize("exponent", [2, 5])
def test_a_feed_casts_the_same_shadow_whatever_the_rim(exponent):
    given = changed(small(exponent), feed_diameter_m=0.05)
    lost = []
    for each in (given, changed(given, rim=None)):
        on, off = (solved(each, blockage=how, directions=[[0, 0], [8, 70]]) for how in ("shadow", "none"))
        lost.append(complex_field(off.patterns[0].directions) - complex_field(on.patterns[0].directions))
        assert "beam_blocked" not in codes(on)
    assert difference_db(*lost) < -45


def landings(geometry, points):
    """Where rays from the feed reach the paraboloid, by way of these points of a Gregorian's subreflector."""
    focus = np.array(geometry.surfaces[0].focus_m)
    way = (focus - points) / np.linalg.norm(focus - points, axis=1, keepdims=True)
    return focus + way * 2 * focus[2] / (1 - way[:, 2:])


@pytest.mark.parametrize("tilts", [{}, {"subreflector_tilt_deg": -10, "feed_tilt_deg": -20}])
def test_rays_from_the_subreflectors_rim_land_on_the_mains(tilts):
    given = changed(antennas.offset_gregorian(), diameter_m=0.8, rim={"width_m": 1.1, "exponent": 3}, **tilts)
    geometry = synthesized(given).geometry
    x, y, _ = landings(geometry, geometry.surfaces[1].rim_m).T
    x -= geometry.dimensions["aperture_center_x_m"]
    assert np.abs(x / 0.4) ** 3 + np.abs(y / 0.55) ** 3 == pytest.approx(1, abs=1e-7)


def test_a_subreflector_in_the_beam_hides_what_lies_behind_its_own_rim():
    given = changed(antennas.offset_gregorian(), subreflector_tilt_deg=4, rim={"width_m": 1.6})
    model = synthesize(Antenna.model_validate(given))
    x, y, _ = model.geometry().surfaces[1].rim_m.T
    [shadow] = model.shadows()
    along = np.linspace(x.min(), x.max(), 4001)
    assert model.main.aperture.coordinates(x, y)[0].max() < model.main.outer
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    assert 2 * shadow.region.obstacles[0].half_height(along).mean() * np.ptp(x) == pytest.approx(
        area, rel=1e-3
    )


def test_zernike_terms_are_stretched_to_the_rim():
    """A tilt of 0.2 mm at 0.375 m along y turns the beam by twice its slope, less the offset's obliquity."""
    result = solved(antennas.elliptical_offset(surface_map={"zernike": [{"n": 1, "m": -1, "dz_mm": 0.2}]}))
    drawn, peak = result.geometry.surface_map, result.frequencies[0].peak
    assert drawn.dz_mm == pytest.approx(0.2 * drawn.y_m / 0.375, abs=1e-5)
    obliquity = 1 / (1 + (0.3**2 + 0.375**2 / 2) / (4 * 0.45**2))
    assert peak.theta_deg == pytest.approx(math.degrees(2 * 0.0002 / 0.375 * obliquity), rel=0.03)
    assert peak.phi_deg == pytest.approx(270, abs=5)


def test_surveyed_points_fill_a_square_rim_to_its_corners():
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(-0.095, 0.095, 9), np.linspace(-0.14, 0.14, 11)))
    points = {"x_m": x.tolist(), "y_m": y.tolist(), "dz_mm": (2 * x + y).tolist()}
    geometry = synthesized(small(10, surface_map=points)).geometry
    drawn = geometry.surface_map
    assert drawn.dz_mm == pytest.approx(2 * drawn.x_m + drawn.y_m, abs=2e-4)
    x, y = np.meshgrid(np.linspace(-0.1, 0.1, 1000), np.linspace(-0.15, 0.15, 1000))
    rms = np.std((2 * x + y)[(x / 0.1) ** 10 + (y / 0.15) ** 10 < 1]) / 1000
    assert geometry.dimensions["surface_map_rms_m"] == pytest.approx(rms, rel=2e-3)
    with pytest.raises(solver.schema.DesignError, match="from the aperture's centre"):
        synthesized(small(2, surface_map=points))


def test_a_sweep_of_the_diameter_keeps_a_rim_that_is_given_as_a_ratio():
    optics = {"type": "paraboloid", "diameter_m": 0.2, "f_over_d": 0.5, "rim": {"width_over_d": 1.5}}
    base = {"kind": "pattern", "antenna": antennas.antenna(antennas.cos_power(2), optics)}
    axis = {"pointer": "/antenna/optics/diameter_m", "values": [0.1, 0.2]}
    first, second = solver.run({"kind": "sweep", "base": base, "parameters": [axis]}).points
    assert second.frequencies[0].gain_dbi - first.frequencies[0].gain_dbi == pytest.approx(6.02, abs=0.02)


@pytest.mark.parametrize(
    ("rim", "field", "words"),
    [
        ({"width_m": 750}, "width_m", "metres"),
        ({"exponent": 3}, "width_m", "required"),
        ({"width_m": 0.6, "width_over_d": 1.2}, "width_over_d", "either"),
        ({"width_m": 0.6, "exponent": 1}, "exponent", "2"),
    ],
)
def test_a_rim_that_cannot_be_is_refused_by_name(rim, field, words):
    request = {"kind": "pattern", "antenna": changed(antennas.elliptical_offset(), rim=rim)}
    with pytest.raises(ValidationError) as refusal:
        solver.run(request)
    [error] = field_errors(refusal.value, request)
    assert error.pointer == f"/antenna/optics/rim/{field}"
    assert words in error.detail
