"""The general arrangement, in DXF and in millimetres: where the reflectors, the feed and the supports go.

The two views are in third-angle projection, with +x up. The side view has its origin at the antenna's.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solver.formats.export import Export
from solver.formats.geometry.drafting import DIAMETER, Block, Sheet
from solver.formats.geometry.legs import Leg
from solver.formats.geometry.reflectors import Drawing, Reflector, RoundReflector
from solver.units import Reals

_MM = 1000
_COLORS = {"MAIN": 7, "SUBREFLECTOR": 7, "FEED": 3, "SUPPORTS": 6}
_SIDE, _FRONT = _MM * np.array([[0, 1], [0, 0], [1, 0]]), _MM * np.array([[0, 1], [-1, 0], [0, 0]])
"""They take points (n, 3) to the sheet."""
_NAMES = {"main": "Main reflector", "subreflector": "Subreflector"}
_NOTES = [
    "Dimensions in millimetres. Z is the boresight, and the centre lines cross at the origin.",
    "The lines of the reflectors are their lit surfaces. Thickness and backing are not designed.",
]
_OF_LEGS = "A leg's ends are those of its centre line, with no allowance for fittings."


def write(drawing: Drawing, sections: Mapping[str, Reals], legs: Sequence[Leg]) -> Export:
    """`sections` has the points (n, 2) as (x, z) in the plane y = 0 of each reflector."""
    ends = [end for leg in legs for end in (leg.foot, leg.top)]
    points = np.vstack(
        [(0, 0, 0), drawing.feed.aperture_m, *(each.rim for each in drawing.reflectors), *ends]
    )
    points = np.vstack([points, *(each.rings(1, 4)[0] for each in drawing.reflectors), *_horn(drawing)])
    (low_x, _, low_z), (high_x, high_y, high_z) = _MM * points.min(axis=0), _MM * points.max(axis=0)
    sheet = Sheet("mm", (high_x - low_x) / 60, 2, _COLORS)
    gap = 3 * sheet.letter
    origin = np.array([high_z + high_y + 6 * gap, 0])
    _side(sheet, drawing, sections, legs)
    _front(sheet, drawing, legs, origin)
    sheet.axis((low_z - gap, 0), (high_z + gap, 0))
    sheet.axis((0, -gap), (0, gap))
    sheet.axis((origin[0] - high_y - gap, 0), (origin[0] + high_y + gap, 0))
    sheet.axis((origin[0], low_x - gap), (origin[0], high_x + gap))
    sheet.text("Side: X up, Z to the right", low_z, high_x + 1.5 * gap)
    sheet.text("Front: X up, Y to the left", origin[0] - 9 * sheet.letter, high_x + 1.5 * gap)
    bottom = _dimensions(sheet, drawing, low_z, high_z, low_x)
    left = low_z - 3 * gap
    top = sheet.notes("assembly", drawing.name, _NOTES + [_OF_LEGS] * bool(legs), left, bottom - gap) - gap
    sheet.tables([places := _places(drawing)], left, top)
    if legs:
        sheet.tables([_table(legs)], left, top - 1.7 * (len(places[1][0]) + 3) * sheet.letter)
    return sheet.export(130 * sheet.letter, (origin[0] / 2, low_x))


def _horn(drawing: Drawing) -> list[Reals]:
    """Both halves of its section, or else the line across its aperture, as points (n, 3)."""
    feed = drawing.feed
    aperture, axis = np.array(feed.aperture_m), np.array(feed.axis)
    across = feed.aperture_radius_m * np.array([axis[2], -axis[0]])
    mouth = aperture[[0, 2]] + np.array([-across, across])
    return [
        np.insert(each, 1, aperture[1], axis=1)
        for each in (drawing.horn.halves(aperture, axis) if drawing.horn else [mouth])
    ]


def _side(sheet: Sheet, drawing: Drawing, sections: Mapping[str, Reals], legs: Sequence[Leg]) -> None:
    for each in drawing.reflectors:
        halves = [sections[each.name]]
        if isinstance(each, RoundReflector):
            halves = [np.asarray(each.section(None) * [side, 1], dtype=float) for side in (1, -1)]
        for half in halves:
            sheet.outline(_MM * half[:, ::-1], each.name.upper())
        sheet.outline(each.rim @ _SIDE, each.name.upper(), close=True)
    for half in _horn(drawing):
        sheet.outline(half @ _SIDE, "FEED", close=True)
    sheet.space.add_point(np.array(drawing.feed.position_m) @ _SIDE, dxfattribs={"layer": "FEED"})
    for leg in legs:
        _bar(sheet, leg, _SIDE, np.zeros(2))


def _front(sheet: Sheet, drawing: Drawing, legs: Sequence[Leg], origin: Reals) -> None:
    for each in drawing.reflectors:
        for edge in [each.rim, *[each.rings(1, 180)[0]] * bool(each.hole)]:
            sheet.outline(origin + edge @ _FRONT, each.name.upper(), close=True)
    axis, turn = np.array(drawing.feed.axis), np.linspace(0, 2 * np.pi, 91)[:, None]
    circle = np.cos(turn) * np.cross([0, 1, 0], axis) + np.sin(turn) * [0, 1, 0]
    mouth = np.array(drawing.feed.aperture_m) + drawing.feed.aperture_radius_m * circle
    sheet.outline(origin + mouth @ _FRONT, "FEED")
    for leg in legs:
        _bar(sheet, leg, _FRONT, origin)
        x, y = (0.65 * leg.foot + 0.35 * leg.top) @ _FRONT
        run, rise = (leg.top - leg.foot) @ _FRONT
        # Above it, on the side from which it falls away.
        side, clear = -1 if run * rise > 1e-6 else 1, _MM * leg.width / 2 + sheet.letter / 2
        sheet.text(leg.name, origin[0] + x + side * clear, y + clear, right=side < 0)


def _bar(sheet: Sheet, leg: Leg, view: Reals, origin: Reals) -> None:
    """A leg's outline, as wide as it looks in a view. One that is seen from its end is a circle."""
    foot, top = origin + np.array([leg.foot, leg.top]) @ view
    if (length := np.hypot(*(top - foot))) < 1e-3:
        sheet.space.add_circle(foot, _MM * leg.width / 2, dxfattribs={"layer": "SUPPORTS"})
        return
    normal, width = (top - foot)[::-1] * [-1, 1] / length, leg.width
    if leg.depth:
        along = leg.top - leg.foot
        wide = np.cross([0, 0, 1], along)
        shares = [
            abs(each @ view @ normal) / _MM / np.linalg.norm(each) for each in (wide, np.cross(along, wide))
        ]
        width = leg.width * shares[0] + leg.depth * shares[1]
    half = _MM * width / 2 * normal
    sheet.outline(np.array([foot - half, top - half, top + half, foot + half]), "SUPPORTS", close=True)


def _dimensions(sheet: Sheet, drawing: Drawing, left: float, right: float, bottom: float) -> float:
    """Across each reflector, and along z from the origin. Gives the height at which they end."""
    gap, aperture = 3 * sheet.letter, np.array(drawing.feed.aperture_m)
    heights = [aperture]
    for each in drawing.reflectors:
        lowest, highest = each.rim[[each.rim[:, 0].argmin(), each.rim[:, 0].argmax()]]
        base, is_round = (
            (left - 2 * gap if each.name == "main" else right + 2 * gap, 0),
            isinstance(each, RoundReflector),
        )
        sheet.dimension(base, lowest @ _SIDE, highest @ _SIDE, 90, DIAMETER if is_round else "<>")
        heights += [lowest] * is_round + [_middle(each)] * (is_round and each.name != "main")
    ahead = sorted((each for each in heights if abs(each[2]) > 1e-6), key=lambda each: abs(each[2]))
    for place, point in enumerate(ahead, 1):
        sheet.dimension((0, bottom - place * gap), (0, 0), point @ _SIDE, 0)
    return bottom - (len(ahead) + 1) * gap


def _middle(reflector: Reflector) -> Reals:
    """The point of its inner edge on the side of +x, or else its centre."""
    return np.asarray(reflector.rings(1, 4)[0, 0])


def _places(drawing: Drawing) -> Block:
    def points() -> Iterator[tuple[str, Sequence[float] | Reals]]:
        for each in drawing.reflectors:
            name, middle = _NAMES[each.name], _middle(each)
            is_open = each.hole or (isinstance(each, RoundReflector) and middle[0] > 0)
            yield f"{name}, {'inner edge' if is_open else 'middle'}", middle
            yield f"{name}, top of rim", each.rim[each.rim[:, 0].argmax()]
            yield f"{name}, foot of rim", each.rim[each.rim[:, 0].argmin()]
        yield "Feed, centre of aperture", drawing.feed.aperture_m
        yield "Feed, phase centre", drawing.feed.position_m

    rows = [["", "X", "Y", "Z"], *([name, *(f"{_MM * each:z.3f}" for each in at)] for name, at in points())]
    rows.append(["Feed, direction of axis", *(f"{each:z.6f}" for each in drawing.feed.axis)])
    return "Places", [*map(list, zip(*rows, strict=True))]


def _table(legs: Sequence[Leg]) -> Block:
    sizes = [leg.sizes_mm() for leg in legs]
    columns = [["Leg", *(leg.name for leg in legs)], ["Section", *(leg.section or "-" for leg in legs)]]
    for name in sizes[0]:
        if any(each[name] is not None for each in sizes):
            cells = ("-" if each[name] is None else f"{each[name]:z.2f}" for each in sizes)
            columns.append([name.replace("_", " ").title(), *cells])
    return "Supports", columns
