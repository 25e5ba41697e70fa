"""Services for tests: a client, and a deployment whose parts can be started and killed one by one."""

import os
import re
import shutil
import tempfile
from pathlib import Path

import httpx
import redis
from prometheus_client.parser import text_string_to_metric_families

from service.stack.embedded_store import server_binary, server_command
from tests.harness.processes import DISHFORGE, ROOT, START_S, Process, eventually, free_port


class Service(httpx.Client):
    """An HTTP client of one running service."""

    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, timeout=70, trust_env=False)
        self.url = url

    def submit(self, request, **options):
        """The job, which must have been accepted."""
        answer = self.post("/v1/jobs", json=request, **options)
        assert answer.status_code == 202, answer.text
        return answer.json()

    def job(self, job, **query):
        """The job as it stands."""
        answer = self.get(job["links"]["self"], params=query)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def running(self, job, attempt=1):
        """The job once that attempt is inside its script, with the `pid` of the process that has it."""

        def reached():
            now = self.job(job)
            return now["attempts"] >= attempt and " in process " in (now["stage"] or "") and now

        job = eventually(reached, 60)
        return job | {"pid": int(job["stage"].split()[-1])}

    def ready(self):
        eventually(lambda: self.get("/readyz").status_code == 200, START_S)
        return self

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        families = text_string_to_metric_families(self.get("/metrics").text)
        samples = [each for family in families for each in family.samples if each.name == name]
        return sum(each.value for each in samples if labels.items() <= each.labels.items())

    def ended(self, job):
        """The job once it has ended, in whatever way."""
        job = self.job(job, wait=60)
        assert job["finished_at"], job
        return job

    def solve(self, request):
        """The job, which must have succeeded."""
        job = self.ended(self.submit(request))
        assert job["status"] == "succeeded", job
        return job

    def part(self, job, name, **query):
        """The JSON of the job's `result`, `pattern`, `geometry` or `request`."""
        answer = self.get(f"{job['links']['self']}/{name}", params=query)
        assert answer.status_code == 200, answer.text
        return answer.json()


def _answers(client):
    try:
        return client.ping()
    except redis.RedisError:
        return False


def documented_acl():
    """The rules that the manual gives for the service's own Redis user, whose password is `PASSWORD`."""
    manual = (ROOT / "docs" / "operations.md").read_text()
    return re.search(r"ACL SETUSER dishforge (.*)", manual)[1].split()


def denied(client):
    """What the server has refused its users, besides redis-py's offer of its own name."""
    return {entry["object"] for entry in client.acl_log()} - {"client|setinfo"}


class Deployment:
    """Starts processes in a temporary directory, and kills them all on leaving."""

    def __init__(self):
        # Short, because it holds a unix socket.
        self._temporary = tempfile.TemporaryDirectory(prefix="dishforge-")
        self.folder = Path(self._temporary.name)
        self.redis_url = f"unix://{self.folder / 'store.sock'}"
        self.redis = redis.Redis.from_url(self.redis_url, retry=None, protocol=2)
        self._processes, self._clients = [], []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in reversed(self._processes):
            process.kill()
            if "PYTEST_CURRENT_TEST" in os.environ:  # shown if the test failed
                print(process.output()[-4000:])
        for client in [*self._clients, self.redis]:
            client.close()
        self._temporary.cleanup()

    def store(self, binary=None, memory_mb=None):
        command = server_command(
            binary or server_binary(), self.folder, self.folder / "store.sock", memory_mb
        )
        process = self.start(command)
        eventually(self.store_answers)
        return process

    def server(self, *options, sentinel=False):
        """A store or a Sentinel on a loopback `port`, with a `client` that may do anything."""
        port = free_port()
        folder = self.folder / str(port)
        folder.mkdir()
        (folder / "server.conf").touch()
        binary = shutil.which("redis-server") or server_binary()
        place = ["--bind", "127.0.0.1", "--port", port, "--dir", folder]
        role = ["--sentinel"] if sentinel else ["--save", "", "--repl-diskless-sync-delay", 0]
        process = self.start([binary, folder / "server.conf", *place, *role, *options])
        process.port, process.client = port, redis.Redis("127.0.0.1", port, retry=None, protocol=2)
        self._clients.append(process.client)
        eventually(lambda: _answers(process.client))
        return process

    def store_answers(self):
        return _answers(self.redis)

    def worker(self, **settings):
        """A worker that is starting. Jobs wait for it."""
        return self.start([*DISHFORGE, "worker"], **{"redis_url": self.redis_url} | settings)

    def api(self, **settings):
        """A client of a new API, which is its `process`."""
        port = free_port()
        process = self.start([*DISHFORGE, "api"], **{"redis_url": self.redis_url, "port": port} | settings)
        return self._client_of(process.until_it_says("API listening"), port)

    def serve(self, *options, **settings):
        """A client of a new `dishforge serve`, which is its `process`."""
        port = free_port()
        process = self.start([*DISHFORGE, "serve", *options], port=port, data_dir=self.folder, **settings)
        return self._client_of(process.until_it_says("Dishforge is ready"), port)

    def client(self, url, key=None):
        self._clients.append(Service(url, key))
        return self._clients[-1]

    def _client_of(self, process, port):
        client = self.client(f"http://127.0.0.1:{port}")
        client.process = process
        client.get("/healthz")
        return client

    def start(self, command, **settings):
        self._processes.append(Process(command, self.folder / f"{len(self._processes)}.log", **settings))
        return self._processes[-1]
