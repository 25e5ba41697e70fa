"""What stands in the way of a design that is not feasible, and what would clear it."""

import math
from collections.abc import Iterator

from solver.jobs.search.answer import Answer
from solver.schema import DesignRequest
from solver.schema.design_result import Obstacle
from solver.schema.figures import Figures
from solver.schema.masks import DecidingLobe, Verdict
from solver.schema.search import Outcome

_LOSSES = {
    "feed_spillover": "spillover past the subreflector",
    "illumination": "the taper of the illumination",
    "phase": "phase error",
    "blockage": "the central shadow",
    "struts": "the struts",
    "surface": "the surface's error",
}
_LIMITS = {
    "rim_clearance_m": (
        "The rays graze the subreflector's far rim",
        "Allow a shallower dish, or a cassegrain",
    ),
    "room_for_horn_m": ("The horn's body stands in the rays", "Allow a larger subreflector"),
    "horn_to_subreflector_m": (
        "The horn finds no room between the reflectors",
        "Allow a larger subreflector",
    ),
    "horn_length_m": ("The horn is too long", "Raise limits.max_horn_length_m"),
    "main_depth_m": ("The dish is too deep", "Raise limits.max_depth_m"),
    "subreflector_vertex_z_m": ("The subreflector stands too high", "Raise limits.max_height_m"),
    "subreflector_diameter_m": ("The subreflector's size is outside its limits", "Widen them"),
}
_NO_CLEARANCE = "The feed or the subreflector stands in the rays", "Choose a symmetric configuration"


def obstacles_of(request: DesignRequest, answer: Answer) -> list[Obstacle]:
    """One for each figure that is missed, where it is missed by most."""
    missed = sorted((each for each in answer.fields["constraints"] if not each.met), key=_miss)
    return [
        _obstacle(request, answer, each) for each in reversed({each.figure: each for each in missed}.values())
    ]


def _miss(outcome: Outcome) -> float:
    if outcome.value is None:
        return 0.0
    return max(
        -math.inf if outcome.min is None else outcome.min - outcome.value,
        -math.inf if outcome.max is None else outcome.value - outcome.max,
    )


def _obstacle(request: DesignRequest, answer: Answer, outcome: Outcome) -> Obstacle:
    figure, figures, miss = outcome.figure, answer.pattern.frequencies, _miss(outcome)
    where: Figures | None = next(
        (each for each in figures if each.frequency_ghz == outcome.frequency_ghz), None
    )
    if outcome.value is None:
        cause, remedy = (
            f"The antenna has no {figure}.",
            "Check that the requirement applies at these frequencies.",
        )
    elif figure.startswith("masks."):
        index = int(figure.split(".")[1])
        judged = [
            (each.masks[index].headroom_db, n)
            for n, each in enumerate(figures)
            if each.masks[index].passed is not None
        ]
        where = figures[min(judged)[1]]
        cause, remedy = _on_a_mask(request, where.masks[index], index, answer.pattern.antenna.surface_rms_mm)
    elif figure == "vswr":
        where = max(figures, key=lambda each: each.vswr or 0)
        cause = (
            f"The VSWR reaches {outcome.value:.2f}, from the horn's throat and what the subreflector sends "
            "back."
        )
        remedy = "Ease max_vswr or narrow the bands. A ring focus or an offset antenna sends back the least."
    elif figure == "cross_polar_discrimination_db":
        where = min(figures, key=lambda each: each.cross_polar_discrimination_db or 0)
        cause, remedy = f"The cross-polar discrimination is only {outcome.value:.1f} dB.", _PURER
    elif figure.endswith(("gain_dbi", "g_over_t_dbk", "margin_db")):
        cause, remedy = _on_a_level(request, answer, figure, where or figures[0], miss)
    else:
        fault, remedy = _LIMITS.get(figure, _NO_CLEARANCE)
        cause, remedy = f"{fault}, by {miss:.3g} m.", f"{remedy}."
    at = f"At {where.frequency_ghz:g} GHz: " if where else ""
    return Obstacle(
        figure=figure, frequency_ghz=where.frequency_ghz if where else None, cause=at + cause, remedy=remedy
    )


_PURER = "Narrow the bands, which lets the horn be better balanced, or choose a symmetric configuration."


def _on_a_level(
    request: DesignRequest, answer: Answer, figure: str, where: Figures, miss_db: float
) -> tuple[str, str]:
    what = (
        "gain" if "gain" in figure else "G/T" if "g_over_t" in figure else f"{figure.split('.')[1]}'s margin"
    )
    name = min(_LOSSES, key=lambda each: getattr(where.efficiency, each))
    diameter = answer.pattern.antenna.aperture_m()
    cause = (
        f"The {what} is {miss_db:.2f} dB short on a dish of {diameter:.4g} m, with an efficiency of "
        f"{100 * where.efficiency.total:.0f}%. Most is lost to {_LOSSES[name]}, "
        f"{-10 * math.log10(getattr(where.efficiency, name)):.2f} dB."
    )
    remedy = f"A dish of about {diameter * 10 ** (miss_db / 20):.3g} m would give it"
    if request.requirements.diameter_m or diameter > 0.999 * (request.limits.max_diameter_m or math.inf):
        return (
            cause,
            f"{remedy}: raise "
            f"{'diameter_m' if request.requirements.diameter_m else 'limits.max_diameter_m'}.",
        )
    return (
        cause,
        f"{remedy}, but the search gave up gain to come nearer to the other requirements. Clear those first.",
    )


def _on_a_mask(request: DesignRequest, verdict: Verdict, index: int, rms_mm: float) -> tuple[str, str]:
    miss_db = -(verdict.headroom_db or 0)
    cause = f"{verdict.name} fails by {miss_db:.2f} dB."
    if (lobe := verdict.deciding_lobe) is None:
        return cause, _PURER
    has_no_arc = (
        getattr(request.requirements.masks[index], "arc_phi_deg", 0) is None and verdict.principal_planes
    )
    arc = [
        "Name the plane of the geostationary arc in the mask's arc_phi_deg, so that the struts' cones may "
        "miss it."
    ]
    remedies = [
        *(arc if has_no_arc and lobe.part == "supports" else ()),
        *_remedies(request, lobe, miss_db, rms_mm),
    ]
    return f"{cause} {lobe.description}", " ".join(remedies)


def _remedies(request: DesignRequest, lobe: DecidingLobe, miss_db: float, rms_mm: float) -> Iterator[str]:
    own, others = (10 ** ((each or -99) / 20) for each in (lobe.part_gain_dbi, lobe.other_parts_gain_dbi))
    allowed = 10 ** ((lobe.gain_dbi - miss_db) / 20)
    if lobe.part == "supports":
        if allowed - others > 0.2 * own:
            yield (
                f"Struts about {100 * min((allowed - others) / own, 0.95):.0f}% as wide would clear this "
                "lobe."
            )
        yield "An offset_gregorian has none in its beam."
    elif lobe.part == "surface_scatter":
        if allowed > others:
            yield (
                f"A surface of about {rms_mm * min(math.sqrt(allowed**2 - others**2) / own, 0.95):.2g} mm "
                "rms would clear this lobe."
            )
        yield "Errors that are alike over a longer surface_correlation_m scatter nearer to the beam."
    elif lobe.part == "feed":
        yield (
            "The horn must fall off faster past the subreflector: allow a longer horn or a larger "
            "subreflector, or narrow the bands."
        )
    elif lobe.part == "subreflector" and request.configuration == "offset_gregorian":
        yield "The subreflector spills past the dish: allow a longer horn, which lights its rim less."
    elif lobe.part == "subreflector":
        yield "The subreflector spills past the dish: allow a larger subreflector, or a deeper dish."
    else:
        yield "A larger dish can afford a softer illumination."
        if request.configuration != "offset_gregorian":
            yield "An offset_gregorian has no central shadow to raise its lobes."
