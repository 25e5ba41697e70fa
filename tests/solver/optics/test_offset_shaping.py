"""Shaped dual offset reflectors, judged by the conics, and by rays and currents on their exported files."""

import io
import math

import ezdxf
import numpy as np
import pytest
from pydantic import ValidationError

import solver
from benchmarks.exported import Sheet, axial_gain_dbi, traced
from benchmarks.measuring import example
from solver.antennas.reuse import reusing_parts
from solver.antennas.synthesis import synthesize
from solver.exports import export_geometry
from solver.formats.errors import FormatError
from solver.numerics.vectors import full_turn
from solver.schema import Antenna, DesignError
from solver.units import wavelength_of

GREGORIAN = {
    "configuration": "gregorian",
    "focal_length_m": 0.72,
    "eccentricity": 0.5,
    "interfocal_distance_m": 0.36,
    "subreflector_tilt_deg": 7.5,
}
CASSEGRAIN = {
    "configuration": "cassegrain",
    "focal_length_m": 1.2,
    "eccentricity": 2.5,
    "interfocal_distance_m": 0.6,
    "subreflector_tilt_deg": -13,
}
BOTH = pytest.mark.parametrize("conics", [GREGORIAN, CASSEGRAIN], ids=["gregorian", "cassegrain"])
EXPONENT = 80
"""The feed's power is cos(theta) to this."""


def antenna(conics=GREGORIAN, feed=None, **optics):
    shaped = {"type": "shaped_offset_dual", "diameter_m": 1.2, "illumination": {"type": "uniform"}}
    return {
        "design_frequency_ghz": 12,
        "feed": feed or {"type": "cos_power", "exponent": EXPONENT},
        "optics": shaped | conics | optics,
    }


def geometry_of(antenna):
    return solver.run({"kind": "synthesis", "antenna": antenna}).geometry


def sheets_of(geometry):
    return Sheet.of(geometry, "main"), Sheet.of(geometry, "subreflector")


def points_of(surface):
    return np.array([surface.x_m, surface.y_m, surface.z_m]).reshape(3, -1)


def exported(geometry, *arguments, **options):
    return b"".join(export_geometry(geometry, *arguments, **options).chunks)


@BOTH
def test_shaping_to_a_classical_systems_own_illumination_gives_back_its_conics(conics):
    classical = antenna(conics, type="offset_dual")
    del classical["optics"]["illumination"]
    wanted = geometry_of(classical)
    # The equivalent paraboloid's law.
    fraction = np.linspace(0, 1, 201)
    theta = 2 * np.arctan(fraction * math.tan(math.radians(wanted.dimensions["feed_half_angle_deg"]) / 2))
    power_db = 10 * np.log10(np.cos(theta) ** EXPONENT * np.cos(theta / 2) ** 4)
    law = {"type": "tabulated", "radius_fraction": fraction.tolist(), "power_db": power_db.tolist()}
    shaped = geometry_of(antenna(conics, illumination=law))
    for conic, surface in zip(wanted.surfaces, shaped.sampled_surfaces, strict=True):
        offsets = points_of(surface) - np.array(conic.focus_m)[:, None]
        on_conic = conic.semi_latus_rectum_m + conic.eccentricity * (conic.axis @ offsets)
        assert np.linalg.norm(offsets, axis=0) == pytest.approx(on_conic, abs=1e-7)
    assert shaped.dimensions["feed_turn_deg"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("conics", "width", "exponent"), [(GREGORIAN, 1.2, 2), (CASSEGRAIN, 0.8, 2), (GREGORIAN, 1.5, 3)]
)
def test_rays_on_the_exported_surfaces_fill_the_rim_evenly_and_in_phase(conics, width, exponent):
    geometry = geometry_of(antenna(conics, rim={"width_m": width, "exponent": exponent}))
    feed, axis = np.array(geometry.feed.position_m), np.array(geometry.feed.axis)
    rays = traced(*sheets_of(geometry), feed)
    assert rays.path.std() < 2e-6
    assert np.abs(rays.leaving[:2]).max() < 1e-3

    def areas(points):
        """Of the cells between neighbouring rays, as vectors."""
        here = points.reshape(3, 40, -1)
        beside = np.roll(here, 1, axis=2)
        return np.cross(here[:, 1:] - beside[:, :-1], beside[:, 1:] - here[:, :-1], axis=0) / 2

    directions = (rays.first - feed[:, None]) / np.linalg.norm(rays.first - feed[:, None], axis=0)
    level = ((axis @ directions) ** EXPONENT).reshape(40, -1)
    level = np.sqrt(level * np.roll(level, 1, axis=1))
    power = np.sqrt(level[1:] * level[:-1]) * np.linalg.norm(areas(directions), axis=0)
    # All that the feed sends into its cone, spread over the area of the superellipse.
    cone = math.radians(geometry.dimensions["feed_half_angle_deg"])
    total = 2 * math.pi * (1 - math.cos(cone) ** (EXPONENT + 1)) / (EXPONENT + 1)
    area = 1.2 * width * math.gamma(1 + 1 / exponent) ** 2 / math.gamma(1 + 2 / exponent)
    assert power / np.abs(areas(rays.landing)[2]) == pytest.approx(total / area, rel=0.03)


def test_the_example_is_efficient_and_pure_and_its_paths_are_equal():
    result = solver.run(example("shaped-offset-gregorian"))
    [figures] = result.frequencies
    assert figures.efficiency.total > 0.85
    assert figures.cross_polar_discrimination_db > 35
    assert not result.warnings
    rays = traced(*sheets_of(result.geometry), np.array(result.geometry.feed.position_m))
    assert rays.path.std() < 0.01 * wavelength_of(12.5e9)


@pytest.mark.parametrize(
    "optics", [{"subreflector_extension_deg": 10}, CASSEGRAIN | {"rim": {"width_m": 0.9}}]
)
def test_a_plain_sum_over_the_exported_surfaces_gives_the_gain(optics):
    result = solver.run(
        {"kind": "pattern", "antenna": antenna(**optics), "model": {"method": "po", "blockage": "none"}}
    )
    source = synthesize(result.antenna).placement.aligned()
    plain = axial_gain_dbi(*sheets_of(result.geometry), source, rings=28, every=9)
    assert result.frequencies[0].gain_dbi == pytest.approx(plain, abs=0.01)


def test_a_horns_own_phase_is_shaped_out():
    horn = {"type": "conical_horn", "aperture_radius_m": 0.035, "flare_half_angle_deg": 15}
    model = synthesize(Antenna.model_validate(antenna(feed=horn)))
    source = model.placement.aligned()
    rays = traced(*sheets_of(model.geometry()), source.centre)
    distance = np.linalg.norm(rays.first - source.centre[:, None], axis=0)
    field = source.axes[:, 0] @ source.near_field(rays.first)[0] * np.exp(1j * source.wavenumber * distance)
    whole = rays.path - np.angle(field / field[0]) / source.wavenumber
    # These rays are not quite square to the wavefront, which leaves an error of the second order.
    assert whole.std() < 0.25 * rays.path.std()


def test_turning_the_feed_lowers_the_cross_polarisation_that_shaping_adds():
    symmetry = math.degrees(2 * math.atan(3 * math.tan(math.radians(7.5) / 2)))
    turned, held = (
        solver.run({"kind": "pattern", "antenna": antenna(feed_tilt_deg=tilt) | {"design_frequency_ghz": 30}})
        for tilt in (None, symmetry)
    )
    assert held.geometry.dimensions["feed_turn_deg"] == 0
    assert turned.frequencies[0].cross_polar_db < held.frequencies[0].cross_polar_db - 3


def test_an_extension_continues_the_same_subreflector_smoothly():
    plain, extended = (
        synthesize(Antenna.model_validate(antenna(subreflector_extension_deg=angle))) for angle in (0, 15)
    )
    assert np.array_equal(plain.main.outline, extended.main.outline)
    surface, azimuth, step = extended.subreflector, full_turn(40), 1e-6
    assert surface.diameter > 1.2 * plain.subreflector.diameter
    radial = np.linspace(0.3, 1, 40)[::-1] * surface.outer
    patch = surface.patch(radial, azimuth)
    for derivative, outwards, around in ((patch.outwards, step, 0), (patch.around, 0, step)):
        ahead, behind = (surface.patch(radial + way * outwards, azimuth + way * around) for way in (1, -1))
        assert derivative == pytest.approx((ahead.points - behind.points) / (2 * step), abs=1e-7)


def test_meshes_lie_on_the_surfaces_and_face_the_light():
    geometry = geometry_of(antenna() | {"hole_diameter_m": 0.2})
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    drawing = ezdxf.read(io.StringIO(exported(geometry, "dxf", None, step_mm=30).decode()))
    for name, sheet, side in zip(("main", "subreflector"), sheets_of(geometry), (1, -1), strict=True):
        facets = np.frombuffer(exported(geometry, "stl", None, name, step_mm=30), facet, offset=84)
        assert (side * facets["normal"][:, 2] > 0).all()
        [mesh] = drawing.modelspace().query(f'MESH[layer=="{name.upper()}"]')
        for x, y, z in (facets["corners"].reshape(-1, 3).T, np.array(list(mesh.vertices)).T):
            assert sheet.height.ev(x, y) == pytest.approx(z, abs=5e-6)
            if name == "main":
                radius = np.hypot(x - geometry.dimensions["aperture_center_x_m"], y)
                assert (radius.min(), radius.max()) == pytest.approx((0.1, 0.6), abs=1e-6)
    with pytest.raises(FormatError, match="ask for sfc"):
        exported(geometry, "rsf", None)


def test_antennas_that_differ_only_as_built_share_one_shaping():
    changes = {}, {"feed_offset_m": [0, 0, 0.002]}, {"design_frequency_ghz": 13}
    with reusing_parts():
        first, moved, other = (synthesize(Antenna.model_validate(antenna() | each)) for each in changes)
    assert moved.main is first.main
    assert other.main is not first.main


STEP = {"type": "tabulated", "radius_fraction": [0, 0.5, 0.52, 1], "power_db": [0, 0, -30, -30]}


@pytest.mark.parametrize(
    ("changes", "cause", "field"),
    [
        ({"illumination": STEP}, "no smooth pair.*illumination by 30 dB", "illumination"),
        ({"feed": {"type": "cos_power", "exponent": 400}}, "dies away", "eccentricity"),
        (
            {"feed": {"type": "conical_horn", "aperture_radius_m": 0.1, "flare_half_angle_deg": 6}},
            "beyond the subreflector",
            "interfocal_distance_m",
        ),
    ],
)
def test_what_cannot_be_shaped_is_refused_with_its_cause(changes, cause, field):
    with pytest.raises(DesignError, match=cause) as refusal:
        geometry_of(antenna(**changes))
    assert refusal.value.pointer == f"/antenna/optics/{field}"


def test_a_plateau_must_lie_inside_the_rim():
    law = {"type": "plateau", "flat_from_m": 0, "flat_to_m": 1, "center_db": 0, "edge_db": -10}
    with pytest.raises(ValidationError, match="is a radius"):
        geometry_of(antenna(illumination=law))
