"""What a person does on the page, and sees there."""

import json

import numpy as np
from playwright.sync_api import expect

FORM = "#view=form"


def field(page, pointer):
    return page.locator(f'[id="field{pointer}"]')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drawn(page, name):
    chart = page.locator(f'[data-plot="{name}"] .chart')
    chart.scroll_into_view_if_needed()
    expect(chart.locator(".scatterlayer .trace").first).to_be_attached()
    return chart


def curve(chart, label):
    found = chart.evaluate("(chart, name) => chart.data.find((each) => each.name === name)", label)
    return np.array(found["x"], dtype=float), np.array(found["y"], dtype=float)


def job_on_show(page, service):
    return service.get(f"/v1/jobs/{page.url.split('job=')[1][:32]}").json()


def as_json(page):
    press(page, "JSON")
    request = json.loads(page.locator("#json").input_value())
    press(page, "Form")
    return request


def upload(page, name, text, use=True):
    page.get_by_text(f"Upload a {name} file").first.evaluate("(title) => title.parentElement.open = true")
    file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label(f"The {name} file").first.set_input_files(file)
    if use:
        press(page, f"Use this {name}")
        expect(page.get_by_text(f"Using {name}.csv")).to_be_visible()


def take_task(page, title, answers):
    """From the opening page. `answers` are by the questions' labels: a menu's choice, or what is typed."""
    page.get_by_role("link", name=title).click()
    answer(page, answers)


def answer(page, answers):
    for label, given in answers.items():
        control = page.locator("#fields").get_by_label(label, exact=True)
        if control.evaluate("(control) => control.matches('select')"):
            control.select_option(label=given)
        else:
            control.fill(given)


def tile(page, label):
    return page.locator(".headlines > div").filter(has=page.get_by_text(label, exact=True))


def saved(page, label):
    """The file that a button of the download dialog gives."""
    press(page, "Download")
    with page.expect_download() as download:
        press(page.get_by_role("dialog"), label)
    page.keyboard.press("Escape")
    return download.value.path()
