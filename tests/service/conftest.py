"""What the views make of a job that was solved in this process."""

from datetime import UTC, datetime

import pytest

from service import workshop as packing
from service.cli.summary import print_summary
from service.cli.terminal import out
from tests.harness.jobs import opened


@pytest.fixture
def summary(monkeypatch):
    """Gives what a terminal of 80 columns shows of a job."""
    monkeypatch.setattr(out, "_width", 80)

    def shown(job):
        with out.capture() as captured:
            print_summary(job)
        lines = captured.get().splitlines()
        assert max(len(each) for each in lines if not each.startswith("warning")) <= 80
        return "\n".join(lines)

    return shown


@pytest.fixture
def packed(monkeypatch):
    """Gives a job's files, with an empty data sheet, since drawing one takes seconds."""
    monkeypatch.setattr(packing, "report", lambda *_: b"")
    return lambda job: opened(b"".join(packing.workshop(job, datetime.now(UTC)).chunks))
