"""Searches on two real workers of one process each: their checkpoints, and a design's families."""

import json
import os
import signal
import time
from types import SimpleNamespace

import pytest

from tests.harness.deployment import Deployment, denied, documented_acl
from tests.harness.jobs import dish
from tests.harness.processes import eventually
from worker.keys import record_key

SETTINGS = {"concurrency": 1, "threads": 1, "lease_s": 1.5}
OPTIMIZATION = {
    "kind": "optimization",
    "base": dish(),
    "variables": [
        {"pointer": "/antenna/feed/exponent", "min": 1, "max": 30},
        {"pointer": "/antenna/feed_offset_m/2", "min": -0.02, "max": 0.05},
        {"pointer": "/antenna/optics/focal_length_m", "min": 0.3, "max": 0.8},
    ],
    "constraints": [{"figure": "first_sidelobe_db.xz", "max": -28}],
    "objective": {"maximize": "gain_dbi"},
}
ANY = {
    "kind": "design",
    "configuration": "any",
    "requirements": {"frequencies_ghz": [12], "min_gain_dbi": 38},
    "max_evaluations": 4,
}


@pytest.fixture(scope="module")
def farm(tmp_path_factory):
    """The workers have only the permissions that the manual lists."""
    with Deployment() as deployment:
        deployment.store()
        deployment.redis.execute_command("ACL", "SETUSER", "dishforge", "on", ">word", *documented_acl())
        url = f"{deployment.redis_url}?username=dishforge&password=word"
        folder = tmp_path_factory.mktemp("searches")
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SCRIPTED_SEARCHES", str(folder))
            workers = [deployment.worker(redis_url=url, **SETTINGS) for _ in range(2)]
        service = deployment.api()
        for worker in workers:
            worker.until_it_says("worker ready")
        yield SimpleNamespace(redis=deployment.redis, workers=workers, service=service, folder=folder)
        assert not denied(deployment.redis)


@pytest.fixture
def folder(farm):
    """Its files hold the searches, as tests/harness/scripted/scripted_searches.py says."""
    yield farm.folder
    for each in farm.folder.iterdir():
        each.unlink()


def paused(folder, count=1):
    """The processes whose searches wait, once there are so many."""
    return eventually(
        lambda: len(found := [int(each.name) for each in folder.glob("[0-9]*")]) >= count and found
    )


def checkpoint_of(farm, job_id):
    return json.loads(eventually(lambda: farm.redis.hget(record_key(job_id), "checkpoint")))


def test_a_killed_optimisation_goes_on_from_its_checkpoint(farm, folder):
    fresh = farm.service.part(farm.service.solve(OPTIMIZATION), "result")
    (folder / "pause").write_text(str(fresh["evaluations"] // 2))
    job = farm.service.submit(OPTIMIZATION)
    [pid] = paused(folder)
    eventually(lambda: checkpoint_of(farm, job["id"]) == json.loads((folder / str(pid)).read_bytes()))
    left = checkpoint_of(farm, job["id"])
    os.kill(pid, signal.SIGKILL)
    (folder / "pause").unlink()
    assert (farm.service.ended(job)["status"], farm.service.job(job)["attempts"]) == ("succeeded", 2)
    result = farm.service.part(job, "result")
    first = json.loads((folder / "resumed").read_bytes())
    assert first["best"] == pytest.approx(left["best"], abs=1e-9)
    assert 0 < result["evaluations"] - left["used"] < fresh["evaluations"]
    assert result["history"][: len(left["history"])] == left["history"]
    assert result["objective"] == pytest.approx(fresh["objective"], abs=0.02)
    assert not farm.redis.hexists(record_key(job["id"]), "checkpoint")


def test_families_run_on_both_workers_and_one_that_is_killed_goes_on(farm, folder):
    (folder / "pause").write_text("1")
    job = farm.service.submit(ANY)
    pids = paused(folder, 2)
    assert set(pids) == {worker.children()[0].pid for worker in farm.workers}
    left = [checkpoint_of(farm, f"{job['id']}.{index}") for index in (0, 1)]
    stage = "0 of 4 families; cassegrain: paused; gregorian: paused"
    eventually(lambda: farm.service.job(job)["stage"] == stage)
    os.kill(pids[0], signal.SIGKILL)
    (folder / "pause").unlink()
    assert farm.service.ended(job)["status"] == "succeeded"
    assert json.loads((folder / "resumed").read_bytes())["used"] > min(each["used"] for each in left)
    assert len(farm.service.part(job, "result")["alternatives"]) == 4
    assert not farm.redis.keys(f"*{job['id']}.*")


def test_the_step_that_gathers_shows_its_progress_keeps_to_its_threads_and_can_be_cancelled(farm, folder):
    service, before = farm.service, {worker.children()[0].pid for worker in farm.workers}
    (folder / "linger").touch()
    job = service.submit(ANY | {"max_evaluations": 2})
    seen = eventually(lambda: "threads" in ((found := service.job(job))["stage"] or "") and found)
    assert (seen["stage"], seen["progress"]) == ("lingering on 1 threads", pytest.approx(0.995, abs=2e-4))
    assert service.post(job["links"]["cancel"]).json()["status"] == "cancelled"
    time.sleep(1.5)
    assert {worker.children()[0].pid for worker in farm.workers} == before
