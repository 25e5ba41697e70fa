"""Turns and shares between keys. The test is in the worker's place, but for the last."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from dishforge.problems import ProblemError
from solver.schema import Pattern
from solver.schema.job import JobResult
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish, problem_in
from tests.harness.processes import eventually
from tests.released import stored
from tests.released.fixtures import RELEASES, load
from worker.keys import QUEUE
from worker.leases import claim
from worker.reaper import Reaper
from worker.roster import Roster
from worker.settings import WorkerSettings

MB = 2**20
KEYS = ["a", "b", "c", stored.API_KEY]
SMALL = JobResult(kind="pattern")


@pytest.fixture(scope="module")
def _stack():
    with Deployment() as deployment:
        deployment.store()
        apis = [
            deployment.api(api_keys=",".join(KEYS), **more) for more in ({}, {"key_share_mb": "3,0.01,9,9"})
        ]
        by_default, as_set = ([deployment.client(api.url, key) for key in KEYS] for api in apis)
        yield SimpleNamespace(deployment=deployment, redis=deployment.redis, keys=by_default, limited=as_set)


@pytest.fixture
def stack(_stack):
    _stack.redis.flushall()
    _stack.redis.config_set("maxmemory", 0)
    return _stack


def take(redis):
    """What a free worker does."""
    message = redis.rpop(QUEUE) or redis.rpop(f"{QUEUE}/3")
    return claim(redis, json.loads(json.loads(message)["body"])[0][0], 60_000)


def name_of(lease):
    return json.loads(lease.request)["name"]


def noise(megabytes):
    """A result that does not compress."""
    columns = np.random.default_rng(1).normal(size=(5, int(megabytes * MB / 40)))
    names = ("theta_deg", "co_dbi", "cross_dbi", "co_phase_deg", "cross_phase_deg")
    cut = {"phi_deg": 0, **dict(zip(names, columns, strict=True))}
    return JobResult(
        kind="pattern", patterns=[Pattern(frequency_ghz=6, polarization="x", symmetric=True, cuts=[cut])]
    )


def usage(key):
    return key.get("/v1/usage").json()


def test_keys_take_turns_at_one_place_and_each_keeps_its_own_order(stack):
    for key, letter, count in zip(stack.keys, "abc", (4, 2, 1), strict=False):
        for index in range(count):
            key.submit(dish(f"{letter}{index}"))
    order = []
    for _ in range(7):
        lease = take(stack.redis)
        order.append(name_of(lease))
        lease.succeed(SMALL)
    assert order == ["a0", "b0", "c0", "a1", "b1", "a2", "a3"]


def test_a_free_place_goes_to_the_key_that_holds_fewest_though_it_had_the_last_turn(stack):
    a, b = stack.keys[:2]
    for _ in range(5):
        a.submit(dish("a"))
    assert [name_of(take(stack.redis)) for _ in range(2)] == ["a", "a"]
    for _ in range(3):
        b.submit(dish("b"))
    for _ in range(3):
        lease = take(stack.redis)
        assert name_of(lease) == "b"
        lease.succeed(SMALL)


def test_many_sweeps_get_no_more_turns_than_one_job(stack):
    a, b = stack.keys[:2]
    parameters = [{"pointer": "/antenna/optics/diameter_m", "values": [1, 1.1, 1.2]}]
    for _ in range(4):
        a.submit({"kind": "sweep", "base": dish(), "parameters": parameters})
    for _ in range(4):
        take(stack.redis).spread(3, 1, 60)
    assert take(stack.redis).part == 0
    b.submit(dish("b"))
    assert name_of(take(stack.redis)) == "b"


def test_a_keys_own_share_stops_its_results_and_jobs_until_it_deletes_some(stack):
    roomy, cramped = stack.limited[:2]
    kept, refused = roomy.submit(dish()), roomy.submit(dish())
    take(stack.redis).succeed(noise(2))
    lease = take(stack.redis)
    with pytest.raises(ProblemError, match=r"of 3\.00 MB \(DISHFORGE_KEY_SHARE_MB\)") as caught:
        lease.succeed(noise(2))
    lease.fail(caught.value.problem)
    assert roomy.job(refused)["error"]["code"] == "share_full"
    held = sum(stack.redis.memory_usage(key, samples=0) for key in stack.redis.keys("dishforge:job:*"))
    assert usage(roomy) == {
        "jobs": 2,
        "unfinished_jobs": 0,
        "max_unfinished_jobs": 5000,
        "used_bytes": pytest.approx(held, rel=0.1),
        "share_bytes": 3 * MB,
    }
    for job in (kept, refused):
        roomy.delete(job["links"]["self"])
    assert usage(roomy)["used_bytes"] == 0

    answers = [cramped.post("/v1/jobs", json=dish()) for _ in range(12)]
    assert problem_in(answers[-1], 429)["code"] == "share_full"
    assert 0.007 * MB < usage(cramped)["used_bytes"] < 0.0102 * MB
    roomy.submit(dish())
    cramped.delete(answers[0].json()["links"]["self"])
    cramped.submit(dish())


def test_by_default_greedy_keys_leave_room_for_another(stack):
    stack.redis.config_set("maxmemory", 40 * MB)
    result = noise(1)

    def fill(key):
        with pytest.raises(ProblemError, match="share") as caught:  # noqa: PT012
            for _ in range(40):
                key.submit(dish())
                (lease := take(stack.redis)).succeed(result)
        lease.fail(caught.value.problem)
        return usage(key)["used_bytes"] / MB

    # Half of 80% of 40 MB, less what Redis itself takes; then half of the rest.
    assert 12 < fill(stack.keys[0]) < 16
    assert 4 < fill(stack.keys[1]) < 10
    job = stack.keys[2].submit(dish())
    take(stack.redis).succeed(result)
    assert stack.keys[2].job(job)["status"] == "succeeded"


def test_a_sweep_whose_points_fill_the_share_fails_whole_and_frees_it(stack):
    cramped = stack.limited[1]
    parameters = [{"pointer": "/antenna/optics/diameter_m", "values": [1, 1.1, 1.2]}]
    job = cramped.submit({"kind": "sweep", "base": dish(), "parameters": parameters})
    take(stack.redis).spread(3, 1, 60)
    take(stack.redis).settle(b"x" * 5000)
    lease = take(stack.redis)
    with pytest.raises(ProblemError, match="share") as caught:
        lease.settle(b"x" * 5000)
    lease.fail(caught.value.problem)
    assert cramped.job(job)["error"]["code"] == "share_full"
    assert usage(cramped)["used_bytes"] < 5000


def test_a_job_that_expires_leaves_its_keys_account(stack):
    key = stack.keys[0]
    job = key.submit(dish())
    stack.redis.hset(f"dishforge:job:{job['id']}", "retention", 1)
    take(stack.redis).succeed(SMALL)
    reaper = Reaper(WorkerSettings(redis_url=stack.deployment.redis_url), Roster(1))
    eventually(lambda: reaper.reap() or usage(key)["used_bytes"] == 0)


def test_the_jobs_of_a_release_that_kept_no_accounts_count_and_take_turns(stack):
    stored.restore(stack.redis, keys := load(RELEASES[0], "store"))
    new, old = stack.keys[0], stack.keys[-1]
    held = sum(stack.redis.memory_usage(key, samples=0) for key in stack.redis.keys("dishforge:job:*"))
    assert usage(old)["used_bytes"] == pytest.approx(held, rel=0.15)
    job = new.submit(dish())
    waiting = {*keys["zset"]["dishforge:queued"], job["id"]}
    assert take(stack.redis).job_id == job["id"]
    assert {job["id"], *(take(stack.redis).job_id for _ in range(len(waiting) - 1))} == waiting


def test_on_a_real_worker_a_short_job_takes_the_first_place_that_a_flood_frees(stack, tmp_path):
    a, b = stack.keys[:2]
    stack.deployment.worker()
    flood = [a.submit(dish(f"script: gate {tmp_path / str(index)}")) for index in range(10)]
    a.ready().running(flood[0]), a.running(flood[1])
    short = b.submit(dish())
    (tmp_path / "0").touch()
    assert b.ended(short)["status"] == "succeeded"
    a.running(flood[2])
    assert [a.job(job)["status"] for job in flood] == ["succeeded"] + ["running"] * 2 + ["queued"] * 7
