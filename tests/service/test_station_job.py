"""A station job through the service, and as the command line shows it."""

import pytest

from service.cli.summary import print_summary
from service.cli.terminal import out
from service.views.solved_job import SolvedJob


def test_the_teleport_example_gives_its_pointing_and_link_over_http_and_as_a_summary(service, example):
    request = example("ku-teleport")
    del request["antenna"]["struts"]
    request["losses"][0]["name"] = "[bold]pointing"
    job = service.solve(request)
    result = service.part(job, "result")
    assert result["satellite"]["azimuth_deg"] == pytest.approx(155.831, abs=1e-3)

    with out.capture() as shown:
        print_summary(SolvedJob(service.part(job, "request"), result))
    margin = result["link"]["downlink"]["rain"]["margin_db"]
    merit = result["frequencies"][0]["at_satellite"]["g_over_t_dbk"]
    for expected in ("155.83", "[bold]pointing", f"{margin:.2f}", f"G/T at 28.3°           {merit:.2f} dB/K"):
        assert expected in shown.get()
