"""Masks over HTTP and on the command line."""

from service.cli.summary import print_summary
from service.cli.terminal import out
from service.views.solved_job import SolvedJob


def test_the_catalog_gives_each_masks_source_and_what_is_unchecked(service):
    masks = {each["name"]: each for each in service.get("/v1/masks").json()["masks"]}
    assert {"itu-r-s.465", "itu-r-s.580", "itu-r-s.731", "itu-r-s.1855", "fcc-25.209", "fcc-25.218"} <= set(
        masks
    )
    assert masks["fcc-25.209"]["source"].startswith("47 CFR 25.209")
    assert masks["fcc-25.209"]["unchecked"] == []
    assert "unconfirmed" in masks["itu-r-s.731"]["unchecked"][0]


def test_verdicts_come_back_with_the_result_and_are_summarised(service, example):
    own = {"name": "[bold]mine", "segments": [{"from_deg": 1, "to_deg": 5, "level_db": 0}]}
    masks = [
        {"name": "itu-r-s.465", "to_deg": 48},
        own,
        {"name": "warc-77-individual"},
        {"name": "fcc-25.218"},
    ]
    job = service.solve(example("gu-example-1") | {"masks": masks, "cuts": {"phi_deg": []}})
    frequencies = service.part(job, "result")["frequencies"]
    assert [each["passed"] for each in frequencies[0]["masks"][:3]] == [True, False, None]
    with out.capture() as shown:
        print_summary(SolvedJob(service.part(job, "request"), service.part(job, "result")))
    for words in ("passes", "[bold]mine", "fails", "apply", "dBW/4 kHz"):
        assert words in " ".join(shown.get().split())
