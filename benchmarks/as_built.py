"""Designs as built, each posted again at frequencies that its search never saw. CPU time is on one thread.

    python -m benchmarks.as_built ku any cost          the example; with any family; beside the first release
    python -m benchmarks.as_built 0 1 2 [--starts 3]   seeded requirements, and other starts for each

It exits with 1 if a target is missed. Each design takes minutes.
"""

import argparse
import random
import sys
import time
from typing import Any

import numpy as np

import solver
from benchmarks.cases import REQUESTS
from benchmarks.measuring import ROOT, example, holds, peak_megabytes
from benchmarks.revisions import FIRST_RELEASE, checked_out, stopwatch
from solver.jobs.design.family import best_of_family
from solver.numerics.parallel import using_threads
from solver.schema import DesignRequest, DesignResult, PatternResult, ToleranceResult
from solver.schema.design_result import FAMILIES

LARGEST_M = {"ku": 3.7, "any": 3.5}
UNSEEN = 21
START_SHIFT = 0.08
"""The most by which another start moves each variable, as a share of its range."""
BANDS_GHZ = (
    [[5.85, 6.425]],
    [[7.25, 7.75], [7.9, 8.4]],
    [[11.7, 12.2], [14.0, 14.5]],
    [[17.3, 18.1]],
    [[19.7, 20.2], [29.5, 30.0]],
    [[27.5, 30.0]],
)


def seeded(seed: int) -> dict[str, Any]:
    """Twelve seeds in turn cover each set of bands twice, each family three times, and 40 to 60 dBi."""
    draw, bands = random.Random(seed), BANDS_GHZ[seed % len(BANDS_GHZ)]
    gain = round(40 + 20 * (5 * seed % 12) / 11, 1)
    masks = [[], [{"name": "itu-r-s.465"}], [{"name": "itu-r-s.580", "arc_phi_deg": 90}]]
    mask = draw.choices(masks, (1, 1, 4) if gain > 45 else (2, 1, 0))[0]
    wanted = {
        "bands_ghz": bands,
        "min_gain_dbi": [*[None] * (len(bands) - 1), gain],
        "masks": mask,
        "max_vswr": draw.choice((1.3, 1.5)),
        "polarization": draw.choice(("x", "rhcp")),
    }
    return {
        "kind": "design",
        "detail": "as_built",
        "configuration": FAMILIES[seed % 4],
        "requirements": wanted,
    }


def spare_when_posted_again(
    request: DesignRequest, result: DesignResult, count: int = UNSEEN
) -> dict[str, float]:
    """The least by which it passes each requirement, at frequencies spread evenly over the bands."""
    wanted, checked = request.requirements, result.verification
    assert checked is not None
    widths = np.array([high - low for low, high in wanted.bands()])
    along = (np.arange(count) + 0.4142) / count * widths.sum()
    band = np.searchsorted(widths.cumsum(), along)
    frequencies = (np.array(wanted.bands())[band, 1] - widths.cumsum()[band] + along).round(6).tolist()
    assert not {*frequencies} & {*checked.frequencies_ghz}
    posted = {
        "antenna": result.antenna.model_dump(mode="json"),
        "model": checked.model,
        "masks": wanted.masks,
    }
    cuts = {"phi_deg": [0], "theta_deg": {"stop": 1}}
    again = solver.run({"kind": "pattern", "frequencies_ghz": frequencies, "cuts": cuts, **posted}, threads=1)
    assert isinstance(again, PatternResult)
    least = [wanted.gains().get(wanted.band_of(each)[0]) for each in frequencies]
    spares = {
        "gain, dB": [each.gain_dbi - at for each, at in zip(again.frequencies, least, strict=True) if at],
        "headroom, dB": [
            v.headroom_db for each in again.frequencies for v in each.masks if v.passed is not None
        ],
        "VSWR": [wanted.max_vswr - each.vswr for each in again.frequencies if wanted.max_vswr],
    }
    return {name: min(values) for name, values in spares.items() if values}


def judged(name: str, document: dict[str, Any], unseen: int, starts: int) -> list[bool]:
    request, began = DesignRequest.model_validate(document), time.process_time()
    result = solver.run(request, threads=1)
    assert isinstance(result, DesignResult)
    print(
        f"{name}: {document['requirements']}\n  {result.configuration} of {result.objective:.4g} m, in "
        f"{result.evaluations} evaluations, {time.process_time() - began:.0f} s and "
        f"{peak_megabytes():.0f} MB; yield {result.yield_}"
    )
    for each in result.alternatives:
        print(f"  {each.configuration}: {each.diameter_m} m. {each.reason or ''}")
    met = [holds("  Diameter, m", result.objective, most=LARGEST_M[name])] if name in LARGEST_M else []
    if result.feasible:
        spares = spare_when_posted_again(request, result, unseen)
        met += [holds(f"  Posted again, to spare: {what}", spare, least=0) for what, spare in spares.items()]
        met.append((result.yield_ or 0) >= 0.9)
    else:
        print(*(f"  Infeasible. {each.cause} {each.remedy}" for each in result.obstacles), sep="\n")
        met.append(bool(result.obstacles) and name not in LARGEST_M)
    if name in LARGEST_M and result.tolerance_request:
        built = solver.run(result.tolerance_request.model_copy(update={"seed": 1, "checks": 0}), threads=1)
        assert isinstance(built, ToleranceResult)
        met.append(holds("  Yield with another seed", built.yield_, least=0.9))
    alone = request.model_copy(update={"configuration": result.configuration})
    for start in range(starts):
        with using_threads(1):
            found = best_of_family(alone, START_SHIFT, start).summary
        if found.feasible and result.feasible:
            smaller = 100 * (1 - (found.diameter_m or np.inf) / result.objective)
            met.append(holds("  Another start is smaller, per cent", smaller, most=1))
        else:
            print(f"  Another start gives {found.diameter_m:.4g} m. {found.reason or 'It is FEASIBLE.'}")
            met.append(not found.feasible)
    return met


def cost() -> list[bool]:
    """Beside the first release's search for an ideal Cassegrain with struts, at two frequencies."""
    with stopwatch(checked_out(FIRST_RELEASE)) as before, stopwatch(ROOT) as now:
        then, built = before(REQUESTS["two-band-struts-design"]), now(example("ku-as-built"))
    print(f"The first release's ideal design: {then['cpu']:.0f} s. As built: {built['cpu']:.0f} s.")
    return [holds("  Ratio", built["cpu"] / then["cpu"], most=3)]


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="+")
    parser.add_argument("--starts", type=int, default=0)
    parser.add_argument("--unseen", type=int, default=UNSEEN, help="frequencies at which to post it again")
    arguments, met = parser.parse_args(), []
    for name in arguments.names:
        if name == "cost":
            met += cost()
        elif name.isdecimal():
            met += judged(name, seeded(int(name)), arguments.unseen, arguments.starts)
        else:
            configuration = "any" if name == "any" else "cassegrain"
            met += judged(
                name,
                example("ku-as-built") | {"configuration": configuration},
                arguments.unseen,
                arguments.starts,
            )
        sys.stdout.flush()
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
