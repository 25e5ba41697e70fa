"""Side processes: their limits, the keys' turns at them, and what they keep out of the API's process."""

import asyncio
import os
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from dishforge.problems import ProblemError
from service.api import downloads
from service.api.offload import Offload, Turns
from service.settings import Settings
from solver.errors import DesignError
from solver.formats.errors import FormatError
from solver.formats.export import Export
from tests.harness.jobs import dish, problem_in


def _with_offload(use, **settings):
    async def run():
        offload = Offload.new(Settings(**settings))
        try:
            return await use(offload)
        finally:
            await offload.pool.end_idle(0)

    return asyncio.run(run())


def _problem_of(work, *arguments, **settings):
    with pytest.raises(ProblemError) as caught:
        _with_offload(lambda offload: offload(work, *arguments), **settings)
    return caught.value.problem


def test_work_on_a_job_returns_to_the_side_process_that_had_it():
    async def use(offload):
        one, other = offload.about("one", 0), offload.about("other", 0)
        first = await asyncio.gather(one(os.getpid), other(os.getpid))
        return first, [await each(os.getpid) for each in (one, other, other, one)]

    (one, other), later = _with_offload(use)
    assert len({one, other, os.getpid()}) == 3
    assert later == [one, other, other, one]


def test_a_side_process_has_a_session_of_its_own_so_its_work_is_not_counted_against_the_api():
    assert _with_offload(lambda offload: offload(os.getsid, 0)) != os.getsid(0)


def test_a_key_that_fills_every_place_holds_up_no_other_and_then_they_take_turns():
    async def run():
        turns, started, gates = Turns(2), [], {}

        async def work(name):
            gates[name] = asyncio.Event()
            async with turns.taken(name[0], 5):
                started.append(name)
                await gates[name].wait()

        tasks = [asyncio.create_task(work(each)) for each in ("a1", "a2", "a3", "a4", "b1", "b2", "c1")]
        await asyncio.sleep(0.01)
        assert started == ["a1", "a2", "b1"]
        for name in ("a1", "b1", "a2", "c1", "b2", "a3", "a4"):
            gates[name].set()
            await asyncio.sleep(0.01)
        await asyncio.gather(*tasks)
        return started

    assert asyncio.run(run())[3:] == ["c1", "b2", "a3", "a4"]


def test_a_wait_for_a_place_that_runs_out_is_a_503_and_loses_no_place():
    async def run():
        turns = Turns(1)
        async with turns.taken("a", 1):
            with pytest.raises(ProblemError) as caught:
                await turns.taken("a", 0.01).__aenter__()
        async with turns.taken("a", 0):
            return caught.value.problem

    assert asyncio.run(run()).code == "busy"


def test_offloaded_work_is_stopped_at_its_time_limit():
    problem = _problem_of(time.sleep, 600, offload_time_limit_s=0.2)
    assert problem.status == 422
    assert "DISHFORGE_OFFLOAD_TIME_LIMIT_S" in problem.detail


def test_offloaded_work_is_stopped_at_its_memory_limit():
    problem = _problem_of(bytes, 2**31, job_memory_limit_mb=1024)
    assert problem.status == 422
    assert "DISHFORGE_JOB_MEMORY_LIMIT_MB" in problem.detail


def test_a_design_error_in_offloaded_work_keeps_its_pointer():
    source = f"from {DesignError.__module__} import DesignError; raise DesignError('too deep', '/antenna')"
    [error] = _problem_of(exec, source).errors
    assert (error.pointer, error.detail) == ("/antenna", "too deep")


def test_the_death_of_an_offload_process_is_a_503():
    assert _problem_of(os._exit, 1).status == 503


def test_a_file_that_will_be_too_large_is_refused_after_its_first_megabyte():
    made = []

    def chunks():
        while True:
            made.append(1)
            yield b"123456789\n" * 1000

    with pytest.raises(FormatError, match="about 954 MB"):
        list(downloads._within_the_limit(Export(chunks(), lines=100_000_000)))
    assert len(made) < 110


@pytest.mark.slow
def test_large_sweeps_uploads_and_downloads_cost_the_apis_process_little(deployment):
    spool = deployment.folder / "spool"
    spool.mkdir()
    deployment.store()
    deployment.worker(concurrency=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(spool))
        api = deployment.api(max_work_s=60)
    job = api.solve(dish(grid={"half_width_deg": 5, "points": 800}))
    values = {"start": 1, "stop": 1.9999, "step": 0.0003}
    sweep = {"kind": "sweep", "base": dish(), "parameters": [{"pointer": "/antenna/optics/diameter_m"}]}
    sweep["parameters"][0]["values"] = values
    own = psutil.Process(api.process.pid)

    def spent(process):
        return sum(process.cpu_times()[:2])

    before, memory = spent(own), own.memory_info().rss
    assert "DISHFORGE_MAX_WORK_S" in problem_in(api.post("/v1/jobs", json=sweep), 422)["detail"]
    assert spent(own) - before < sum(map(spent, own.children())) / 10

    def size(_):
        with api.stream("GET", job["links"]["pattern"], headers={"Accept-Encoding": "identity"}) as answer:
            return sum(map(len, answer.iter_raw())), own.memory_info().rss

    def refused(_):
        return api.post("/v1/jobs", content=b" " * 15_000_000).status_code, own.memory_info().rss

    with ThreadPoolExecutor(4) as threads:
        downloaded, uploaded = list(threads.map(size, range(4))), list(threads.map(refused, range(4)))
    assert min(downloaded)[0] > 15_000_000
    assert {status for status, _ in uploaded} == {422}
    assert max(rss for _, rss in downloaded + uploaded) - memory < 12_000_000
    assert list(spool.iterdir()) == []


def test_a_large_request_and_its_result_come_back_whole(service):
    directions = [[index / 1000, index % 360 + 0.123456] for index in range(70_000)]
    job = service.solve(dish(directions=directions))
    assert service.part(job, "request")["directions"] == directions
    assert service.part(job, "pattern")["directions"]["phi_deg"] == [phi for _, phi in directions]
