"""What a verdict costs beside the solve, and with --search what the search of planes misses.

Run: python -m benchmarks.masks [--search]
"""

import sys
import time
from unittest.mock import patch

from benchmarks.measuring import example
from solver.analysis.antenna import analyze
from solver.analysis.compliance import masked_beam, verdicts_on
from solver.antennas.synthesis import synthesize
from solver.numerics.parallel import using_threads
from solver.patterns.masks import planes
from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from solver.schema.masks import NamedMask

FLAGSHIP = example("gu-example-1")["antenna"]
OFFSET = {
    "design_frequency_ghz": 14.25,
    "feed": {"type": "cos_power", "exponent": 10},
    "optics": {"type": "paraboloid", "diameter_m": 1.2, "focal_length_m": 0.8, "offset_m": 0.7},
    "polarization": "rhcp",
}
STRUTS = FLAGSHIP | {"struts": {"count": 3, "width_m": 0.05, "foot_radius_m": 1.7, "first_phi_deg": 13}}
ANTENNAS = {"5 m symmetric": FLAGSHIP, "1.2 m offset": OFFSET, "5 m with struts": STRUTS}
TIMED = [
    NamedMask(name="itu-r-s.465", to_deg=48),
    NamedMask(name="itu-r-s.465"),
    NamedMask(name="fcc-25.209"),
]
RANGES = (1, 7), (7, 20), (20, 48), (48, 90), (90, 175)
SEARCHED = [NamedMask(name="itu-r-s.465", from_deg=start, to_deg=stop) for start, stop in RANGES]


def solve(antenna):
    design = synthesize(Antenna.model_validate(antenna))
    return masked_beam(design, 14.25, analyze(design, 14.25, SolverModel()).solution)


def costs(name, antenna):
    """Each verdict is the first on a fresh solution, as in an optimiser."""
    for mask in TIMED:
        solving, judging = [], []
        for _ in range(20 if antenna is FLAGSHIP else 2):
            start = time.process_time()
            subject = solve(antenna)
            solved = time.process_time()
            verdicts_on(subject, [mask])
            solving.append(solved - start)
            judging.append(time.process_time() - solved)
        label, best = f"{mask.name} to {mask.to_deg or 180:g}", min(judging)
        print(f"{name:16} {label:20} {1e3 * best:8.1f} ms, {best / min(solving):5.2f} of the solve")


def misses(name, antenna):
    subject = solve(antenna)
    found = [verdicts_on(subject, [mask])[0].worst_margin_db for mask in SEARCHED]
    with patch.object(planes, "PLANES", 10 * planes.PLANES):
        dense = [verdict.worst_margin_db for verdict in verdicts_on(subject, SEARCHED)]
    worst = max(each - reference for each, reference in zip(found, dense, strict=True))
    print(f"{name:16} margin above that from ten times the planes: at most {worst:.3f} dB")


if __name__ == "__main__":
    with using_threads(1):
        for name, antenna in ANTENNAS.items():
            if "--search" not in sys.argv:
                costs(name, antenna)
            elif antenna is not FLAGSHIP:
                misses(name, antenna)
