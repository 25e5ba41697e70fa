"""Prints the table of docs/validation.md that sets a VLA antenna beside its measurements.

    python -m benchmarks.vla vla_geom.txt

The file is the main reflector's profile, from ratt-ru/cassbeam, as are the other dimensions. Without a path
it is looked for in the folder `DISHFORGE_SAMPLES`. Nothing is fitted to the measurements.
"""

import math
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

import solver
from solver.analysis.antenna import solution_of
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.antenna import SolverModel

HOLOGRAPHY_GHZ = 1.488
FOOT_RADIUS_M, APEX_Z_M = 7.55, 10.93876
RECEIVER_K = 12
SITE = {"latitude_deg": 34.08, "longitude_deg": -107.62, "altitude_m": 2124}
MEASURED = "0.471, 0.483", "-12.8, -15.9", "68, 65, 60", "25"
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "Legs as shadows": ({}, {}),
    "Round legs with currents": ({"section": "round"}, {}),
    "Shadows; no hole": ({}, {"hole_diameter_m": 0}),
}


def vla(profile: Path) -> dict[str, Any]:
    """Its legs lie along x and y, and aim at a point of the axis above the subreflector."""
    x, z, _ = np.loadtxt(profile).T
    antenna = {
        "design_frequency_ghz": 10,
        "polarization": "rhcp",
        "feed": {"type": "gaussian", "taper_db": -10, "taper_angle_deg": 9.26},
        "optics": {
            "type": "retrofit_dual",
            "configuration": "cassegrain",
            "main": {"x_m": x.tolist(), "z_m": z.tolist()},
            "feed_z_m": 1.6764,
            "subreflector_vertex_z_m": 8.4785,
        },
        "hole_diameter_m": 4,
        "surface_rms_mm": 0.35,
    }
    rim_z = synthesize(Antenna.model_validate(antenna)).geometry().subreflector.z_m[-1]
    top = FOOT_RADIUS_M * (APEX_Z_M - rim_z) / (APEX_Z_M - np.interp(FOOT_RADIUS_M, x, z))
    legs = {"count": 4, "width_m": 0.27, "foot_radius_m": FOOT_RADIUS_M, "top_radius_m": float(top)}
    return antenna | {"struts": legs}


def beam(antenna: dict[str, Any]) -> tuple[str, str]:
    """Beamwidths and first sidelobes, along the legs and between them."""
    cuts = []
    for turn in (0, 45):
        spec = Antenna.model_validate(antenna | {"struts": antenna["struts"] | {"first_phi_deg": turn}})
        cuts.append(solution_of(synthesize(spec), HOLOGRAPHY_GHZ, SolverModel()).beam)
    return (
        ", ".join(f"{math.degrees(each.widths[0] or 0):.3f}" for each in cuts),
        ", ".join(f"{10 * math.log10((each.sidelobes[0] or 0) / each.gain):.1f}" for each in cuts),
    )


def efficiencies(antenna: dict[str, Any]) -> str:
    model, found = synthesize(Antenna.model_validate(antenna)), []
    for ghz in (6, 10, 15):
        solution = solution_of(model, ghz, SolverModel(accuracy_db=-60), checked=False)
        found.append(f"{100 * solution.beam.gain * (solution.lambda_over_d / math.pi) ** 2:.0f}")
    return ", ".join(found)


def system_temperature(antenna: dict[str, Any]) -> str:
    job = {"kind": "station", "antenna": antenna, "frequencies_ghz": [10], "elevations_deg": [90]}
    zenith = solver.run(job | {"site": SITE, "model": {"accuracy_db": -60}}).frequencies[0].elevations[0]
    return f"{zenith.antenna_temperature_k + RECEIVER_K:.1f}"


def main() -> None:
    profile = Path(sys.argv[1]) if sys.argv[1:] else Path(os.getenv("DISHFORGE_SAMPLES", ""), "vla_geom.txt")
    if not profile.is_file():
        sys.exit(f"{profile} is no file. Give the path of vla_geom.txt, from github.com/ratt-ru/cassbeam.")
    antenna = vla(profile)
    print(
        "| | Beamwidths, degrees | First sidelobes, dB | Efficiencies, % | System, K |\n|---|---|---|---|---|"
    )
    print("| **Measured** |", " | ".join(MEASURED), "|")
    for name, (legs, more) in VARIANTS.items():
        built = antenna | {"struts": antenna["struts"] | legs} | more
        row = *beam(built), efficiencies(built), system_temperature(built)
        print(f"| {name} |", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
