"""Verdicts on the masks that a request names, with the warnings that go with them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from solver import progress
from solver.analysis.deciding_lobe import deciding, deciding_lobe
from solver.analysis.mask_rules import (
    Discrimination,
    Plan,
    along_principal_planes,
    is_judged_at,
    plan_or_reason,
)
from solver.analysis.origins import Origin, origins
from solver.antennas.model import AntennaModel
from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.checks import Check
from solver.patterns.masks.rules import Density, Station
from solver.patterns.masks.scan import Radiator
from solver.patterns.masks.verdict import Finding, Judge
from solver.scattering.solution import Solution
from solver.schema.job import Notice
from solver.schema.masks import (
    AllowanceUse,
    ArcVerdict,
    DiscriminationMask,
    ExceededRange,
    LimitVerdict,
    MaskRequest,
    NamedMask,
    OwnMask,
    Verdict,
)
from solver.units import Reals, db

Key = TypeVar("Key")

NEGLIGIBLE_DB = 0.02
BACK_LOBE_DEG = 177.0
SPILLOVER_DEG = 20.0, 5.0
"""How far the spillover lobe is taken to reach in front of the rim's shadow, and into it."""
SURE_HEADROOM_DB = 8.0
"""The most by which physical optics has overstated a margin, beside a full wave with a real horn."""


@dataclass(frozen=True)
class MaskedBeam:
    """An antenna at one frequency, as a mask sees it."""

    radiator: Radiator
    station: Station
    error_db: float = -200.0
    """The field's numerical error, relative to the peak."""
    scattered: float = 0.0
    """The share of the power that surface errors scatter, which the pattern leaves out."""
    lacks_reflections: bool = False
    """Whether waves bounce again off a subreflector or a horn on the axis, and the field leaves them out."""
    ideal_ports: bool = True
    """If not, their leak is in the station's discrimination, though not in the field."""
    origins: Callable[[Reals, Reals, list[bool]], list[Origin]] | None = None
    """Gives the part that radiates most at each theta and phi, co-polar or cross-polar."""


def masked_beam(antenna: AntennaModel, frequency_ghz: float, solution: Solution) -> MaskedBeam:
    """What masks need to know of a solved antenna."""
    beam, frequency = solution.beam, frequency_ghz * 1e9
    widths = [math.degrees(width) for width in beam.widths if width]
    d_over_lambda = 1 / solution.lambda_over_d
    extent = max(solution.radiation.ka / math.pi, d_over_lambda)
    radiation = solution.radiation
    has_horn = radiation.reflection is not None and antenna.spec.optics.is_on_axis()
    in_the_way = antenna.subreflector_in_beam or has_horn

    def size_in(phi_deg: float) -> float:
        return d_over_lambda * antenna.width(math.radians(phi_deg)) / antenna.diameter

    return MaskedBeam(
        Radiator(
            solution.field,
            solution.polarization,
            extent,
            beam.peak,
            ridges_of(antenna),
            solution.radiation.enclosure,
        ),
        Station(
            frequency,
            d_over_lambda,
            db(beam.gain),
            max(widths, default=None),
            spillover_of(antenna),
            discrimination_db=-db(solution.cross_polar_ratio),
            size_in=None if antenna.spec.optics.is_round() else size_in,
        ),
        solution.error_db,
        0.0 if antenna.spec.scatters() else 1 - solution.surface_efficiency,
        in_the_way and not radiation.multiple_reflections,
        not solution.leak,
        partial(origins, solution, antenna.spillover_theta),
    )


def ridges_of(antenna: AntennaModel) -> tuple[float, ...]:
    """A strut's shadow radiates into the plane across it."""
    if (struts := antenna.spec.struts) is None:
        return ()
    azimuths = struts.first_phi_deg + 90 + np.arange(struts.count) * (360 / struts.count)
    return tuple(np.radians(np.unique(np.round(azimuths % 180, 9))).tolist())


def spillover_of(antenna: AntennaModel) -> tuple[float, float] | None:
    """The angles in degrees between which the main reflector's spillover lies, if they are known."""
    if antenna.spillover_theta is None:
        return None
    rim = math.degrees(antenna.spillover_theta)
    return max(rim - SPILLOVER_DEG[0], 7.0), min(rim + SPILLOVER_DEG[1], 180.0)


def verdicts_on(beam: MaskedBeam, masks: Sequence[MaskRequest]) -> list[Verdict]:
    """One verdict for each mask. All share one sweep of the field, as do their retrials with an arc."""
    plans = [plan_or_reason(mask, beam.station) for mask in masks]
    trials = {index: plan for index, plan in enumerate(plans) if isinstance(plan, Plan)}
    retrials = {
        (index, arc): plan
        for index in trials
        for arc, plan in along_principal_planes(masks[index], beam.station).items()
    }
    findings, with_arcs = {}, {}
    if trials:
        judge = Judge(
            beam.radiator, [check for plan in (*trials.values(), *retrials.values()) for check in plan.checks]
        )
        with progress.span(0, 0.95):
            findings = _judged(judge, trials)
        for index in trials:
            trials[index], findings[index] = _with_worst_planes(trials[index], findings[index])
            plans[index] = trials[index]
        failed = {index for index, own in findings.items() if not all(each.passed for each in own)}
        with progress.span(0.95, 1):
            with_arcs = _judged(judge, {key: plan for key, plan in retrials.items() if key[0] in failed})
    verdicts, causes = [], _origins(beam, trials, findings)
    for index, (mask, plan) in enumerate(zip(masks, plans, strict=True)):
        if isinstance(plan, str):
            verdicts.append(_unjudged(mask, beam.station, plan))
        elif isinstance(plan, Discrimination):
            verdicts.append(_on_discrimination(mask.name, beam, plan))
        else:
            assert not isinstance(mask, DiscriminationMask)
            own = findings[index]
            arcs = [_arc_verdict(arc, found) for (owner, arc), found in with_arcs.items() if owner == index]
            warnings = [
                *_on_the_text(mask, beam.station, plan, own),
                *_on_the_arc(mask.name, beam.station, arcs),
                *_on_the_field(mask, beam, own),
                *_on_the_leak(mask.name, beam, plan, own),
            ]
            verdicts.append(_verdict(mask, plan, own, causes.get(index), arcs, warnings))
    return verdicts


def _judged(judge: Judge, plans: dict[Key, Plan]) -> dict[Key, list[Finding]]:
    findings = {}
    for done, (key, plan) in enumerate(plans.items(), 1):
        findings[key] = [judge.finding(check) for check in plan.checks]
        progress.report(done / len(plans))
    return findings


def _with_worst_planes(plan: Plan, findings: list[Finding]) -> tuple[Plan, list[Finding]]:
    """Of the planes that are each judged for their own size, only those of least headroom and margin stay."""
    own = [at for at, check in enumerate(plan.checks) if check.rule.plane == "own"]
    worst = {
        min(own, key=lambda at: round(findings[at].headroom_db, 4), default=None),
        min(own, key=lambda at: round(findings[at].margin_db, 4), default=None),
    }
    kept = [at for at in range(len(findings)) if at not in own or at in worst]
    return Plan(plan.rules, [plan.checks[at] for at in kept]), [findings[at] for at in kept]


def _origins(
    beam: MaskedBeam, plans: dict[int, Plan], findings: dict[int, list[Finding]]
) -> dict[int, Origin]:
    """Of each mask's deciding lobe, from one reading of the antenna's parts."""
    if not (findings and beam.origins):
        return {}
    lobes, crossed = [], []
    for index, own in findings.items():
        finding = deciding(own)
        lobes.append((finding.lobe.off_axis, finding.lobe.azimuth))
        crossed.append(plans[index].checks[own.index(finding)].rule.component == "cross")
    with progress.span(1, 1):
        found = beam.origins(*beam.radiator.in_antenna(*np.radians(lobes).T.copy()), crossed)
    return dict(zip(findings, found, strict=True))


def _unjudged(mask: MaskRequest, station: Station, reason: str) -> Verdict:
    message = f"At {station.frequency / 1e9:g} GHz {mask.name} does not apply: {reason}."
    warnings = [Notice(code="mask_not_applicable", message=message)] if is_judged_at(mask, station) else []
    return Verdict(name=mask.name, passed=None, reason=reason, warnings=warnings)


def _on_discrimination(name: str, beam: MaskedBeam, plan: Discrimination) -> Verdict:
    warnings = [*_on_rounding(name, beam, plan.headroom_db, beam.station.gain_dbi - 1 - plan.least_db)]
    if plan.headroom_db >= 0 and beam.ideal_ports:
        message = (
            f"The verdict on {name} is that of the reflectors and the feed, with ideal ports. What leaks "
            "through the polariser and the orthomode junction adds to it, and is often the larger part: "
            "give their port_isolation_db."
        )
        warnings.append(Notice(code="mask_ideal_ports", message=message))
    return Verdict(
        name=name,
        passed=plan.headroom_db >= 0,
        worst_margin_db=plan.headroom_db,
        headroom_db=plan.headroom_db,
        cross_polar_discrimination_db=plan.reached_db,
        min_cross_polar_discrimination_db=plan.least_db,
        warnings=warnings,
    )


def _arc_verdict(arc_phi_deg: float, findings: list[Finding]) -> ArcVerdict:
    return ArcVerdict(
        arc_phi_deg=arc_phi_deg,
        passed=all(each.passed for each in findings),
        worst_margin_db=min(each.margin_db for each in findings),
        headroom_db=min(each.headroom_db for each in findings),
    )


def _verdict(
    mask: NamedMask | OwnMask,
    plan: Plan,
    findings: list[Finding],
    origin: Origin | None,
    arcs: list[ArcVerdict],
    warnings: list[Notice],
) -> Verdict:
    judged = list(zip(plan.checks, findings, strict=True))
    worst = min(findings, key=lambda finding: finding.margin_db)
    headroom = min(finding.headroom_db for finding in findings)
    return Verdict(
        name=mask.name,
        passed=all(finding.passed for finding in findings),
        variant=plan.rules.variant,
        lowered_by_db=mask.margin_db,
        worst_margin_db=worst.margin_db,
        worst_theta_deg=worst.off_axis,
        worst_phi_deg=worst.azimuth,
        headroom_db=headroom,
        deciding_lobe=deciding_lobe(plan.checks, findings, origin),
        from_deg=min(check.rule.envelope.start for check in plan.checks),
        to_deg=max(check.rule.envelope.stop for check in plan.checks),
        principal_planes=arcs,
        exceeded=[each for pair in judged for each in _exceeded(*pair)],
        allowances=[each for pair in judged for each in _allowances(*pair)],
        limits=[_limit(*pair) for pair in judged],
        warnings=warnings,
        **_densities(plan.rules.density, headroom),
    )


def _densities(density: Density | None, headroom: float) -> dict[str, Any]:
    if density is None:
        return {}
    name = f"input_density_dbw_per_{'mhz' if density.per_mhz else '4khz'}"
    return {name: density.dbw, f"max_{name}": density.dbw + headroom}


def _limit(check: Check, finding: Finding) -> LimitVerdict:
    theta, level = check.rule.envelope.outline()
    return LimitVerdict(
        component=check.rule.component,
        plane=check.rule.plane,
        phi_deg=None if check.plane is None else round(math.degrees(check.plane), 9),
        passed=finding.passed,
        worst_margin_db=finding.margin_db,
        worst_theta_deg=finding.off_axis,
        worst_phi_deg=finding.azimuth,
        headroom_db=finding.headroom_db,
        theta_deg=np.round(theta, 5).tolist(),
        limit_dbi=np.round(level, 3).tolist(),
    )


def _exceeded(check: Check, finding: Finding) -> Iterator[ExceededRange]:
    for each in finding.exceeded:
        yield ExceededRange(
            component=check.rule.component,
            plane=check.rule.plane,
            from_deg=round(each.start, 5),
            to_deg=round(each.stop, 5),
            excess_db=each.excess_db,
        )


def _allowances(check: Check, finding: Finding) -> Iterator[AllowanceUse]:
    for used in finding.usages:
        yield AllowanceUse(
            component=check.rule.component,
            plane=check.rule.plane,
            counts=used.allowance.counts,
            from_deg=used.start,
            to_deg=used.stop,
            share_allowed=used.allowance.share,
            share_used=used.share,
            excess_allowed_db=used.allowance.excess_db,
            excess_used_db=max(used.excess_db, 0.0),
        )


def _on_the_text(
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


def _on_the_arc(name: str, station: Station, arcs: list[ArcVerdict]) -> Iterator[Notice]:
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


def _on_rounding(name: str, beam: MaskedBeam, headroom_db: float, limit_dbi: float) -> Iterator[Notice]:
    """A verdict that the field's numerical error could reverse, at a gain of `limit_dbi`."""
    doubt = 20 * math.log10(1 + 10 ** ((beam.station.gain_dbi + beam.error_db - limit_dbi) / 20))
    if doubt > max(abs(headroom_db), NEGLIGIBLE_DB):
        yield Notice(
            code="mask_marginal",
            message=f"At {beam.station.frequency / 1e9:g} GHz the verdict on {name} turns on "
            f"{abs(headroom_db):.2f} dB, and the numerical error there may be {doubt:.2f} dB: lower "
            "model.accuracy_db.",
        )


def _on_the_leak(name: str, beam: MaskedBeam, plan: Plan, findings: list[Finding]) -> Iterator[Notice]:
    limits_cross = any(check.rule.component == "cross" for check in plan.checks)
    if limits_cross and not beam.ideal_ports and all(each.passed for each in findings):
        yield Notice(
            code="mask_leak_left_out",
            message=f"The cross-polar limits of {name} were judged on the pattern of ideal ports. The leak "
            "adds a copy of the co-polar pattern to it, port_isolation_db lower.",
        )


def _on_the_field(mask: NamedMask | OwnMask, beam: MaskedBeam, findings: list[Finding]) -> Iterator[Notice]:
    """What the computed pattern cannot settle."""
    least = deciding(findings)
    yield from _on_rounding(mask.name, beam, least.headroom_db, least.lobe.gain_dbi - least.lobe.excess_db)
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
