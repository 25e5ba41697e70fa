"""The warnings that go with a verdict on a mask."""

import math
from collections.abc import Iterator

from solver.analysis.deciding_lobe import deciding
from solver.analysis.mask_rules import (
    Plan,
)
from solver.analysis.masked_beam import MaskedBeam
from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.rules import Station
from solver.patterns.masks.verdict import Finding
from solver.schema.job import Notice
from solver.schema.masks import (
    ArcVerdict,
    NamedMask,
    OwnMask,
)

NEGLIGIBLE_DB = 0.02
BACK_LOBE_DEG = 177.0
SURE_HEADROOM_DB = 8.0
"""The most by which physical optics has overstated a margin, beside a full wave with a real horn."""


def on_the_text(
    mask: NamedMask | OwnMask, station: Station, plan: Plan, findings: list[Finding]
) -> Iterator[Notice]:
    """What a verdict owes to our reading of the mask."""
    if isinstance(mask, OwnMask):
        return
    entry = MASKS[mask.name]
    if entry.unchecked:
        yield Notice(
            code="mask_unchecked",
            message=f"{mask.name} has not been checked against the official text ({entry.source}) for: "
            f"{'; '.join(entry.unchecked)}. Confirm it before you file.",
        )
    if plan.rules.other_reading:
        opening = f"At {station.frequency / 1e9:g} GHz {mask.name} is open to two readings."
        yield Notice(code="mask_table_unclear", message=f"{opening} {plan.rules.other_reading}")
    headroom = min(finding.headroom_db for finding in findings)
    # The highest density is that of the pattern raised by all its headroom.
    raised = headroom if plan.rules.density else 0.0
    spillover = (used for each in findings for used in each.usages if used.allowance.counts == "spillover")
    relied_on = next((used for used in spillover if used.excess_db + raised > 0), None)
    if relied_on and mask.spillover_deg is None and (plan.rules.density or headroom >= 0):
        yield Notice(
            code="mask_spillover_region",
            message=f"The verdict on {mask.name} uses its 6 dB for main-reflector spillover, whose region "
            f"the regulation does not define. It was taken as {relied_on.start:.0f} to {relied_on.stop:.0f} "
            "degrees, from the rim's direction: set spillover_deg to the region that you will claim.",
        )


def on_the_arc(name: str, station: Station, arcs: list[ArcVerdict]) -> Iterator[Notice]:
    """A mask that fails in some plane, but passes in those that an arc would name."""
    if not any(each.passed for each in arcs):
        return
    outcomes = "; ".join(
        f"at {each.arc_phi_deg:g} it {'passes' if each.passed else 'fails'} by {abs(each.headroom_db):.2f} dB"
        for each in arcs
    )
    yield Notice(
        code="mask_needs_arc",
        message=f"At {station.frequency / 1e9:g} GHz {name} fails only because no arc was named, so that its "
        f"limits had to hold in every plane. With arc_phi_deg {outcomes}. Set it to the plane in which the "
        "site sees the geostationary arc.",
    )


def on_rounding(name: str, beam: MaskedBeam, headroom_db: float, limit_dbi: float) -> Iterator[Notice]:
    """A verdict that the field's numerical error could reverse, at a gain of `limit_dbi`."""
    doubt = 20 * math.log10(1 + 10 ** ((beam.station.gain_dbi + beam.error_db - limit_dbi) / 20))
    if doubt > max(abs(headroom_db), NEGLIGIBLE_DB):
        yield Notice(
            code="mask_marginal",
            message=f"At {beam.station.frequency / 1e9:g} GHz the verdict on {name} turns on "
            f"{abs(headroom_db):.2f} dB, and the numerical error there may be {doubt:.2f} dB: lower "
            "model.accuracy_db.",
        )


def on_the_leak(name: str, beam: MaskedBeam, plan: Plan, findings: list[Finding]) -> Iterator[Notice]:
    limits_cross = any(check.rule.component == "cross" for check in plan.checks)
    if limits_cross and not beam.ideal_ports and all(each.passed for each in findings):
        yield Notice(
            code="mask_leak_left_out",
            message=f"The cross-polar limits of {name} were judged on the pattern of ideal ports. The leak "
            "adds a copy of the co-polar pattern to it, port_isolation_db lower.",
        )


def on_the_field(mask: NamedMask | OwnMask, beam: MaskedBeam, findings: list[Finding]) -> Iterator[Notice]:
    """What the computed pattern cannot settle."""
    least = deciding(findings)
    yield from on_rounding(mask.name, beam, least.headroom_db, least.lobe.gain_dbi - least.lobe.excess_db)
    if not least.passed and least.lobe.off_axis > BACK_LOBE_DEG:
        yield Notice(
            code="mask_back_lobe",
            message=f"What fails {mask.name} is the lobe straight behind the dish, where the "
            "waves from an ideal round rim, and through any open hole, arrive in phase. A hub or an uneven "
            "rim changes it; to_deg leaves it out.",
        )
    if beam.scattered > 0:
        yield Notice(
            code="mask_surface_scatter",
            message="The pattern leaves out the power that surface_rms_mm scatters into the sidelobes, so "
            "the margins against masks are optimistic. surface_correlation_m adds it.",
        )
    headroom = least.headroom_db + mask.margin_db
    if beam.lacks_reflections and all(each.passed for each in findings) and headroom < SURE_HEADROOM_DB:
        passes = f"passes by {least.headroom_db:.2f} dB"
        passes += f", beyond its margin of {mask.margin_db:g} dB" * bool(mask.margin_db)
        yield Notice(
            code="mask_within_model_error",
            message=f"At {beam.station.frequency / 1e9:g} GHz {mask.name} {passes}. "
            "Physical optics leaves out the waves that bounce again off the subreflector and the horn. They "
            f"cost 1 to 3 dB of margin on a large antenna, and up to {SURE_HEADROOM_DB:g} dB on a small "
            "one or with a long horn. Raise the mask's margin_db, or check the antenna by the method "
            "full_wave, with a profiled_horn, and without a sideways feed offset.",
        )
