"""How far `po` and `po_ptd` lie from `full_wave`: the figures in docs/validation.md.

Run `python -m benchmarks.accuracy`. Nothing is timed, so the machine need not be idle.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from benchmarks.measuring import example
from solver.analysis.antenna import analyze
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from solver.schema.figures import Figures
from solver.units import SPEED_OF_LIGHT, Complexes, db
from tests.solver.horns import choke_ring, corrugated, gu_horn, ring_focus

Json = dict[str, Any]

GHZ = SPEED_OF_LIGHT / 1e9
"""The wavelength is a metre."""
THETA_DEG = np.linspace(0, 180, 7201)
BORDERS_DEG = (10, 30, 70, 120, 180)
DETUNINGS = (-0.5, -0.25, 0, 0.25, 0.5)
"""Wavelengths that the frequency adds to the diameter, to cover the ripple of multiple reflections."""
METHODS: list[Literal["full_wave", "po", "po_ptd"]] = ["full_wave", "po", "po_ptd"]
MODELS = [SolverModel(method=method, accuracy_db=-70) for method in METHODS]


def scaled(horn: Json, ghz: float) -> Json:
    """The horn that is at `GHZ` what this one is at `ghz`."""
    lengths = {
        name: (np.array(size) * ghz / GHZ).tolist() for name, size in horn.items() if name.endswith("_m")
    }
    return horn | lengths


def paraboloid(size: float, feed: Json | None = None) -> Json:
    optics = {"type": "paraboloid", "diameter_m": size, "focal_length_m": 0.4 * size}
    return {"design_frequency_ghz": GHZ, "feed": feed or scaled(choke_ring(), 12), "optics": optics}


def dual(configuration: str, size: float) -> Json:
    optics = paraboloid(size)["optics"] | {
        "type": "classical_dual",
        "configuration": configuration,
        "subreflector_diameter_m": 0.15 * size,
        "feed_half_angle_deg": 25,
    }
    return paraboloid(size, scaled(corrugated(), 13.75)) | {"optics": optics}


def cases() -> list[tuple[str, Json]]:
    gaussian, gu = (
        {"type": "gaussian", "taper_db": -11, "taper_angle_deg": 64},
        example("gu-example-1")["antenna"],
    )
    return [
        *(("Paraboloid", paraboloid(size)) for size in (10, 20, 50, 100)),
        *(("The same, `gaussian`", paraboloid(size, gaussian)) for size in (10, 100)),
        ("Ring focus", ring_focus(12.5)),
        *(("Cassegrain", dual("cassegrain", size)) for size in (30, 100, 300)),
        *(("Gregorian", dual("gregorian", size)) for size in (30, 100, 300)),
        ("Gu's Example 1", gu | {"feed": gu_horn(), "hole_diameter_m": 0.2}),
        ("The same, ideal horn", gu),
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
        return np.array([[each.near_sidelobe_db.xz, each.near_sidelobe_db.yz] for each in self.figures])

    def excesses(self, start_deg: float) -> np.ndarray:
        """The most by which the sidelobes exceed 32 - 25 log(theta), out to 48 degrees."""
        zone = (start_deg <= THETA_DEG) & (THETA_DEG <= 48)
        return 20 * np.log10(np.abs(self.planes[..., zone]) * THETA_DEG[zone] ** 1.25).max(axis=(1, 2)) - 32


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
    changes = others[-1].excesses(max(1, 100 / size)) - exact.excesses(max(1, 100 / size))
    cells.append(f"{changes.min():+.1f} to {changes.max():+.1f}")
    matches = [[each.s11_db for each in band.figures] for band in (others[-1], exact)]
    cells.append("" if None in matches[0] else " / ".join(f"{max(each):.0f}" for each in matches))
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
    headings = [
        "Antenna",
        "D/λ",
        "Gain, dB",
        "Near sidelobe, dB",
        "Margin, dB",
        "S11, dB",
        *zones,
        "`full_wave`",
    ]
    print("| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for name, antenna in cases():
        print("| " + " | ".join(row(name, Antenna.model_validate(antenna))) + " |", flush=True)


if __name__ == "__main__":
    main()
