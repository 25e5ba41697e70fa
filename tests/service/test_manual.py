"""The manual: its commands run as they are printed, its links lead somewhere, and the service serves it."""

import json
import math
import re
from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import numpy as np
import pytest

from service.api.manual.markdown import anchor
from service.api.manual.pages import MARKDOWN
from service.errors import CommandError
from tests.harness import manual
from tests.harness.processes import ROOT

MARKS = {"sh", "sh slow", "sh elsewhere", "json", "python", ""}


@pytest.fixture(scope="module")
def followed(service, tmp_path_factory):
    """Gives the folder in which a page was followed, and what its commands printed."""
    done = {}

    def follow(page):
        if page not in done:
            folder = tmp_path_factory.mktemp(page)
            manual.save_files(page, folder)
            done[page] = folder, manual.run(manual.commands(page, []), folder, service.url)
        return done[page]

    return follow


@pytest.mark.parametrize("page", manual.PAGES)
def test_a_page_can_be_followed_in_an_empty_folder(page, followed, monkeypatch):
    marks = {" ".join(words) for words, _ in manual.blocks(page)}
    assert all(each in MARKS or re.fullmatch(r"(json|csv) \S+", each) for each in marks)
    folder, _ = followed(page)
    for file in re.findall(
        r"(?:--(?:table|passes|horn|geometry|pattern|workshop)|>) (\S+)", "\n".join(manual.commands(page, []))
    ):
        assert (folder / file).stat().st_size > 100

    # What takes minutes goes as far as the solve: its request and its options are checked.
    monkeypatch.setattr("service.cli.run._run_here", lambda *_: None)
    slow = [line for line in manual.commands(page, ["slow"]) if line.startswith("dishforge run")]
    manual.run(slow, folder, "")


def test_the_mask_guide_tells_its_verdicts_rightly(followed):
    folder, _ = followed("check-a-mask")
    [figures] = json.loads(manual.run(["dishforge run vsat.json --json"], folder, ""))["frequencies"]
    assert [verdict["passed"] for verdict in figures["masks"]] == [True, False]


def test_the_planning_client_picks_the_smallest_dish_that_is_enough(followed):
    folder, printed = followed("tutorial")
    merits = {float(size): float(merit) for size, merit in re.findall(r"([\d.]+) m: G/T ([\d.]+)", printed)}
    chosen = min(size for size, merit in merits.items() if merit >= 23)
    assert min(merits) < chosen
    ideal = 20 * math.log10(math.pi * chosen * 11.7e9 / 299_792_458)
    assert ideal - 2 < np.loadtxt(folder / f"dish-{chosen}m.ant", skiprows=5)[:, -1].max() < ideal


def test_an_example_never_stands_in_for_a_file_of_the_users(tmp_path, example):
    result = json.loads(manual.run(["dishforge run examples/feed-conical-horn.json --json"], tmp_path, ""))
    assert result["feed"]["type"] == "conical_horn"
    with pytest.raises(CommandError, match="Cannot read"):
        manual.run(["dishforge run feed-conical-horn.json"], tmp_path, "")
    (tmp_path / "feed-conical-horn").write_text(json.dumps(example("feed-pyramidal-horn")))
    result = json.loads(manual.run(["dishforge run feed-conical-horn --json"], tmp_path, ""))
    assert result["feed"]["type"] == "pyramidal_horn"


class Html(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.text, self.ids, self.links, self.loads = text, [], set(), set()
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.ids.append(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.loads).add(value)


@pytest.fixture(scope="module")
def served(service):
    paths = ["/manual", *(f"/manual/{page}" for page in manual.PAGES if page != "README")]
    return {path: Html(service.get(path).raise_for_status().text) for path in paths}


def test_every_served_link_leads_somewhere_and_nothing_loads_from_elsewhere(service, served):
    files = set()
    for path, page in served.items():
        assert len(page.ids) == len(set(page.ids)), path
        assert "generated:" not in page.text
        assert all(each.startswith("/") for each in page.loads), path
        for link in (each for each in page.links | page.loads if not each.startswith("http")):
            target, heading = urldefrag(urljoin(path, link))
            if target in served:
                assert not heading or heading in served[target].ids, f"{path} -> {link}"
            else:
                files.add(target)
    assert {file: service.get(file).status_code for file in files} == dict.fromkeys(files, 200)
    assert set(served) - {"/manual/index"} <= served["/manual"].links


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md"])
def test_links_from_the_top_of_the_clone_lead_somewhere(name):
    page = Html(MARKDOWN.render((ROOT / name).read_text()))
    for link in (each for each in page.links | page.loads if not each.startswith("http")):
        target, heading = urldefrag(link)
        assert (ROOT / target).exists(), link
        if heading:
            assert heading in map(anchor, re.findall(r"^#+ (.*)", (ROOT / target).read_text(), re.MULTILINE))


def test_the_reference_has_every_field_of_a_request_and_every_warning(service, served):
    models = service.get("/openapi.json").json()["components"]["schemas"]
    fields = {
        name for model in ("Antenna", "RingFocus", "Stage", "Omm") for name in models[model]["properties"]
    }
    assert all(f"<code>{name}</code>" in served["/manual/requests"].text for name in fields)
    assert "<code>-80</code>" in served["/manual/requests"].text
    source = "".join(path.read_text() for path in (ROOT / "solver").rglob("*.py"))
    codes = set(re.findall(r'Notice\(\s*code="(\w+)"', source))
    assert len(codes) > 100
    assert all(f"<code>{code}</code>" in served["/manual/lists"].text for code in codes)


@pytest.mark.parametrize(
    "path", ["nothing", "index.md", "images/..", "images/..%2Fpictures.py", "docs/pictures.py"]
)
def test_only_the_manuals_own_files_are_served(service, path):
    assert service.get(f"/manual/{path}".replace("/..", "/%2E%2E")).status_code == 404
