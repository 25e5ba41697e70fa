"""Masks as lines on a plot, with the places where they are exceeded."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from service.views.curves import joined
from service.views.kinds import Json
from service.views.sheet import CAUTION, FAULT, GRAY, INK, Band, Series
from service.views.wording import mask_name
from solver.schema.samples import CutSamples
from solver.units import Reals

_DASHES: tuple[Literal["solid", "dash", "dashdot", "dot"], ...] = ("solid", "dash", "dashdot", "dot")
_PLANES = {
    "any": "",
    "tangent": ", along the arc",
    "perpendicular": ", across the arc",
    "own": ", at φ = {:g}°",
}
_READINGS = 600
_MOST_BANDS = 150


def seen_in(verdict: Json, cuts: list[CutSamples]) -> Json:
    """With each exceeded range on the `sides` of the beam where one of these cuts shows it."""

    def shows(span: Json, side: int) -> bool:
        limit = next(each for each in verdict["limits"] if is_of(span, each))
        theta = side * cuts[0].theta_deg
        inside = (span["from_deg"] <= theta) & (theta <= span["to_deg"])
        level = np.interp(theta[inside], limit["theta_deg"], limit["limit_dbi"])
        return any((cut.co_dbi[inside] > level).any() for cut in cuts)

    spans = [
        span | {"sides": [side for side in (-1, 1) if shows(span, side)]} for span in verdict["exceeded"]
    ]
    return verdict | {"exceeded": spans}


def is_of(span: Json, limit: Json) -> bool:
    return all(span[name] == limit[name] for name in ("component", "plane"))


def limit_lines(
    verdicts: list[Json], sides: tuple[int, ...], component: str | None = None
) -> Iterator[Series]:
    """`sides` is (-1, 1) for a plot that shows both sides of the beam."""
    limits = [
        (verdict, limit)
        for verdict in verdicts
        for limit in verdict["limits"]
        if component in (None, limit["component"])
    ]
    for index, (verdict, limit) in enumerate(limits):
        theta, level = _readable(limit)
        x, y = joined([(side * theta[::side], level[::side]) for side in sides])
        yield Series(
            label=_label(verdict, limit),
            x=x,
            y=y,
            color=INK,
            dash=_DASHES[index % len(_DASHES)],
            role="limit",
        )
    for verdict, limit in limits:
        yield from _excess(verdict, limit, sides)


def bands(verdicts: list[Json], sides: tuple[int, ...], component: str | None = None) -> list[Band]:
    """The worst of the ranges in which a limit is exceeded. The lines mark every one."""
    spans = [
        (span, verdict)
        for verdict in verdicts
        for span in verdict["exceeded"]
        if component in (None, span["component"])
    ]
    spans.sort(key=lambda pair: -pair[0]["excess_db"])
    return [
        Band(start=side * span["from_deg"], stop=side * span["to_deg"], color=_tint(verdict))
        for span, verdict in spans[:_MOST_BANDS]
        for side in span.get("sides", sides)
    ]


def marks(verdict: Json) -> list[Series]:
    """The least margin, and the lobe that decides if that is another. Neither need lie in a cut's plane."""
    if not (lobe := verdict.get("deciding_lobe")):
        return [_worst_point(verdict)]
    deciding = Series(
        label=f"Deciding lobe, at φ = {round(lobe['phi_deg']) % 360}°",
        x=np.array([lobe["theta_deg"]]),
        y=np.array([round(lobe["gain_dbi"], 2)]),
        color=INK if verdict["passed"] else FAULT,
        mark="cross",
        role="limit",
    )
    if lobe["excess_db"] == -verdict["worst_margin_db"]:
        return [deciding]
    return [_worst_point(verdict).model_copy(update={"color": GRAY}), deciding]


def _worst_point(verdict: Json) -> Series:
    limit = min(verdict["limits"], key=lambda each: each["worst_margin_db"])
    theta, margin = limit["worst_theta_deg"], limit["worst_margin_db"]
    around = np.interp([theta - 1e-3, theta + 1e-3], limit["theta_deg"], limit["limit_dbi"])
    return Series(
        label=f"Least margin, {margin:z.2f} dB at φ = {limit['worst_phi_deg']:z.0f}°",
        x=np.array([theta]),
        y=np.array([round(around.min() - margin, 2)]),
        color=_tint(verdict) if margin < 0 else INK,
        mark="cross",
        role="limit",
    )


def _label(verdict: Json, limit: Json) -> str:
    cross = ", cross-polar" * (limit["component"] == "cross")
    several_planes = len({each["plane"] for each in verdict["limits"]}) > 1
    return f"{mask_name(verdict)}{cross}" + _PLANES[limit["plane"]].format(limit["phi_deg"]) * several_planes


def _tint(verdict: Json) -> str:
    return CAUTION if verdict["passed"] else FAULT


def _readable(limit: Json) -> tuple[Reals, Reals]:
    """The corners, and enough points between them that the pointer always finds one."""
    theta, level = np.array(limit["theta_deg"]), np.array(limit["limit_dbi"])
    between = np.geomspace(max(theta[0], theta[-1] * 1e-4), theta[-1], _READINGS)[1:-1].round(5)
    between = between[~np.isin(between, theta)]
    levels = np.append(level, np.interp(between, theta, level).round(3))
    angles = np.append(theta, between)
    order = np.argsort(angles, kind="stable")
    return angles[order], levels[order]


def _excess(verdict: Json, limit: Json, sides: tuple[int, ...]) -> Iterator[Series]:
    theta, level = np.array(limit["theta_deg"]), np.array(limit["limit_dbi"])
    pieces = []
    for span in verdict["exceeded"]:
        if is_of(span, limit):
            start, stop = span["from_deg"], span["to_deg"]
            inside = (start < theta) & (theta < stop)
            first, last = np.interp([start + 1e-9, stop - 1e-9], theta, level)
            x, y = np.hstack([start, theta[inside], stop]), np.hstack([first, level[inside], last])
            pieces += [(side * x, y) for side in span.get("sides", sides)]
    if pieces:
        x, y = joined(pieces)
        label = "Above the limit, as allowed" if verdict["passed"] else "Above the limit"
        yield Series(label=label, x=x, y=y, color=_tint(verdict), width=4, role="guide")
