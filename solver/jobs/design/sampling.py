"""The frequencies within its bands at which a design is solved.

Echoes between the reflectors ripple every figure, and a band is usually at its worst within one period of an
end. A Gregorian's two concave mirrors also resonate, in dips that are about a tenth of a period wide.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from solver.jobs.design.readings import Reading
from solver.units import SPEED_OF_LIGHT

Band = tuple[float, float]

SAMPLES_AN_OCTAVE = 20
"""Away from the ends, besides one for each band."""


def within_ghz(bands: Sequence[Band], path: float, resonates: bool) -> tuple[list[float], list[float]]:
    """A few, and then enough more to trust. The echoes go so long a `path`, which is infinite for none."""
    few, more = list[float](), list[float]()
    for low, high in bands:
        period = min(SPEED_OF_LIGHT / 1e9 / path, (high - low) / 2)
        thirds, steps = (
            period * np.arange(1, 3) / 3,
            np.arange(1, 12) / 12 if resonates else np.arange(1, 6) / 6,
        )
        upwards = period * (np.arange(1, 22) / 12 if resonates else steps)
        few += [*(low + thirds), *(high - thirds)]
        more += [*(low + upwards), *(high - period * steps)]
        if (start := low + upwards[-1]) < (stop := high - period * steps[-1]):
            more += np.linspace(start, stop, 3 + round(SAMPLES_AN_OCTAVE * math.log2(high / low)))[
                1:-1
            ].tolist()
    ends = [end for band in bands for end in band]
    first = _new(few, ends)
    return first, _new(more, [*ends, *first])


def in_dips_ghz(band: Band, readings: Iterable[Reading], spare_db: float) -> list[float]:
    """To each side of any dip in the gain that might go so far under the lowest that has been seen."""
    known = sorted(
        (each.frequency_ghz, each.gain_dbi) for each in readings if band[0] <= each.frequency_ghz <= band[1]
    )
    frequencies, gains = np.array(known).T
    before, here, after = gains[:-2], gains[1:-1], gains[2:]
    is_dip = (here < before) & (here < after) & (3 * here - before - after < gains.min() - spare_db - 0.01)
    halves = (frequencies[:-1] + frequencies[1:]) / 2
    return _new([*halves[:-1][is_dip], *halves[1:][is_dip]], frequencies.tolist())


def _new(frequencies: Iterable[float], known: Sequence[float]) -> list[float]:
    return sorted({float(f"{each:.6g}") for each in frequencies} - {float(f"{each:.6g}") for each in known})
