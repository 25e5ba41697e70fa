"""A tolerance job against a pattern job for each of its samples, in CPU time on one thread.

    python -m benchmarks.tolerance [FILE]

The job is Gu's Example 1 with four struts, S.580 along an arc, and eight errors. Its 500 pattern jobs take
some twenty minutes, so FILE keeps their figures for the next run. Their time is taken anew, from a few.

This antenna fails S.580, so both yields are about 0. They are therefore also compared with the mask raised
until 90% and 50% of the pattern jobs pass, which is where an error in headroom shows most.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

import solver
from benchmarks.measuring import example, holds
from solver.jobs.tolerance import Parts
from solver.schema import PatternResult, ToleranceRequest, ToleranceResult

TIMED = 5
SIGMAS = {
    "subreflector_misalignment/tilt_deg/0": 0.05,
    "subreflector_misalignment/tilt_deg/1": 0.05,
    "subreflector_misalignment/shift_m/0": 0.001,
    "subreflector_misalignment/shift_m/1": 0.001,
    "subreflector_misalignment/shift_m/2": 0.0005,
    "feed_offset_m/0": 0.002,
    "feed_offset_m/2": 0.005,
    "surface_map/zernike/2,2": 0.3,
}


def the_request() -> ToleranceRequest:
    base = example("gu-example-1") | {"masks": [{"name": "itu-r-s.580", "arc_phi_deg": 90}]}
    base["antenna"]["struts"] = {"count": 4, "width_m": 0.025, "foot_radius_m": 2.3, "first_phi_deg": 45}
    errors = [{"pointer": f"/antenna/{name}", "sigma": sigma} for name, sigma in SIGMAS.items()]
    return ToleranceRequest.model_validate({"kind": "tolerance", "base": base, "errors": errors, "seed": 1})


def pattern_job(request: ToleranceRequest, deviations: list[float]) -> list[Any]:
    result = solver.run(request.sample(deviations), threads=1)
    assert isinstance(result, PatternResult)
    return [result.frequencies[0].gain_dbi, result.frequencies[0].masks[0].headroom_db]


def pattern_jobs(request: ToleranceRequest, samples: list[list[float]], file: Path | None) -> Any:
    """The gain and the headroom of each."""
    lines = file.read_text().splitlines() if file and file.exists() else []
    known = {tuple(deviations): figures for deviations, figures in map(json.loads, lines)}
    for each in samples:
        if tuple(each) not in known:
            known[tuple(each)] = pattern_job(request, each)
            if file:
                with file.open("a") as kept:
                    print(json.dumps([each, known[tuple(each)]]), file=kept)
    return np.array([known[tuple(each)] for each in samples]).T


def main() -> int:
    request = the_request()
    samples = (Parts(request).units[-request.samples :] * [*SIGMAS.values()]).tolist()
    gain, headroom = pattern_jobs(request, samples, Path(sys.argv[1]) if sys.argv[1:] else None)
    pattern_job(request, samples[0])
    start = time.process_time()
    result = solver.run(request, threads=1)
    middle = time.process_time()
    for each in samples[:TIMED]:
        pattern_job(request, each)
    job, one = middle - start, (time.process_time() - middle) / TIMED
    assert isinstance(result, ToleranceResult)
    print(f"By {result.method}: {job:.1f} s. A pattern job: {one:.2f} s.")
    met = [holds("Cost in pattern jobs", job / one, most=60)]
    for name, plain, most in (("gain_dbi", gain, 0.05), ("masks.0.headroom_db", headroom, 0.3)):
        own = np.array([each.figures[name] for each in result.samples])
        rms = np.mean((own - plain) ** 2) ** 0.5
        print(f"{name}: p05 {np.percentile(plain, 5):.3f}, rms error of a sample {rms:.3g}")
        met.append(
            holds("  Error of p05", abs(result.statistics[name].p05 - np.percentile(plain, 5)), most=most)
        )
    met.append(
        holds("Error of the yield, in points", 100 * abs(result.yield_ - np.mean(headroom >= 0)), most=3)
    )
    for share in (90, 50):
        error = 100 * np.mean(own >= np.percentile(headroom, 100 - share)) - share
        met.append(holds(f"  With the mask raised until {share}% pass", abs(error), most=3))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
