"""Prints reference figures beside ours, which docs/validation.md sums up.

Run `python -m benchmarks.validation`. The tests hold the same figures to their tolerances.
"""

import math
from collections.abc import Iterator
from typing import Any

from tests.solver import antennas
from tests.solver.antennas import figures, gu, solved
from tests.solver.grasp import GRASP_CUTS, differences_from_grasp

Row = tuple[str, str, str, str]
WIDE = [[10, 0], [25, 0], [60, 0], [120, 0]]


def listed(values: Any, digits: int) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in values)


def symmetric() -> Iterator[Row]:
    cases = [
        ("Paraboloid, 60 λ", antennas.paraboloid(), "none", "44.692, 1.107, -25.07", None),
        ("Cassegrain, 60 λ, no blockage", antennas.classical(), "none", "44.132, 1.154, -23.53", None),
        (
            "Cassegrain, 60 λ",
            antennas.classical(),
            "shadow",
            "43.660, 1.120, -18.46",
            "5.72, -0.34, -23.96, -16.92",
        ),
        (
            "Gregorian, 60 λ",
            antennas.classical("gregorian"),
            "shadow",
            "43.758, 1.138, -20.33",
            "3.71, -0.23, -22.83, -14.48",
        ),
        ("Shaped Cassegrain, 25 m", antennas.shaped_25m(), "shadow", "60.162, 0.1771, -16.78", None),
        (
            "Shaped Gregorian, 25 m",
            antennas.shaped_25m("gregorian"),
            "shadow",
            "60.145, 0.1772, -16.72",
            None,
        ),
        ("Ring focus, 100 λ", antennas.ring_focus(), "none", "49.106, 0.600, -14.02", None),
    ]
    for name, antenna, blockage, reference, wide in cases:
        result = solved(antenna, blockage=blockage, directions=WIDE)
        found = result.frequencies[0]
        ours = f"{found.gain_dbi:.3f}, {found.beamwidth_deg.xz:#.4g}, {found.first_sidelobe_db.xz:.2f}"
        yield name, "Gain, beamwidth, first sidelobe", f"{reference} (plain PO)", ours
        if wide:
            yield (
                "",
                "dBi at 10, 25, 60, 120°",
                f"{wide} (plain PO)",
                listed(result.patterns[0].directions.co_dbi, 2),
            )


def gu_antennas() -> Iterator[Row]:
    cases = [
        ("Example 1", gu(), "57.05, 1.9"),
        ("Example 2", gu(main=157, sub=24, flat=(24, 150)), "61.07, 0.2"),
        ("Example 3", gu("gregorian"), "56.99, 1.0"),
        ("Example 4", gu("gregorian", 157, 24, (24, 150)), "61.10, 0.8"),
        ("Case 1", gu(sub=9, flat=(10, 94)), "56.89, -0.7"),
        ("Case 4", gu(sub=9, flat=(10, 34)), "56.49, 0.8"),
    ]
    for name, antenna, reference in cases:
        found = figures(antenna, masks=[{"name": "itu-r-s.465", "from_deg": 1, "to_deg": 48}])
        ours = f"{found.gain_dbi:.2f}, {found.masks[0].worst_margin_db:.1f}"
        yield f"Gu's {name}", "Gain, margin to 32 - 25 log θ", f"{reference} (plain PO)", ours


def dijk() -> Iterator[Row]:
    for case, reference in (
        ((0.25, 24, -10.5), "74.2 (Dijk), 75.06 (plain PO)"),
        ((0.48, 27, -10), "73.3 (Dijk), 73.86 (plain PO)"),
    ):
        total = figures(antennas.dijk_classical(*case)).efficiency.total
        yield f"Cassegrain, 333 λ, f/D {case[0]}", "Efficiency, %", reference, f"{100 * total:.2f}"
    struts = {"count": 4, "width_m": 0.0057 * 3.33, "foot_radius_m": 1.11}
    geometry = antennas.synthesized(antennas.dijk_classical(0.33, 33.3, -10) | {"struts": struts}).geometry
    yield (
        "Four struts",
        "Shadowed area, %",
        "3.5 (Dijk), 3.42 (exact)",
        f"{100 * geometry.dimensions['strut_shadow_fraction']:.2f}",
    )


def offset() -> Iterator[Row]:
    found = solved(antennas.grasp_offset(), "po_ptd", frequencies_ghz=[10, 12, 14]).frequencies
    yield (
        "Offset paraboloid, 1 m, `po_ptd`",
        "Gain at 10, 12, 14 GHz",
        "39.281, 40.865, 42.204 (GRASP)",
        listed([each.gain_dbi for each in found], 3),
    )
    for tilt, cone, reference in ((45, 45, "42.78, -19.6, 0.127"), (30, 25, "43.00, -28.7, 0.0434")):
        linear, circular = (
            figures(antennas.klooster_offset(tilt, cone, polarization=each)) for each in ("x", "lhcp")
        )
        squint = circular.peak.theta_deg * math.sin(math.radians(circular.peak.phi_deg))
        ours = f"{linear.gain_dbi:.2f}, {linear.cross_polar_db:.1f}, {squint:.3g}"
        yield (
            f"Offset paraboloid, 50 λ, tilt {tilt}°",
            "Gain, cross-polar, circular squint",
            f"{reference} (plain PO)",
            ours,
        )
    oval = figures(antennas.elliptical_offset())
    yield (
        "Elliptical offset paraboloid, 50 by 75 λ",
        "Gain, beamwidths in xz and yz",
        "44.493, 1.2523, 0.9998 (plain PO)",
        f"{oval.gain_dbi:.3f}, {oval.beamwidth_deg.xz:.4f}, {oval.beamwidth_deg.yz:.4f}",
    )
    dual = figures(antennas.offset_gregorian())
    yield (
        "Offset Gregorian, 95 λ",
        "Gain, cross-polar",
        "48.130, -41.6 (plain PO)",
        f"{dual.gain_dbi:.3f}, {dual.cross_polar_db:.1f}",
    )


if __name__ == "__main__":
    print("| Antenna | Figure | Reference | Dishforge |\n|---|---|---|---|")
    for row in (*symmetric(), *gu_antennas(), *dijk(), *offset()):
        print(f"| {' | '.join(row)} |")
    if GRASP_CUTS.is_file():
        print("\n| Method | 10 GHz | 12 GHz | 14 GHz |\n|---|---|---|---|")
        for method in ("po", "po_ptd"):
            print(
                f"| `{method}` | "
                + " | ".join(f"{each:.1f} dB" for each in differences_from_grasp(method))
                + " |"
            )
