"""Reflector profiles in tables: a column of radii and a column of heights."""

import numpy as np

from solver.formats.errors import FormatError, quoted
from solver.formats.geometry.sections import Section
from solver.formats.text.lengths import WORDS
from solver.formats.text.table import Column, NumericTable, only
from solver.schema.job import Notice

_RADIUS = ("r", "rho", "radius", "radial", "x", "diameter")
_HEIGHT = ("z", "height", "depth", "sag", "axial")
_SLOPE = ("slope", "dz", "dr", "dx", "angle", "error", "deviation", "normal")
_OTHER_UNITS = ("ft", "feet", "foot", "um", "µm", "mil", "mils", "lambda", "wavelengths", "λ", "km")
_BELOW_THE_RIM = Notice(
    code="depth_below_rim",
    message="The depths shrink towards the rim, so they were read as measured down from it. z = 0 is at the "
    "innermost point.",
)
_NAME_THEM = "name the columns, as in 'x_mm, z_mm'"


def read(table: NumericTable) -> list[Section]:
    """One section, or one for each name in a column `surface`."""
    radius, height = _columns(table)
    x, z = table.values(radius) / (2 if radius.says("diameter") else 1), table.values(height)
    units = (_unit(radius), _unit(height))
    for other in table.numeric:
        if other.says("y") and other not in (radius, height) and table.values(other).any():
            raise table.fault(
                int(np.flatnonzero(table.values(other))[0]),
                "y is not zero, so these are points of a surface: give its section in the plane y = 0",
            )
    labels = [each.cells for each in table.columns if each.says("surface") and not each.numeric]
    names = labels[0] if labels else [""] * x.size
    if len(surfaces := dict.fromkeys(names)) > 10:
        raise FormatError(
            f"the column 'surface' names {len(surfaces):,} surfaces: keep only the one that you need"
        )
    notices: tuple[Notice, ...] = ()
    if not radius.name and len(table.numeric) == 2 and np.ptp(z) > 1.5 * np.ptp(x):
        message = (
            "The profile is deeper than it is wide. The first column was read as the radius: check the order."
        )
        notices = (Notice(code="columns_assumed", message=message),)
    if height.says("depth") and len(surfaces) == 1 and z[np.abs(x).argmin()] > z[np.abs(x).argmax()]:
        z, notices = z[np.abs(x).argmin()] - z, (*notices, _BELOW_THE_RIM)
    sections = []
    for surface in surfaces:
        rows = [row for row, name in enumerate(names) if name == surface]
        lines = [table.lines[row] for row in rows]
        sections.append(Section(x[rows], z[rows], lines, units, table.title, notices))
    return sections


def _unit(column: Column) -> str | None:
    if column.says(*_OTHER_UNITS):
        raise FormatError(f"the unit of {quoted(column.name)} is not read: convert it to m, cm, mm or inches")
    # In 'radius in mm' the unit is the last of two.
    return next((WORDS[word] for word in reversed(column.words) if word in WORDS), None)


def _columns(table: NumericTable) -> tuple[Column, Column]:
    columns = [each for each in table.numeric if not each.says(*_SLOPE)]
    radii = [each for each in columns if each.says(*_RADIUS) and not each.says(*_HEIGHT)]
    heights = [each for each in columns if each.says(*_HEIGHT)]
    across = [each for each in columns if each.says("y")]
    radii, heights = radii or (across if heights else []), heights or (across if radii else [])
    radius, height = only(radii, "the radius"), only(heights, "the height")
    if radius and height:
        return radius, height
    columns = table.numeric
    if len(columns) == 2 and not any(each.says("theta", "angle", "deg", "db") for each in columns):
        swapped = columns[1] in radii or columns[0] in heights
        return (columns[1], columns[0]) if swapped else (columns[0], columns[1])
    if len(columns) == 3:
        first, second, third = (table.values(each) for each in columns)
        if _is_slope(first, second, third):
            return columns[0], columns[1]
        if not second.any():
            return columns[0], columns[2]
    raise table.fault(0, f"nothing above says which columns are the radius and the height: {_NAME_THEM}")


def _is_slope(x: np.ndarray, z: np.ndarray, slope: np.ndarray) -> bool:
    rise = np.diff(z)
    misses = np.abs(rise - np.diff(x) * (slope[1:] + slope[:-1]) / 2)
    return bool(np.median(misses) < 0.05 * np.abs(rise).mean())
