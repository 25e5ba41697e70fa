"""Records what a release has, in a new folder beside this file. Never record a release anew.

Run it in a checkout of the release, with that release's Python:

    PYTHONPATH=/the/checkout/that/gets/the/folder python -m tests.released.record

The product and `tests.harness` then come from the release. PYTHONPATH is needless if the two are one.
"""

import json
from pathlib import Path

import solver
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish
from tests.harness.processes import eventually
from tests.released import fixtures, interfaces, stored
from tests.released.figures import abridged, figures_of, outcome_of

EXAMPLES = {path.stem: json.loads(path.read_bytes()) for path in sorted(Path("examples").glob("*.json"))}
CUTS = {"phi_deg": [0, 45, 90], "theta_deg": {"step": 2}}


def save(name, document):
    fixtures.save(solver.__version__, name, document)


def record_examples():
    for name, request in EXAMPLES.items():
        if request["kind"] in ("optimization", "design"):
            save(f"searches/{name}", {"request": request, "outcome": outcome_of(solver.run(request))})
        else:
            save(f"examples/{name}", {"request": request, "figures": figures_of(solver.run(request))})


def requests_that_succeed():
    """One of each kind, with few samples, and searches cut short."""
    gu, search = EXAMPLES["gu-example-1"], EXAMPLES["gu-optimization"]
    struts = {"count": 4, "width_m": 0.03, "foot_radius_m": 2}
    samples = {"cuts": CUTS, "grid": {"half_width_deg": 1, "points": 9}, "directions": [[1, 30]]}
    band = {"frequencies_ghz": [14, 14.5], "masks": [{"name": "itu-r-s.580"}]}
    offset = EXAMPLES["offset-paraboloid-gaussian"]["antenna"]
    requirements = {"frequencies_ghz": [12], "min_gain_dbi": 44}
    return [
        {"kind": "synthesis", "name": "An offset dish", "antenna": offset},
        gu | {"antenna": gu["antenna"] | {"struts": struts}} | samples | band,
        EXAMPLES["feed-corrugated-horn"] | {"cuts": CUTS},
        EXAMPLES["ku-teleport"],
        EXAMPLES["gu-sweep"],
        search | {"base": search["base"] | {"cuts": CUTS}, "max_evaluations": 12},
        {"kind": "design", "name": "A small dish", "requirements": requirements, "max_evaluations": 12},
    ]


def record_service(deployment):
    deployment.store()
    settings = {"api_keys": stored.API_KEY, "retention_days": 36_500}
    api = deployment.client(deployment.api(**settings).url, stored.API_KEY)
    save("routes", interfaces.routes(api.get("/openapi.json").json()))

    api.post(api.submit(dish("Cancelled"))["links"]["cancel"]).raise_for_status()
    worker = deployment.worker(concurrency=1)
    succeeded = [api.solve(request) for request in requests_that_succeed()]
    impossible = dish("Failed")
    impossible["antenna"]["feed"] = {"type": "gaussian", "taper_db": -0.1, "taper_angle_deg": 60}
    assert api.ended(api.submit(impossible))["status"] == "failed"

    # The worker dies with some points ended, one running and one queued.
    sweep = api.submit(EXAMPLES["gu-sweep"] | {"name": "Part done"})
    eventually(lambda: api.job(sweep)["progress"] > 0.42)
    worker.kill()
    assert api.job(sweep)["progress"] < 0.8
    queued = api.submit(dish("Queued"))

    save("store", stored.dump(deployment.redis))
    jobs = api.get("/v1/jobs").json()["jobs"]
    answers = {
        job["kind"]: {path: stored.served(api, job, path) for path in stored.paths_of(api, job)}
        for job in succeeded
    }
    deployment.worker()
    finished = {job["id"]: abridged(api.part(api.ended(job), "result")) for job in (sweep, queued)}
    save("jobs", {"listed": jobs, "served": answers, "finished": finished})


if __name__ == "__main__":
    for part in ("examples", "searches"):
        (fixtures.FOLDER / solver.__version__ / part).mkdir(parents=True)
    save("library", interfaces.library(interfaces.library_names()))
    save("commands", interfaces.commands())
    save("settings", interfaces.settings())
    with Deployment() as private:
        record_service(private)
    record_examples()
