"""A replica takes over from the primary: two servers on loopback, under the manual's least privileges."""

import selectors
import signal
import socket
import threading
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest
import redis

from tests.harness.deployment import Deployment, denied, documented_acl
from tests.harness.jobs import assert_right_result, dish, problem_in
from tests.harness.processes import eventually, free_port

BACK_WITHIN_S = 15
USER = "dishforge:PASSWORD"


class Alias:
    """An address that can be moved, as a DNS name can: connections stay with the server that they reached."""

    def __init__(self, target):
        self.target = target
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._sockets, self._is_open = selectors.DefaultSelector(), True
        self._sockets.register(self._listener, selectors.EVENT_READ)
        threading.Thread(target=self._relay, daemon=True).start()

    def close(self):
        self._is_open = False

    def _relay(self):
        while self._is_open:
            for key, _ in self._sockets.select(0.1):
                with suppress(OSError, KeyError, ValueError):
                    self._accept() if key.data is None else self._pass_on(key.fileobj, key.data)
        for key in list(self._sockets.get_map().values()):
            key.fileobj.close()

    def _accept(self):
        near, far = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self.target))
        self._sockets.register(near, selectors.EVENT_READ, far)
        self._sockets.register(far, selectors.EVENT_READ, near)

    def _pass_on(self, source, sink):
        with suppress(OSError):
            if content := source.recv(1 << 16):
                return sink.sendall(content)
        for each in (source, sink):
            self._sockets.unregister(each)
            each.close()
        return None


def pair(deployment):
    primary = deployment.server()
    replica = deployment.server("--replicaof", "127.0.0.1", primary.port)
    for each in (primary, replica):
        each.client.execute_command("ACL", "SETUSER", "dishforge", *documented_acl())
    eventually(lambda: replica.client.info("replication")["master_link_status"] == "up")
    return primary, replica


def assert_jobs_outlive(fail_over, service, primary, replica, gate):
    """Two jobs are running and three queued. The replica holds them all when `fail_over` is called."""
    requests = [dish(f"script: gate {gate}", 1 + index / 10) for index in range(5)]
    jobs = [service.ready().submit(request) for request in requests]
    for job in jobs[:2]:
        service.running(job)
    written = primary.client.info("replication")["master_repl_offset"]
    eventually(lambda: replica.client.info("replication")["slave_repl_offset"] >= written)

    began = time.monotonic()
    fail_over()
    gate.touch()
    new_primary = redis.Redis("127.0.0.1", replica.port, db=3)

    def runs_a_new_job():
        answer = service.post("/v1/jobs?wait=2", json=dish(), headers={"Idempotency-Key": "after"})
        assert answer.status_code in (202, 503), answer.text
        return new_primary.hget(f"dishforge:job:{answer.json().get('id')}", "status") == b"succeeded"

    eventually(runs_a_new_job, 2 * BACK_WITHIN_S)
    for job in jobs:
        eventually(lambda job=job: new_primary.hget(f"dishforge:job:{job['id']}", "status") == b"succeeded")
    print(f"back after {time.monotonic() - began:.1f} s")
    assert time.monotonic() - began < BACK_WITHIN_S
    for job, request in zip(jobs, requests, strict=True):
        assert_right_result(service, job, request)
    assert service.metric("dishforge_jobs_ended_total") == 6
    assert not denied(replica.client)


@pytest.mark.slow
def test_the_service_follows_an_address_that_moves_and_a_worker_on_a_replica_still_stops(
    deployment, tmp_path
):
    primary, replica = pair(deployment)
    alias = Alias(primary.port)
    url = f"redis://{USER}@127.0.0.1:{alias.port}?db=3"
    worker, service = deployment.worker(redis_url=url, stop_grace_s=0), deployment.api(redis_url=url)

    def swap():
        replica.client.replicaof("no", "one")
        primary.client.replicaof("127.0.0.1", replica.port)
        alias.target = replica.port

    try:
        assert_jobs_outlive(swap, service, primary, replica, tmp_path / "gate")

        service.running(service.submit(dish(f"script: gate {tmp_path / 'last'}")))
        replica.client.replicaof("127.0.0.1", deployment.server().port)
        (tmp_path / "last").touch()
        assert "is a replica" in problem_in(service.get("/readyz"), 503)["detail"]
        worker.signal(signal.SIGTERM)
        assert worker.wait(15) == 0
    finally:
        alias.close()


@pytest.fixture(scope="module")
def watched():
    """A service that knows only Sentinels, the first of which is gone."""
    with Deployment() as deployment:
        sentinel = deployment.server(sentinel=True)
        sentinel.client.execute_command("ACL", "SETUSER", "asker", "on", ">word", "+sentinel|masters")
        query = "master_name=jobs&sentinel_username=asker&sentinel_password=word"
        url = f"sentinel://{USER}@127.0.0.1:{free_port()},127.0.0.1:{sentinel.port}/3?{query}"
        worker, service = deployment.worker(redis_url=url), deployment.api(redis_url=url)
        yield SimpleNamespace(deployment=deployment, sentinel=sentinel.client, service=service, worker=worker)


@pytest.mark.parametrize("fate", ["killed", "frozen", "replaced while it still takes writes"])
def test_the_service_follows_the_sentinels_when_the_primary_is(watched, fate, tmp_path):
    primary, replica = pair(watched.deployment)
    sentinel = watched.sentinel
    sentinel.sentinel_monitor("jobs", "127.0.0.1", primary.port, 1)
    sentinel.sentinel_set("jobs", "down-after-milliseconds", 2000)
    eventually(lambda: [each["master-link-status"] for each in sentinel.sentinel_slaves("jobs")] == ["ok"])

    def fail_over():
        if fate == "killed":
            primary.kill()
        elif fate == "frozen":
            primary.signal(signal.SIGSTOP)
        else:
            sentinel.sentinel_failover("jobs")
            eventually(lambda: sentinel.sentinel_masters()["jobs"]["port"] == replica.port)
            # Until the service next asks, it may accept a job that the new primary will never see.
            time.sleep(1)

    try:
        assert_jobs_outlive(fail_over, watched.service, primary, replica, tmp_path / "gate")
    finally:
        sentinel.sentinel_remove("jobs")
        primary.kill(), replica.kill()
    assert [entry for entry in watched.worker.log_entries() if entry["message"] == "job failed"] == []
