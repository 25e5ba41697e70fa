"""The page, as a person uses it."""

import json
import math
import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.harness.jobs import dish
from tests.harness.processes import eventually
from tests.service.page.acts import FORM, as_json, curve, drawn, field, job_on_show, press, upload

MARKUP = '<img src=x onerror="alert(1)"> $x$ %{y}'


def test_an_upload_shows_its_plot_and_assumptions_and_changes_nothing_until_it_is_used(visit, service):
    page = visit(service, FORM, refusals=[422])
    expect(field(page, "/kind")).to_be_visible()
    before = as_json(page)
    rows = "".join(f"{theta},{-12 * (theta / 30) ** 2},{-15 * (theta / 30) ** 2}\n" for theta in range(61))
    text = f"Angle,{MARKUP.split()[0]} (dB),Trace 2 (dB)\n{rows}"
    upload(page, "feed", text, use=False)
    review = page.get_by_role("dialog")
    expect(review.get_by_role("alert")).to_contain_text("option columns")
    expect(review.get_by_role("button", name="Use this feed")).to_be_disabled()

    review.get_by_label("Columns", exact=True).fill("theta,e,h")
    page.keyboard.press("Enter")
    angles, levels = curve(drawn(page, "preview"), "H plane")
    assert math.isclose(np.interp(-30, angles, levels) - levels.max(), -15, abs_tol=0.05)
    expect(review.get_by_label("Warnings")).to_contain_text("no phase")
    expect(review.get_by_role("row", name="<img (dB)")).to_contain_text("level in the E plane")
    press(page, "Cancel")
    assert as_json(page) == before


@pytest.mark.slow
def test_an_overlay_zooms_by_keyboard_to_every_sample_and_keeps_text_as_text(visit, service):
    mask = {"name": MARKUP, "segments": [{"from_deg": 5, "to_deg": 90, "level_db": 0}]}
    cuts = {"phi_deg": [0], "theta_deg": {"stop": 90, "step": 0.01}}
    first, second = service.solve(dish(MARKUP, cuts=cuts, masks=[mask])), service.solve(dish("other", 1.2))
    page = visit(service, f"#job={first['id']}")
    expect(page.locator("h1")).to_have_text(MARKUP)
    press(page, "Compare")
    page.get_by_role("button", name="Overlay other").first.click()
    expect(page.locator(".versus")).to_contain_text("other")

    chart = drawn(page, "wide")
    assert curve(chart, "B: φ = 0°")[1].tolist() == service.part(second, "pattern")["cuts"][0]["co_dbi"]
    assert len(curve(chart, "φ = 0°")[0]) < 4000
    for _ in range(3):
        chart.press("+")
    [cut] = service.part(first, "pattern")["cuts"]
    wanted = {sample for sample in zip(cut["theta_deg"], cut["co_dbi"], strict=True) if 40 < sample[0] < 50}
    eventually(lambda: wanted <= set(zip(*curve(chart, "φ = 0°"), strict=True)), 60)
    chart.hover()
    expect(chart.locator(".hoverlayer")).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0

    page.set_viewport_size({"width": 360, "height": 700})
    eventually(lambda: page.evaluate("document.documentElement.scrollWidth") <= 360)


def test_the_form_holds_every_example_and_every_type_that_the_schema_has(visit, service):
    page = visit(service, FORM)
    expect(field(page, "/kind")).to_be_visible()
    examples = service.get("/v1/examples").json()["examples"]
    shown = page.evaluate(
        """() => [...document.querySelectorAll("#examples optgroup option")].map((option) => {
            const menu = option.closest("select");
            menu.value = option.value;
            menu.dispatchEvent(new Event("change"));
            // Reading each control back, as typing does, must change nothing.
            for (const each of document.querySelectorAll("#fields :is(input, textarea):not([readonly])")) {
                each.dispatchEvent(new Event("input"));
            }
            document.getElementById("as-json").click();
            const request = JSON.parse(document.getElementById("json").value);
            document.getElementById("as-form").click();
            return [Number(option.value), request];
        })"""
    )
    assert [request for _, request in sorted(shown)] == [each["request"] for each in examples]

    page.get_by_label("Start from an example").select_option(label=examples[0]["name"])
    schemas = service.get("/openapi.json").json()["components"]["schemas"]
    types = schemas["Antenna"]["properties"]["optics"]["discriminator"]["mapping"]
    offered = field(page, "/antenna/optics/type").locator("option").all_inner_texts()
    assert sorted(offered) == sorted(each.replace("_", " ") for each in types)
    field(page, "/antenna/optics/type").select_option("retrofit dual")
    upload(page, "profile", "x_m,z_m\n" + "".join(f"{x / 10},{x * x / 800}\n" for x in range(26)))
    field(page, "/kind").select_option("sweep")
    field(page, "/parameters/0/values").fill("0.5:0.1:0.7")
    sweep = as_json(page)
    assert sweep["parameters"] == [{"values": [0.5, 0.6, 0.7]}]
    assert sweep["base"]["antenna"]["optics"]["subreflector_diameter_m"] == 0.7112
    assert sweep["base"]["antenna"]["optics"]["main"]["x_m"][-1] == 2.5


def test_switching_the_kind_keeps_what_applies_and_brings_back_the_rest(visit, service, example):
    station = example("ring-focus-2.4m")
    page = visit(service, FORM)
    page.get_by_label("Start from an example").select_option(label=station["name"])

    def as_kind(kind):
        field(page, "/kind").select_option(kind)
        return as_json(page)

    assert as_kind("feed")["feed"] == station["antenna"]["feed"]
    wanted = as_kind("design")["requirements"]
    assert (wanted["frequencies_ghz"], wanted["masks"]) == (station["frequencies_ghz"], station["masks"])
    assert (wanted["surface_rms_mm"], wanted["station"]["receiver"]) == (0.4, station["receiver"])
    assert as_kind("station") == station
    assert as_kind("tolerance")["base"] | {"name": station["name"]} == station
    assert as_kind("horn design")["requirements"] == {"bands_ghz": [[10.95, 14.25]]}


def test_a_job_shows_progress_is_cancelled_and_its_curl_command_posts_it_again(visit, service):
    page = visit(service, FORM)
    expect(field(page, "/kind")).to_be_visible()
    press(page, "JSON")
    page.locator("#json").fill(json.dumps(dish("script: hold 100")))
    press(page, "Run")
    expect(page.get_by_role("status")).to_contain_text("holding")
    press(page, "Cancel")
    expect(page.locator("main")).to_contain_text("The job was cancelled")
    assert job_on_show(page, service)["status"] == "cancelled"

    name = "Gu's `dish` $HOME \\ é"
    page.locator("#json").fill(json.dumps(dish(name)))
    press(page, "Copy as curl")
    command = page.get_by_role("dialog").locator("pre").inner_text()
    posted = subprocess.run(
        ["sh", "-c", f"export no_proxy=127.0.0.1; {command}"], capture_output=True, check=True
    )
    assert json.loads(posted.stdout)["name"] == name


def test_a_service_with_keys_is_asked_for_one_until_it_is_right(visit, deployment):
    page = visit(deployment.api(api_keys="right"), FORM, refusals=[401])
    page.get_by_role("textbox", name="API key").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("does not know that key")
    page.get_by_role("textbox", name="API key").fill("right")
    page.keyboard.press("Enter")
    expect(field(page, "/kind")).to_be_visible()
    press(page, "Copy as curl")
    expect(page.get_by_role("dialog")).to_contain_text("Bearer $DISHFORGE_API_KEY")
