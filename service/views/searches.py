"""How an optimisation or a design went, and what it found. `result` is a `SearchResult`."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

import numpy as np

from service.views.kinds import Json, Parts
from service.views.sheet import CAUTION, INK, Axis, Headline, Plot, Row, Section, Series, Table
from service.views.wording import fixed, ghz, heading, listing, plain, pointer_heading, table

_SAME_VALUE = "figure", "frequency_ghz", "elevation_deg", "value"
_EVALUATION = Axis(label="Evaluation")


def figure_name(name: str) -> str:
    """People count masks from 1."""
    parts = name.removeprefix("pattern.").split(".")
    match parts:
        case ["masks", index, *own] if index.isdecimal():
            return f"Mask {int(index) + 1} · {heading(*own)}"
        case ["link", carrier, weather, "margin_db"]:
            return f"{carrier.capitalize()} margin, {weather.replace('_', ' ')} (dB)"
    return heading(*(f"#{int(each) + 1}" if each.isdecimal() else each for each in parts))


def _curve(label: str, steps: list[Json], name: str, **look: Any) -> Series:
    x, y = (np.array([each[key] for each in steps]) for key in ("evaluation", name))
    return Series(label=label, x=x, y=y, **look)


def ending(result: Json) -> str:
    after = f"after {result['evaluations']:,} evaluations"
    if result["stopped"] == "converged":
        return f"The search converged {after}."
    return f"The search stopped {after}, before it settled: too few were left for another step."


def _section(result: Json) -> Section:
    """A design opens on its antenna, and not on how that was found."""
    return "Accuracy" if result["kind"] == "design" else "Study"


def history(result: Json) -> Plot | None:
    if not (steps := result["history"]):
        return None
    misses, meets = ([each for each in steps if each["feasible"] == met] for met in (False, True))
    answer = {"evaluation": result["evaluations"], "objective": result["objective"]}
    series = [
        _curve("Misses a constraint", misses, "objective", color=CAUTION, mark="points"),
        _curve("Meets every constraint", meets, "objective", mark="line_points"),
        _curve("The answer, at full accuracy", [answer], "objective", color=INK, mark="cross"),
    ]
    return Plot(
        name="history",
        title="Search history",
        section=_section(result),
        caption=f"Each candidate that was the best so far. {ending(result)}",
        x=_EVALUATION,
        y=Axis(label=figure_name(result["objective_figure"])),
        series=[each for each in series if each.x.size],
    )


def shortfall(result: Json) -> Plot | None:
    steps = result["history"]
    if all(each["feasible"] for each in steps):
        return None
    return Plot(
        name="shortfall",
        title="Worst constraint",
        section=_section(result),
        caption="By how much the best candidate misses it: in dB, or else in per cent of the limit.",
        x=_EVALUATION,
        y=Axis(label="Shortfall"),
        series=[_curve("Shortfall", steps, "shortfall", mark="line_points")],
    )


def requirements_headline(result: Json) -> Headline:
    met = result["feasible"]
    return Headline(label="Requirements", text="Met" if met else "Not met", tone="good" if met else "bad")


def headlines(result: Json, parts: Parts) -> Iterator[Headline]:
    yield requirements_headline(result)
    if result["objective_figure"] == "diameter_m" and not parts.design:
        yield Headline(label="Diameter", text=f"{result['objective']:.3f}", unit="m")


def answer(result: Json) -> Table:
    found = [(figure_name(result["objective_figure"]), result["objective"])]
    return listing("The answer", "Study", found, ending(result))


def constraints(result: Json, parts: Parts) -> Iterator[Table]:
    """A design's limits on its sizes stand apart from what was required of it."""
    sizes = [each for each in result["constraints"] if parts.design and each["figure"].endswith("_m")]
    asked = [each for each in result["constraints"] if each not in sizes]
    if asked:
        columns = ["Figure", "Verdict", "Value", "At least", "At most", "Where"]
        caption = "" if result["feasible"] else "No candidate met them all. This is the nearest miss."
        yield table("Constraints", "Study", columns, _rows(asked), caption)
    if sizes:
        rows = (Row(cells=each.cells[:-1], tone=each.tone) for each in _rows(sizes))
        columns = ["Size", "Verdict", "Value", "At least", "At most"]
        yield table("Limits on its sizes", "Study", columns, rows)


def variables(result: Json, parts: Parts) -> Iterator[Table]:
    if numbers := [each for each in parts.variables if each["value"] is not None]:
        rows = ([pointer_heading(each["pointer"]), each["value"], each["at_bound"]] for each in numbers)
        yield table("Variables", "Study", ["", "Value", "At its bound"], rows)
    law = result["antenna"]["optics"].get("illumination")
    if law and (parts.design or len(numbers) < len(parts.variables)):
        knots = zip((fixed(at, 3) for at in law["radius_fraction"]), map(fixed, law["power_db"]), strict=True)
        yield table("Illumination", "Study", ["Share of the radius", "Power (dB)"], knots)


def _rows(outcomes: Sequence[Json]) -> list[Row]:
    """One for both bounds of a value, and for the worst of the places with the same bounds. Misses lead."""
    bounded: dict[tuple[object, ...], Json] = {}
    for each in outcomes:
        same = bounded.setdefault(tuple(each[name] for name in _SAME_VALUE), dict(each))
        for name, tighter in (("min", max), ("max", min)):
            same[name] = tighter((one[name] for one in (same, each) if one[name] is not None), default=None)
        same["met"] &= each["met"]
    alike: dict[tuple[object, ...], list[Json]] = {}
    for each in bounded.values():
        alike.setdefault((each["figure"], each["min"], each["max"]), []).append(each)
    rows = [_row(min(places, key=_margin), len(places)) for places in alike.values()]
    return sorted(rows, key=lambda each: each.tone == "good")


def _margin(outcome: Json) -> float:
    value, least, most = (outcome[name] for name in ("value", "min", "max"))
    if value is None:
        return -inf
    return float(min(inf if least is None else value - least, inf if most is None else most - value))


def _row(outcome: Json, among: int) -> Row:
    frequency, elevation = outcome["frequency_ghz"], outcome["elevation_deg"]
    places = [ghz(frequency)] if frequency else []
    places += [] if elevation is None else [f"{elevation:g}° elevation"]
    cells = [
        figure_name(outcome["figure"]),
        "met" if outcome["met"] else "not met",
        *(plain(outcome[name]) for name in ("value", "min", "max")),
        (", ".join(places) or "everywhere") + f", the worst of {among}" * (among > 1),
    ]
    return Row(cells=cells, tone="good" if outcome["met"] else "bad")
