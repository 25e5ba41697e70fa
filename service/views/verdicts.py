"""Verdicts on masks, in words."""

from collections.abc import Iterator
from itertools import starmap

from service.views.figures import verdict_of
from service.views.kinds import Json
from service.views.sheet import Headline, Row, Table
from service.views.solved_job import SolvedJob
from service.views.wording import NOTHING, fixed, ghz, mask_name, plain, table

_DENSITIES = {"max_input_density_dbw_per_4khz": "dBW/4 kHz", "max_input_density_dbw_per_mhz": "dBW/MHz"}
_MOST_REASONS = 6
_FIGURES = ("Judged over (°)", "Headroom (dB)", "Least margin (dB)", "At θ / φ (°)")
_MOST_LOBES = 4
_ABOUT_HEADROOM = (
    "Headroom is how far the whole pattern could rise and still pass, with its allowances. "
    "The margin is to the bare envelope."
)
_ABOUT_ARCS = "These masks were not told the plane of the arc, so they had to hold in every plane."


def headline(job: SolvedJob) -> Headline:
    """Over all frequencies: a pass at the one on show must not hide a failure at another."""
    judged = [(v["headroom_db"], at, mask_name(v)) for at, v in job.verdicts if v["passed"] is not None]
    if not judged:
        return Headline(label="Masks", text="Do not apply", tone="neutral")
    headroom, frequency, name = min(judged)
    passed = all(each["passed"] is not False for _, each in job.verdicts)
    where = f" at {ghz(frequency)}" * (len(job.parts.beams) > 1)
    unjudged = len(job.verdicts) - len(judged)
    unit = f"by {abs(headroom):.2f} dB{where}" + f", {unjudged} not judged" * bool(unjudged)
    basis = f"{name}, the worst of {len(judged)} verdicts" if len(judged) > 1 else name
    text, tone = "Pass" if passed else "Fail", verdict_of(passed)[1]
    return Headline(label="Masks", text=text, unit=unit, tone=tone, basis=basis)


def failing_ghz(job: SolvedJob) -> float | None:
    """The frequency at which a mask fails by the most."""
    failures = [(each["headroom_db"], at) for at, each in job.verdicts if each["passed"] is False]
    return min(failures)[1] if failures else None


def tables(verdicts: list[tuple[float, Json]]) -> Iterator[Table]:
    reasons = dict.fromkeys(f"{each['name']}: {each['reason']}." for _, each in verdicts if each["reason"])
    caption = " ".join([*_deciding_lobes(verdicts), _ABOUT_HEADROOM, *list(reasons)[:_MOST_REASONS]])
    columns, rows = ["Mask", "Verdict", "GHz", *_FIGURES], starmap(_row, verdicts)
    yield table("Sidelobe masks", "Compliance", columns, rows, caption, key_columns=3)
    arcs = [
        _arc_row(frequency, verdict, each)
        for frequency, verdict in verdicts
        for each in verdict.get("principal_planes", ())
    ]
    if arcs:
        columns = ["Mask", "Verdict", "GHz", "Arc at φ (°)", *_FIGURES[1:3]]
        yield table(
            "With the arc in a principal plane", "Compliance", columns, arcs, _ABOUT_ARCS, key_columns=4
        )
    densities = [
        [mask_name(verdict), plain(frequency, 9), f"{verdict[key]:.2f} {unit}"]
        for frequency, verdict in verdicts
        for key, unit in _DENSITIES.items()
        if verdict[key] is not None
    ]
    if densities:
        yield table("Input density", "Compliance", ["Mask", "GHz", "Highest that passes"], densities)


def outcome(verdict: Json, frequency_ghz: float | None) -> str:
    """By how much it passes or fails, and on which lobe. A result stored by an earlier release names none."""
    said = f"At {ghz(frequency_ghz)} {mask_name(verdict)} {'passes' if verdict['passed'] else 'fails'}"
    lobe = verdict.get("deciding_lobe")
    opening = f"{said} by {abs(verdict['headroom_db']):.2f} dB."
    return f"{opening} {lobe['description']}" if lobe else opening


def _deciding_lobes(verdicts: list[tuple[float, Json]]) -> list[str]:
    """Of each mask that fails, at its worst frequency; or if none does, of the one that comes nearest."""
    ranked = sorted(
        (each for each in verdicts if each[1].get("deciding_lobe")), key=lambda each: each[1]["headroom_db"]
    )
    sentences: dict[tuple[object, ...], str] = {}
    for frequency, verdict in [each for each in ranked if not each[1]["passed"]] or ranked[:1]:
        mask = mask_name(verdict), *(limit["phi_deg"] for limit in verdict["limits"])
        sentences.setdefault(mask, outcome(verdict, frequency))
    return list(sentences.values())[:_MOST_LOBES]


def _row(frequency_ghz: float, verdict: Json) -> Row:
    frequency = plain(frequency_ghz, 9)
    word, tone = verdict_of(verdict["passed"], "does not apply")
    if verdict["passed"] is None:
        return Row(cells=[verdict["name"], word, frequency, *[NOTHING] * len(_FIGURES)], tone=tone)
    # The margin can be negative by rounding alone, and a share of peaks can be 0 above the envelope.
    if verdict["passed"] and verdict["exceeded"]:
        word = "passes by allowance"
    over, at = "1 dB contour", NOTHING
    if verdict["from_deg"] is not None:
        over = f"{verdict['from_deg']:.3g} to {verdict['to_deg']:.3g}"
        at = f"{verdict['worst_theta_deg']:.2f} / {verdict['worst_phi_deg']:z.0f}"
    return Row(cells=[mask_name(verdict), word, frequency, over, *_margins(verdict), at], tone=tone)


def _arc_row(frequency_ghz: float, verdict: Json, arc: Json) -> Row:
    word, tone = verdict_of(arc["passed"])
    cells = [mask_name(verdict), word, plain(frequency_ghz, 9), plain(arc["arc_phi_deg"]), *_margins(arc)]
    return Row(cells=cells, tone=tone)


def _margins(verdict: Json) -> list[str]:
    return [fixed(verdict["headroom_db"]), fixed(verdict["worst_margin_db"])]
