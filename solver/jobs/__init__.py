"""One module for each job kind. This is the only place where the schema meets the physics."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from solver import progress
from solver.numerics.parallel import using_threads
from solver.schema import Request, Result, parse_request

JOBS = {
    "synthesis": "synthesis",
    "pattern": "pattern",
    "feed": "feed",
    "station": "station",
    "sweep": "sweep",
    "optimization": "optimization",
    "design": "design",
}
"""The module whose `run(request)` solves each kind. Each loads only when it is first needed."""


def solve(
    request: Request | Mapping[str, Any], on_progress: progress.Listener | None, threads: int | None
) -> Result:
    parsed = parse_request(request)
    with progress.reporting_to(on_progress), using_threads(threads):
        result = run_job(parsed)
        progress.report(1.0)
    return result


def run_job(request: Request) -> Result:
    """Solve a request within the caller's span of progress."""
    result: Result = import_module(f"solver.jobs.{JOBS[request.kind]}").run(request)
    return result


def warm_up() -> None:
    """Compile or load the kernels of a pattern job, so that the first real one does not wait."""
    feed = {"type": "corrugated_horn", "aperture_radius_m": 0.02, "flare_half_angle_deg": 12}
    optics = {
        "type": "shaped_dual",
        "configuration": "cassegrain",
        "diameter_m": 0.4,
        "subreflector_diameter_m": 0.08,
        "feed_half_angle_deg": 15,
        "feed_behind_rim_m": 0.05,
        "illumination": {"type": "uniform"},
    }
    struts = {"count": 3, "width_m": 0.005, "foot_radius_m": 0.15}
    antenna = {"design_frequency_ghz": 30, "feed": feed, "optics": optics, "struts": struts}
    allowance = {"excess_db": 99, "share": 0.1, "counts": "peaks"}
    mask = {
        "segments": [{"from_deg": 5, "to_deg": 9, "level_db": 0}],
        "allowances": [allowance],
        "phi_deg": 0,
    }
    solve({"kind": "pattern", "antenna": antenna, "masks": [mask]}, None, 1)
