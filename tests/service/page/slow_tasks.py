"""The page's longer journeys, and its sketch beside the solver's geometry."""

import io
import math
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

import solver
from tests.service.page.acts import (
    FORM,
    curve,
    drawn,
    field,
    job_on_show,
    press,
    saved,
    take_task,
    tile,
    upload,
)

LONG_MS = 1_200_000


def test_an_as_built_ring_focus_design_gives_its_workshop_files(visit, service):
    page = visit(service)
    answers = {
        "Least gain": "41",
        "Sidelobe mask": "None",
        "Reflectors": "Ring focus",
        "Detail": "As built: ready for the workshop",
    }
    take_task(page, "Design an antenna", answers)
    press(page, "Run")
    expect(tile(page, "Requirements")).to_contain_text("Met", timeout=LONG_MS)
    drawn(page, "horn")
    result = service.part(job_on_show(page, service), "result")
    assert result["antenna"]["optics"]["configuration"] == "ring_focus"
    assert min(each["gain_dbi"] for each in result["frequencies"]) >= 41
    with zipfile.ZipFile(io.BytesIO(saved(page, "Workshop files (zip)").read_bytes())) as files:
        assert files.testzip() is None
        assert any(name.endswith(".dxf") for name in files.namelist())


@pytest.mark.parametrize(
    "title",
    [
        "Design an antenna",
        "Check an antenna against a mask",
        "Size a ground station",
        "Design a horn",
        "Upgrade a surveyed dish",
    ],
)
def test_a_task_succeeds_with_the_answers_that_it_has_ready(visit, service, title):
    page = visit(service)
    take_task(page, title, {})
    press(page, "Run")
    expect(page.locator(".headlines")).to_be_visible(timeout=LONG_MS)
    expect(page.locator(".headlines .bad")).to_have_count(0)


def test_a_survey_of_points_gives_the_dish_its_size_and_its_surface_map(visit, service):
    page = visit(service)
    take_task(page, "Upgrade a surveyed dish", {"The survey": "Points x, y, z: rate the surface"})
    press(page, "Run")
    expect(page.locator("#faults")).to_contain_text("Choose the survey's file")
    radius, azimuth = np.meshgrid(np.linspace(0.1, 0.6, 6), np.radians(np.arange(0, 360, 30)))
    z = radius**2 / 2 + 1e-3 * (radius / 0.6) ** 2 * np.cos(2 * azimuth)
    rows = np.column_stack([each.ravel() for each in (radius * np.cos(azimuth), radius * np.sin(azimuth), z)])
    upload(page, "surface", "x_m,y_m,z_m\n" + "".join(f"{x},{y},{z}\n" for x, y, z in rows))
    expect(page.get_by_label("Diameter", exact=True)).to_have_value("1.2")
    assert math.isclose(float(page.get_by_label("Focal length").input_value()), 0.5, abs_tol=1e-3)
    press(page, "Run")
    heights = drawn(page, "surface-map").evaluate("(chart) => chart.data[0].z.flat()")
    assert math.isclose(max(filter(None, heights)), 1, abs_tol=0.1)


def test_a_horn_goes_from_a_table_of_sections_to_a_drawing(visit, service):
    page = visit(service, FORM)
    page.get_by_label("Start from an example").select_option(label="A Ku-band corrugated horn, slot by slot")
    upload(page, "feed", "Length (mm),Diameter (mm)\n30,22\n10,26\n14,30\n", use=False)
    assert curve(drawn(page, "preview"), "Inside")[1].max() == 15
    expect(page.get_by_role("row", name="TE11 cutoff")).to_contain_text("7.986")
    press(page, "Use this feed")
    field(page, "/frequencies_ghz").fill("11:1:13")
    press(page, "Run")
    levels = curve(drawn(page, "match"), "Match")[1]
    job = job_on_show(page, service)
    assert np.allclose(
        levels, [each["s11_db"] for each in service.part(job, "result")["frequencies"]], atol=1e-3
    )
    assert np.nanmin(curve(drawn(page, "horn"), "Metal")[0]) == -54
    press(page, "Download")
    for label, ending in (("Drawing DXF", "-feed-mm.dxf"), ("Touchstone", ".s1p")):
        with page.expect_download() as saved:
            press(page, label)
        assert saved.value.suggested_filename.endswith(ending)


def test_the_sketch_of_every_family_lies_on_what_the_solver_makes(visit, service, example):
    """Shaped reflectors are sketched as conics, so of those only the feed and the rims are held."""
    conics = {"paraboloid", "classical_dual", "ring_focus", "offset_dual", "horn_reflector", "tabulated_dual"}
    stems = "vsat-elliptical-0.75m cassegrain-sized-horn offset-gregorian-dual-mode-horn retrofit-9m"
    stems += " horn-reflector-conical tabulated-5m gu-example-3 ring-focus-2.4m"
    antennas = [example(stem)["antenna"] for stem in stems.split()]
    classical, offset = antennas[1]["optics"], antennas[2]["optics"]
    sizes = {name: each for name, each in classical.items() if name != "configuration"}
    antennas += [
        antennas[1] | {"optics": classical | {"configuration": "gregorian"}},
        antennas[1] | {"optics": sizes | {"type": "ring_focus", "feed_half_angle_deg": 38}},
        antennas[2] | {"optics": offset | {"configuration": "cassegrain", "eccentricity": 2.5}},
    ]
    page = visit(service, FORM)
    expect(page.locator("main svg")).to_be_visible()
    for antenna in antennas:
        lines = page.evaluate(
            """async (antenna) => (await import("/page/sketch.js")).sketchOf({ antenna }).parts
                .filter((each) => each.look === "metal").map((each) => each.points)""",
            antenna,
        )
        points = np.vstack(lines)
        geometry = solver.run({"kind": "synthesis", "antenna": antenna}).geometry
        size, is_exact = geometry.dimensions["diameter_m"], antenna["optics"]["type"] in conics
        # A shaped main's vertex is not that of its conic, so heights are taken from the rim.
        rim = points[points[:, 1].argmax()]
        points[:, 0] += 0 if is_exact else geometry.main.z_m[geometry.main.x_m.argmax()] - rim[0]
        for profile in filter(None, (geometry.main, geometry.subreflector)):
            ends = np.array([profile.z_m, profile.x_m]).T[[0, -1] if is_exact else [-1]]
            misses = np.linalg.norm(points[:, None] - ends, axis=2).min(axis=0)
            assert misses.max() < 2e-3 * size, antenna["optics"]["type"]

    page.get_by_label("Start from an example").select_option(label=example("shaped-offset-gregorian")["name"])
    field(page, "/antenna/optics/f_over_d").fill("0.7")
    expect(page.locator("#sketch .dimension.lit")).to_have_text("F")
    page.locator("#sketch .dimension").get_by_text("2c").click()
    expect(field(page, "/antenna/optics/interfocal_over_d")).to_be_focused()
