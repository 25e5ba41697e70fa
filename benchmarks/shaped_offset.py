"""The shaped offset Gregorian of examples/, checked from its exported files; and what its synthesis costs.

    python -m benchmarks.shaped_offset

Times are the least CPU time on one thread. A pattern job's is taken less its own synthesis.
"""

import sys
import time
from functools import partial

import numpy as np

import solver
from benchmarks.exported import Sheet, axial_gain_dbi, traced
from benchmarks.measuring import best_times, example, holds
from solver.antennas.reflector import ReflectorModel
from solver.antennas.synthesis import synthesize
from solver.schema import PatternResult
from solver.units import wavelength_of

REPEATS = 3


def main() -> int:
    job = example("shaped-offset-gregorian")
    result = solver.run(job)
    assert isinstance(result, PatternResult)
    [figures], geometry, antenna = result.frequencies, result.geometry, synthesize(result.antenna)
    assert isinstance(antenna, ReflectorModel)
    met = holds("Efficiency", figures.efficiency.total, least=0.85)
    met &= holds("Cross-polar discrimination, dB", figures.cross_polar_discrimination_db, least=35)

    sheets = Sheet.of(geometry, "main"), Sheet.of(geometry, "subreflector")
    wavelength, source = wavelength_of(figures.frequency_ghz * 1e9), antenna.placement.aligned()
    rays = traced(*sheets, np.array(geometry.feed.position_m))
    met &= holds("Paths from the feed's point, wavelengths rms", rays.path.std() / wavelength, most=0.01)
    plain = axial_gain_dbi(*sheets, source, rings=60, every=4)
    print(f"Gain {figures.gain_dbi:.4f} dBi, and by the plain sum {plain:.4f}")
    met &= holds("Their difference, dB", abs(figures.gain_dbi - plain), most=0.02)

    for name, rim in (("round", None), ("elliptical", {"width_m": 2})):
        shaped = job["antenna"] | {"optics": job["antenna"]["optics"] | {"rim": rim}}
        kinds = "synthesis", "pattern"
        works = {kind: partial(solver.run, {"kind": kind, "antenna": shaped}, threads=1) for kind in kinds}
        synthesis, pattern = best_times(works, REPEATS, clock=time.process_time).values()
        print(f"{name}: a synthesis job {synthesis:.3f} s, a pattern job {pattern:.3f} s")
        met &= holds("Synthesis over the rest of a pattern job", synthesis / (pattern - synthesis), most=3)
    return not met


if __name__ == "__main__":
    sys.exit(main())
