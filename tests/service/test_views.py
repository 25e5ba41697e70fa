"""Sheets, plots and reports."""

import base64
import io
import json
import math
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import solver
from service.views import catalog
from service.views.curves import thinned
from service.views.drawing import picture
from service.views.report import report
from service.views.sheet import Axis, Plot, Series
from service.views.solved_job import SolvedJob
from service.views.wording import plain
from tests.harness.jobs import dish, problem_in

NAME = "<script>alert(1)</script> $\\frac$ \x07 天线"
MASK = {"name": "<b>mine</b>", "segments": [{"from_deg": 5, "to_deg": 60, "level_db": 0}]}
RECEIVER = {"stages": [{"noise_temperature_k": 70}]}


def solved_job(request):
    request = solver.schema.parse_request(request)
    solved = solver.run(request)
    return SolvedJob(request.model_dump(mode="json"), json.loads(solved.model_dump_json()), solved.patterns)


def series(plot, label):
    return next(each for each in plot.series if each.label.startswith(label))


@pytest.fixture(scope="module")
def job(service):
    return service.solve(dish(NAME, cuts={}, masks=[MASK], frequencies_ghz=[6, 7]))


def test_thinning_keeps_every_lobe_that_a_screen_could_show():
    x = np.linspace(0, 180, 500_001)
    y = np.sin(4 * x) + 9 * (np.arange(x.size) == 123_457)
    plot = Plot(
        name="",
        title="",
        section="Pattern",
        x=Axis(label=""),
        y=Axis(label=""),
        series=[Series(label="", x=x, y=y)],
    )
    [kept] = thinned(plot).series
    peaks = x[1:-1][(y[1:-1] > y[:-2]) & (y[1:-1] > y[2:])]
    assert kept.x.size < 4000
    assert np.isin(peaks, kept.x).all()
    assert kept.y.max() == y.max()


@pytest.mark.parametrize("polarization", ["x", "y", "rhcp"])
def test_a_map_made_from_cuts_is_the_one_that_the_solver_samples(polarization):
    request = dish(cuts={})
    request["antenna"]["polarization"] = polarization
    from_cuts = solved_job(request)
    axis = catalog.plot(from_cuts, "co-map").contours.x
    sampled = solved_job(request | {"grid": {"half_width_deg": axis[-1], "points": axis.size}})
    for name in ("co-map", "cross-map"):
        made, exact = (10 ** (catalog.plot(each, name).contours.z / 20) for each in (from_cuts, sampled))
        assert np.abs(made - exact).max() < 0.005 * exact.max()


def test_a_mask_is_drawn_about_a_squinted_beam_and_marked_where_a_cut_is_above_it():
    request = dish(cuts={"phi_deg": [0]}, masks=[MASK])
    request["antenna"]["feed_offset_m"] = [0.04, 0, 0]
    solved = solved_job(request)
    plot = catalog.plot(solved, "mask-1")
    sides = [each for each in plot.series if each.label == "φ = 0°"]
    x, y = (np.concatenate([getattr(each, part) for each in sides]) for part in "xy")
    assert solved.beam["peak"]["theta_deg"] > 3
    assert x[y.argmax()] < 0.25
    above = x[(x > 5) & (x < 60) & (y > 0)]
    assert above.size
    assert all(any(band.start - 0.01 <= each <= band.stop + 0.01 for band in plot.bands) for each in above)
    assert series(plot, "Deciding lobe").y[0] == pytest.approx(y[(x >= 5) & (x <= 60)].max(), abs=0.5)


def test_a_failure_comes_first_and_its_cut_runs_through_the_lobe_of_a_squinted_beam():
    request = dish(masks=[MASK], frequencies_ghz=[7, 6])
    request["antenna"]["feed_offset_m"] = [0.02, 0.03, 0]
    job = solved_job(request)
    worst = min(job.parts.beams, key=lambda each: each["masks"][0]["headroom_db"])
    sheet, lobe = catalog.sheet(job), worst["masks"][0]["deciding_lobe"]
    assert (sheet.sections[0], sheet.failing_ghz) == ("Compliance", worst["frequency_ghz"])
    cut = series(catalog.plot(job.at(sheet.failing_ghz), "failure"), "φ")
    assert np.interp(lobe["theta_deg"], cut.x, cut.y) == pytest.approx(lobe["gain_dbi"], abs=0.02)


def test_a_sheet_gives_one_figure_for_a_pass_and_says_a_warning_once(example):
    mask = {"name": "itu-r-s.465", "margin_db": 1, "to_deg": 48}
    job = solved_job(example("gu-example-1") | {"masks": [mask], "frequencies_ghz": [14.25, 14.3]})
    sheet = catalog.sheet(job)
    [warning] = [each.message for each in sheet.warnings if each.code == "mask_within_model_error"]
    assert re.findall(r"passes by (\S+) dB", warning) == [
        f"{each['headroom_db']:.2f}" for _, each in job.verdicts
    ]
    assert "“Margin”" in warning
    assert [plain(each) for each in (4.44089e-16, 1.5e-5, 1234567.8)] == ["0", "0.000015", "1234570"]


def test_the_efficiency_budget_leads_from_the_ideal_aperture_to_the_gain():
    solved = solved_job(dish())
    ideal = 20 * math.log10(math.pi * 1.0 * 6e9 / 299_792_458)
    losses = series(catalog.plot(solved, "efficiency"), "Loss").x
    assert ideal - losses.sum() == pytest.approx(solved.beam["gain_dbi"], abs=0.005)


def test_a_sweep_has_a_curve_for_each_other_value_and_a_gap_for_a_failure():
    parameters = [
        {"pointer": "/antenna/surface_rms_mm", "values": [0, 2]},
        {"pointer": "/antenna/hole_diameter_m", "values": [0, 0.1, 5]},
    ]
    solved = solved_job({"kind": "sweep", "base": dish(), "parameters": parameters})
    smooth, rough = catalog.plot(solved, "sweep-gain").series
    ruze = 10 * math.log10(math.e) * (4 * math.pi * 0.002 * 6e9 / 299_792_458) ** 2
    assert smooth.x.tolist() == [0, 0.1]
    assert smooth.y - rough.y == pytest.approx([ruze, ruze], abs=0.01)
    assert len(next(each for each in catalog.sheet(solved).tables if "failed" in each.title).rows) == 2


def station():
    return {
        "kind": "station",
        "antenna": dish()["antenna"],
        "receiver": RECEIVER,
        "sky": {"model": "dijk-1968"},
    }


def test_the_parts_of_the_noise_add_up_to_its_total():
    *parts, total = catalog.plot(solved_job(station()), "noise").series
    assert sum(each.y for each in parts) == pytest.approx(total.y, abs=0.02)


def offset():
    antenna = dish()["antenna"]
    antenna["optics"]["offset_m"] = 0.6
    return {"kind": "synthesis", "antenna": antenna}


def optimization():
    return {
        "kind": "optimization",
        "base": station() | {"elevations_deg": [10, 30]},
        "variables": [{"pointer": "/antenna/feed/exponent", "min": 1, "max": 8}],
        "objective": {"maximize": "g_over_t_dbk"},
        "constraints": [{"figure": "gain_dbi", "min": 99}],
        "max_evaluations": 3,
    }


def feed():
    return {"kind": "feed", "feed": dish()["antenna"]["feed"], "frequencies_ghz": [4, 5, 6]}


@pytest.mark.parametrize(
    ("make", "names"),
    [
        (offset, {"section", "aperture", "aperture-co", "aperture-cross"}),
        (optimization, {"history", "shortfall", "g-over-t", "noise", "efficiency", "section"}),
        (feed, {"wide", "phase", "co-map", "gain"}),
    ],
)
def test_each_kind_of_job_has_the_plots_that_fit_it(make, names):
    plots = {each.name: each for each in catalog.sheet(solved_job(make())).plots}
    assert names <= set(plots)
    for name in names - {"section", "efficiency", "wide", "co-map"}:
        assert plots[name].x.label in "".join(ElementTree.fromstring(picture(plots[name], "svg")).itertext())


def test_a_plot_comes_as_svg_png_and_data_with_the_name_as_text(service, job):
    path = f"{job['links']['self']}/plots/wide"
    svg = service.get(f"{path}.svg", params={"frequency_ghz": 7})
    text = "".join(ElementTree.fromstring(svg.content).itertext())
    assert "<script>alert(1)</script> $\\frac$" in text
    assert "<b>mine</b>" in text
    assert "at 7 GHz" in text
    assert Image.open(io.BytesIO(service.get(f"{path}.png").content)).size == (1280, 672)
    data = service.get(f"{path}.json", params={"from": 10, "to": 20}).json()
    assert data["x"]["range"] == [10, 20]


@pytest.mark.parametrize(
    ("path", "status", "advice"),
    [
        ("plots/noise.svg", 404, "near-in, wide"),
        ("plots/wide.pdf", 422, "svg"),
        ("plots/wide.svg?from=3", 422, "give both"),
        ("plots/mask-1.png?from=0&to=5", 422, "above 0"),
        ("report?frequency_ghz=5", 404, "6, 7 GHz"),
        ("sheet?frequency=7", 422, "frequency_ghz"),
    ],
)
def test_a_wrong_address_is_told_what_would_be_right(service, job, path, status, advice):
    assert advice in problem_in(service.get(f"{job['links']['self']}/{path}"), status)["detail"]


def test_the_report_stands_alone_and_polls_are_answered_while_it_is_drawn(service, job):
    with ThreadPoolExecutor() as pool:
        drawing = pool.submit(service.get, f"{job['links']['self']}/report?frequency_ghz=7")
        polls = 0
        while not drawing.done():
            polls += service.job(job)["status"] == "succeeded"
    assert polls > 10
    page = drawing.result().text
    assert "<script" not in page
    assert "<b>" not in page
    assert {address[:5] for address in re.findall(r'(?:src|href)="(.*?)"', page)} == {"data:"}
    assert all(f"<h2>{each}</h2>" in page for each in ("Compliance", "Geometry", "Accuracy", "Inputs"))
    result = service.part(job, "result")
    assert all(f"<td>{each['gain_dbi']:.2f}</td>" in page for each in result["frequencies"])
    assert all(each["code"] in page for each in result["warnings"])
    request = re.search(r"application/json;base64,(.*?)\"", page)[1]
    assert json.loads(base64.b64decode(request)) == service.part(job, "request")


def test_the_command_writes_the_report_that_the_service_gives(service, dishforge, tmp_path):
    request = {"kind": "synthesis", "antenna": dish()["antenna"]}
    done = dishforge("run", "-", "--report", tmp_path / "here.html", stdin=json.dumps(request).encode())
    assert done.returncode == 0, done.stderr
    served = service.get(service.solve(request)["links"]["self"] + "/report").text
    assert (tmp_path / "here.html").read_text().split("</header>")[1] == served.split("</header>")[1]


def test_the_page_is_served_with_a_policy_and_not_sent_twice(service):
    assert "default-src 'self'" in service.get("/").headers["content-security-policy"]
    script = service.get("/page/main.js")
    assert script.headers["content-type"].startswith("text/javascript")
    assert service.get("/page/main.js", headers={"If-None-Match": script.headers["etag"]}).status_code == 304
    problem_in(service.get("/page/nothing.js"), 404)


def test_a_feeds_phase_is_drawn_about_its_phase_centre():
    # About the aperture it would turn by k d (1 - cos theta), over 300 degrees at this beam's edge.
    horn = {"type": "corrugated_horn", "aperture_radius_m": 0.2032, "flare_half_angle_deg": 12}
    plot = catalog.plot(solved_job({"kind": "feed", "feed": horn, "frequencies_ghz": [14.25]}), "phase")
    assert np.abs(plot.series[0].y[plot.series[0].x < 9]).max() < 20


def _titled(title, label="a"):
    curves = [Series(label=each, x=[0, 1], y=[0, 1]) for each in (label, "b")]
    return Plot(
        name="", title=title, section="Pattern", x=Axis(label=label), y=Axis(label=label), series=curves
    )


@pytest.mark.parametrize("name", ["北京地球站", "सतीश धवन", "Ж" * 200, "W" * 200, "Wide Antenna " * 15])
def test_a_png_draws_no_box_for_a_letter_and_nothing_runs_off_its_edges(name, monkeypatch):
    monkeypatch.setattr("warnings.filterwarnings", lambda *_: None)
    with warnings.catch_warnings(action="error", category=UserWarning):
        image = np.asarray(Image.open(io.BytesIO(picture(_titled(name, name), "png", name))).convert("L"))
    for edge in (image[:2], image[-2:], image[:, :2], image[:, -2:]):
        assert edge.min() == 255


def test_a_report_holds_no_control_character_of_a_name():
    name = "a\x00b\x1b[31m\x07\x85\u202ec"
    page = report(solved_job(dish(name, masks=[MASK | {"name": name}])), [6], datetime(2020, 1, 1)).decode()
    assert "a b [31m   c" in page
    assert {each for each in page if not each.isprintable()} <= {"\n", "\xa0", "\u202f"}
