"""The figures of a beam, whether an antenna's or a feed's."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from service.views.band import across
from service.views.kinds import Json
from service.views.sheet import Axis, Headline, Plot, Row, Series, Table, Tone
from service.views.solved_job import SolvedJob
from service.views.wording import (
    NOTHING,
    by_frequency,
    choice,
    fixed,
    ghz,
    heading,
    label_and_unit,
    plain,
    table,
)

_PURE_LINEAR_DB = 60
_NONE = "none in this model"
_IDEAL = {"ideal_feed": "a perfect feed", "ideal_ports": "ports that do not leak"}
_OF_A_MODE = ("name", "cutoff_ghz", "propagates", "power_share", "mu", "nu")
_ABOUT_FACTORS = "The total is the product of the factors."
_ABOUT_ALIGNMENT = (
    "Against the same antenna with its subreflector in place. The two moves are alternatives, each from "
    "where the part is now. Drawings and exports show the design."
)
_ABOUT_ACCURACY = (
    "The error is that of the computed field, relative to its peak; it leaves out the error of the model "
    "itself. The power balance is ideally 1."
)


def headlines(job: SolvedJob) -> Iterator[Headline]:
    yield from at_frequency(_beam_headlines(job), job.frequency_ghz)
    if ratios := [(each["vswr"], each["frequency_ghz"]) for each in job.parts.band if each.get("vswr")]:
        label, (worst, frequency) = "Worst VSWR" if len(ratios) > 1 else "VSWR", max(ratios)
        yield Headline(label=label, text=fixed(worst, 3), basis=f"at {ghz(frequency)}")


def at_frequency(headlines: Iterable[Headline], frequency_ghz: float | None) -> Iterator[Headline]:
    return (each.model_copy(update={"basis": f"at {ghz(frequency_ghz)}"}) for each in headlines)


def _beam_headlines(job: SolvedJob) -> Iterator[Headline]:
    beam = job.beam
    yield Headline(label=label_and_unit(job.gain_name)[0], text=fixed(beam[job.gain_name]), unit="dBi")
    if job.has_antenna_beam:
        yield Headline(label="Efficiency", text=fixed(100 * beam["efficiency"]["total"], 1), unit="%")
    widths = [f"{each:#.3g}".rstrip(".") for each in beam["beamwidth_deg"].values() if each]
    yield Headline(label="Beamwidth", text=" / ".join(dict.fromkeys(widths)) or NOTHING, unit="°")
    if not job.parts.search:
        if lobes := [each for each in beam["first_sidelobe_db"].values() if each is not None]:
            yield Headline(label="First sidelobe", text=fixed(max(lobes), 1), unit="dB")
        level = _cross_polar(beam)
        unit = "dB, ideal" if beam.get("ideal_feed") or beam.get("ideal_ports") else "dB"
        yield Headline(label="Cross-polar peak", text=level, unit=unit * (level != _NONE))


def efficiency(job: SolvedJob) -> Plot:
    losses = {name: -10 * math.log10(max(factor, 1e-20)) for name, factor in job.beam["efficiency"].items()}
    total = losses.pop("total")
    gain = job.beam["gain_dbi"]
    return Plot(
        name="efficiency",
        title="Efficiency budget",
        section="Figures",
        caption=f"From {gain + total:.2f} dBi for the uniformly lit aperture, {total:.2f} dB is lost, "
        f"which leaves {gain:.2f} dBi.",
        frequency_ghz=job.frequency_ghz,
        x=Axis(label="Loss (dB)"),
        y=Axis(label="", categories=[*map(heading, losses)]),
        series=[
            Series(
                label="Loss", x=np.round([*losses.values()], 3) + 0.0, y=np.arange(len(losses)), mark="bars"
            )
        ],
    )


def gain(job: SolvedJob) -> Plot | None:
    name = job.gain_name
    return (
        across(job, "gain", label_and_unit(name)[0], name, heading(name)) if len(job.parts.band) > 2 else None
    )


def antenna_tables(job: SolvedJob) -> Iterator[Table]:
    beams, alone = job.parts.beams, "Of the antenna alone, without the station's losses."
    caption = _sentences(alone * job.parts.is_station, _about_purity(job.beam), about_match(job))
    yield from by_frequency("Beam", "Figures", beams, _antenna_beam, caption)
    yield from by_frequency("Efficiency", "Figures", beams, _factors, _ABOUT_FACTORS)
    if job.beam.get("alignment"):
        yield from by_frequency("Subreflector's misalignment", "Figures", beams, _alignment, _ABOUT_ALIGNMENT)
    yield from by_frequency("Numerical accuracy", "Accuracy", beams, _accuracy, _ABOUT_ACCURACY)


def feed_tables(job: SolvedJob, feed: Json) -> Iterator[Table]:
    beams = job.parts.beams
    drift = f"The phase centre drifts by {1000 * feed['phase_center_drift_m']:.1f} mm over the band."
    caption = _sentences(drift * (len(beams) > 1), _about_purity(job.beam), about_match(job))
    yield from by_frequency("Beam", "Figures", beams, _feed_beam, caption)
    if modes := [[mode[name] for name in _OF_A_MODE] for mode in job.beam["modes"]]:
        columns = ["Mode", "Cut-off (GHz)", "Propagates", "Share of the power", heading("mu"), heading("nu")]
        yield table(f"Modes at {ghz(job.frequency_ghz)}", "Figures", columns, modes)
    if checks := [*map(_requirement, feed["requirements"])]:
        title = "Requirements for a Cassegrain's feed (Dijk 1968)"
        yield table(title, "Compliance", ["Requirement", "Verdict", "Value", "Limit"], checks)


def _sentences(*each: str) -> str:
    return " ".join(filter(None, each))


def _about_purity(beam: Json) -> str:
    ideal = [words for name, words in _IDEAL.items() if beam.get(name)]
    leak = "The cross-polar figures count the ports' leak, at its worst phase; the patterns do not."
    return _sentences(
        leak * (beam.get("ideal_ports") is False),
        f"The cross-polar figures are ideal: they assume {' and '.join(ideal)}." * bool(ideal),
    )


def about_match(job: SolvedJob) -> str:
    """Where S11 is taken, and what it includes."""
    if not job.horn:
        return ""
    return f"S11 is that of TE11 at the start of the horn's first section, {job.match_conditions}."


def match_cells(figures: Json) -> dict[str, str]:
    return {"S11 (dB)": fixed(figures.get("s11_db")), "VSWR": fixed(figures.get("vswr"), 3)}


def _planes(values: Json, form: str) -> str:
    return "\N{NO-BREAK SPACE}/\N{NO-BREAK SPACE}".join(
        NOTHING if each is None else format(each, form) for each in values.values()
    )


def _cross_polar(figures: Json) -> str:
    return fixed(figures["cross_polar_db"], 1) if figures["cross_polar_db"] > -200 else _NONE


def _any_beam(figures: Json) -> dict[str, str]:
    peak, ratio = figures["peak"], figures["axial_ratio_db"]
    return {
        "Peak at θ / φ (°)": f"{peak['theta_deg']:z.3f} / {peak['phi_deg']:z.0f}",
        "3 dB beamwidth, xz / yz (°)": _planes(figures["beamwidth_deg"], "#.4g"),
        "First sidelobe, xz / yz (dB)": _planes(figures["first_sidelobe_db"], ".2f"),
        "Cross-polar peak (dB)": _cross_polar(figures),
        "Axial ratio (dB)": "linear" if ratio > _PURE_LINEAR_DB else fixed(ratio),
    }


def _antenna_beam(figures: Json) -> dict[str, str]:
    return {
        "Gain (dBi)": fixed(figures["gain_dbi"]),
        "Polarisation": choice(figures.get("polarization") or NOTHING),
        **_any_beam(figures),
        "Highest near lobe, xz / yz (dB)": _planes(figures["near_sidelobe_db"], ".2f"),
        "Discrimination in the 1 dB contour (dB)": fixed(figures["cross_polar_discrimination_db"], 1),
        "Feed's edge taper (dB)": fixed(figures["edge_taper_db"]),
        **match_cells(figures),
    }


def _feed_beam(figures: Json) -> dict[str, str]:
    cone = figures["cone"] or {}
    return {
        "Directivity (dBi)": fixed(figures["directivity_dbi"]),
        **_any_beam(figures),
        **match_cells(figures),
        "10 dB beamwidth, xz / yz (°)": _planes(figures["beamwidth_10db_deg"], "#.4g"),
        "Phase centre behind the aperture (m)": fixed(figures["phase_center_behind_aperture_m"], 4),
        "Far field from (m)": plain(figures["far_field_distance_m"], 3),
        "Feed's edge taper (dB)": fixed(cone.get("edge_taper_db")),
        "Share of the power in the cone": fixed(cone.get("spillover_efficiency"), 4),
        "Aperture efficiency of a dish that fills it": fixed(cone.get("aperture_efficiency"), 4),
    }


def _factors(figures: Json) -> dict[str, str]:
    total_last = sorted(figures["efficiency"].items(), key=lambda item: item[0] == "total")
    return {heading(name): fixed(factor, 4) for name, factor in total_last}


def _alignment(figures: Json) -> dict[str, str]:
    def shift(part: Json) -> str:
        return _planes(part["beam_shift_deg"], "z.4f")

    found = figures["alignment"]
    rows = {"Gain lost (dB)": fixed(found["loss_db"]), "Beam's shift, x / y (°)": shift(found)}
    for part in ("feed", "subreflector"):
        remedy = found[f"by_{part}"]
        millimetres = {axis: 1000 * each for axis, each in zip("xyz", remedy["move_m"], strict=True)}
        rows[f"Best move of the {part}, x / y / z (mm)"] = _planes(millimetres, "z.2f")
        rows[f"Gain with the {part} moved (dBi)"] = fixed(remedy["gain_dbi"])
        rows[f"Beam's shift with the {part} moved (°)"] = shift(remedy)
    return rows


def _accuracy(figures: Json) -> dict[str, str]:
    accuracy = figures["accuracy"]
    delivered = accuracy["delivered_power"]
    return {
        "Estimated error (dB)": fixed(accuracy["estimated_error_db"], 0),
        "Power balance": fixed(accuracy["power_balance"], 4),
        "Power delivered by the feed": NOTHING if delivered == 1 else fixed(delivered, 4),
    }


def verdict_of(passed: bool | None, unknown: str = "not checked") -> tuple[str, Tone]:
    return (unknown, "neutral") if passed is None else ("passes", "good") if passed else ("fails", "bad")


def _requirement(check: Json) -> Row:
    word, tone = verdict_of(check["passed"])
    label = f"({check['letter']}) {check['description']}"
    return Row(cells=[label, word, plain(check["value"], 4), plain(check["limit"])], tone=tone)
