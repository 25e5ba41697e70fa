import os
import time

import anyio
import pytest

from dishforge.problems import ProblemError
from service.api.offload import Offload
from service.settings import Settings
from solver.errors import DesignError


def _problem_of(work, *arguments, **settings):
    async def attempt():
        await Offload(Settings(**settings))(work, *arguments)

    with pytest.raises(ProblemError) as caught:
        anyio.run(attempt)
    return caught.value.problem


def test_offloaded_work_runs_in_another_process_that_is_used_again():
    async def twice():
        offload = Offload(Settings())
        return await offload(os.getpid), await offload(os.getpid)

    first, second = anyio.run(twice)
    assert first == second != os.getpid()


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
