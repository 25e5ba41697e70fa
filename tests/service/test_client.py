"""`import dishforge`, and its client against real services."""

import json
import re
import subprocess
import sys
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import numpy as np
import pytest

import dishforge
import solver.schema
from dishforge import Client, ProblemError
from dishforge.schema import PatternRequest, PatternResult
from tests.harness.jobs import dish
from tests.harness.processes import ROOT, environment, eventually, free_port


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


@contextmanager
def relay(service, alter):
    """The address of a proxy that answers `alter(answer)`, or hangs up where that is None."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {name: self.headers[name] for name in ["Idempotency-Key"] if name in self.headers}
            if answer := alter(service.request(self.command, self.path, content=body, headers=headers)):
                self.send_response(answer.status_code)
                for name in {"content-type", "retry-after"} & set(answer.headers):
                    self.send_header(name, answer.headers[name])
                self.end_headers()
                self.wfile.write(answer.content)

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def ids_named(service, name):
    return [each["id"] for each in service.get("/v1/jobs").json()["jobs"] if each["name"] == name]


def test_the_library_is_the_solvers_own_and_loads_nothing_heavy():
    source = (
        "import sys, dishforge, dishforge.schema.optics as optics, solver.schema.optics\n"
        "assert dishforge.schema is solver.schema and optics is solver.schema.optics\n"
        "assert dishforge.run is solver.run\n"
        "heavy = {'scipy', 'numba', 'celery', 'redis', 'fastapi', 'httpx', 'service', 'worker'}\n"
        "print(*heavy & set(sys.modules), end='')"
    )
    done = subprocess.run([sys.executable, "-c", source], env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    assert PatternRequest is solver.schema.PatternRequest


PROGRAM = """
from typing import assert_type

import dishforge
from dishforge.schema import PatternRequest, PatternResult


def plan(request: PatternRequest) -> None:
    with dishforge.Client("localhost:8000") as client:
        try:
            job = client.wait(client.submit(request), timeout_s=5)
        except dishforge.ProblemError as error:
            assert_type(error.problem.errors[0].pointer, str)
        assert_type(client.pattern(job.id), dishforge.schema.Pattern)
        if isinstance(result := client.result(job), PatternResult):
            assert_type(result.frequencies[0].gain_dbi, float)
        client.submit(3)  # type: ignore[arg-type]
    if (here := dishforge.run(request)).kind == "pattern":
        assert_type(here, PatternResult)
"""


@pytest.mark.slow
def test_a_users_program_passes_a_strict_type_check(tmp_path):
    (tmp_path / "plan.py").write_text(PROGRAM)
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--cache-dir",
        ROOT / ".mypy_cache" / "user",
        "plan.py",
    ]
    done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    "given",
    [dish(), PatternRequest.model_validate(dish()), dish(frequencies_ghz=np.array([6.0]))],
    ids=["dict", "model", "array"],
)
def test_a_job_gives_what_the_solver_gives_here(client, given):
    job, expected = client.wait(client.submit(given)), dishforge.run(dish())
    result = client.result(job.id)
    assert isinstance(result, PatternResult)
    assert result.frequencies[0].gain_dbi == pytest.approx(expected.frequencies[0].gain_dbi, abs=1e-9)
    assert client.pattern(job).cuts[0].co_dbi == pytest.approx(expected.patterns[0].cuts[0].co_dbi, abs=1e-3)
    assert client.fetch(job, "geometry", format="dxf").endswith(b"EOF\n")


def test_a_refusal_and_a_failure_say_what_to_change(client):
    with pytest.raises(ProblemError, match="millimetres") as refused:
        client.submit(dish(diameter_m=1200))
    assert refused.value.problem.errors[0].pointer == "/antenna/optics/diameter_m"
    job = client.submit(dish("script: fault"))
    with pytest.raises(ProblemError) as failed:
        client.wait(job)
    assert failed.value.problem == client.job(job).error
    assert failed.value.problem.code == "internal_error"


def test_a_wait_that_runs_out_leaves_the_job_to_be_cancelled(client):
    job, stages = client.submit(dish("script: hold 60")), []
    for listener in (None, lambda _, stage: stages.append(stage)):
        started = time.monotonic()
        with pytest.raises(TimeoutError, match=job.id):
            client.wait(job, timeout_s=0.8, on_progress=listener)
        assert 0.8 <= time.monotonic() - started < 5
    assert stages
    assert not client.job(job.id).has_ended
    assert client.cancel(job).status == "cancelled"
    with pytest.raises(ProblemError, match="was cancelled"):
        client.wait(job)


def test_a_callers_own_key_finds_the_job_again_from_another_client(client, service):
    key = f"Zürich {uuid.uuid4()}"
    job = client.submit(dish(), idempotency_key=key)
    with Client(service.url) as other:
        assert other.submit(dish(), idempotency_key=key).id == job.id
        assert other.submit(dish()).id != job.id
        with pytest.raises(ProblemError, match="different request"):
            other.submit(dish(diameter_m=2), idempotency_key=key)


def test_lost_answers_and_a_gateways_error_make_exactly_one_job(service):
    name, mishaps = uuid.uuid4().hex, [None, httpx.Response(502, text="Bad Gateway"), None]
    with relay(service, lambda answer: mishaps.pop() if mishaps else answer) as url, Client(url) as client:
        job = client.submit(dish(name))
    assert mishaps == []
    assert ids_named(service, name) == [job.id]


def test_retry_after_is_honoured_unless_it_is_beyond_the_clients_patience(service):
    times = []

    def busy_at_first(answer):
        times.append(time.monotonic())
        return httpx.Response(429, headers={"Retry-After": "2"}) if len(times) % 2 else answer

    with relay(service, busy_at_first) as url, Client(url) as patient, Client(url, retry_s=1) as hasty:
        patient.submit(dish())
        with pytest.raises(ProblemError, match="429"):
            hasty.submit(dish())
    assert len(times) == 3
    assert times[1] - times[0] >= 2


def test_an_outage_is_waited_for_only_so_long():
    url, started = f"http://127.0.0.1:{free_port()}", time.monotonic()
    with Client(url, retry_s=1.2) as client, pytest.raises(ProblemError, match="Cannot reach"):
        client.submit(dish())
    assert 0.5 < time.monotonic() - started < 5
    with Client(url) as client, pytest.raises(TimeoutError, match="Cannot reach"):
        client.wait("0" * 32, timeout_s=0.3)
    assert time.monotonic() - started < 10


def test_a_wrong_address_is_explained_at_once(service):
    with Client(f"{service.url}/v1/jobs") as client, pytest.raises(ProblemError, match="with no route"):
        client.ping()
    with Client("ftp://127.0.0.1") as client, pytest.raises(ProblemError, match="malformed"):
        client.submit(dish())
    page = httpx.Response(200, html="<p>Hello</p>")
    refused = pytest.raises(ProblemError, match="not from a Dishforge service")
    with relay(service, lambda _: page) as url, Client(url) as client, refused:
        client.submit(dish())


def test_jobs_are_found_by_their_labels_and_a_warning_of_the_service_is_logged(client, caplog):
    study = uuid.uuid4().hex
    posted = [client.submit(dish(labels={"study": study, "site": site})) for site in ("a", "b", "a")]
    found = client.jobs(labels={"study": study, "site": "a"}, created_after=datetime(2020, 1, 1))
    assert [each.id for each in found] == [posted[2].id, posted[0].id]
    client.fetch(client.wait(posted[0]), "result", colour="red")
    assert "ignored_parameter: The query parameter 'colour'" in caplog.text


def test_fields_that_a_newer_service_adds_are_ignored(client, service, example):
    def extended(node, name=""):
        if isinstance(node, list):
            return [extended(each) for each in node]
        if not isinstance(node, dict) or name in ("links", "labels", "dimensions"):
            return node
        return {key: extended(value, key) for key, value in node.items()} | {"novelty": [1]}

    def newer(answer):
        headers = {"content-type": answer.headers["content-type"]}
        return httpx.Response(
            answer.status_code, headers=headers, content=json.dumps(extended(answer.json()))
        )

    request = example("gu-example-1") | {"cuts": dish()["cuts"], "masks": [{"name": "itu-r-s.465"}]}
    with relay(service, newer) as url, Client(url) as older:
        job = older.wait(older.submit(request))
        assert b"novelty" in older.fetch(job, "result")
        assert older.result(job).model_dump_json() == client.fetch(job, "result").decode()
        assert older.pattern(job).model_dump_json() == client.pattern(job).model_dump_json()
        with pytest.raises(ProblemError, match="no such job"):
            older.job("missing")


@pytest.mark.slow
def test_a_post_and_a_wait_ride_out_restarts_of_the_store_and_the_api(deployment, tmp_path, caplog):
    store = deployment.store()
    deployment.worker()
    service = deployment.api(api_keys="secret")
    name = f"script: gate {tmp_path / 'gate'}"
    with Client(service.url, "secret") as client, ThreadPoolExecutor() as pool:
        store.kill()
        posting = pool.submit(client.submit, dish(name))
        eventually(lambda: "store_unavailable" in caplog.text)
        service.process.kill()
        store.start()
        service.process.start()
        job = posting.result(60)

        stages = []
        waiting = pool.submit(
            client.wait, job, timeout_s=300, on_progress=lambda _, stage: stages.append(stage)
        )
        eventually(lambda: any("waiting in process" in each for each in stages), 300)
        service.process.kill()
        eventually(lambda: "unreachable" in caplog.text)
        (tmp_path / "gate").touch()
        service.process.start()
        assert waiting.result(60).status == "succeeded"
    assert ids_named(deployment.client(service.url, "secret"), name) == [job.id]
    with Client(service.url, "wrong") as client, pytest.raises(ProblemError, match="does not know that key"):
        client.ping()


def test_the_example_in_the_docs_runs_as_it_is_printed(service, capsys):
    [source] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL)
    exec(source.replace("localhost:8000", service.url), {})
    here, there = map(float, capsys.readouterr().out.split())
    ideal = 20 * np.log10(np.pi * 1.2 * 11.7e9 / 299_792_458)
    assert ideal - 2 < here < ideal
    assert there == pytest.approx(here, abs=1e-9)
