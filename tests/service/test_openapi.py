"""The service keeps to its OpenAPI document, and the document's companions work offline."""

import re
import subprocess
import sys

import pytest

from service.api.admission import admit
from service.settings import Settings
from solver.schema import Request
from solver.schema.problems import kinds_of
from tests.harness.jobs import dish
from tests.harness.processes import ROOT, environment

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance"
)
# Half of the requests for a job's parts go to a job that has them.
CONFIGURATION = """
[dictionaries.jobs]
values = ["{job}"]

[parameters]
"query.wait" = 0
"path.id" = {{ dictionary = "jobs", probability = 0.6 }}

[[operations]]
include-method = "DELETE"
parameters = {{ "path.id" = "{spare}" }}
"""


@pytest.mark.parametrize("examples", ["4", pytest.param("15", marks=pytest.mark.slow)])
def test_schemathesis_finds_no_500_and_no_answer_outside_the_document(deployment, example, examples):
    service = deployment.serve(max_work_s=1, max_pattern_points=200_000)
    job = service.solve(example("gu-example-1") | {"cuts": dish()["cuts"]})
    # A side process's first download loads its libraries, which on busy cores can outlast the fuzzer's wait.
    assert service.get(job["links"]["workshop"], timeout=120).status_code == 200
    spare = service.solve(dish())
    (deployment.folder / "schemathesis.toml").write_text(
        CONFIGURATION.format(job=job["id"], spare=spare["id"])
    )
    options = ["--checks", CHECKS, "--max-examples", examples, "--seed", "1", "--phases", "examples,fuzzing"]
    options += ["--suppress-health-check", "all", "--generation-database", "none"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", *options]
    done = subprocess.run(command, cwd=deployment.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"\d{3,} generated", done.stdout), done.stdout


def test_the_document_describes_every_kind_and_carries_the_examples(service, example):
    document = service.get("/openapi.json").json()
    assert set(document["components"]["schemas"]["Request"]["discriminator"]["mapping"]) == {
        *kinds_of(Request)
    }
    body = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
    assert body["examples"]["gu-example-1"]["value"] == example("gu-example-1")


def test_every_example_file_is_served_and_is_within_the_default_limits(service, example):
    served = service.get("/v1/examples").json()["examples"]
    files = {path.stem: path for path in (ROOT / "examples").glob("*.json")}
    assert {each["id"]: each["request"] for each in served} == {stem: example(stem) for stem in files}
    for each in served:
        assert admit(files[each["id"]].read_bytes(), Settings()).kind == each["kind"]


def test_the_docs_page_loads_nothing_from_another_host(service):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', service.get("/docs").text)
    assert len(addresses) >= 2
    for address in addresses:
        assert re.match("/[^/]", address)
        assert service.get(address).status_code == 200


def test_the_api_loads_none_of_the_heavy_libraries():
    source = (
        "import sys, service.cli, service.api.server, service.settings\n"
        "service.api.server.create_app(service.settings.Settings()).openapi()\n"
        "print(*{'scipy', 'numba', 'matplotlib', 'celery'} & set(sys.modules), end='')"
    )
    done = subprocess.run([sys.executable, "-c", source], env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
