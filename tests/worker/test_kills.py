"""SIGKILL for each part, with jobs queued and running, on the embedded Valkey and on Redis."""

import os
import shutil
import signal
import time
from types import SimpleNamespace

import pytest

from tests.harness.deployment import Deployment
from tests.harness.jobs import assert_right_result, dish
from tests.harness.processes import eventually

LEASE_S = 1.5


@pytest.fixture(scope="module", params=["embedded", "redis-server"])
def parts(request):
    binary = None if request.param == "embedded" else shutil.which("redis-server")
    if request.param != "embedded" and not binary:
        pytest.skip("redis-server is not installed")
    with Deployment() as deployment:
        store, worker = deployment.store(binary), deployment.worker(lease_s=LEASE_S)
        service = deployment.api().ready()
        yield SimpleNamespace(
            deployment=deployment, service=service, store=store, worker=worker, api=service.process
        )


class Batch:
    """Five different jobs. Two are running and three are queued, until the gate opens."""

    def __init__(self, service, gate):
        self._service, self._gate = service.ready(), gate
        self._ended_before = service.metric("dishforge_jobs_ended_total")
        self._requests = [dish(f"script: gate {gate}", 1 + index / 10) for index in range(5)]
        self.jobs = [service.submit(request) for request in self._requests]
        self.running = [service.running(job) for job in self.jobs[:2]]
        assert [service.job(job)["status"] for job in self.jobs[2:]] == ["queued"] * 3

    def open_the_gate(self):
        self._gate.touch()

    def attempts_once_all_end_rightly(self):
        self.open_the_gate()
        ended = [self._service.ended(job) for job in self.jobs]
        assert [job["status"] for job in ended] == ["succeeded"] * 5
        for job, request in zip(ended, self._requests, strict=True):
            assert_right_result(self._service, job, request)
        assert self._service.metric("dishforge_jobs_ended_total") == self._ended_before + 5
        return [job["attempts"] for job in ended]


@pytest.fixture
def batch(parts, tmp_path):
    yield Batch(parts.service, tmp_path / "gate")
    (tmp_path / "gate").touch()


def _restart(parts, *names):
    for name in names:
        getattr(parts, name).start()
    eventually(parts.deployment.store_answers)
    parts.api.until_it_says("API listening")


def test_only_the_job_of_a_killed_pool_child_runs_again(batch):
    os.kill(batch.running[0]["pid"], signal.SIGKILL)
    assert batch.attempts_once_all_end_rightly() == [2, 1, 1, 1, 1]


def test_the_jobs_of_a_killed_worker_run_again(parts, batch):
    parts.worker.kill()
    _restart(parts, "worker")
    assert batch.attempts_once_all_end_rightly() == [2, 2, 1, 1, 1]


def test_jobs_do_not_notice_that_the_api_was_killed(parts, batch):
    parts.api.kill()
    batch.open_the_gate()
    _restart(parts, "api")
    assert batch.attempts_once_all_end_rightly() == [1, 1, 1, 1, 1]


def test_jobs_that_end_while_the_store_is_dead_for_longer_than_a_lease_keep_their_results(parts, batch):
    parts.store.kill()
    batch.open_the_gate()
    time.sleep(LEASE_S + 0.2)
    _restart(parts, "store")
    assert batch.attempts_once_all_end_rightly() == [1, 1, 1, 1, 1]


@pytest.mark.slow
def test_jobs_outlive_the_death_of_everything_at_once(parts, batch):
    for part in (parts.store, parts.worker, parts.api):
        part.kill()
    _restart(parts, "worker", "api", "store")
    assert batch.attempts_once_all_end_rightly() == [2, 2, 1, 1, 1]
