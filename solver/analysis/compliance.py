"""Verdicts on the masks that a request names."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from solver import progress
from solver.analysis.deciding_lobe import deciding, deciding_lobe
from solver.analysis.mask_notices import on_rounding, on_the_arc, on_the_field, on_the_leak, on_the_text
from solver.analysis.mask_rules import (
    Discrimination,
    Plan,
    along_principal_planes,
    is_judged_at,
    plan_or_reason,
)
from solver.analysis.masked_beam import MaskedBeam
from solver.analysis.origins import Origin
from solver.patterns.masks.checks import Check
from solver.patterns.masks.rules import Density, Station
from solver.patterns.masks.verdict import Finding, Judge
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

Key = TypeVar("Key")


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
                *on_the_text(mask, beam.station, plan, own),
                *on_the_arc(mask.name, beam.station, arcs),
                *on_the_field(mask, beam, own),
                *on_the_leak(mask.name, beam, plan, own),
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
    warnings = [*on_rounding(name, beam, plan.headroom_db, beam.station.gain_dbi - 1 - plan.least_db)]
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
