"""A horn as a workshop's drawing, in DXF: its section with dimensions, and tables of every size."""

from collections.abc import Iterator

import numpy as np

from solver.formats.export import Export
from solver.formats.geometry.drafting import DIAMETER, Block, Sheet
from solver.formats.geometry.horn import Horn
from solver.formats.text.lengths import METRES, NAMES
from solver.units import Reals

_DECIMALS = {"m": 6, "cm": 4, "mm": 3, "in": 5}
"""To a micrometre."""
_COLORS = {"FEED": 7, "FEED_MIRROR": 7, "HATCH": 8}
_MOST_DIMENSIONS = 10
"""In each direction. A horn with more has only its main ones drawn."""
_ROWS = 40


def write(horn: Horn, name: str, unit: str, step: float | None) -> Export:
    """The axis lies along the drawing's X, as on a lathe, with the aperture at 0."""
    corners = horn.corners[:, ::-1] / METRES[unit]
    letter = float(max(np.ptp(corners[:, 0]), 2 * corners[:, 1].max())) / 50
    sheet = Sheet(unit, letter, _DECIMALS[unit], _COLORS)
    _section(sheet, corners)
    left, bottom = _dimensions(sheet, corners, len(horn.inside))
    note = f"Dimensions in {NAMES[unit]}. Z is 0 in the aperture. Corners are sharp."
    bottom = sheet.notes("horn", name, [note], left, bottom - 3 * letter)
    sheet.tables(_tables(horn, METRES[unit], _DECIMALS[unit]), left, bottom - 4 * letter)
    return sheet.export(130 * letter, (corners[:, 0].mean(), -20 * letter))


def _tables(horn: Horn, metres: float, decimals: int) -> Iterator[Block]:
    radius, length = horn.sections / metres
    rho, z = horn.outside.T / metres
    inside = {"Z from": -np.cumsum(length[::-1])[::-1], "Length": length, "Diameter": 2 * radius}
    for title, sizes in (
        ("Inside, from the input", inside),
        ("Outside corners", {"Z": z, "Diameter": 2 * rho}),
    ):
        count = len(sizes["Diameter"])
        columns = {"No.": [str(each + 1) for each in range(count)]}
        columns |= {name: [f"{each:z.{decimals}f}" for each in values] for name, values in sizes.items()}
        for start in range(0, count, _ROWS):
            block = [[name, *cells[start : start + _ROWS]] for name, cells in columns.items()]
            yield "Continued" if start else title, block


def _section(sheet: Sheet, corners: Reals) -> None:
    """Points are (z, rho), in the drawing's unit."""
    for layer, half in (("FEED", corners), ("FEED_MIRROR", corners * [1, -1])):
        sheet.outline(half, layer, close=True)
        hatch = sheet.space.add_hatch(dxfattribs={"layer": "HATCH"})
        lines = [[45, (0, 0), (-sheet.letter / 3, sheet.letter / 3), []]]
        hatch.set_pattern_fill("METAL", color=256, pattern_type=2, definition=lines)
        hatch.paths.add_polyline_path(half.tolist())
    ends = [(corners[:, 0].min() - 2 * sheet.letter, 0), (corners[:, 0].max() + 2 * sheet.letter, 0)]
    sheet.axis(*ends)


def _dimensions(sheet: Sheet, corners: Reals, inside: int) -> tuple[float, float]:
    """The first `inside` corners are the inside's. Gives the lower left corner of what was drawn."""
    (back, _), (front, widest), gap = corners.min(axis=0), corners.max(axis=0), 2.6 * sheet.letter
    throat, mouth = corners[0], corners[inside - 1]
    behind = {rho: back for _, rho in (throat, corners[-1]) if rho < widest}
    # Of corners at one radius, the foremost comes last.
    ahead = {rho: z for z, rho in sorted(corners.tolist()) if rho not in behind}
    if len(ahead) > _MOST_DIMENSIONS:
        ahead = {mouth[1]: mouth[0], widest: ahead[widest]}
    for side, edge, radii in ((-1, back, behind), (1, front, ahead)):
        for place, (rho, z) in enumerate(sorted(radii.items()), 2):
            sheet.dimension((edge + side * place * gap, 0), (z, -rho), (z, rho), 90, DIAMETER)
    planes = dict(sorted(corners.tolist()))
    face = planes.pop(0.0)
    if len(planes) > _MOST_DIMENSIONS:
        planes = {z: planes[z] for z in (back, corners[1, 0]) if z}
    for place, z in enumerate(sorted(planes, key=abs), 2):
        sheet.dimension((0, -widest - place * gap), (z, -planes[z]), (0, -face), 0)
    return back - (len(behind) + 2) * gap, -widest - (len(planes) + 1) * gap
