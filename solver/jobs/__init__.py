"""One module for each `kind` of job, named after it. Its `run(request)` gives the result."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from solver import progress
from solver.numerics.parallel import using_threads
from solver.schema import Request, Result, parse_request


def solve(
    request: Request | Mapping[str, Any], on_progress: progress.Listener | None, threads: int | None
) -> Result:
    """What `solver.run` does, once the physics is loaded."""
    parsed = parse_request(request)
    with progress.reporting_to(on_progress), using_threads(threads):
        result = run_job(parsed)
        progress.report(1.0)
    return result


def run_job(request: Request) -> Result:
    """Solve a request within the caller's span of progress."""
    result: Result = import_module(f"solver.jobs.{request.kind}").run(request)
    return result


def warm_up() -> None:
    """Compile or load the kernels of the usual jobs, so that the first real one does not wait."""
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
    dish = {"type": "paraboloid", "diameter_m": 0.4, "focal_length_m": 0.3, "offset_m": 0.25}
    offset = {"design_frequency_ghz": 30, "feed": {"type": "cos_power", "exponent": 10}, "optics": dish}
    segments = [{"from_deg": 5, "to_deg": 180, "level_db": 0}]
    allowances = [{"excess_db": 99, "share": 0.1, "counts": each} for each in ("peaks", "angle")]
    masks = [{"segments": segments, "allowances": [each]} for each in allowances]
    for each in (antenna, offset):
        solve({"kind": "pattern", "antenna": each, "masks": masks}, None, 1)
    horn = {"type": "profiled_horn", "radius_m": [0.004, 0.006], "length_m": [0.005, 0.005]}
    solve({"kind": "feed", "feed": horn, "frequencies_ghz": [30]}, None, 1)
    import_module("solver.analysis.finished").compile_kernels()
