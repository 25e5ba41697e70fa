"""Where physical optics stops being enough for a ring-focus antenna.

    python -m benchmarks.ring_focus

Each antenna is solved by po_ptd and by full wave, with its horn's metal, at five frequencies.
The table has the largest differences among the antennas whose subreflector stands so far from the horn.
"""

from itertools import pairwise, product

import numpy as np

import solver
from solver.schema import PatternResult
from solver.units import wavelength_of
from tests.solver.horns import corrugated

FREQUENCIES_GHZ = [11.7, 12.1, 12.5, 12.9, 13.3]
WAVELENGTH = wavelength_of(12.5e9)
HORNS = {20: 28, 14: 36, 9: 46, 5: 58, 0: 68}
"""The slots that are kept of a corrugated horn, and the half angle in degrees that it then lights."""
SUBREFLECTORS = 4, 5, 6.5, 8, 10, 12.5, 16
"""Diameters in wavelengths. The main is eight times as wide."""
GAPS = 0, 2, 3, 20


def solved(slots: int, subreflector: float, f_over_d: float, method: str) -> PatternResult:
    horn = corrugated()
    radii, lengths = (horn[name][: 1 + 2 * slots] for name in ("radius_m", "length_m"))
    optics = {
        "type": "ring_focus",
        "diameter_m": 8 * subreflector * WAVELENGTH,
        "f_over_d": f_over_d,
        "subreflector_over_d": 1 / 8,
        "feed_half_angle_deg": HORNS[slots],
    }
    feed = horn | {"radius_m": radii, "length_m": lengths, "outer_radius_m": max(radii) + 0.002}
    result = solver.run(
        {
            "kind": "pattern",
            "antenna": {"design_frequency_ghz": 12.5, "feed": feed, "optics": optics},
            "frequencies_ghz": FREQUENCIES_GHZ,
            "model": {"method": method, "accuracy_db": -50},
            "cuts": {"phi_deg": []},
        }
    )
    assert isinstance(result, PatternResult)
    return result


def compared(slots: int, subreflector: float, f_over_d: float) -> tuple[float, float, float, float]:
    """The subreflector's size and its gap from the horn, and the largest errors in gain and sidelobe."""
    by_po, exact = (solved(slots, subreflector, f_over_d, method) for method in ("po_ptd", "full_wave"))
    assert by_po.geometry.subreflector
    gap = (by_po.geometry.subreflector.z_m.min() - by_po.geometry.feed.aperture_m[2]) / WAVELENGTH
    figures = [
        [(each.gain_dbi, each.near_sidelobe_db.xz, each.near_sidelobe_db.yz) for each in result.frequencies]
        for result in (by_po, exact)
    ]
    errors = np.abs(np.subtract(*np.array(figures, dtype=float)))
    return subreflector, gap, errors[:, 0].max(), np.nanmax(errors[:, 1:])


def main() -> None:
    rows = np.array([compared(*each) for each in product(HORNS, SUBREFLECTORS, (0.24, 0.33))])
    print("| Gap, λ | Subreflector, λ | Antennas | Gain, dB | Near sidelobe, dB |\n|---|---|---|---|---|")
    for (least, most), small in product(pairwise(GAPS), (True, False)):
        size, gap = rows.T[:2]
        if (chosen := rows[(least <= gap) & (gap < most) & ((size < 10) == small)]).size:
            gain, lobe = chosen[:, 2:].max(axis=0)
            sizes = f"{chosen[:, 0].min():g} to {chosen[:, 0].max():g}"
            print(f"| {least} to {most} | {sizes} | {len(chosen)} | {gain:.2f} | {lobe:.1f} |")


if __name__ == "__main__":
    main()
