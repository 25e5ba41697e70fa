"""A reflector's section as a file holds it, and the profile that it stands for."""

import re
from dataclasses import dataclass

import numpy as np

from solver.formats.errors import FormatError
from solver.formats.text.lengths import METRES, NAMES, WORDS
from solver.schema.base import LARGEST_LENGTH_M
from solver.schema.job import Notice
from solver.schema.surveyed import FEWEST_RADII, MOST_POINTS
from solver.units import Reals

STRAY = 3e-3
"""Of the radius: a point so far from a smooth curve through the rest is a slip, not a rough surface."""
LARGEST_UNSTATED_RADIUS_M = 55
_IN_BRACKETS = re.compile(r"\[(\w+)\]")
_IN_WORDS = re.compile(r"(?:\bunits?\b\W{0,4}(?:are |is )?|\bin |\()(?!in )(\w+)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    x: Reals
    z: Reals
    lines: list[int]
    units: tuple[str | None, str | None] = (None, None)
    """Of x and z, if their columns say."""
    title: str = ""
    notices: tuple[Notice, ...] = ()


def profile_of(section: Section, unit: str | None, notices: list[Notice]) -> tuple[Reals, Reals, str]:
    """Ascending radii and their heights, in metres, and the unit that the radii were in."""
    x_unit, z_unit = _units(section, unit, notices)
    x, z = section.x * METRES[x_unit], section.z * METRES[z_unit]
    if (largest := max(np.abs(x).max(), np.abs(z).max())) > LARGEST_LENGTH_M:
        raise FormatError(
            f"in {NAMES[x_unit]}, the profile reaches {largest:g} m, beyond the limit of {LARGEST_LENGTH_M} "
            "m: check the unit"
        )
    x, z = _curve(section, x, z, notices)
    return x, np.round(z, 12) + 0.0, x_unit


def _unit_in(title: str) -> str | None:
    for pattern in (_IN_BRACKETS, _IN_WORDS):
        if units := {WORDS[word] for word in pattern.findall(title.lower()) if word in WORDS}:
            return units.pop() if len(units) == 1 else None
    return None


def _units(section: Section, given: str | None, notices: list[Notice]) -> tuple[str, str]:
    x_unit, z_unit = section.units
    stated = x_unit or z_unit or (None if given else _unit_in(section.title[:5000]))
    if stated and given and given != stated:
        raise FormatError(
            f"the file's header says {NAMES[stated]}, but the unit given is {given}: leave the unit out, or "
            "correct the header"
        )
    if not (unit := stated or given):
        unit, radius = "m", float(np.abs(section.x).max())
        if radius > LARGEST_UNSTATED_RADIUS_M:
            raise FormatError(
                f"the file does not state its unit, and in metres the reflector would be {2 * radius:g} m "
                "across: give the unit (m, cm, mm or in)"
            )
        message = (
            f"The file does not state its unit. In metres, as it was read, the reflector is {2 * radius:g} m "
            "across."
        )
        notices.append(Notice(code="unit_assumed", message=message))
    return x_unit or unit, z_unit or unit


def _curve(section: Section, x: Reals, z: Reals, notices: list[Notice]) -> tuple[Reals, Reals]:
    """Distinct ascending radii. Points from across the axis are folded over, and repeated ones averaged."""
    radii, group = np.unique(np.round(np.abs(x), 12), return_inverse=True)
    if radii.size < FEWEST_RADII:
        raise FormatError(
            f"a profile needs at least {FEWEST_RADII} different radii, and this has {radii.size}"
        )
    across, steps = x.min() < 0 < x.max(), np.diff(x)
    moves = (steps != 0) | (np.diff(z) != 0)
    in_order = not across and bool((steps[moves] > 0).all() or (steps[moves] < 0).all())
    scaled = np.abs(x) / radii[-1]
    basis = np.polynomial.chebyshev.chebvander(2 * scaled - 1, min(8, max(2, radii.size // 3)))
    misses = np.abs(basis @ np.linalg.lstsq(basis, z)[0] - z)
    worst = int(np.argmax(misses))
    if misses[worst] > STRAY * radii[-1]:
        where = f"line {section.lines[worst]}: the point is {misses[worst] * 1e3:.3g} mm off the curve"
        if not in_order:
            raise FormatError(
                f"{where}, and the radii do not run one way from the axis. Give one curve of a surface of "
                "revolution about x = 0"
            )
        notices.append(Notice(code="stray_point", message=f"Check {where}."))
    if across:
        message = "The section runs across the axis. Both sides were laid on one."
        notices.append(Notice(code="sides_folded", message=message))
    heights = np.bincount(group, z) / np.bincount(group)
    if radii.size > MOST_POINTS:
        message = f"Of {radii.size:,} points, {MOST_POINTS:,} were kept."
        notices.append(Notice(code="profile_thinned", message=message))
    kept = np.linspace(0, radii.size - 1, min(radii.size, MOST_POINTS)).round().astype(int)
    return radii[kept], heights[kept]
