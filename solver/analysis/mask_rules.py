"""From the masks that a request names to the checks that a beam must pass."""

import math
from dataclasses import dataclass, replace

from solver.analysis.mask_sizes import by_plane, rules_in_plane
from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.checks import Check
from solver.patterns.masks.envelope import Envelope, Piece, flat, logarithmic, straight
from solver.patterns.masks.rules import Allowance, MaskRule, MaskRules, NotApplicableError, Station
from solver.schema.masks import DiscriminationMask, MaskRequest, NamedMask, OwnMask, Segment


@dataclass(frozen=True)
class Plan:
    """A mask's rules for one antenna, and the checks that they come to."""

    rules: MaskRules
    checks: list[Check]
    """Never empty."""


@dataclass(frozen=True)
class Discrimination:
    """The beam's cross-polar discrimination against its floor, which needs no scan of the field."""

    reached_db: float
    least_db: float

    @property
    def headroom_db(self) -> float:
        """How far the cross-polar gain could rise and still pass."""
        return self.reached_db - self.least_db


def is_judged_at(mask: MaskRequest, station: Station) -> bool:
    """Whether the request wants a verdict at the station's frequency."""
    wanted = mask.frequencies_ghz
    return wanted is None or any(
        math.isclose(each * 1e9, station.frequency, rel_tol=1e-13) for each in wanted
    )


def plan_or_reason(mask: MaskRequest, station: Station) -> Plan | Discrimination | str:
    """What the mask asks; or, if it says nothing of this antenna in the range asked for, why not."""
    if not is_judged_at(mask, station):
        return "it is judged only at its own frequencies_ghz"
    if isinstance(mask, DiscriminationMask):
        return Discrimination(station.discrimination_db, mask.min_cross_polar_discrimination_db)
    if isinstance(mask, OwnMask):
        rules = MaskRules((_own_rule(mask, station.gain_dbi),))
        whole = [Check(rules.rules[0], _plane(mask.phi_deg))]
    else:
        entry, stated = MASKS[mask.name], _as_stated(station, mask)
        try:
            rules = rules_in_plane(entry, stated, mask.arc_phi_deg)
        except NotApplicableError as reason:
            return str(reason)
        whole = by_plane(entry, stated, [_about_the_arc(rule, mask.arc_phi_deg) for rule in rules.rules])
        whole = [check for check in whole if mask.component in (None, check.rule.component)]
    checks = [replace(check, rule=_as_asked(check.rule, mask)) for check in whole]
    if not (checks := [check for check in checks if check.rule.envelope.pieces]):
        start = min(max(check.rule.envelope.start, check.rule.main_lobe) for check in whole)
        stop = max(check.rule.envelope.stop for check in whole)
        return f"for this antenna it runs from {start:.4g} to {stop:.4g} degrees, outside from_deg and to_deg"
    return Plan(rules, checks)


def along_principal_planes(mask: MaskRequest, station: Station) -> dict[float, Plan]:
    """For a mask that takes an arc and was given none: its plans with the arc at each of these phi."""
    if not isinstance(mask, NamedMask) or mask.arc_phi_deg is not None:
        return {}
    arcs = (0.0, 90.0) if "arc_phi_deg" in MASKS[mask.name].options else ()
    plans = {arc: plan_or_reason(mask.model_copy(update={"arc_phi_deg": arc}), station) for arc in arcs}
    return {arc: plan for arc, plan in plans.items() if isinstance(plan, Plan)}


def _as_stated(station: Station, mask: NamedMask) -> Station:
    return replace(
        station,
        beamwidth_deg=mask.beamwidth_deg or station.beamwidth_deg,
        spillover_deg=mask.spillover_deg or station.spillover_deg,
        knows_arc=mask.arc_phi_deg is not None,
        receiving=mask.receiving,
        analog=mask.signal == "analog",
        any_band=mask.any_band,
        ka_downlink_table=mask.ka_downlink_table,
        density_4khz=mask.input_density_dbw_per_4khz,
        density_mhz=mask.input_density_dbw_per_mhz,
    )


def _plane(phi_deg: float | None) -> float | None:
    return None if phi_deg is None else math.radians(phi_deg % 180)


def _about_the_arc(rule: MaskRule, arc_deg: float | None) -> Check:
    if arc_deg is None:
        return Check(rule)
    planes = {"any": None, "tangent": arc_deg, "perpendicular": arc_deg + 90}
    return Check(rule, _plane(planes[rule.plane]), _plane(arc_deg))


def _as_asked(rule: MaskRule, mask: NamedMask | OwnMask) -> MaskRule:
    start = rule.main_lobe if mask.from_deg is None else mask.from_deg
    envelope = rule.envelope.between(start, mask.to_deg or 180).raised(-mask.margin_db)
    is_bare = isinstance(mask, NamedMask) and mask.bare_envelope
    return replace(rule, envelope=envelope, allowances=() if is_bare else rule.allowances)


def _own_rule(mask: OwnMask, peak_dbi: float) -> MaskRule:
    limit = Envelope(tuple(map(_piece, mask.segments))).raised(peak_dbi if mask.relative_to == "peak" else 0)
    allowances = tuple(
        Allowance(each.counts, each.from_deg, each.to_deg, each.excess_db, each.share)
        for each in mask.allowances
    )
    return MaskRule(limit, mask.component, allowances=allowances)


def _piece(segment: Segment) -> Piece:
    start, stop, level = segment.from_deg, segment.to_deg, segment.level_db
    if segment.end_db is not None:
        return Piece(start, stop, straight(start, level, stop, segment.end_db))
    curve = logarithmic(level, -segment.per_decade_db) if segment.per_decade_db else flat(level)
    return Piece(start, stop, curve)
