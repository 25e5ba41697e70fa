"""The store's rules, with the test in the worker's place."""

import json
import time
from dataclasses import replace

import numpy as np
import pytest
from redis import Redis

import solver
from solver.schema import Pattern
from solver.schema.job import JobResult
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish, problem_in
from tests.harness.processes import eventually
from worker.keys import PREFIX, QUEUE, record_key
from worker.leases import LeaseLostError, claim
from worker.outputs import output_fields
from worker.problems import ProblemError, problem
from worker.reaper import Reaper
from worker.roster import Roster
from worker.settings import WorkerSettings

LONG_MS = 60_000
RESULT = JobResult(kind="pattern")


@pytest.fixture(scope="module")
def _stack():
    with Deployment() as deployment:
        deployment.store()
        yield deployment, deployment.api(retention_days=1 / 86_400)


@pytest.fixture
def api(_stack):
    return _stack[1]


@pytest.fixture(autouse=True)
def redis(_stack):
    _stack[0].redis.flushall()
    _stack[0].redis.config_set("maxmemory", 0)
    return _stack[0].redis


@pytest.fixture
def reap_until(_stack):
    reaper = Reaper(WorkerSettings(redis_url=_stack[0].redis_url, lease_s=1, max_attempts=2), Roster(1))
    return lambda condition: eventually(lambda: reaper.reap() or condition())


def _messages(redis):
    """The ids that Celery would be given, in order."""
    waiting = [each for key in (QUEUE, f"{QUEUE}/3") for each in reversed(redis.lrange(key, 0, -1))]
    return [json.loads(json.loads(each)["body"])[0][0] for each in waiting]


def _noisy_result(points):
    columns = np.random.default_rng(1).normal(size=(5, points))
    names = ("theta_deg", "co_dbi", "cross_dbi", "co_phase_deg", "cross_phase_deg")
    cut = {"phi_deg": 0, **dict(zip(names, columns, strict=True))}
    result = solver.run(dish())
    pattern = Pattern(
        frequency_ghz=result.frequencies[0].frequency_ghz, polarization="x", symmetric=True, cuts=[cut]
    )
    return result.model_copy(update={"patterns": [pattern]})


def test_a_repeated_message_cannot_start_a_job_twice(api, redis):
    job = api.submit(dish())
    assert claim(redis, job["id"], LONG_MS).attempt == 1
    assert claim(redis, job["id"], LONG_MS) is None


def test_a_job_cancelled_with_no_worker_up_is_never_started(api, redis):
    job = api.submit(dish())
    for _ in range(2):
        assert api.post(job["links"]["cancel"]).json()["status"] == "cancelled"
    assert claim(redis, job["id"], LONG_MS) is None


def test_an_attempt_whose_lease_ran_out_is_fenced_off(api, redis, reap_until):
    job = api.submit(dish())
    stale = claim(redis, job["id"], 1)
    reap_until(lambda: api.job(job)["status"] == "queued")
    fresh = claim(redis, job["id"], LONG_MS)
    assert not stale.renew(0.5, "late")
    assert not stale.fail(problem(500, "late", "late"))
    assert not stale.release()
    with pytest.raises(LeaseLostError):
        stale.succeed(RESULT)
    assert fresh.renew(0.25, "shaping")
    assert api.job(job).items() >= {"status": "running", "progress": 0.25, "stage": "shaping"}.items()


def test_a_final_write_that_is_repeated_ends_the_job_once(api, redis):
    lease = claim(redis, api.submit(dish())["id"], LONG_MS)
    lease.succeed(RESULT)
    lease.succeed(RESULT)
    assert api.metric("dishforge_jobs_ended_total") == 1


def test_handing_back_does_not_count_towards_the_attempt_limit(api, redis, reap_until):
    job = api.submit(dish())
    for _ in range(3):
        assert claim(redis, job["id"], LONG_MS).release()
    claim(redis, job["id"], 1)
    reap_until(lambda: api.job(job)["status"] != "running")
    assert api.job(job)["status"] == "queued"


def test_a_lost_message_is_made_up_for_even_while_others_wait(api, redis, reap_until):
    jobs = [api.submit(dish())["id"] for _ in range(3)]
    redis.rpop(f"{QUEUE}/3")
    reap_until(lambda: len(_messages(redis)) == 3)
    assert [claim(redis, called, LONG_MS).job_id for called in _messages(redis)] == jobs


def test_a_claim_that_a_replica_missed_cannot_write_beside_the_next(api, redis):
    job = api.submit(dish())
    before = {key: redis.dump(key) for key in redis.scan_iter()}
    forgotten = claim(redis, job["id"], LONG_MS)
    redis.flushall()
    for key, content in before.items():
        redis.restore(key, 0, content)
    assert claim(redis, job["id"], LONG_MS).attempt == forgotten.attempt
    with pytest.raises(LeaseLostError):
        forgotten.succeed(RESULT)


def test_a_result_whose_first_chunks_a_replica_missed_is_written_again(api, redis):
    job, result, losses = api.submit(dish()), _noisy_result(100_000), []
    lease, output = claim(redis, job["id"], LONG_MS), f"{record_key(job['id'])}:output"

    class Forgetful(Redis):
        def evalsha(self, *arguments):
            if not losses and redis.hlen(output) > 1:
                losses.append(redis.delete(output))
            return super().evalsha(*arguments)

    replace(lease, redis=Forgetful(connection_pool=redis.connection_pool)).succeed(result)
    assert losses == [1]
    assert redis.hgetall(output) == {name.encode(): content for name, content in output_fields(result)}


def test_messages_do_not_pile_up_while_jobs_wait(api, redis, reap_until):
    jobs = [api.submit(dish()) for _ in range(3)]
    later = time.monotonic() + 0.5
    reap_until(lambda: time.monotonic() > later)
    assert _messages(redis) == [job["id"] for job in jobs]


def test_one_damaged_record_stalls_neither_the_reaper_nor_the_list(api, redis, reap_until):
    damaged, sound = api.submit(dish()), api.submit(dish())
    for job in (damaged, sound):
        claim(redis, job["id"], 1)
    redis.hdel(record_key(damaged["id"]), "created_at")
    reap_until(lambda: api.job(sound)["status"] == "queued")
    assert problem_in(api.get(damaged["links"]["self"]), 409)["code"] == "unreadable_record"
    assert [job["id"] for job in api.get("/v1/jobs").json()["jobs"]] == [sound["id"]]
    assert api.delete(damaged["links"]["self"]).status_code == 204


def test_a_job_of_a_later_format_is_left_for_a_later_release(api, redis):
    job = api.submit(dish())
    redis.hset(record_key(job["id"]), "format", 99)
    assert claim(redis, job["id"], LONG_MS) is None
    assert "format 99" in problem_in(api.get(job["links"]["self"]), 409)["detail"]


def test_expiry_and_deletion_leave_nothing_of_a_job_and_spare_a_queued_one(api, redis, reap_until):
    expiring, deleted = (api.submit(dish(), headers={"Idempotency-Key": key}) for key in "ab")
    queued = api.submit(dish())
    for job in (expiring, deleted):
        claim(redis, job["id"], LONG_MS).succeed(RESULT)
    api.delete(deleted["links"]["self"])
    reap_until(lambda: not redis.exists(f"{PREFIX}expiries"))
    problem_in(api.get(expiring["links"]["self"]), 404)
    assert api.job(queued)["expires_at"] is None
    assert redis.zrange(f"{PREFIX}owner:anonymous:jobs", 0, -1) == [queued["id"].encode()]
    assert not redis.keys(f"*{expiring['id']}*") + redis.keys(f"*{deleted['id']}*") + redis.keys("*idem*")


def test_a_pattern_of_many_chunks_comes_back_bit_for_bit(api, redis):
    job, result = api.submit(dish()), _noisy_result(100_000)
    redis.hset(record_key(job["id"]), "retention", LONG_MS)
    claim(redis, job["id"], LONG_MS).succeed(result)
    assert api.part(job, "pattern") == json.loads(result.patterns[0].model_dump_json())


def test_a_full_store_refuses_new_jobs_and_still_serves_ends_and_deletes_old_ones(api, redis):
    running, queued = api.submit(dish()), api.submit(dish())
    lease = claim(redis, running["id"], LONG_MS)
    redis.config_set("maxmemory", 1)

    answer = api.post("/v1/jobs", json=dish())
    assert problem_in(answer, 503)["code"] == "store_full"
    assert answer.headers["retry-after"]
    with pytest.raises(ProblemError, match="too full") as caught:
        lease.succeed(RESULT)
    assert lease.fail(caught.value.problem)
    assert api.job(running)["error"]["code"] == "store_full"
    assert api.part(queued, "request")["kind"] == "pattern"
    assert api.delete(queued["links"]["self"]).status_code == 204

    redis.config_set("maxmemory", 0)
    assert api.submit(dish())["status"] == "queued"


def _used(api):
    return api.get("/v1/usage").json()["used_bytes"]


def test_a_checkpoint_is_fenced_counts_in_the_share_and_ends_with_its_job(api, redis):
    job = api.submit(dish())
    first, before = claim(redis, job["id"], LONG_MS), _used(api)
    assert first.checkpoint is None
    first.leave(b"\xff" * 50_000)
    assert _used(api) - before == pytest.approx(50_000, abs=200)
    assert api.job(job)["status"] == "running"
    first.release()
    second = claim(redis, job["id"], LONG_MS)
    first.leave(b"late")
    assert second.checkpoint == redis.hget(record_key(job["id"]), "checkpoint") == b"\xff" * 50_000
    second.succeed(RESULT)
    assert not redis.hexists(record_key(job["id"]), "checkpoint")
    assert _used(api) - before < 1000


def test_a_checkpoint_with_no_room_is_passed_over_and_never_costs_a_job_its_result(api, redis):
    job = api.submit(dish())
    lease = claim(redis, job["id"], LONG_MS)
    owner = redis.hget(record_key(job["id"]), "owner").decode()
    redis.hset(f"{PREFIX}owner:{owner}", "share", _used(api) + 10_200)
    lease.leave(b"x" * 10_000)
    lease.leave(b"y" * 11_000)
    assert redis.hget(record_key(job["id"]), "checkpoint") == b"x" * 10_000
    lease.succeed(JobResult(kind="pattern", warnings=[{"code": "long", "message": "z" * 5000}]))
    assert api.job(job)["status"] == "succeeded"


def test_named_parts_tell_how_they_stand_and_each_keeps_its_own_checkpoint(api, redis):
    job = api.submit(dish())
    claim(redis, job["id"], LONG_MS).spread(3, 0.9, 60, "families", "cassegrain gregorian ring_focus")
    first, second = (claim(redis, job["id"], LONG_MS) for _ in range(2))
    before = _used(api)
    first.leave(b"a" * 20_000)
    second.leave(b"b" * 30_000)
    second.renew(0.5, "evaluation 7 of at most 800; best so far: diameter_m 3.5")
    assert (
        api.job(job)["stage"]
        == "0 of 3 families; cassegrain: starting; gregorian: evaluation 7 of at most 800"
    )
    assert _used(api) - before == pytest.approx(50_000, abs=200)
    first.settle(b"{}")
    assert _used(api) - before == pytest.approx(30_000, abs=200)
    second.release()
    assert claim(redis, job["id"], LONG_MS).checkpoint == b"b" * 30_000
    api.post(job["links"]["cancel"])
    assert _used(api) - before < 200
