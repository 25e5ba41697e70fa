"""A tolerance job on two real workers of one process each."""

import csv
import io
import json
from types import SimpleNamespace

import pytest

import solver
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish
from tests.harness.processes import eventually

SETTINGS = {"concurrency": 1, "threads": 1, "lease_s": 3}
ERRORS = [{"pointer": "/antenna/feed_offset_m/2", "sigma": 0.004}]


@pytest.fixture(scope="module")
def farm():
    with Deployment() as deployment:
        deployment.store()
        workers = [deployment.worker(**SETTINGS) for _ in range(2)]
        service = deployment.api().ready()
        for worker in workers:
            worker.until_it_says("worker ready")
        yield SimpleNamespace(redis=deployment.redis, workers=workers, service=service)


def study(**fields):
    return {"kind": "tolerance", "base": dish(), "errors": ERRORS, "max_loss_db": 0.1, **fields}


def test_the_service_gives_the_result_of_the_library_with_its_table_and_plots(farm):
    mask = {"segments": [{"from_deg": 6, "to_deg": 30, "level_db": 12}]}
    request = study(base=dish(frequencies_ghz=[6, 7], masks=[mask]), samples=20)
    job = farm.service.solve(request)
    result = farm.service.part(job, "result")
    assert result["method"] == "model"
    assert result == json.loads(solver.run(request, threads=1).model_dump_json())
    rows = [*csv.DictReader(io.StringIO(farm.service.get(job["links"]["result"] + "?format=csv").text))]
    assert sum(row["passed"] == "true" for row in rows) / 20 == result["yield"]
    plots = farm.service.get(f"/v1/jobs/{job['id']}/sheet").json()["plots"]
    assert {"spread-1", "spread-2", "sensitivity-1"} <= {each["name"] for each in plots}
    assert not farm.redis.keys(f"dishforge:job:{job['id']}[.:]p*")


def test_a_job_with_no_possible_tolerances_fails_with_the_cause(farm):
    wanted = {"constraints": [{"figure": "gain_dbi", "min": 50}], "min_yield": 0.9}
    job = farm.service.ended(farm.service.submit(study(errors=[{"pointer": ERRORS[0]["pointer"]}], **wanted)))
    assert (job["status"], job["error"]["code"]) == ("failed", "impossible_design")
    assert "fails gain_dbi ≥ 50" in job["error"]["detail"]


def test_both_workers_solve_samples_and_the_death_of_one_changes_nothing(farm):
    request = study(method="plain", samples=80)
    job = farm.service.submit(request)
    eventually(lambda: farm.redis.zcard("dishforge:leases") == 2)
    farm.workers[0].kill()
    assert farm.service.job(job)["status"] == "running"
    assert farm.service.ended(job)["status"] == "succeeded"
    assert farm.service.part(job, "result") == json.loads(solver.run(request, threads=1).model_dump_json())
