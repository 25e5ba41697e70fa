"""Today's service, started on the store that a release left: its routes, and its jobs of every kind."""

import json
import math
import re
from base64 import b64decode
from types import SimpleNamespace

import pytest

from solver.schema import parse_request, parse_result
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish
from tests.released import interfaces, stored
from tests.released.breaches import breaches
from tests.released.figures import abridged, differences, strays
from tests.released.fixtures import FOLDER, RELEASES, load

ECHOED = "focal_length_m|subreflector_diameter_m|feed_behind_rim_m|interfocal_distance_m|width_m"
"""Answers repeat these from the request. One is null only if that left it out, which no earlier one could."""
KINDS = ["synthesis", "pattern", "feed", "station", "sweep", "optimization", "design"]


@pytest.fixture(scope="module", params=RELEASES)
def upgraded(request):
    """An API with no worker yet, and `listed`, the jobs that it found."""
    with Deployment() as deployment:
        deployment.store()
        keys = load(request.param, "store")
        stored.restore(deployment.redis, keys)
        # The dead worker's lease has run out, whatever this clock says of the one that recorded it.
        deployment.redis.zadd("dishforge:leases", dict.fromkeys(keys["zset"]["dishforge:leases"], 0))
        api = deployment.client(deployment.api(api_keys=stored.API_KEY).url, stored.API_KEY)
        yield SimpleNamespace(
            release=request.param,
            deployment=deployment,
            api=api,
            keys=keys,
            then=load(request.param, "jobs"),
            listed=api.get("/v1/jobs").json()["jobs"],
        )


@pytest.fixture(scope="module")
def worker(upgraded):
    return upgraded.deployment.worker(concurrency=1, lease_s=3)


def test_every_route_takes_what_it_took_and_answers_what_it_answered(upgraded):
    then, now = load(upgraded.release, "routes"), interfaces.routes(upgraded.api.get("/openapi.json").json())
    assert breaches(then["takes"], now["takes"], then["models"], now["models"]) == []
    found = breaches(then["answers"], now["answers"], then["models"], now["models"], answer=True)
    assert [each for each in found if not re.fullmatch(rf".*/({ECHOED}): may now be null", each)] == []


def test_every_job_is_listed_as_it_was_and_serves_its_request(upgraded):
    then = upgraded.then["listed"]
    assert {job["status"] for job in then} == {"queued", "running", "succeeded", "failed", "cancelled"}
    assert [job["id"] for job in upgraded.listed] == [job["id"] for job in then]
    assert list(differences(then, upgraded.listed)) == []
    for job in then:
        request = upgraded.api.part(job, "request")
        assert request == json.loads(upgraded.keys["string"][f"dishforge:job:{job['id']}:request"])
        assert parse_request(request).kind == job["kind"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_that_succeeded_is_served_whole(upgraded, kind):
    [job] = [
        each for each in upgraded.then["listed"] if (each["kind"], each["status"]) == (kind, "succeeded")
    ]
    result = upgraded.api.part(job, "result")
    assert result == json.loads(upgraded.keys["hash"][f"dishforge:job:{job['id']}:output"]["result:0"])
    assert parse_result(result).kind == kind

    def to_the_last_digit(was, now, _):
        return math.isclose(was, now, rel_tol=2e-6, abs_tol=2e-9)

    then = upgraded.then["served"][kind]
    now = {path: stored.served(upgraded.api, job, path) for path in then}
    assert list(differences(then, now, to_the_last_digit)) == []


@pytest.mark.parametrize("kind", ["pattern", "station", "optimization", "design"])
def test_a_job_with_an_antenna_gives_its_gain_and_the_files_that_its_cuts_could_not_fill(upgraded, kind):
    [job] = [each for each in upgraded.listed if (each["kind"], each["status"]) == (kind, "succeeded")]
    api, figures = upgraded.api, upgraded.api.part(job, "result")["frequencies"][0]
    gain = api.post(f"{job['links']['self']}/gain", json={"directions": [[0, 0]]}).json()
    assert gain["co_dbi"] == pytest.approx([figures.get("pattern", figures)["gain_dbi"]], abs=0.005)
    assert gain["warnings"] == []
    for path in ("pattern?format=nsma", "plots/near-in.json", "plots/co-map.json"):
        assert api.get(f"{job['links']['self']}/{path}").status_code == 200


def test_a_queued_job_and_a_sweep_whose_worker_died_are_finished(upgraded, worker):
    api, unfinished = upgraded.api, [job for job in upgraded.then["listed"] if not job["finished_at"]]
    assert [(job["kind"], api.ended(job)["status"]) for job in unfinished] == [
        ("pattern", "succeeded"),
        ("sweep", "succeeded"),
    ]
    for job in unfinished:
        assert strays(upgraded.then["finished"][job["id"]], abridged(api.part(job, "result")), -80) == []
    # The reaper would make up for a message that Celery could not read.
    assert [entry for entry in worker.log_entries() if entry["level"] in ("error", "critical")] == []


def test_the_command_takes_its_key_from_dishforge_api_key(upgraded, worker, dishforge):
    """The one variable that is no setting of the service."""
    request = json.dumps(dish()).encode()
    done = dishforge("run", "-", "--json", "--url", upgraded.api.url, stdin=request, api_key=stored.API_KEY)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["kind"] == "pattern"


def test_the_first_job_stored_in_format_1_is_served_as_it_was(deployment):
    """It is older than any release, and belongs to no key. Never write its file anew."""
    first = json.loads((FOLDER / "format-1.json").read_bytes())
    deployment.store()
    deployment.redis.hset(first["key"], mapping=first["record"])
    deployment.redis.set(f"{first['key']}:request", first["request"])
    output = {field: b64decode(content) for field, content in first["output_base64"].items()}
    deployment.redis.hset(f"{first['key']}:output", mapping=output)
    api = deployment.api()

    job = api.job(first["job"])
    assert list(differences(first["job"], job)) == []
    assert api.part(job, "pattern").items() >= first["pattern"].items()
    result = api.part(job, "result")
    assert result == json.loads(output["result:0"])
    assert api.part(job, "geometry")["main"] == result["geometry"]["main"]
    assert parse_result(result).antenna == parse_request(api.part(job, "request")).antenna
