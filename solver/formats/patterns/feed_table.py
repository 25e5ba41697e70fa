"""Feed patterns in tables: measured E and H planes side by side, or one row for each direction."""

import math
import re
from dataclasses import replace

import numpy as np

from solver.formats.errors import FormatError, quoted
from solver.formats.patterns.fields import FieldSet, from_co_and_cross, phasor
from solver.formats.text.table import Column, NumericTable, only
from solver.patterns.polarization import JONES
from solver.schema.job import Notice
from solver.units import Complexes, Reals, db

_ANGLE = ("theta", "angle", "ang", "winkel", "az", "azimuth", "el", "elevation")
_DEGREES = ("deg", "degs", "degree", "degrees", "°")
_RADIANS = ("rad", "radian", "radians")
_PHASE = ("phase", "pha", "phs", "ph", "arg")
_CROSS = ("cross", "cx", "xp", "xpol", "x", "crosspol", "xpd")
_FIELD = ("v", "mv", "volt", "volts", "voltage", "field")
_POWER = ("w", "mw", "watt", "watts", "power", "gain", "directivity")
_FREQUENCY = re.compile(r"(?<![\d.,])(\d{1,6}(?:[.,]\d{1,9})?) ?([GM])Hz", re.IGNORECASE)
_ALONG_X = Notice(
    code="polarization_assumed",
    message="The table does not state its polarisation, so phi = 0 is taken to be the E plane.",
)
_NAME_THEM = "name the columns, as in 'theta_deg, e_db, h_db, e_phase_deg, h_phase_deg'"


def read(table: NumericTable) -> list[FieldSet]:
    """One set, or one for each value in a column of frequencies."""
    if (named := _named(table)) is not table:
        what = "the E plane and the H plane" if len(named.columns) == 3 else "and a level"
        notice = Notice(
            code="columns_assumed", message=f"With no header, the columns were read as the angle, {what}."
        )
        found = _planes(named)
        return [replace(found, frequency_ghz=_frequency_in_title(table), notices=(notice, *found.notices))]
    column = next(
        (each for each in table.numeric if each.says("frequency", "freq") and not _in_decibels(each)), None
    )
    by_direction = any(
        each.says("phi") and not each.says("e", "h") and not _is_level(each) for each in table.numeric
    )
    reader = _directions if by_direction else _planes
    if column is None:
        return [replace(reader(table), frequency_ghz=_frequency_in_title(table))]
    scale = next(
        (value for unit, value in (("ghz", 1), ("mhz", 1e-3), ("hz", 1e-9)) if unit in column.name.lower()), 0
    )
    if not scale:
        raise FormatError(f"the column {quoted(column.name)} needs its unit: GHz, MHz or Hz")
    values = table.values(column)
    if len(frequencies := dict.fromkeys(values.tolist())) > 1001:
        raise FormatError(f"the table holds {len(frequencies):,} frequencies: keep only those that you need")
    rest = replace(table, columns=[each for each in table.columns if each is not column])
    return [replace(reader(_rows(rest, values == each)), frequency_ghz=each * scale) for each in frequencies]


def _rows(table: NumericTable, chosen: np.ndarray) -> NumericTable:
    kept = np.flatnonzero(chosen).tolist()
    columns = [replace(column, cells=[column.cells[row] for row in kept]) for column in table.columns]
    return replace(table, columns=columns, lines=[table.lines[row] for row in kept])


def _frequency_in_title(table: NumericTable) -> float | None:
    found = {
        float(value.replace(",", ".")) / (1 if unit in "gG" else 1e3)
        for value, unit in _FREQUENCY.findall(table.title[:5000])
    }
    is_range = re.search(r"(?i)\d ?(-|to) ?[\d.,]{1,12} ?[GM]Hz", table.title[:5000])
    return found.pop() if len(found) == 1 and not is_range else None


def _named(table: NumericTable) -> NumericTable:
    """With no header, two columns are an angle and a level, and three an angle, E and H."""
    if any(column.says(*_ANGLE, *_DEGREES, *_RADIANS, "e", "h") for column in table.numeric):
        return table
    if len(table.numeric) > 3 or any(column.name for column in table.numeric):
        raise table.fault(
            0, f"nothing above says which columns are the angle and the E and H planes: {_NAME_THEM}"
        )
    if len(table.numeric) == 3 and np.ptp(table.values(table.numeric[2])) > 150:
        raise table.fault(0, f"the third column may be a level or a phase: {_NAME_THEM}")
    names = ("", "E", "H") if len(table.numeric) == 3 else ("", "level")
    columns = [replace(each, name=name) for each, name in zip(table.numeric, names, strict=True)]
    return replace(table, columns=columns)


def _in_decibels(column: Column) -> bool:
    return bool(re.search(r"dB|(?<![A-Za-z])[dD][bB]", column.name))


def _is_level(column: Column) -> bool:
    if _in_decibels(column) or (_phi_of(column) is not None and not column.says(*_PHASE, *_ANGLE)):
        return True
    return not column.says(*_PHASE, *_ANGLE, *_DEGREES, *_RADIANS, "phi")


def _degrees(table: NumericTable, column: Column, what: str) -> Reals:
    values = table.values(column)
    if column.says(*_RADIANS):
        return np.degrees(values)
    if np.ptp(values) > 0 and not column.says(*_DEGREES) and np.abs(values).max() < 2 * math.pi + 0.01:
        raise table.fault(
            0, f"the {what} stay below 6.3, so they may be radians: write 'deg' or 'rad' in their header"
        )
    return values


def _field(table: NumericTable, level: Column, phase: Column | None) -> Complexes:
    values, angle = table.values(level), _degrees(table, phase, "phases") if phase else 0.0
    linear = level.says("lin", "linear", *_FIELD, *_POWER)
    if _in_decibels(level) or (values.min() < -1 and not level.says("lin", "linear")):
        return phasor(values, angle)
    if not linear or level.says(*_FIELD) == level.says(*_POWER) or values.min() < 0:
        raise table.fault(
            0,
            f"{quoted(level.name)} may be in dB, or a linear field or power: write 'dB', 'V' or 'W' in its "
            "header",
        )
    return np.asarray(values ** (1 if level.says(*_FIELD) else 0.5) * np.exp(1j * np.radians(angle)))


def _ignored(table: NumericTable, used: list[Column | None]) -> tuple[Notice, ...]:
    names = [quoted(each.name) for each in table.numeric if each not in used]
    message = f"These columns were not used: {', '.join(names)}."
    return (Notice(code="columns_ignored", message=message),) if names else ()


def _directions(table: NumericTable) -> FieldSet:
    texts = {word: column for column in table.columns if not column.numeric for word in column.words}
    if "part" in texts:
        is_cut = [cell.lower() not in ("grid", "direction") for cell in texts["part"].cells]
        table = _rows(table, np.array(is_cut))
        if not table.lines:
            raise FormatError("the table holds no cuts")
    angles = [each for each in table.numeric if not _is_level(each) and not each.says(*_PHASE)]
    theta, phi = (only([each for each in angles if each.says(name)], name) for name in ("theta", "phi"))
    co, co_phase, cross, cross_phase = (
        only([each for each in table.numeric if each.says(*names) and each.says(*_PHASE) == phase], what)
        for names, what in ((("co", "copol"), "the co-polar field"), (_CROSS, "the cross-polar field"))
        for phase in (False, True)
    )
    levels = [each for each in table.numeric if _is_level(each)]
    if not (co or cross) and len(levels) == 1:
        co, co_phase = levels[0], only([each for each in table.numeric if each.says(*_PHASE)], "the phase")
    if not (theta and phi and co):
        raise table.fault(
            0, "a table with a column phi needs 'theta_deg' and 'co_db', and may have 'cross_db' and phases"
        )
    stated = texts.get("polarization") or texts.get("polarisation")
    polarization = _polarization(table, stated) if stated else "x"
    # A cross-polar level with no phase cannot be added to a field.
    cross = cross if cross_phase else None
    along = _field(table, co, co_phase)
    field = from_co_and_cross(along, _field(table, cross, cross_phase) if cross else 0 * along, polarization)
    notices = _ignored(table, [theta, phi, co, co_phase, cross, cross_phase])
    notices += (_ALONG_X,) * (not stated)
    return FieldSet(
        _degrees(table, theta, "angles"), _degrees(table, phi, "planes"), field, None, bool(co_phase), notices
    )


def _polarization(table: NumericTable, column: Column) -> str:
    first = column.cells[0].lower()
    for row, cell in enumerate(column.cells):
        if first not in JONES or cell.lower() not in (first, ""):
            raise table.fault(
                row, f"the polarization must be x, y, rhcp or lhcp in every row alike, not {quoted(cell)}"
            )
    return first


def _planes(table: NumericTable) -> FieldSet:
    """Side by side, or one below the other with a column that says which."""
    for column in (each for each in table.columns if not each.numeric):
        planes = {cell: _plane_of(replace(column, name=cell)) for cell in set(column.cells)}
        if set(planes.values()) == {0, 90}:
            phi = np.array([planes[cell] for cell in column.cells])
            (e, has_phase, notices), (h, _, _) = (_cuts(_rows(table, phi == each)) for each in (0, 90))
            if len(e) == 1:
                return _aligned([(e[0][0], 0, e[0][2]), (h[0][0], 90, h[0][2])], has_phase, notices)
    return _aligned(*_cuts(table))


def _cuts(table: NumericTable) -> tuple[list[tuple[Reals, int, Complexes]], bool, tuple[Notice, ...]]:
    """Each plane's angles, phi and field; whether they have phase; and what was assumed."""
    columns = [each for each in table.numeric if not each.says(*_CROSS, "45", "diagonal", "index", "no")]
    angles = [
        each for each in columns if each.says(*_ANGLE) and not _in_decibels(each) and not each.says(*_PHASE)
    ] or columns[:1]
    rest = [each for each in columns if each not in angles]
    levels = [each for each in rest if _is_level(each)]
    chosen = {
        phi: only([each for each in levels if _plane_of(each) == phi], f"the {name} plane")
        for phi, name in ((0, "E"), (90, "H"))
    }
    if not any(chosen.values()) and len(levels) == 1:
        chosen = {0: levels[0]}
    cuts, phased = [], []
    used: list[Column | None] = []
    for phi, level in chosen.items():
        if level:
            at = columns.index(level)
            angle = next((each for each in columns[at::-1] if each in angles), angles[0])
            named = [each for each in rest if not _is_level(each) and _plane_of(each) == phi]
            beside = [
                each
                for each in columns[at + 1 : at + 2]
                if each.says(*_PHASE, *_DEGREES, *_RADIANS)
                and not each.says(*_ANGLE)
                and not _is_level(each)
                and _plane_of(each) is None
            ]
            phase = only(named or beside, f"the phase of {quoted(level.name)}")
            cuts.append((_degrees(table, angle, "angles"), phi, _field(table, level, phase)))
            used += [angle, level, phase]
            phased.append(phase is not None)
    if not cuts:
        raise table.fault(0, f"nothing above says which columns are the E and H planes: {_NAME_THEM}")
    if len(set(phased)) > 1:
        raise table.fault(0, "only one of the two planes has a phase: give both, or neither")
    by_phi = any(level and level.says("phi") and not level.says("e", "h") for level in chosen.values())
    return cuts, phased[0], _ignored(table, used) + (_ALONG_X,) * by_phi


def _plane_of(column: Column) -> int | None:
    if column.says("e") != column.says("h"):
        return 0 if column.says("e") else 90
    return _phi_of(column)


def _phi_of(column: Column) -> int | None:
    plane = re.search(r"\bphi (0|90)(?: 0+)?\b(?! \d)", " ".join(column.words))
    return int(plane[1]) if plane else None


def _aligned(
    cuts: list[tuple[Reals, int, Complexes]], has_phase: bool, notices: tuple[Notice, ...]
) -> FieldSet:
    """Planes are measured apart, each with a level and a phase of its own, but they meet on the axis."""
    on_axis = []
    for theta, _, field in cuts:
        distance = np.abs((theta + 180) % 360 - 180)
        on_axis.append(complex(field[distance <= distance.min() + 1e-6].mean()))
    ratios = [on_axis[0] / each if min(abs(each), abs(on_axis[0])) > 1e-60 else 1 for each in on_axis]
    if abs(offset := db(abs(ratios[-1]) ** 2)) > 0.1:
        message = (
            f"The E and H planes differ by {abs(offset):.2f} dB on the axis. The H plane was scaled to meet "
            "the E plane."
        )
        notices += (Notice(code="planes_aligned", message=message),)
    co = np.concatenate([field * ratio for (_, _, field), ratio in zip(cuts, ratios, strict=True)])
    phi = np.concatenate([np.full_like(theta, phi) for theta, phi, _ in cuts])
    return FieldSet(
        np.concatenate([cut[0] for cut in cuts]), phi, np.array([co, 0 * co]), None, has_phase, notices
    )
