"""What a tolerance job found: its yield, the tolerances, the spread of its figures, and what causes that."""

from collections.abc import Iterator

import numpy as np

from service.views.kinds import Json
from service.views.sheet import COLORS, FAULT, INK, Axis, Headline, Plot, Row, Series, Table, Tone
from service.views.wording import NOTHING, fixed, ghz, heading, label_and_unit, plain, table
from solver.schema.tolerance import RandomError

_MOST_BARS = 12
_STATISTICS = "nominal", "mean", "p05", "p50", "p95"
_ALSO_SHOWN = "beamwidth_deg", "near_sidelobe_db", "cross_polar", "system_temperature_k", "link."
_AXES = {"tilt_deg": ("about x", "about y"), "shift_m": "xyz", "feed_offset_m": "xyz"}
_PARTS = {"subreflector_misalignment": "Subreflector", "feed": "Feed", "struts": "Struts"}


def error_name(pointer: str) -> tuple[str, str]:
    """In words, and its unit."""
    if term := RandomError(pointer=pointer).zernike():
        return f"Zernike n {term[0]}, m {term[1]}", "mm"
    path = [each for each in pointer.split("/")[1:] if each not in ("antenna", "optics")]
    words, unit = [], ""
    for parent, name in zip(["", *path], path, strict=False):
        label, own = label_and_unit(name)
        words.append(_AXES[parent][int(name)] if parent in _AXES else _PARTS.get(name, label))
        unit = own or unit
    return " ".join([words[0], *(each[:1].lower() + each[1:] for each in words[1:])]), unit


def _figure_name(figure: str) -> str:
    path = figure.split(".")
    if path[0] == "masks":
        return f"Mask {int(path[1]) + 1} · {heading(*path[2:])}"
    return "Beam from the axis (°)" if figure == "peak.theta_deg" else heading(*path)


def watched(result: Json) -> list[str]:
    """The figures that have sensitivities."""
    return list(dict.fromkeys(each["figure"] for each in result["sensitivities"]))


def _percent(share: float) -> str:
    return fixed(100 * share, 1)


def _number(figure: str, value: float | None) -> str:
    return fixed(value, 3) if "_db" in figure else plain(value, 4)


def headlines(result: Json) -> Iterator[Headline]:
    if result["requirements"]:
        yield Headline(label="Yield", text=_percent(result["yield"]), unit="%")
    gain = result["statistics"]["gain_dbi"]
    every = sorted({each["frequency_ghz"] for each in result["places"]})
    basis = f"at {ghz(every[0])}" if len(every) == 1 else f"the worst of {len(every)} frequencies"
    yield Headline(label="Nominal gain", text=fixed(gain["nominal"]), unit="dBi", basis=basis)
    yield Headline(label="95% lose under", text=fixed(gain["nominal"] - gain["p05"]), unit="dB", basis=basis)
    if headrooms := [
        each["p05"] for name, each in result["statistics"].items() if name.endswith("headroom_db")
    ]:
        tone: Tone = "good" if min(headrooms) >= 0 else "bad"
        yield Headline(
            label="95% have a headroom of", text=fixed(min(headrooms)), unit="dB", tone=tone, basis=basis
        )
    yield Headline(label="Samples", text=str(len(result["samples"])))


def tables(request: Json, result: Json) -> Iterator[Table]:
    yield table(
        "Tolerances",
        "Study",
        ["Error", "Size", "Standard deviation", "On a drawing", "Unit"],
        map(_tolerance, request["errors"], result["tolerances"]),
        "A normal error is drawn at three standard deviations, which 99.7% of parts keep; a uniform one at "
        "its limit.",
    )
    if result["requirements"]:
        low, high = map(_percent, result["yield_interval"])
        rows = [
            Row(cells=[e["name"], plain(e["nominal_passes"]), _percent(e["share_passing"])])
            for e in result["requirements"]
        ]
        yield table(
            "Yield",
            "Study",
            ["Requirement", "Met with no errors", "Samples that meet it (%)"],
            [*rows, Row(cells=["All", "", _percent(result["yield"])], tone="total")],
            f"With 95% confidence the yield of many antennas lies between {low} and {high}%.",
        )
    first = watched(result)
    shown = dict.fromkeys([*first, *(each for each in result["statistics"] if each.startswith(_ALSO_SHOWN))])
    modelled = result["method"] == "model"
    how = (
        f"The samples are read from a model of the field; {len({e['sample'] for e in result['checks']})} were"
    )
    yield table(
        "Spread",
        "Study",
        ["Figure", "Nominal", "Mean", "5%", "Median", "95%", *["Model's error"] * modelled],
        (
            [_figure_name(name), *(_number(name, own[each]) for each in _STATISTICS)]
            + [plain(own["model_error"], 1)] * modelled
            for name in shown
            if (own := result["statistics"].get(name))
        ),
        "Each sample counts with its worst over the frequencies and elevations. "
        + (f"{how} also solved, for its rms error." if modelled else "Each was solved."),
    )
    shares = {(each["pointer"], each["figure"]): each["share"] for each in result["sensitivities"]}
    yield table(
        "Which errors matter",
        "Study",
        ["Error", *(_figure_name(each).rsplit(" (", 1)[0] for each in first[:6])],
        (
            [
                error_name(at)[0],
                *(_percent(shares[at, e]) if (at, e) in shares else NOTHING for e in first[:6]),
            ]
            for at in (each["pointer"] for each in result["tolerances"])
        ),
        "Per cent of each figure's mean square change, from each error alone.",
    )


def sizes(error: Json) -> tuple[str, str, float, float]:
    """A `RandomError`'s name, unit, standard deviation, and limit on a drawing, with lengths in mm."""
    name, unit = error_name(error["pointer"])
    scale, unit = (1000, "mm") if unit == "m" else (1, unit)
    sigma, limit = error["sigma"] or error["plus_minus"] / 3**0.5, error["plus_minus"] or 3 * error["sigma"]
    return name, unit, scale * sigma, scale * limit


def surface(antenna: Json) -> Iterator[tuple[str, float]]:
    """What an antenna states of its random surface error, in millimetres."""
    if rms := antenna["surface_rms_mm"]:
        yield "Surface rms, all reflectors together", rms
        if length := antenna.get("surface_correlation_m"):
            yield "Surface correlation length", 1000 * length


def _tolerance(asked: Json, found: Json) -> list[str]:
    name, unit, sigma, limit = sizes(found)
    return [
        name,
        "given" if asked["sigma"] or asked["plus_minus"] else "found",
        f"{sigma:.3g}",
        f"±{limit:.3g}",
        unit,
    ]


def spread(result: Json, index: int) -> Plot:
    own = result["spreads"][index]
    x = np.array(own["theta_deg"])

    def line(label: str, name: str, **style: object) -> Series:
        return Series.model_validate({"label": label, "x": x, "y": own[name], **style})

    plane = "" if own["plane"] == "any" else f", {own['plane']} to the arc"
    return Plot(
        name=f"spread-{index + 1}",
        title=f"Spread under {own['mask']} at {ghz(own['frequency_ghz'])}: {own['component']}-polar{plane}",
        section="Study",
        caption="The highest gain near each angle, in any direction that this limit judges. The mask's "
        "allowances may forgive some lobes above it.",
        x=Axis(label="Angle from the beam (°)", log=True),
        y=Axis(label="Gain (dBi)"),
        series=[
            line("95% of samples are below", "p95_dbi", color=COLORS[0]),
            line("5% are below", "p05_dbi", color=COLORS[1], width=1),
            line("No errors", "nominal_dbi", color=INK, width=1, dash="dot"),
            line("Limit", "limit_dbi", color=FAULT, role="limit"),
        ],
        wide=True,
    )


def sensitivity(result: Json, index: int) -> Plot | None:
    figure = watched(result)[index]
    own = [each for each in result["sensitivities"] if each["figure"] == figure][:_MOST_BARS]
    if not any(each["share"] for each in own):
        return None
    shares = np.array([100 * each["share"] for each in own])
    return Plot(
        name=f"sensitivity-{index + 1}",
        title=f"What moves it: {_figure_name(figure).rsplit(' (', 1)[0]}",
        section="Study",
        caption="Each error's part in the figure's mean square change, from that error alone.",
        x=Axis(label="Share (%)"),
        y=Axis(label="", categories=[error_name(each["pointer"])[0] for each in own]),
        series=[Series(label="Share", x=shares, y=np.arange(shares.size, dtype=float), mark="bars")],
    )
