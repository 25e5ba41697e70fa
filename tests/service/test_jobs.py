"""A job's life, over HTTP."""

import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from tests.harness.jobs import dish, problem_in
from tests.harness.processes import eventually


def test_a_posted_job_is_queued_and_says_where_to_poll(service):
    answer = service.post("/v1/jobs", json=dish("Zürich <b>1</b>"))
    job = answer.json()
    assert answer.status_code == 202
    assert answer.headers["location"] == f"/v1/jobs/{job['id']}"
    assert answer.headers["retry-after"] == "1"
    expected = {
        "kind": "pattern",
        "name": "Zürich <b>1</b>",
        "status": "queued",
        "progress": 0,
        "attempts": 0,
    }
    assert job.items() >= (expected | dict.fromkeys(["started_at", "finished_at", "error"])).items()


def test_waiting_on_the_post_gives_the_ended_job_which_is_kept_for_30_days(service):
    job = service.submit(dish(), params={"wait": 60})
    created, started, finished, expires = (
        datetime.fromisoformat(job[f"{moment}_at"])
        for moment in ("created", "started", "finished", "expires")
    )
    assert (job["status"], job["progress"], job["attempts"]) == ("succeeded", 1, 1)
    assert created <= started <= finished == expires - timedelta(days=30)
    assert service.post(job["links"].pop("gain"), json={"directions": [[0, 0]]}).status_code == 200
    assert [service.get(link).status_code for link in job["links"].values()] == [200] * 7


def test_a_blank_parameter_is_one_that_is_not_given(service):
    job = service.solve(dish())
    assert service.get("/v1/jobs?status=&kind=&limit=&cursor=").json()["jobs"]
    pattern = job["links"]["pattern"]
    assert service.get(f"{pattern}?frequency_ghz=&format=").json() == service.get(pattern).json()
    assert "must be less than or equal to 60, not '61'" in service.get(f"/v1/jobs/{job['id']}?wait=61").text


def test_head_is_answered_as_get_is_but_with_no_body(service):
    head, get = service.head("/healthz"), service.get("/healthz")
    assert (head.status_code, head.content) == (200, b"")
    assert head.headers["content-length"] == get.headers["content-length"]


def test_a_running_job_shows_its_progress_and_has_no_result_yet(service, tmp_path):
    job = service.running(service.submit(dish(f"script: gate {tmp_path / 'gate'}")))
    assert (job["status"], job["progress"]) == ("running", 0.5)
    assert service.job(job, wait=0.1)["status"] == "running"
    for part in ("result", "pattern", "geometry"):
        assert problem_in(service.get(f"{job['links']['self']}/{part}"), 409)["code"] == "job_running"
    (tmp_path / "gate").touch()
    assert service.ended(job)["status"] == "succeeded"


def test_the_stored_request_has_its_defaults_and_gives_the_same_result_again(service):
    job = service.solve(dish())
    request = service.part(job, "request")
    assert (request["frequencies_ghz"], request["model"]["accuracy_db"]) == ([6], -80)
    assert service.part(service.solve(request), "result") == service.part(job, "result")


def test_a_design_that_proves_impossible_in_the_worker_fails_like_a_422(service, example):
    request = example("gu-example-1")
    request["antenna"]["optics"]["feed_behind_rim_m"] = -40
    request["antenna"]["feed"] = {"type": "cos_power", "exponent": 20_000}
    request["antenna"]["optics"]["feed_half_angle_deg"] = 80
    job = service.ended(service.submit(request))
    assert (job["status"], job["error"]["status"], job["error"]["code"]) == (
        "failed",
        422,
        "impossible_design",
    )
    assert job["error"]["errors"][0]["pointer"].startswith("/antenna")
    assert job["error"]["detail"] in problem_in(service.get(f"/v1/jobs/{job['id']}/result"), 409)["detail"]


def test_simultaneous_posts_with_one_idempotency_key_make_one_job(service):
    headers = {"Idempotency-Key": uuid.uuid4().hex}
    with ThreadPoolExecutor(8) as pool:
        jobs = list(pool.map(lambda _: service.submit(dish(), headers=headers), range(8)))
    assert len({job["id"] for job in jobs}) == 1
    ended = service.ended(jobs[0])
    assert service.submit(dict(reversed(dish().items())), headers=headers) == ended


def test_an_idempotency_key_cannot_stand_for_two_requests(service):
    headers = {"Idempotency-Key": uuid.uuid4().hex}
    service.submit(dish(), headers=headers)
    answer = service.post("/v1/jobs", json=dish(diameter_m=2), headers=headers)
    assert problem_in(answer, 422)["code"] == "idempotency_key_reused"


def test_a_succeeded_job_cannot_be_cancelled_but_can_be_deleted(service):
    job = service.solve(dish())
    problem_in(service.post(f"/v1/jobs/{job['id']}/cancel"), 409)
    assert service.delete(job["links"]["self"]).status_code == 204
    problem_in(service.post(job["links"].pop("gain"), json={"directions": [[0, 0]]}), 404)
    for link in job["links"].values():
        problem_in(service.get(link), 404)
    problem_in(service.delete(job["links"]["self"]), 404)


def test_pages_run_from_newest_to_oldest_and_are_not_shifted_by_new_jobs(service):
    ids = [service.submit(dish())["id"] for _ in range(5)]
    first = service.get("/v1/jobs", params={"limit": 2}).json()
    service.submit(dish())
    second = service.get("/v1/jobs", params={"limit": 3, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]


def test_the_list_is_filtered_by_kind_and_status(service):
    synthesis = service.solve({"kind": "synthesis", "antenna": dish()["antenna"]})
    service.solve(dish())
    cancelled = service.post(service.submit(dish("script: hold 60"))["links"]["cancel"]).json()
    assert service.get("/v1/jobs?kind=synthesis&limit=1").json()["jobs"] == [synthesis]
    assert service.get("/v1/jobs?status=cancelled&limit=1").json()["jobs"] == [cancelled]


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/v1/jobs/0123?wait=61", 422, "wait"),
        ("/v1/jobs/0123?wait=nan", 422, "wait"),
        ("/v1/jobs?status=done", 422, "succeeded"),
        ("/v1/jobs?kind=patern", 422, "pattern"),
        ("/v1/jobs?cursor=abc", 422, "cursor"),
        ("/v1/jobs?Status=failed", 422, "did you mean 'status'"),
        ("/v1/jobs/0123", 404, "no such job"),
        ("/v1/jobs/0123:request", 404, "no such job"),
        ("/v2/jobs", 404, "/docs"),
    ],
)
def test_a_wrong_address_gets_a_problem_that_helps(service, path, status, words):
    assert words in problem_in(service.get(path), status)["detail"]


def test_a_wrong_method_is_told_the_right_ones(service):
    answer = service.put("/v1/jobs")
    problem_in(answer, 405)
    assert answer.headers["allow"] == "GET, POST"


def test_metrics_count_outcomes_and_durations(service):
    def counts():
        return (
            service.metric("dishforge_jobs_ended_total", kind="synthesis", status="succeeded"),
            service.metric("dishforge_job_duration_seconds_bucket", kind="synthesis", le="+Inf"),
            service.metric("dishforge_job_wait_seconds_count", kind="synthesis"),
        )

    before = counts()
    service.solve({"kind": "synthesis", "antenna": dish()["antenna"]})
    assert counts() == tuple(count + 1 for count in before)
    assert service.metric("dishforge_workers") == 1


def test_the_log_follows_a_job_by_its_id(service):
    job = service.solve(dish())

    def messages():
        return {
            entry["message"] for entry in service.process.log_entries() if entry.get("job_id") == job["id"]
        }

    eventually(lambda: messages() == {"job accepted", "job started", "job succeeded"})
