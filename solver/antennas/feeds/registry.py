"""From a feed's description to its physics."""

import cmath
import math
from collections.abc import Callable
from typing import Any

from solver.antennas.feeds.limits import require_working
from solver.antennas.feeds.tabulated import tabulated_feed
from solver.feeds.base import Feed
from solver.feeds.biconical_segment_horn import BiconicalSegment, BiconicalSegmentHorn
from solver.feeds.coax_segment import CoaxSegment
from solver.feeds.cone import Cone, corrugated_cone, smooth_cone
from solver.feeds.conical_horn import ConicalHorn
from solver.feeds.corrugated_horn import CorrugatedHorn
from solver.feeds.corrugated_waveguide import CorrugatedWaveguide
from solver.feeds.cos_power import CosPower
from solver.feeds.flare import Flare
from solver.feeds.gaussian import GaussianBeam, kb_for_taper, kb_for_waist
from solver.feeds.pyramidal_horn import Pyramid, PyramidalHorn
from solver.feeds.rings import RoundAperture
from solver.feeds.sector import Sector
from solver.patterns.polarization import Jones
from solver.schema import feeds as specs


def given(value: float | None) -> float:
    """An optional field that validation, or sizing, has made sure of."""
    assert value is not None
    return value


def _corrugated_cone(spec: specs.CorrugatedHornFeed) -> Cone:
    return corrugated_cone(math.radians(given(spec.flare_half_angle_deg)))


def _smooth_cone(spec: specs.ConicalHornFeed) -> Cone:
    return smooth_cone(
        math.radians(spec.flare_half_angle_deg), spec.tm11_share, math.radians(spec.tm11_phase_deg)
    )


def _pyramid(spec: specs.PyramidalHornFeed) -> Pyramid:
    return Pyramid((math.radians(spec.flare_half_angle_x_deg), math.radians(spec.flare_half_angle_y_deg)))


def _biconical_segment(spec: specs.BiconicalSegmentHornFeed) -> BiconicalSegment:
    inner, outer, half_angle = map(
        math.radians, (spec.inner_cone_deg, spec.outer_cone_deg, spec.half_angle_deg)
    )
    sector, second = Sector(inner, outer, half_angle, conical=True), spec.second_mode
    if second is None:
        return BiconicalSegment(sector)
    return BiconicalSegment(
        sector, (second.name, cmath.rect(second.amplitude, math.radians(second.phase_deg)))
    )


FLARES: dict[str, Callable[[Any], Flare]] = {
    "corrugated_horn": _corrugated_cone,
    "conical_horn": _smooth_cone,
    "pyramidal_horn": _pyramid,
    "biconical_segment_horn": _biconical_segment,
}
"""The inside of each horn that can be part of a horn reflector."""


def _cos_power(spec: specs.CosPowerFeed, wavenumber: float) -> Feed:
    return CosPower(wavenumber, spec.exponent)


def _gaussian(spec: specs.GaussianFeed, wavenumber: float) -> Feed:
    if spec.waist_radius_m is not None:
        return GaussianBeam(wavenumber, kb_for_waist(spec.waist_radius_m, wavenumber))
    return GaussianBeam(
        wavenumber, kb_for_taper(given(spec.taper_db), math.radians(given(spec.taper_angle_deg)))
    )


def corrugated_horn(spec: specs.CorrugatedHornFeed, wavenumber: float) -> RoundAperture:
    radius, cone = given(spec.aperture_radius_m), _corrugated_cone(spec)
    if spec.model == "spherical_mode":
        return ConicalHorn(wavenumber, radius, cone)
    return CorrugatedHorn(wavenumber, radius, cone.half_angle)


def _corrugated_waveguide(spec: specs.CorrugatedWaveguideFeed, wavenumber: float) -> Feed:
    return CorrugatedWaveguide(wavenumber, spec.radius_m, spec.slot_depth_m)


def _conical_horn(spec: specs.ConicalHornFeed, wavenumber: float) -> Feed:
    return ConicalHorn(wavenumber, given(spec.aperture_radius_m), _smooth_cone(spec))


def _pyramidal_horn(spec: specs.PyramidalHornFeed, wavenumber: float) -> Feed:
    sides = given(spec.aperture_x_m), given(spec.aperture_y_m)
    return PyramidalHorn(wavenumber, sides, _pyramid(spec).half_angles)


def _coax_segment(spec: specs.CoaxSegmentFeed, wavenumber: float) -> Feed:
    sector = Sector(
        spec.inner_radius_m, spec.outer_radius_m, math.radians(spec.half_angle_deg), conical=False
    )
    return CoaxSegment(wavenumber, sector)


def _biconical_segment_horn(spec: specs.BiconicalSegmentHornFeed, wavenumber: float) -> Feed:
    return BiconicalSegmentHorn(wavenumber, given(spec.length_m), _biconical_segment(spec))


BUILDERS: dict[str, Callable[[Any, float], Feed]] = {
    "cos_power": _cos_power,
    "gaussian": _gaussian,
    "corrugated_horn": corrugated_horn,
    "corrugated_waveguide": _corrugated_waveguide,
    "conical_horn": _conical_horn,
    "pyramidal_horn": _pyramidal_horn,
    "coax_segment": _coax_segment,
    "biconical_segment_horn": _biconical_segment_horn,
    "tabulated": tabulated_feed,
}


def build_feed(spec: specs.Feed, wavenumber: float, jones: Jones) -> Feed:
    """A feed that can radiate `jones`. Raises `DesignError` with a pointer relative to the feed."""
    feed = BUILDERS[spec.type](spec, wavenumber)
    require_working(feed, jones)
    return feed


def feed_dimensions(spec: specs.Feed) -> dict[str, float]:
    """A horn's size, with the axial length from its apex to its aperture."""

    def length(half_width: float | None, flare_deg: float | None) -> float:
        return given(half_width) / math.tan(math.radians(given(flare_deg)))

    match spec:
        case specs.CorrugatedHornFeed() | specs.ConicalHornFeed():
            return {
                "aperture_radius_m": given(spec.aperture_radius_m),
                "flare_half_angle_deg": given(spec.flare_half_angle_deg),
                "length_m": length(spec.aperture_radius_m, spec.flare_half_angle_deg),
            }
        case specs.PyramidalHornFeed():
            return {
                "length_x_m": length(spec.aperture_x_m, spec.flare_half_angle_x_deg) / 2,
                "length_y_m": length(spec.aperture_y_m, spec.flare_half_angle_y_deg) / 2,
            }
    return {}
