"""How far `po` and `po_ptd` lie from `full_wave`: prints the table in docs/accuracy.md.

Run `python -m benchmarks.accuracy`. Nothing is timed, so the machine need not be idle.
"""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from solver.analysis.antenna import analyze
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from solver.schema.figures import Figures
from solver.units import SPEED_OF_LIGHT, Complexes, db

Json = dict[str, Any]

GHZ = SPEED_OF_LIGHT / 1e9
"""The wavelength is a metre."""
THETA_DEG = np.linspace(0, 180, 7201)
BORDERS_DEG = (10, 30, 70, 120, 180)
DETUNINGS = (-0.5, -0.25, 0, 0.25, 0.5)
"""Wavelengths that the frequency adds to the diameter, to cover the ripple of multiple reflections."""
METHODS: list[Literal["full_wave", "po", "po_ptd"]] = ["full_wave", "po", "po_ptd"]
MODELS = [SolverModel(method=method, accuracy_db=-100) for method in METHODS]


def gaussian(angle_deg: float) -> Json:
    return {"type": "gaussian", "taper_db": -11, "taper_angle_deg": angle_deg}


def paraboloid(size: float, feed: Json | None = None) -> Json:
    optics = {"type": "paraboloid", "diameter_m": size, "focal_length_m": 0.4 * size}
    return {"design_frequency_ghz": GHZ, "feed": feed or gaussian(64), "optics": optics}


def dual(configuration: str, size: float) -> Json:
    optics = paraboloid(size)["optics"] | {
        "type": "classical_dual",
        "configuration": configuration,
        "subreflector_diameter_m": 0.15 * size,
        "feed_half_angle_deg": 25,
    }
    return paraboloid(size, gaussian(25)) | {"optics": optics, "hole_diameter_m": 0.15 * size}


def cases() -> list[tuple[str, Json]]:
    gu = json.loads((Path(__file__).parents[1] / "examples" / "gu-example-1.json").read_text())["antenna"]
    return [
        *(("Paraboloid", paraboloid(size)) for size in (5, 10, 20, 50, 100, 300)),
        ("Paraboloid, `cos_power`", paraboloid(20, {"type": "cos_power", "exponent": 3})),
        *(("Cassegrain", dual("cassegrain", size)) for size in (30, 100, 300)),
        *(("Gregorian", dual("gregorian", size)) for size in (30, 100, 300)),
        ("Gu's Example 1", gu),
        ("The same, 0.45 m hole", gu | {"hole_diameter_m": 0.45}),
    ]


@dataclass(frozen=True)
class Band:
    """One method's results at each frequency."""

    figures: list[Figures]
    planes: Complexes

    @property
    def gains(self) -> np.ndarray:
        return np.array([each.gain_dbi for each in self.figures])

    @property
    def sidelobes(self) -> np.ndarray:
        return np.array([[each.first_sidelobe_db.xz, each.first_sidelobe_db.yz] for each in self.figures])


def solve(antenna: Antenna, model: SolverModel) -> Band:
    design, middle = synthesize(antenna), antenna.design_frequency_ghz
    frequencies = [middle * (1 + each / antenna.wavelengths(middle)) for each in DETUNINGS]
    analyses = [analyze(design, frequency, model) for frequency in frequencies]
    planes = [each.solution.field.cuts(np.radians([0, 90]), np.radians(THETA_DEG))[0] for each in analyses]
    return Band([each.figures for each in analyses], np.array(planes))


def row(name: str, antenna: Antenna) -> list[str]:
    size = antenna.wavelengths(antenna.design_frequency_ghz)
    exact, *others = (solve(antenna, model) for model in MODELS)
    cells = [name, f"{size:.0f}"]
    cells.append(" / ".join(f"{np.abs(each.gains - exact.gains).max():.2f}" for each in others))
    cells.append(" / ".join(f"{np.abs(each.sidelobes - exact.sidelobes).max():.1f}" for each in others))
    for start, stop in zip((100 / size, *BORDERS_DEG), BORDERS_DEG, strict=False):
        if start > 0.99 * stop:
            cells.append("")
            continue
        zone = (max(start, 100 / size) <= THETA_DEG) & (stop >= THETA_DEG)
        fields = [exact.planes, *(each.planes - exact.planes for each in others)]
        level, *errors = (round(db(float(np.mean(np.abs(field[..., zone]) ** 2)))) for field in fields)
        cells.append(f"**{level}**: {errors[0]} / {errors[1]}")
    own = max(each.gain_dbi + each.accuracy.estimated_error_db for each in exact.figures)
    return [*cells, str(math.ceil(own))]


def main() -> None:
    zones = ["To 10°", "10° to 30°", "30° to 70°", "70° to 120°", "120° to 180°"]
    headings = ["Antenna", "D/λ", "Gain, dB", "First sidelobe, dB", *zones, "`full_wave`"]
    print("| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for name, antenna in cases():
        print("| " + " | ".join(row(name, Antenna.model_validate(antenna))) + " |", flush=True)


if __name__ == "__main__":
    main()
