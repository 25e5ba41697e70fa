"""A sweep's figures against its parameters."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from service.views.kinds import Json
from service.views.passes import required_gb_per_day
from service.views.sheet import FAULT, INK, Axis, Headline, Plot, Row, Series, Table, Window, color
from service.views.solved_job import SolvedJob
from service.views.station import working_point
from service.views.wording import NOTHING, fixed, ghz, plain, pointer_heading, shortened, table

_MOST_CURVES = 8
_MOST_ROWS = 300
_LONGEST_VALUE = 40
_LIMITS = {"headroom": 0.0, "downlink-margin": 0.0, "uplink-margin": 0.0}


@dataclass(frozen=True)
class Figure:
    title: str
    unit: str
    read: Callable[[Json, Json], float | None]
    """From a point's beam and station at one frequency."""
    decimals: int = 2
    of_point: bool = False
    """Whether it is the same at all of a point's frequencies."""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})"


def _higher(planes: Json) -> float | None:
    return max((each for each in planes.values() if each is not None), default=None)


def _of_station(name: str) -> Callable[[Json, Json], float | None]:
    return lambda _, station: working_point(station)[name] if station else None


def _of_satellite(name: str) -> Callable[[Json, Json], float | None]:
    return lambda _, station: (station.get("satellite") or {}).get(name)


def _contact(_: Json, station: Json) -> float | None:
    view = station.get("satellite") or {}
    return view["contact_minutes_per_day"] if view.get("period_minutes") else None


def _rain_margin(direction: str) -> Callable[[Json, Json], float | None]:
    def read(_: Json, station: Json) -> float | None:
        carrier = (station.get("link") or {}).get(direction)
        return carrier["rain"]["margin_db"] if carrier else None

    return read


def _headroom(beam: Json, _: Json) -> float | None:
    return min((each["headroom_db"] for each in beam["masks"] if each["passed"] is not None), default=None)


FIGURES = {
    "data": Figure("Data", "GB/day", _of_satellite("data_gb_per_day"), 1, of_point=True),
    "rain-data": Figure("Data in rain", "GB/day", _of_satellite("rain_data_gb_per_day"), 1, of_point=True),
    "contact": Figure("Contact", "min/day", _contact, 1, of_point=True),
    "downlink-margin": Figure("Downlink margin", "dB", _rain_margin("downlink"), of_point=True),
    "uplink-margin": Figure("Uplink margin", "dB", _rain_margin("uplink"), of_point=True),
    "gain": Figure("Gain", "dBi", lambda beam, station: (station or beam)["gain_dbi"]),
    "g-over-t": Figure("G/T", "dB/K", _of_station("g_over_t_dbk")),
    "noise": Figure("Antenna noise", "K", _of_station("antenna_temperature_k"), 1),
    "headroom": Figure("Mask headroom", "dB", _headroom),
    "efficiency": Figure("Efficiency", "%", lambda beam, _: 100 * beam["efficiency"]["total"]),
    "sidelobe": Figure("First sidelobe", "dB", lambda beam, _: _higher(beam["first_sidelobe_db"])),
    "beamwidth": Figure("Beamwidth", "°", lambda beam, _: _higher(beam["beamwidth_deg"]), 4),
    "cross-polar": Figure("Cross-polar peak", "dB", lambda beam, _: beam["cross_polar_db"], 1),
    "match": Figure("S11", "dB", lambda beam, _: beam.get("s11_db")),
}


def _solved(job: SolvedJob) -> list[tuple[Json, Json, Json]]:
    """A point, its beam and its station (empty for a pattern), at each frequency of each point."""
    return [
        (point, beam, station | {"link": parts.link, "satellite": parts.satellite} if station else {})
        for point, parts in job.parts.points
        for beam, station in zip_longest(parts.beams, parts.stations)
    ]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _text(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else plain(value, 9)
    return shortened(text, _LONGEST_VALUE)


def _leaders(job: SolvedJob) -> list[int]:
    """The parameters that vary on their own. The first goes along x: numbers, and as many as can be."""
    parameters = job.request["parameters"]

    def merit(index: int) -> tuple[bool, bool, int]:
        values = parameters[index]["values"]
        return len(values) > 1, all(map(_is_number, values)), len(values)

    free = [index for index, each in enumerate(parameters) if not each["with_previous"]]
    return sorted(free, key=merit, reverse=True)


def curves(job: SolvedJob, name: str) -> Plot | None:
    figure, (along, *others) = FIGURES[name], _leaders(job)
    pointers, values = job.result["pointers"], job.request["parameters"][along]["values"]
    is_numeric = all(map(_is_number, values))
    found: dict[str, dict[float, float]] = {}
    for point, beam, station in _solved(job):
        if (y := figure.read(beam, station)) is not None:
            x = point["values"][along] if is_numeric else values.index(point["values"][along])
            parts = [f"{pointer_heading(pointers[each])} {_text(point['values'][each])}" for each in others]
            at = [ghz(beam["frequency_ghz"])] * (len(point["frequencies"]) > 1 and not figure.of_point)
            found.setdefault(", ".join(parts + at) or figure.title, {})[x] = y
    if not found:
        return None
    # A point that failed leaves a gap.
    xs = np.unique(np.array(values if is_numeric else range(len(values)), dtype=float))
    solved = [x for curve in found.values() for x in curve]
    xs = xs[(min(solved) <= xs) & (xs <= max(solved))]
    series = [
        Series(
            label=label,
            x=xs,
            y=np.array([curve.get(each, np.nan) for each in xs.tolist()]),
            color=color(index),
            mark="line_points" if is_numeric else "points",
        )
        for index, (label, curve) in enumerate(list(found.items())[:_MOST_CURVES])
    ]
    if (limit := _required(job) if name == "data" else _LIMITS.get(name)) is not None:
        level = np.full(2, limit)
        series.append(Series(label="Limit", x=xs[[0, -1]], y=level, color=FAULT, dash="dash", role="guide"))
    if name == "data" and (answer := _just_enough(job)):
        x = answer["values"][along] if is_numeric else values.index(answer["values"][along])
        x, y = np.array([[x], [answer["satellite"]["data_gb_per_day"]]], dtype=float)
        series.append(Series(label="Just enough", x=x, y=y, color=INK, mark="cross", role="limit"))
    more = f"{_MOST_CURVES} of {len(found)} curves are drawn. " * (len(found) > _MOST_CURVES)
    return Plot(
        name=f"sweep-{name}",
        title=figure.title,
        section="Study",
        caption=(more + _remark(job, name)).strip(),
        x=Axis(
            label=pointer_heading(pointers[along]), categories=None if is_numeric else [*map(_text, values)]
        ),
        y=Axis(label=figure.heading, range=_flat_range(series, figure)),
        series=series,
    )


def _flat_range(series: list[Series], figure: Figure) -> Window | None:
    """For a figure that hardly changes, lest its last digits look like a trend."""
    levels = np.concatenate([each.y for each in series])
    low, high, reach = np.nanmin(levels), np.nanmax(levels), 5 * 10.0**-figure.decimals
    return (low - reach, high + reach) if high - low < reach else None


def _required(job: SolvedJob) -> float | None:
    """The data a day that every point is to bring."""
    is_varied = any(
        each.endswith(("/link", "/downlink", "/required_gb_per_day")) for each in job.result["pointers"]
    )
    return None if is_varied else required_gb_per_day(job.request["base"])


def _just_enough(job: SolvedJob) -> Json | None:
    """Of the points that bring the required data, the one with the least G/T: the most modest station."""
    if (required := _required(job)) is None:
        return None
    enough = [
        (FIGURES["g-over-t"].read(beam, station), index, point)
        for index, (point, beam, station) in enumerate(_solved(job))
        if (FIGURES["data"].read(beam, station) or 0) >= required
        and station["frequency_ghz"] == station["link"]["downlink"]["frequency_ghz"]
    ]
    return min(enough)[2] if enough else None


def _answer(job: SolvedJob, point: Json) -> str:
    pointers = job.result["pointers"]
    return ", ".join(
        f"{pointer_heading(pointers[each])} {_text(point['values'][each])}" for each in _leaders(job)
    )


def _remark(job: SolvedJob, name: str) -> str:
    if name == "data" and (required := _required(job)):
        if point := _just_enough(job):
            return f"In clear sky. The least G/T that brings {required:g} GB a day has {_answer(job, point)}."
        return f"In clear sky. No point brings {required:g} GB a day."
    if name in ("g-over-t", "noise"):
        used = {working_point(station)["elevation_deg"] for _, _, station in _solved(job)}
        span = dict.fromkeys(f"{each:.3g}°" for each in (min(used), max(used)))
        return f"At an elevation of {' to '.join(span)}."
    return {
        "data": "In clear sky.",
        "rain-data": "Were the fade of the link's availability to last throughout.",
        **dict.fromkeys(("downlink-margin", "uplink-margin"), "In rain. For passes, at their hardest point."),
        "headroom": "The least over the masks. They pass at 0 and above.",
        "sidelobe": "The higher of the two principal planes.",
        "beamwidth": "The wider of the two principal planes.",
    }.get(name, "")


def headlines(job: SolvedJob) -> Iterator[Headline]:
    yield Headline(label="Points", text=str(len(job.parts.points)))
    if failed := sum(point["status"] == "failed" for point, _ in job.parts.points):
        yield Headline(label="Failed", text=str(failed), tone="bad")
    if required := _required(job):
        point, leaders = _just_enough(job), _leaders(job)
        varied = ", ".join(pointer_heading(job.result["pointers"][each]) for each in leaders)
        yield Headline(
            label=f"{varied} for {required:g} GB a day",
            text=", ".join(_text(point["values"][each]) for each in leaders) if point else "None",
            tone="good" if point else "bad",
        )
    for figure in (FIGURES["data"], FIGURES["gain"], FIGURES["g-over-t"], FIGURES["headroom"]):
        if known := _known(job, figure):
            text = " to ".join(fixed(each, figure.decimals) for each in (min(known), max(known)))
            yield Headline(label=figure.title, text=text, unit=figure.unit, basis=_frequencies(job))


def _frequencies(job: SolvedJob) -> str:
    every = {beam["frequency_ghz"] for _, beam, _ in _solved(job)}
    return f"from {min(every):.9g} to {ghz(max(every))}" if len(every) > 1 else f"at {ghz(*every)}"


def _known(job: SolvedJob, figure: Figure) -> list[float]:
    return [value for _, beam, station in _solved(job) if (value := figure.read(beam, station)) is not None]


def tables(job: SolvedJob) -> Iterator[Table]:
    headings = [*map(pointer_heading, job.result["pointers"])]
    shown = [each for each in FIGURES.values() if _known(job, each)]
    points, elevations = [], []
    for point, beam, station in _solved(job):
        where = [*map(_text, point["values"]), plain(beam["frequency_ghz"], 9)]
        points.append([*where, *(fixed(each.read(beam, station), each.decimals) for each in shown)])
        elevations += [[*where, *_noise(each)] for each in station.get("elevations", ())]
    if points:
        remark = f"The station's figures are {_remark(job, 'noise').lower()} " if elevations else ""
        caption = f"{remark}The result as CSV has every figure of every point."
        yield _table("Points", [*headings, "GHz"], [each.heading for each in shown], points, caption)
    if elevations:
        figures = [FIGURES["noise"].heading, FIGURES["g-over-t"].heading]
        yield _table("Noise at each elevation", [*headings, "GHz", "Elevation (°)"], figures, elevations)
    if failed := [point for point, _ in job.parts.points if point["error"]][:_MOST_ROWS]:
        columns = [", ".join(headings), "Cause", "Field", "Detail"]
        yield table("Points that failed", "Study", columns, map(_failure, failed))


def _noise(at: Json) -> list[str]:
    return [plain(at["elevation_deg"]), fixed(at["antenna_temperature_k"], 1), fixed(at["g_over_t_dbk"])]


def _table(title: str, keys: list[str], names: list[str], rows: list[list[str]], caption: str = "") -> Table:
    if len(rows) > _MOST_ROWS:
        caption = f"These are the first of {len(rows):,} rows. {caption}".strip()
    return table(title, "Study", [*keys, *names], rows[:_MOST_ROWS], caption, key_columns=len(keys))


def _failure(point: Json) -> Row:
    error = point["error"]
    values = ", ".join(map(_text, point["values"]))
    return Row(cells=[values, error["code"], error["pointer"] or NOTHING, error["detail"]], tone="bad")
