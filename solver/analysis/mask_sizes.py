"""Masks on an aperture that is not round: each plane is judged for the aperture's size in that plane.

A rule that holds in all planes and depends on D / lambda becomes one check for each of `PLANES_DEG`. Between
those, the whole sphere is still searched, against the rule for the least size, which is the most lenient.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.patterns.masks.checks import Check
from solver.patterns.masks.envelope import Envelope, Level, Piece
from solver.patterns.masks.rules import Mask, MaskRule, MaskRules, NotApplicableError, Station

PLANES_DEG = range(0, 180, 10)


def rules_in_plane(mask: Mask, station: Station, phi_deg: float | None) -> MaskRules:
    """For the size in one plane, or else in the narrowest. Raises `NotApplicableError`."""
    if station.size_in is None:
        return mask.rules(station)
    plane = _narrowest(station.size_in) if phi_deg is None else phi_deg
    try:
        return mask.rules(replace(station, d_over_lambda=station.size_in(plane)))
    except NotApplicableError as reason:
        # If it would not apply at the greatest size either, the plane is beside the point.
        mask.rules(station)
        hint = ": give arc_phi_deg" * (phi_deg is None and "arc_phi_deg" in mask.options)
        raise NotApplicableError(f"{reason} in the plane phi = {plane:g}{hint}") from None


def _narrowest(size_in: Callable[[float], float]) -> float:
    return min((0.0, 90.0), key=size_in)


def by_plane(mask: Mask, station: Station, checks: list[Check]) -> list[Check]:
    """`checks` has one for each of the mask's rules, for the size along the arc if that is known."""
    if station.size_in is None:
        return checks
    own: dict[float, MaskRules] = {}
    for phi_deg in PLANES_DEG:
        with suppress(NotApplicableError):
            own[phi_deg] = rules_in_plane(mask, station, phi_deg)
    found: list[Check] = []
    for index, check in enumerate(checks):
        rules = {phi_deg: each.rules[index] for phi_deg, each in own.items()}
        alike = len(rules) == len(PLANES_DEG) and all(_alike(each, check.rule) for each in rules.values())
        found += [check] if check.plane is not None or alike else _fanned(check, rules, station.size_in)
    return found


def _alike(first: MaskRule, second: MaskRule) -> bool:
    return np.array_equal(first.envelope.outline(), second.envelope.outline())


def _fanned(check: Check, rules: dict[float, MaskRule], size_in: Callable[[float], float]) -> Iterator[Check]:
    if least := rules.get(_narrowest(size_in)):
        # On the plateau beside the main lobe, a larger size is allowed more.
        stricter = (
            piece.stop
            for piece in least.envelope.pieces
            if any(_rises_above(each.envelope, piece) for each in rules.values())
        )
        yield replace(
            check, rule=replace(least, envelope=least.envelope.between(max(stricter, default=0), 180))
        )
    for phi_deg, rule in rules.items():
        plane = math.radians(phi_deg)
        limit = Envelope(tuple(_relieved(each, check, plane) for each in rule.envelope.pieces))
        yield Check(replace(rule, envelope=limit, plane="own", across_arc=None), plane)


def _rises_above(envelope: Envelope, piece: Piece) -> bool:
    for each in envelope.between(piece.start, piece.stop).pieces:
        angles = np.linspace(each.start, each.stop, 9)
        if (each.level(angles) > piece.level(angles) + 1e-6).any():
            return True
    return False


def _relieved(piece: Piece, check: Check, plane: float) -> Piece:
    own: Level = piece.level
    return replace(piece, level=lambda p: own(p) + check.relief(p, np.array(plane)))
