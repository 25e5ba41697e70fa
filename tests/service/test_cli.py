"""`dishforge run`, and what the commands say when they cannot start."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from service.cli.run import run
from service.cli.summary import print_summary
from service.errors import CommandError
from service.views.solved_job import SolvedJob
from tests.harness.jobs import dish
from tests.harness.processes import DISHFORGE, environment, free_port
from tests.solver.formats.files import cut


def test_solving_here_and_through_a_service_print_the_same_json(dishforge, service, tmp_path):
    path = tmp_path / "request.json"
    path.write_text(json.dumps(dish()), encoding="utf-16")
    here, there = dishforge("run", path, "--json"), dishforge("run", path, "--json", "--url", service.url)
    assert json.loads(here.stdout) == json.loads(there.stdout)
    assert json.loads(here.stdout)["kind"] == "pattern"
    assert f"{service.url}/v1/jobs/" in there.stderr


def test_a_terminal_gets_a_progress_bar_and_then_the_figures(service, tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(dish("script: hold 1.2")))
    screen, terminal = pty.openpty()
    command = [*DISHFORGE, "run", tmp_path / "request.json", "--url", service.url]
    shown = b""
    with subprocess.Popen(command, env=environment() | {"TERM": "xterm"}, stdout=terminal, stderr=terminal):
        os.close(terminal)
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while more := os.read(screen, 65536):
                shown += more
    os.close(screen)
    assert re.search(rb"[1-9]\d%.*holding.*Gain \(dBi\)", shown, re.DOTALL)


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["run", "missing.json"], {}, "Cannot read missing.json"),
        (["run", "-"], {}, "/antenna/optics/diameter_m: 1200 m is beyond"),
        (["worker"], {"lease_s": "soon"}, "DISHFORGE_LEASE_S"),
    ],
)
def test_a_mistake_gets_one_line_and_status_1(dishforge, arguments, settings, words):
    done = dishforge(*arguments, stdin=json.dumps(dish(diameter_m=1200)).encode(), **settings)
    assert (done.returncode, done.stdout) == (1, "")
    [line] = done.stderr.splitlines()
    assert words in line


@pytest.mark.parametrize("name", ["dish.json", "horn.cut"])
def test_no_output_overwrites_the_request_or_a_file_that_it_names(tmp_path, name):
    request = dish()
    request["antenna"]["feed"] = {"type": "tabulated", "file": "horn.cut"}
    (tmp_path / "dish.json").write_text(json.dumps(request))
    (tmp_path / "horn.cut").write_text(cut())
    with pytest.raises(CommandError, match="is read from it"):
        run(tmp_path / "dish.json", pattern=[tmp_path / name])


def test_a_stations_summary_shows_that_a_mask_fails(service, capsys):
    beyond_reach = {"segments": [{"from_deg": 5, "to_deg": 10, "level_db": -80}]}
    fields = {"sky": {"model": "dijk-1968"}, "elevations_deg": [30], "masks": [beyond_reach]}
    job = service.solve({"kind": "station", "antenna": dish()["antenna"], **fields})
    print_summary(SolvedJob(service.part(job, "request"), service.part(job, "result")))
    assert re.search(r"Masks +Fail by.* fails ", capsys.readouterr().out, re.DOTALL)


def test_a_service_that_is_not_there_is_named_and_not_waited_for(dishforge):
    url = f"http://127.0.0.1:{free_port()}"
    done = dishforge("run", "-", "--url", url, stdin=json.dumps(dish()).encode())
    assert done.returncode == 1
    [line] = done.stderr.splitlines()
    assert f"Cannot reach {url}" in line


def test_ctrl_c_cancels_the_job_that_was_posted(service, deployment, tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(dish("script: hold 60")))
    command = deployment.start([*DISHFORGE, "run", tmp_path / "request.json", "--url", service.url])
    job = service.get(re.search(r"Job: (\S+)", command.until_it_says("Job: ").output())[1]).json()
    service.running(job)
    command.signal(signal.SIGINT)
    assert command.wait() != 0
    assert service.job(job)["status"] == "cancelled"


def test_a_summary_loads_no_plotting_or_http_library_and_survives_an_ascii_terminal():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "service", "run", "-"],
        input=json.dumps(dish()),
        env=environment() | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
    )
    assert re.search(r"Peak at \? / \? .* 0.000 / 0", done.stdout), done.stderr[-2000:]
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "rich" in loaded
    assert not loaded & {"matplotlib", "jinja2", "httpx"}
