"""Admission's estimates against what seeded requests take, and their progress against the clock.

    python -m benchmarks.estimates [--seed N] [--each N] [--reach SHARE] [--only WORD ...] [--keep FILE]
    python -m benchmarks.estimates --fit FILE ...

Each request is solved on one thread, in a process forked from a warm one, as a worker's is. `--keep` adds
the measurements to a file, and skips those that it has. `--fit` makes solver/schema/rates.py from such files.
Judge with a seed that the rates were not fitted to.
"""

import argparse
import json
import math
import multiprocessing
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event
from scipy.optimize import least_squares, nnls
from threadpoolctl import threadpool_limits

import solver
import solver.jobs
from benchmarks import seeded
from benchmarks.measuring import ROOT, example, holds, peak_megabytes
from solver.schema import PatternRequest, StationRequest, parse_request
from solver.schema.cost import Amounts, Cost
from worker.outputs import output_fields

RATES = ROOT / "solver" / "schema" / "rates.py"
AFTER_THE_SOLVE = ("pattern", "site", "noise", "passes", "link")
ONLY_TIME = re.compile(
    r"_[34]$|directions|angles|cut_points|feed_points|days|^passes|horn_modes_[01]|masks$|masks_1|feed_[pr]"
    r"|^model_|draft_|rod_tiles|realigning|_band_|offset_optics|parts"
)
"""Terms that hold no memory of their own. No array grows faster than the square of a size."""
LONG_S = 60
"""Compiling a kernel adds too little to such a job for it to be measured again."""
WATCHED_S = 1.0
"""A shorter job is over before anyone reads its progress."""


def _solve(request: str, answers: Any) -> None:
    solver.run(example("paraboloid-cos-power"), None, 1)  # A new process's first job pays to copy its pages.
    reports, stages, start = [(0.0, 0.0)], ["starting"], time.process_time()

    def note(done: float, stage: str) -> None:
        reports.append((time.process_time() - start, done))
        stages.append(stage.partition(" ")[0])

    try:
        with event.install_recorder("numba:compile") as compiled:
            result = solver.run(json.loads(request), note, 1)
    except ValueError as error:
        answers.send({"refused": str(error)})
        return
    solved = time.process_time() - start
    sum(len(content) for _, content in output_fields(result))
    spent, shown = np.array([*reports, (solved, 1)]).T
    # A report stands until the next one.
    astray = max(np.abs(shown - spent / solved).max(), np.abs(shown[:-1] - spent[1:] / solved).max())
    facts = {"seconds": time.process_time() - start, "megabytes": peak_megabytes(), "astray": astray}
    by_stage = Counter[str]()
    for stage, seconds in zip(stages, np.diff(spent).tolist(), strict=True):
        by_stage[stage] += seconds
    answers.send(
        facts
        | {
            "stages": by_stage,
            "compiled": bool(compiled.buffer),
            "evaluations": getattr(result, "evaluations", None),
        }
    )


def measured(request: str) -> dict[str, Any]:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=_solve, args=(request, theirs))
    child.start()
    theirs.close()
    answer = ours.recv()
    child.join()
    is_skewed = answer.pop("compiled", False) and answer["seconds"] < LONG_S
    return measured(request) if is_skewed else answer


def _once_compiled(work: Callable[[], object]) -> None:
    """Do the work, after a child has compiled its kernels: the compiler would swell this process."""
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join()
    work()


def _load_what_it_needs(request: Any, loaded: set[str]) -> None:
    """What a process does once is no part of any job's time. It is part of their memory."""
    base = request.get("base", request)
    small = {"kind": "pattern", "antenna": seeded.grown("offset-gregorian-dual-mode-horn", 0.8)}
    station = {"kind": "station", "antenna": example("paraboloid-cos-power")["antenna"]}
    built = seeded.metal_struts(seeded.Draws(0)) | {
        "surface_map": {"zernike": [{"n": 2, "m": 2, "dz_mm": 0.1}]},
        "subreflector_misalignment": {"tilt_deg": [0.1, 0]},
    }
    needs = {
        "any": (True, small | {"masks": seeded.masks(1)}),
        "struts": (
            True,
            {"kind": "pattern", "antenna": example("ku-teleport")["antenna"], "masks": seeded.masks(1)},
        ),
        "full wave": (True, station | {"kind": "pattern", "model": {"method": "full_wave"}}),
        "search": (True, example("ku-design") | {"max_evaluations": 2}),
        "horns": (True, example("feed-pyramidal-horn")),
        "metal": (True, seeded.choke_ring(seeded.Draws(0))),
        "as built": (True, {"kind": "pattern", "antenna": built, "masks": seeded.masks(1)}),
        "sky": (base["kind"] == "station", station),
        "link": ("link" in base, example("ku-teleport")),
        "orbit": (
            {"tle", "orbit"} & set(base.get("satellite", ())),
            example("svalbard-x-band"),
        ),
    }
    for name, (needed, first) in needs.items():
        if needed and name not in loaded:
            _once_compiled(partial(solver.run, first, None, 1))
            loaded.add(name)


def judged(runs: list[dict[str, Any]]) -> bool:
    ratios = np.array([_shown(each) for each in runs])
    worst = np.maximum(ratios, 1 / ratios)
    astray = [each["astray"] for each in runs if each["seconds"] > WATCHED_S] or [0]
    close = np.sum(worst <= [3, 1.5], axis=0)
    print(f"\nOf {len(runs)} requests, {close[0]} are within 3 times in time, and {close[1]} 1.5 in memory")
    print(f"Progress strays from the time's share by {np.median(astray):.2f}, and at most {max(astray):.2f}")
    time_holds = holds("Worst factor between estimated and measured CPU time", worst[:, 0].max(), most=3)
    return holds("The same for memory", worst[:, 1].max(), most=1.5) and time_holds


def _shown(run: dict[str, Any]) -> tuple[float, float]:
    load = parse_request(json.loads(run["request"])).workload()
    ratios = load.seconds / run["seconds"], load.megabytes / run["megabytes"]
    print(
        f"{run['name']:22} {load.wavelengths:6.0f} wavelengths {run['seconds']:8.2f} s x{ratios[0]:5.2f}"
        f" {run['megabytes']:6.0f} MB x{ratios[1]:5.2f}   progress {run['astray']:.2f}",
        flush=True,
    )
    return ratios


def fitted(amounts: Sequence[Counter[str]], values: Sequence[float], tolerance: float) -> dict[str, float]:
    """Rates, none negative, that make the worst ratios small. A term that hardly counts gets none."""
    terms = sorted({term for each in amounts for term in each} - {"wavelengths"})
    table = np.array([[each[term] for term in terms] for each in amounts]) / np.array(values)[:, None]
    scale = table.max(axis=0)
    table /= scale

    def misses(rates: Any) -> Any:
        error = np.log(table @ rates + 1e-12) / np.log(tolerance)
        # Terms that the measurements cannot tell apart then share a cost, and none is left out by chance.
        return np.concatenate([error * np.sqrt(1 + 4 * error**2), 0.15 * rates])

    start = nnls(table, np.ones(len(values)), maxiter=10_000)[0]
    rates = least_squares(misses, start + 1e-3, bounds=(0, np.inf)).x
    return {
        term: float(f"{each / unit:.2g}")
        for term, each, unit in zip(terms, rates, scale, strict=True)
        if each > 0.005
    }


def _by_term(amounts: Amounts) -> Counter[str]:
    terms = Counter[str]()
    for (term, _), each in amounts.items():
        terms[term] += each
    return terms


def fit(runs: list[dict[str, Any]]) -> None:
    times, memories = [], []
    for run in runs:
        request = parse_request(json.loads(run["request"]))
        cost = request.workload().cost
        times.append((_by_term(cost.work), run["seconds"]))
        held = {key: each for key, each in cost.held.items() if not ONLY_TIME.search(key[0])}
        memories.append((_by_term(held), run["megabytes"]))
        # A solve alone is a measurement too, and keeps the steps' shares true, which progress goes by.
        if isinstance(request, PatternRequest | StationRequest) and not request.masks:
            steps = (each for (step, _), each in request.costs().items() if step in ("synthesis", "analysis"))
            seconds = sum(each for stage, each in run["stages"].items() if stage not in AFTER_THE_SOLVE)
            times.append((_by_term(sum(steps, Cost()).work), seconds))
    text = RATES.read_text().partition("\nSECONDS")[0]
    for name, rows, tolerance in (("SECONDS", times, 3), ("MEGABYTES", memories, 1.5)):
        rates = fitted(*zip(*rows, strict=True), tolerance)
        lines = "".join(f'    "{term}": {rate:g},\n' for term, rate in rates.items()).replace("e+", "e")
        text += f"\n{name}: dict[str, float] = {{\n{lines}}}"
    RATES.write_text(text + "\n")


def _read(files: list[Path]) -> list[dict[str, Any]]:
    """Of a request that was measured twice, the later."""
    runs = [json.loads(line) for file in files for line in file.read_text().splitlines()]
    return list({each["request"]: each for each in runs}.values())


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--each", type=int, default=3, help="requests of each sort")
    parser.add_argument("--reach", type=float, default=1, help="how far up each range of sizes, from 0 to 1")
    parser.add_argument(
        "--only", nargs="+", default=[""], help="the sorts whose names hold one of these words"
    )
    parser.add_argument("--but", nargs="+", default=[], help="sorts to leave out")
    parser.add_argument("--longest", type=float, default=math.inf, help="the most seconds, as estimated")
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--fit", type=Path, nargs="+")
    parser.add_argument("--judge", type=Path, nargs="+", help="measurements that were kept")
    options = parser.parse_args()
    if options.fit:
        fit(_read(options.fit))
        return True
    if options.judge:
        return judged(_read(options.judge))
    threadpool_limits(1)
    _once_compiled(solver.jobs.warm_up)
    runs, loaded = [], set[str]()
    kept = (
        {each["request"]: each for each in _read([options.keep])}
        if options.keep and options.keep.exists()
        else {}
    )
    for name, request in seeded.requests(options.seed, options.each, options.reach):
        if any(word in name for word in options.only) and name not in options.but:
            if (seconds := parse_request(request).workload().seconds) > options.longest:
                print(f"{name}: left out, at an estimate of {seconds:.0f} s")
                continue
            _load_what_it_needs(request, loaded)
            # As text, so that this process, which the others are copies of, stays small.
            request = json.dumps(request, separators=(",", ":"))
            if request in kept:
                runs.append(kept[request])
                continue
            run = {"name": name, "request": request, **measured(request)}
            if "refused" in run:
                print(f"{name}: no such antenna: {run['refused'][:200]}")
                continue
            runs.append(run)
            print(".", end="", flush=True)
            if options.keep:
                with options.keep.open("a") as file:
                    print(json.dumps(run), file=file)
    print()
    return judged(runs)


if __name__ == "__main__":
    sys.exit(not main())
