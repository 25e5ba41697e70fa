"""The lobe that sets a verdict's headroom: where it is, which rule it meets first, and what radiates it."""

from collections.abc import Sequence

from solver.analysis.origins import Origin
from solver.patterns.masks.checks import Check
from solver.patterns.masks.verdict import Finding
from solver.schema.masks import DecidingLobe, Part
from solver.units import db

_PARTS: dict[Part, str] = {
    "feed": "the feed's spillover",
    "subreflector": "the subreflector",
    "main": "the main reflector's aperture and rim",
    "blockage": "the blockage of the aperture",
    "supports": "the supports",
    "surface_scatter": "the surface's random errors",
}
_PLANES = {
    "any": "",
    "tangent": " along the arc",
    "perpendicular": " across the arc",
    "own": " in that plane",
}


def deciding(findings: Sequence[Finding]) -> Finding:
    """The one with the least headroom."""
    return min(findings, key=lambda finding: finding.headroom_db)


def deciding_lobe(
    checks: Sequence[Check], findings: Sequence[Finding], origin: Origin | None
) -> DecidingLobe:
    """Of one mask, which has a finding for each of its checks."""
    finding = deciding(findings)
    index, lobe = findings.index(finding), finding.lobe
    rule, earlier = checks[index].rule, sum(len(each.usages) for each in findings[:index])
    sentence = (
        f"The {'cross-polar ' * (rule.component == 'cross')}lobe at θ = {lobe.off_axis:.2f}°, "
        f"φ = {round(lobe.azimuth) % 360}° reaches {lobe.gain_dbi:z.1f} dBi, {abs(lobe.excess_db):.2f} dB "
        f"{'above' if lobe.excess_db > 0 else 'below'} the envelope{_PLANES[rule.plane]}{_allowed(finding)}."
    )
    if origin:
        sentence += f" It comes mostly from {_PARTS[origin.part]}."
    return DecidingLobe(
        component=rule.component,
        plane=rule.plane,
        theta_deg=lobe.off_axis,
        phi_deg=lobe.azimuth,
        gain_dbi=lobe.gain_dbi,
        excess_db=lobe.excess_db,
        rule="envelope" if lobe.usage is None else "allowed_share" if lobe.by_share else "allowed_excess",
        allowance=None if lobe.usage is None else earlier + lobe.usage,
        part=origin.part if origin else None,
        part_gain_dbi=db(origin.alone) if origin else None,
        other_parts_gain_dbi=db(origin.others) if origin else None,
        description=sentence,
    )


def _allowed(finding: Finding) -> str:
    if finding.lobe.usage is None:
        return ", where no allowance holds" * bool(finding.usages)
    used = finding.usages[finding.lobe.usage]
    span = f"from {used.start:.3g}° to {used.stop:.3g}°"
    if not finding.lobe.by_share:
        return f", where {used.allowance.excess_db:g} dB above it is allowed {span}"
    counted = "peaks" if used.counts_peaks else "angles"
    now = f"and {100 * used.share:.3g}% are" if used.share else "and none is"
    return f"; {100 * used.allowance.share:g}% of the {counted} {span} may be above it, {now}"
