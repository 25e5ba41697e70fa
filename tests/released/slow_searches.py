"""Each release's searches, to their end. That takes a minute, so only `make validations` runs this."""

import pytest

import solver
from tests.released.figures import differences, outcome_of
from tests.released.fixtures import cases


@pytest.mark.parametrize("search", cases("searches"))
def test_a_search_meets_what_it_met_and_its_answer_is_as_good(search):
    then, now = dict(search["outcome"]), outcome_of(solver.run(search["request"], threads=1))
    sign = 1 if "maximize" in search["request"].get("objective", {}) else -1
    objective = then.pop("objective")
    # Half a per cent of a diameter is 0.04 dB of gain.
    slack = 0.04 if "_db" in then["objective_figure"] else 0.005 * objective
    assert list(differences(then, now)) == []
    assert sign * (now["objective"] - objective) > -slack
