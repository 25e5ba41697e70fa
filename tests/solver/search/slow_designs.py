"""Whole designs as built, which `make validations` runs."""

import pytest

import solver
from benchmarks.as_built import spare_when_posted_again
from solver.schema import parse_request


def as_built(configuration, **requirements):
    wanted = {"bands_ghz": [[14, 14.5]], "min_gain_dbi": 42, "max_vswr": 1.3} | requirements
    return parse_request(
        {"kind": "design", "detail": "as_built", "configuration": configuration, "requirements": wanted}
    )


@pytest.mark.parametrize("configuration", ["cassegrain", "ring_focus"])
def test_a_design_holds_between_its_frequencies_and_with_another_seed(configuration):
    request = as_built(configuration)
    result = solver.run(request, threads=1)
    assert result.feasible
    assert (result.antenna.feed.type, result.antenna.struts.section) == ("profiled_horn", "round")
    assert result.antenna.scatters()
    assert result.verification.model.method == "full_wave"
    assert min(spare_when_posted_again(request, result).values()) >= 0
    assert solver.run(result.tolerance_request.model_copy(update={"seed": 7}), threads=1).yield_ >= 0.9


def test_struts_that_fail_a_mask_in_every_plane_are_named_as_the_cause():
    result = solver.run(
        as_built("cassegrain", min_gain_dbi=45, masks=[{"name": "itu-r-s.465", "to_deg": 48}])
    )
    [obstacle] = [each for each in result.obstacles if each.figure == "masks.0.headroom_db"]
    assert not result.feasible
    assert "supports" in obstacle.cause
    assert "offset_gregorian" in obstacle.remedy
