"""What eighteen elevations add to a pattern's time, with the atmosphere warm, on one core.

Run: python -m benchmarks.station
"""

import time

import solver
from benchmarks.measuring import example
from solver.analysis.antenna import analyze
from solver.analysis.station.budget import station_figures
from solver.analysis.station.terminal import Terminal
from solver.antennas.synthesis import synthesize
from solver.numerics.parallel import using_threads
from solver.schema import parse_request

RECEIVER = {"line_loss_db": 0.2, "stages": [{"noise_temperature_k": 50}]}
OFFSET = {
    "design_frequency_ghz": 12,
    "feed": {"type": "cos_power", "exponent": 10},
    "optics": {"type": "paraboloid", "diameter_m": 1.2, "focal_length_m": 0.8, "offset_m": 0.7},
}
DUAL_OFFSET = {
    "design_frequency_ghz": 20,
    "feed": {"type": "cos_power", "exponent": 70},
    "optics": {
        "type": "offset_dual",
        "configuration": "gregorian",
        "diameter_m": 0.953925,
        "focal_length_m": 0.6,
        "eccentricity": 0.5,
        "interfocal_distance_m": 0.2,
        "subreflector_tilt_deg": 10,
    },
}


def costs(antenna):
    """Seconds for a pattern job, and for the noise of a fresh solution, as in an optimiser."""
    request = parse_request({"kind": "station", "antenna": antenna, "receiver": RECEIVER})
    start = time.process_time()
    solver.run({"kind": "pattern", "antenna": antenna})
    pattern = time.process_time() - start
    design = synthesize(request.antenna)
    analysis = analyze(design, request.frequencies_ghz[0], request.model)
    start = time.process_time()
    station_figures(Terminal(request, design, analysis), request.elevations_deg)
    return pattern, time.process_time() - start


def main():
    antennas = {
        "5 m Cassegrain": example("gu-example-1")["antenna"],
        "25 m Cassegrain": example("dijk-25m")["antenna"],
        "5 m with struts": example("ku-teleport")["antenna"],
        "1.2 m offset": OFFSET,
        "0.95 m dual offset": DUAL_OFFSET,
    }
    print(f"{'':20} {'pattern':>10} {'noise':>10}  ratio")
    for name, antenna in antennas.items():
        pattern, noise = map(min, zip(*(costs(antenna) for _ in range(9)), strict=True))
        print(f"{name:20} {1e3 * pattern:7.0f} ms {1e3 * noise:7.0f} ms  {noise / pattern:5.2f}", flush=True)


if __name__ == "__main__":
    with using_threads(1):
        main()
