"""Names and numbers as people read them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, get_args

import numpy as np

from service.views.kinds import Json
from service.views.sheet import Row, Section, Table
from solver.schema.base import Model

Cells = Sequence[object]

NOTHING = "\N{EN DASH}"
_MOST_COLUMNS = 6
_ROUNDING = 1e-12
# Tried in order, so each comes before any that it ends with.
_UNITS = {
    "dbw_per_4khz": "dBW/4 kHz",
    "dbw_per_mhz": "dBW/MHz",
    "gb_per_day": "GB/day",
    "minutes_per_day": "min/day",
    "deg_s": "°/s",
    "mbps": "Mbit/s",
    "msps": "Msym/s",
    "g_m3": "g/m³",
    "mm_h": "mm/h",
    "s_m": "S/m",
    "dbhz": "dBHz",
    "dbk": "dB/K",
    "dbw": "dBW",
    "dbi": "dBi",
    "db": "dB",
    "ghz": "GHz",
    "mhz": "MHz",
    "deg": "°",
    "km": "km",
    "mm": "mm",
    "m2": "m²",
    "m": "m",
    "k": "K",
    "w": "W",
    "s": "s",
    "sfu": "sfu",
    "percent": "%",
    "wavelengths": "λ",
}
_WORDS = {
    "g over t": "G/T",
    "f over d": "f/D",
    "over d": "/ D",
    "es n0": "Es/N₀",
    "y factors": "Y-factors",
    "y factor": "Y-factor",
    "cn0": "C/N₀",
    "cn": "C/N",
    "cross polar": "cross-polar",
    "best fit": "best-fit",
    "half angle": "half-angle",
    "3db": "3 dB",
    "10db": "10 dB",
    "phi": "φ",
    "theta": "θ",
    "mu": "\N{GREEK SMALL LETTER MU}",
    "nu": "\N{GREEK SMALL LETTER NU}",
    "center": "centre",
    "neighbor": "neighbour",
    **{word: word.upper() for word in ("e", "h", "eirp", "vswr", "tle", "omm", "rms", "s11")},
}
_CHOICES = {"po": "PO", "po_ptd": "PO + PTD", "rhcp": "RHCP", "lhcp": "LHCP"}
_WORD = re.compile(rf"\b({'|'.join(_WORDS)}|t[em]\d\d)\b")


def label_and_unit(name: str) -> tuple[str, str]:
    """`min_g_over_t_dbk` is Min G/T, in dB/K."""
    suffix = next((each for each in _UNITS if name.endswith(f"_{each}")), "")
    words = name.removesuffix(f"_{suffix}").replace("_", " ")
    words = _WORD.sub(lambda found: _WORDS.get(found[0], found[0].upper()), words)
    is_symbol = len(words) == 1 or not words[:1].isascii() or words in ("xz", "yz", "f/D")
    return words if is_symbol else words[:1].upper() + words[1:], _UNITS.get(suffix, "")


def heading(*path: str) -> str:
    """Of a quantity, with the unit that it or one of its parents names."""
    labels, units = zip(*map(label_and_unit, path), strict=True)
    unit = next(filter(None, reversed(units)), "")
    return " · ".join(labels) + (f" ({unit})" if unit else "")


def pointer_heading(pointer: str) -> str:
    """Of the field at a JSON pointer, with its parent where its own name says little."""
    path = pointer.split("/")[1:] or ["request"]
    is_vague = path[-1].isdigit() or path[-1] in ("type", "model", "name", "count")
    return heading(*path[-2 if is_vague else -1 :])


@cache
def vocabulary() -> tuple[frozenset[str], frozenset[str]]:
    """The names of the schema's fields, and of the choices that they offer."""

    def models(base: type[Model]) -> list[type[Model]]:
        return [base, *(each for child in base.__subclasses__() for each in models(child))]

    def choices(annotation: object) -> set[str]:
        return (
            {annotation} if isinstance(annotation, str) else set().union(*map(choices, get_args(annotation)))
        )

    fields = [each for model in models(Model) for each in model.model_fields.items()]
    offered = (choices(field.annotation) for _, field in fields)
    return frozenset(name for name, _ in fields), frozenset().union(*offered)


def choice(value: str) -> str:
    """`ring_focus` is ring focus. Any text that is no choice of the schema's stays as it is."""
    return _CHOICES.get(value, value.replace("_", " ")) if value in vocabulary()[1] else value


def fixed(value: float | None, decimals: int = 2) -> str:
    return NOTHING if value is None else f"{value:z.{decimals}f}"


def plain(value: object, digits: int = 6) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # What is zero but for the arithmetic reads as zero.
        rounded = float(f"{value:.{digits}g}") if abs(value) >= _ROUNDING else 0.0
        return f"{rounded:g}" if abs(rounded) >= 1e15 else np.format_float_positional(rounded, trim="-")
    return NOTHING if value is None else str(value)


def printable(text: str) -> str:
    """With a space for each control character. The joiners stay, as some scripts spell with them."""
    return "".join(each if each.isprintable() or each in "\u200c\u200d" else " " for each in text)


def shortened(text: str, length: int) -> str:
    """Without control characters, and cut to `length`."""
    text = printable(text)
    return text if len(text) <= length else text[: length - 1] + "…"


def ghz(frequency: float | None) -> str:
    return f"{frequency:.9g} GHz"


def mask_name(verdict: Json) -> str:
    lowered = verdict.get("lowered_by_db")
    return f"{verdict['name']} less {lowered:g} dB" if lowered else str(verdict["name"])


def table(
    title: str,
    section: Section,
    columns: list[str],
    rows: Iterable[Cells | Row],
    caption: str = "",
    **more: Any,
) -> Table:
    """A row is given as its cells, unless it has a tone. `more` are further fields of `Table`."""
    worded = [each if isinstance(each, Row) else Row(cells=[*map(plain, each)]) for each in rows]
    return Table(title=title, section=section, columns=columns, rows=worded, caption=caption, **more)


def listing(title: str, section: Section, pairs: Iterable[Cells], caption: str = "") -> Table:
    """A row for each label and its value."""
    return table(title, section, ["", ""], pairs, caption, labeled=True)


def by_frequency(
    title: str,
    section: Section,
    entries: Sequence[Json],
    word: Callable[[Json], dict[str, str]],
    caption: str,
) -> Iterator[Table]:
    """A column for each of a few frequencies. Of many, a row for each, in as many tables as a page needs."""
    worded = [word(each) for each in entries]
    lines = [["", *(ghz(each["frequency_ghz"]) for each in entries)]]
    lines += [[name, *(each[name] for each in worded)] for name in worded[0]]
    lines = [each for each in lines if set(each[1:]) != {NOTHING}]
    if len(entries) > _MOST_COLUMNS:
        lines = [*map(list, zip(*lines, strict=True))]
    for start in range(1, len(lines[0]), _MOST_COLUMNS):
        columns, *cells = ([each[0], *each[start : start + _MOST_COLUMNS]] for each in lines)
        name, remark = (title, caption) if start == 1 else (f"{title}, continued", "")
        yield table(name, section, columns, cells, remark, labeled=True)
