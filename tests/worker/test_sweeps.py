"""A sweep on two real workers of one process each. Points misbehave by their names, as jobs do."""

import csv
import io
import json
import time
from types import SimpleNamespace

import pytest

import solver
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish, problem_in
from tests.harness.processes import eventually

SETTINGS = {"concurrency": 1, "threads": 1, "lease_s": 1.5, "max_attempts": 2}
DIAMETER = "/antenna/optics/diameter_m"


@pytest.fixture(scope="module")
def farm():
    with Deployment() as deployment:
        deployment.store()
        workers = [deployment.worker(**SETTINGS) for _ in range(2)]
        service = deployment.api(api_keys="ours,theirs", max_work_s=100, max_wavelengths=1000)
        ours, theirs = (deployment.client(service.url, key) for key in ("ours", "theirs"))
        for worker in workers:
            worker.until_it_says("worker ready")
        yield SimpleNamespace(redis=deployment.redis, workers=workers, service=ours, other=theirs)


def sweep(names, diameters=None):
    diameters = diameters or [1 + index / 100 for index in range(len(names))]
    parameters = [
        {"pointer": "/name", "values": names},
        {"pointer": DIAMETER, "values": diameters, "with_previous": True},
    ]
    return {"kind": "sweep", "base": dish(), "parameters": parameters}


def held_points(farm, job, count=2):
    """The process that has each point, once so many are inside their scripts."""

    def holders():
        keys = farm.redis.keys(f"dishforge:job:{job['id']}.*")
        stages = {int(key.rpartition(b".")[2]): farm.redis.hget(key, "stage") or b"" for key in keys}
        held = {index: int(stage.split()[-1]) for index, stage in stages.items() if b" in process " in stage}
        return len(held) >= count and held

    return eventually(holders)


def points_of(service, job):
    assert service.ended(job)["status"] == "succeeded"
    return service.part(job, "result")["points"]


def leftovers(farm, job):
    names = {key.decode().partition(job["id"])[2] for key in farm.redis.keys(f"*{job['id']}*")}
    waiting = [
        each for name in ("queued", "leases") for each in farm.redis.zrange(f"dishforge:{name}", 0, -1)
    ]
    return (names - {"", ":request", ":output"}) | set(waiting)


def test_the_service_gives_the_result_of_the_library_bad_points_included(farm):
    request = sweep([None] * 5, [1.0, -1, 1.2, "wide", 1.4])
    job = farm.service.solve(request)
    result = farm.service.part(job, "result")
    assert [each["status"] for each in result["points"]] == ["succeeded", "failed"] * 2 + ["succeeded"]
    assert result == json.loads(solver.run(request, threads=1).model_dump_json())
    assert (job["progress"], job["attempts"]) == (1, 1)
    assert not leftovers(farm, job)


def test_points_run_on_both_workers_and_their_progress_adds_up(farm, tmp_path):
    gate = tmp_path / "gate"
    job = farm.service.submit(sweep([None, f"script: gate {gate}", f"script: gate {gate}", None]))
    held = held_points(farm, job)
    assert set(held.values()) == {worker.children()[0].pid for worker in farm.workers}
    # One has ended, two say that they are half done, and one waits.
    now = farm.service.job(job)
    assert (now["status"], now["progress"], now["stage"]) == ("running", 0.5, "1 of 4 points")
    assert [each["id"] for each in farm.service.get("/v1/jobs?status=running").json()["jobs"]] == [job["id"]]
    problem_in(farm.service.get(f"/v1/jobs/{job['id']}.1"), 404)
    gate.touch()
    assert [each["status"] for each in points_of(farm.service, job)] == ["succeeded"] * 4


@pytest.mark.parametrize("way", ["cancel", "delete"])
def test_stopping_a_sweep_stops_every_point(farm, way):
    job = farm.service.submit(sweep(["script: hold 60"] * 6))
    held_points(farm, job)
    stopped = (
        farm.service.post(job["links"]["cancel"])
        if way == "cancel"
        else farm.service.delete(job["links"]["self"])
    )
    assert stopped.is_success
    both = [farm.service.submit(dish("script: hold 0.1")) for _ in range(2)]
    assert [farm.service.job(each, wait=20)["status"] for each in both] == ["succeeded"] * 2
    assert not leftovers(farm, job)


def test_another_clients_job_passes_a_long_sweep(farm):
    job = farm.service.submit(sweep(["script: hold 0.2"] * 400))
    eventually(lambda: farm.service.job(job)["progress"] > 0)
    short = farm.other.submit(dish())
    before = farm.service.job(job)["progress"]
    assert farm.other.ended(short)["status"] == "succeeded"
    assert (farm.service.job(job)["progress"] - before) * 400 < 40
    farm.service.post(job["links"]["cancel"])


def test_a_point_that_crashes_or_faults_fails_alone(farm):
    points = points_of(
        farm.service, farm.service.submit(sweep([None, "script: crash", "script: fault", None]))
    )
    codes = [each["error"] and each["error"]["code"] for each in points]
    assert codes == [None, "worker_crashed", "internal_error", None]


def test_limits_apply_to_each_point_and_to_the_whole(farm):
    one_too_large = farm.service.post("/v1/jobs", json=sweep([None] * 2, [1, 100]))
    assert "DISHFORGE_MAX_WAVELENGTHS" in problem_in(one_too_large, 422)["detail"]
    too_many = farm.service.post("/v1/jobs", json=sweep([None] * 4000, [1] * 4000))
    assert "DISHFORGE_MAX_WORK_S" in problem_in(too_many, 422)["detail"]


def test_the_table_is_served_as_csv_and_only_for_sweeps(farm):
    job = farm.service.solve(sweep(["=1+1", "plain"]))
    answer = farm.service.get(job["links"]["result"], params={"format": "csv"})
    assert answer.headers["content-type"].startswith("text/csv")
    rows = list(csv.DictReader(io.StringIO(answer.text)))
    gains = [each["frequencies"][0]["gain_dbi"] for each in points_of(farm.service, job)]
    assert [float(row["gain_dbi"]) for row in rows] == pytest.approx(gains, abs=1e-7)
    assert [row["/name"] for row in rows] == ["'=1+1", "plain"]
    problem_in(farm.service.get(farm.service.solve(dish())["links"]["result"], params={"format": "csv"}), 422)


def test_a_killed_worker_costs_only_the_point_that_it_held(farm, tmp_path):
    gate, lost = tmp_path / "gate", {"reason": "worker_lost"}
    before = farm.service.metric("dishforge_job_retries_total", **lost)
    request = sweep([None, None, f"script: gate {gate}", f"script: gate {gate}", None])
    job = farm.service.submit(request)
    held_points(farm, job)
    farm.workers[0].kill()
    gate.touch()
    gains = [each["frequencies"][0]["gain_dbi"] for each in points_of(farm.service, job)]
    assert gains == pytest.approx([each.frequencies[0].gain_dbi for each in solver.run(request).points])
    assert farm.service.metric("dishforge_job_retries_total", **lost) == before + 1


@pytest.mark.slow
def test_a_sweep_keeps_its_points_when_the_store_is_killed_and_when_its_time_is_spent(deployment):
    store = deployment.store()
    deployment.worker(**SETTINGS | {"job_time_limit_s": 2, "lease_s": 10})
    service = deployment.api().ready()
    job = service.submit(sweep([None, "script: hold 60", None, None, None]))
    eventually(lambda: service.job(job)["stage"] == "1 of 5 points")
    store.kill()
    time.sleep(0.1)
    store.start()
    eventually(deployment.store_answers)
    points = points_of(service.ready(), job)
    # The third was already in the queue when the second used up the time.
    assert [each["error"] and each["error"]["code"] for each in points] == [
        None,
        "time_limit",
        None,
        "time_limit",
        "time_limit",
    ]
