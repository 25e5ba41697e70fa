"""What a verdict costs beside the solve, and with --search its margin beside that of a dense grid.

Run: python -m benchmarks.masks [--search]
"""

import sys
import time

import numpy as np

from benchmarks.measuring import example
from solver.analysis.antenna import analyze
from solver.analysis.compliance import verdicts_on
from solver.analysis.masked_beam import masked_beam
from solver.antennas.synthesis import synthesize
from solver.numerics.parallel import using_threads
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
    """The grid has 6 samples to a lobe in both angles, and no part in the sweep or the climb."""
    subject = solve(antenna)
    radiator, beyond = subject.radiator, []
    step = radiator.lambda_over_d / 6
    for (start, stop), verdict in zip(RANGES, verdicts_on(subject, SEARCHED), strict=True):
        start = max(start, verdict.from_deg)
        excess = -np.inf
        for theta in np.linspace(*np.radians([start, stop]), int(np.radians(stop - start) / step) + 2):
            phi = np.linspace(0, 2 * np.pi, int(2 * np.pi * np.sin(theta) / step) + 64)
            limit = 32 - 25 * np.log10(np.degrees(theta)) if stop <= 48 else -10
            excess = max(
                excess, 10 * np.log10(radiator.gains(np.full(phi.size, theta), phi)[0].max()) - limit
            )
        beyond.append(excess + verdict.worst_margin_db)
    print(f"{name:16} the grid's worst is {min(beyond):+.3f} to {max(beyond):+.3f} dB above the verdict's")


if __name__ == "__main__":
    with using_threads(1):
        for name, antenna in ANTENNAS.items():
            if "--search" not in sys.argv:
                costs(name, antenna)
            elif antenna is not FLAGSHIP:
                misses(name, antenna)
