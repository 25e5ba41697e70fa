"""The page's tasks, from plain questions to a download, with no JSON typed."""

import csv
import math
import re

import numpy as np
from playwright.sync_api import expect

from tests.service.page.acts import (
    answer,
    curve,
    drawn,
    field,
    job_on_show,
    press,
    saved,
    take_task,
    tile,
)


def test_an_elliptical_vsat_opens_where_it_fails_fcc_25_218_and_gives_its_pattern(visit, service):
    page = visit(service, refusals=[422])
    answers = {"Diameter": "620", "Width": "0.89", "Sidelobe mask": "FCC 25.218: EIRP density"}
    take_task(page, "Check an antenna against a mask", answers)
    press(page, "Run")
    expect(page.get_by_label("Diameter", exact=True)).to_be_focused()
    expect(page.locator('[data-question="diameter"] .error')).to_contain_text("write 0.62")
    answer(page, {"Diameter": "0.62"})
    expect(page.locator("#sketch .key .lit")).to_contain_text("Diameter 0.62 m")
    page.keyboard.press("Control+Enter")

    chart = drawn(page, "failure")
    expect(page.locator("main figure").first).to_have_attribute("data-plot", "failure")
    job = job_on_show(page, service)
    figures = service.part(job, "result")["frequencies"][0]
    lobe = figures["masks"][0]["deciding_lobe"]
    # So small a dish is still on its main beam where the limit starts, at 1.5 degrees.
    assert math.isclose(lobe["theta_deg"], 1.5, abs_tol=0.01)
    assert math.isclose(np.interp(1.5, *curve(chart, "φ = 90°")), lobe["gain_dbi"], abs_tol=0.02)
    expect(tile(page, "Gain")).to_have_text(f"Gain{figures['gain_dbi']:.2f} dBiat 14 GHz")
    assert (
        saved(page, "GRASP cut").read_bytes() == service.get(job["links"]["pattern"] + "?format=cut").content
    )

    press(page, "Go on in the full form")
    field(page, "/antenna/optics/rim/width_m").fill("3")
    press(page, "Run")
    expect(page.locator("#faults")).to_contain_text("Width: “Width” (3) must be within 3 times “Diameter”")
    expect(field(page, "/antenna/optics/rim/width_m")).to_be_focused()


def test_a_sun_synchronous_x_band_downlink_finds_its_dish_and_gives_the_table(visit, service):
    page = visit(service)
    take_task(page, "Size a ground station", {"Diameters": "1.8, 3.7", "Data wanted": "200"})
    press(page, "Run")
    expect(tile(page, "Diameter (m) for 200 GB a day")).to_contain_text("3.7")
    diameters, data = curve(drawn(page, "sweep-data"), "Data")
    assert diameters.tolist() == [1.8, 3.7]
    assert data[0] < 200 < data[1]
    base = service.part(job_on_show(page, service), "request")["base"]
    assert base["satellite"]["orbit"]["sun_synchronous"]
    assert 8.025 < base["antenna"]["design_frequency_ghz"] < 8.4
    rows = csv.DictReader(saved(page, "Table CSV").read_text("utf-8-sig").splitlines())
    assert np.allclose([float(row["satellite.data_gb_per_day"]) for row in rows], data, rtol=1e-4)


def test_a_3_m_dish_with_a_choke_ring_gives_its_sun_noise_on_a_data_sheet(visit, service):
    page = visit(service)
    answers = {
        "Band": "L, receive: 1.695\N{EN DASH}1.71 GHz",
        "Diameters": "3",
        "Feed": "Choke ring, from its metal",
        "Satellite": "None: G/T and Sun noise alone",
    }
    take_task(page, "Size a ground station", answers)
    press(page, "Run")
    drawn(page, "horn")
    [figures] = service.part(job_on_show(page, service), "result")["frequencies"]
    point = next(each for each in figures["elevations"] if each["elevation_deg"] == 10)
    # Y - 1 = (G/T) S lambda^2 / (8 pi k), for a Sun that is small beside the beam.
    flux, wavelength = figures["sun"]["flux_sfu"] * 1e-22, 0.29979 / figures["frequency_ghz"]
    rise = 10 ** (point["g_over_t_dbk"] / 10) * flux * wavelength**2 / (8 * math.pi * 1.380649e-23)
    shown = tile(page, "Sun noise at 10°").locator("dd").first.inner_text().split()[0]
    assert math.isclose(float(shown), 10 * math.log10(1 + rise), abs_tol=0.3)

    sheet = re.sub(r"<style>.*?</style>|<[^>]+>", " ", saved(page, "Report").read_text(), flags=re.S)
    assert "Y-factors at" in sheet
    assert shown in sheet
    assert not re.findall(r"\b[\d.]+e-\d+\b|from memory|\w+_(?:m|db|deg|ghz|flux)\b", sheet)
