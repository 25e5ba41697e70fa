"""`dishforge serve`. These tests share one, and the last stops it."""

import re
import signal
import time

import psutil
import pytest

from tests.harness.deployment import Deployment
from tests.harness.jobs import assert_right_result, dish
from tests.harness.processes import eventually


@pytest.fixture(scope="module")
def served():
    with Deployment() as deployment:
        service = deployment.serve("--demo", stop_grace_s=0)
        service.data_dir = deployment.folder
        yield service


def test_the_demo_prints_the_flagships_figures_and_where_they_are(served):
    output = served.process.output()
    [figures] = served.get(re.search(r"Result: +(\S+)", output)[1]).json()["frequencies"]
    assert re.search(rf"Gain \(dBi\) +{figures['gain_dbi']:.2f}", output)
    assert "Gu's Example 1" in output


def test_a_second_serve_on_the_same_data_is_refused(served, dishforge):
    done = dishforge("serve", "--port", 0, "--data-dir", served.data_dir)
    assert done.returncode == 1
    assert f"in use by another dishforge serve (process {served.process.pid})" in done.stderr


@pytest.mark.slow
def test_a_backup_of_a_running_service_holds_its_jobs_and_a_repair_is_refused(served, dishforge, deployment):
    job = served.solve(dish())
    assert dishforge("backup", deployment.folder, "--data-dir", served.data_dir).returncode == 0
    deployment.store()
    assert deployment.redis.hget(f"dishforge:job:{job['id']}", "status") == b"succeeded"
    assert "already holds a store" in dishforge("backup", deployment.folder, data_dir=served.data_dir).stderr
    assert "in use" in dishforge("repair", data_dir=served.data_dir).stderr


def test_a_taken_port_is_named(served, dishforge, tmp_path):
    done = dishforge("serve", "--port", served.base_url.port, "--data-dir", tmp_path)
    assert done.returncode == 1
    assert f"Port {served.base_url.port} on 127.0.0.1 is already in use" in done.stderr


@pytest.mark.slow
def test_with_the_default_lease_a_job_runs_again_within_15_s_of_the_death_of_every_part(served, tmp_path):
    request = dish(f"script: gate {tmp_path / 'gate'}")
    job = served.running(served.submit(request))
    parts = served.process.children()
    assert len(parts) == 3
    for part in parts:
        part.kill()
    killed = time.monotonic()
    psutil.wait_procs(parts, timeout=5)
    eventually(lambda: served.process.output().count("worker ready") == 2, 120)
    restarted = time.monotonic()
    eventually(lambda: served.get(job["links"]["self"]).json().get("attempts") == 2)
    # A worker starts in about three seconds. An overloaded machine is excused what it takes beyond ten.
    assert time.monotonic() < max(killed + 15, restarted + 5)
    (tmp_path / "gate").touch()
    assert served.ended(job)["status"] == "succeeded"
    assert_right_result(served, job, request)


def test_ctrl_c_stops_every_process_and_the_next_start_finishes_the_work(served, tmp_path):
    done = served.solve(dish())
    unfinished = served.running(served.submit(dish(f"script: gate {tmp_path / 'gate'}")))
    family = psutil.Process(served.process.pid).children(recursive=True)
    served.process.signal(signal.SIGINT)
    assert served.process.wait() == 0
    assert not [each for each in family if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]
    assert "did not stop" not in served.process.output()
    assert "Traceback" not in served.process.output()

    (tmp_path / "gate").touch()
    served.process.start()
    served.process.until_it_says("Dishforge is ready")
    assert served.job(done) == done
    assert served.ended(unfinished)["status"] == "succeeded"


def test_no_part_outlives_a_serve_that_is_killed(served):
    family = psutil.Process(served.process.pid).children(recursive=True)
    served.process.signal(signal.SIGKILL)

    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    eventually(lambda: all(map(is_gone, family)), seconds=5)
