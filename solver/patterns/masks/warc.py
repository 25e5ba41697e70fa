"""The broadcasting-satellite patterns of WARC-77, in dB below the peak against r = p / beamwidth."""

import math

import numpy as np

from solver.patterns.masks.envelope import Envelope, Level, envelope, flat, logarithmic
from solver.patterns.masks.rules import Mask, MaskRule, MaskRules, NotApplicableError, Station, require_band
from solver.units import Reals

_Branch = tuple[Level, float]


def _main_lobe(r: Reals) -> Reals:
    return -12 * r**2


def _about_one(level: float, fall: float) -> Level:
    """level - fall log|r - 1|."""
    return lambda r: level - fall * np.log10(np.abs(r - 1))


def _beamwidth(station: Station) -> float:
    require_band(station, (11.7, 12.5))
    if station.beamwidth_deg is None:
        raise NotApplicableError("the beam has no half-power width to scale it by: give beamwidth_deg")
    return station.beamwidth_deg


def _scaled(station: Station, *branches: _Branch) -> Envelope:
    width = _beamwidth(station)

    def absolute(level: Level) -> Level:
        return lambda p: station.gain_dbi + level(p / width)

    return envelope(0, *((absolute(level), end * width) for level, end in branches))


def _floored(station: Station, *branches: _Branch) -> Envelope:
    return _scaled(station, *branches).at_least(0.0)


def individual_reception(station: Station) -> MaskRules:
    """The co- and cross-polar rules for a home receiver. Both level off 33 dB below the peak."""
    skirt = logarithmic(-8.5)
    co = _scaled(
        station,
        (flat(0), 0.25),
        (_main_lobe, 0.707),
        (logarithmic(-9, 20), 1.26),
        (skirt, 9.55),
        (flat(-33), math.inf),
    )
    cross = _scaled(
        station,
        (flat(-25), 0.25),
        (_about_one(-30, 40), 0.44),
        (flat(-20), 1.4),
        (_about_one(-30, 25), 2),
        (flat(-30), 10 ** (21.5 / 25)),
        (skirt, 9.55),
        (flat(-33), math.inf),
    )
    return MaskRules((MaskRule(co, main_lobe=0.707 * _beamwidth(station)), MaskRule(cross, "cross")))


def community_reception(station: Station) -> MaskRules:
    """The co-polar rule for a community receiver: -10.5 - 25 log r beyond the main lobe, down to 0 dBi."""
    co = _floored(station, (flat(0), 0.25), (_main_lobe, 0.86), (logarithmic(-10.5), math.inf))
    return MaskRules((MaskRule(co, main_lobe=0.86 * _beamwidth(station)),))


def satellite_transmission(station: Station) -> MaskRules:
    """The co- and cross-polar rules for the satellite's own antenna. Both level off at 0 dBi."""
    co = _floored(station, (_main_lobe, 1.58), (flat(-30), 3.16), (logarithmic(-17.5), math.inf))
    wings = _about_one(-40, 40)
    cross = _floored(station, (wings, 0.33), (flat(-33), 1.67), (wings, math.inf))
    return MaskRules((MaskRule(co, main_lobe=1.58 * _beamwidth(station)), MaskRule(cross, "cross")))


_SOURCE = "WARC-77 Final Acts; Radio Regulations, Appendix 30, Regions 1 and 3"
_SCOPE = "11.7 to 12.5 GHz"
_SPRINGBOK = "Springbok's port of the ITU Bureau's antenna pattern library"
_UNCHECKED = ("the envelopes, which agree with one public implementation",)
_OPTIONS = ("beamwidth_deg", "any_band")

MASKS = (
    Mask(
        "warc-77-individual",
        "Co- and cross-polar patterns for individual reception of satellite broadcasts",
        _SOURCE,
        _SCOPE,
        individual_reception,
        f"{_SPRINGBOK} (APERR_006V01)",
        _UNCHECKED,
        _OPTIONS,
        ("co", "cross"),
    ),
    Mask(
        "warc-77-community",
        "Co-polar pattern for community reception of satellite broadcasts",
        _SOURCE,
        _SCOPE,
        community_reception,
        "nothing",
        ("the whole envelope, which is unconfirmed",),
        _OPTIONS,
    ),
    Mask(
        "warc-77-satellite",
        "Co- and cross-polar patterns of a broadcasting satellite's transmitting antenna",
        _SOURCE,
        _SCOPE,
        satellite_transmission,
        f"{_SPRINGBOK} (APSRR_405V01)",
        _UNCHECKED,
        _OPTIONS,
        ("co", "cross"),
    ),
)
