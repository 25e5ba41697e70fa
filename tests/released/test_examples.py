"""Each release's examples, as they stood then, give the figures that they gave then."""

import pytest

import solver
from solver.schema import parse_request
from tests.released.figures import figures_of, strays
from tests.released.fixtures import cases

DEFAULT_ACCURACY_DB = -80


@pytest.mark.parametrize("example", cases("examples"))
def test_an_example_has_its_figures(example):
    request = example["request"]
    accuracy_db = request.get("base", request).get("model", {}).get("accuracy_db", DEFAULT_ACCURACY_DB)
    assert strays(example["figures"], figures_of(solver.run(request, threads=1)), accuracy_db) == []


@pytest.mark.parametrize("search", cases("searches"))
def test_a_search_is_still_a_valid_request(search):
    """`make validations` solves them."""
    assert parse_request(search["request"]).kind == search["request"]["kind"]
