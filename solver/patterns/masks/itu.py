"""Earth-station patterns of the ITU-R Recommendations and the Radio Regulations. d is D / lambda."""

import math

import numpy as np

from solver.patterns.masks.envelope import Level, envelope, logarithmic
from solver.patterns.masks.rules import (
    Allowance,
    Mask,
    MaskRule,
    MaskRules,
    NotApplicableError,
    Station,
    require_band,
    require_size,
)

S732_WINDOWS = tuple(
    Allowance("peaks", start, stop, excess_db, share=0.1)
    for start, stop, excess_db in ((0, 7, 1), (7, 9.2, 3), (9.2, 48, 3), (48, 180, 10))
)
"""In each window of angles, a tenth of the sidelobe peaks may be over, by up to that window's excess."""
NEAR_THE_ARC_DEG = 3.0


def s465(station: Station) -> MaskRules:
    """S.465-6: 32 - 25 log theta up to 48 degrees, and then -10 dBi."""
    require_band(station, (2, 31))
    d = station.d_over_lambda
    start = max(1, 100 / d) if d >= 50 else max(2, 114 * d**-1.09)
    if station.receiving and d < 33.3:
        start = 2.5
    return MaskRules((MaskRule(envelope(start, (logarithmic(32), 48), (-10, 180))),))


def s580(station: Station) -> MaskRules:
    """S.580-6: 29 - 25 log theta up to 20 degrees, joined to S.465 beyond, for 90% of the sidelobe peaks.

    Where the arc is known, it holds only in the directions within `NEAR_THE_ARC_DEG` of it.
    """
    require_size(station, 50)
    start = max(1, 100 / station.d_over_lambda)
    limit = envelope(start, (logarithmic(29), 20), (-3.5, 26.3), (logarithmic(32), 48), (-10, 180))
    if not station.knows_arc:
        return MaskRules((MaskRule(limit, allowances=S732_WINDOWS),))
    along = MaskRule(limit, plane="tangent", allowances=S732_WINDOWS, strip=NEAR_THE_ARC_DEG)
    return MaskRules((along, MaskRule(limit.between(0, NEAR_THE_ARC_DEG), allowances=S732_WINDOWS)))


def s731(station: Station) -> MaskRules:
    """S.731-1: the cross-polar gain, from 23 - 20 log theta near the beam to -10 dBi beyond 48 degrees."""
    require_band(station, (2, 30))
    limit = envelope(
        max(1, 100 / station.d_over_lambda),
        (logarithmic(23, 20), 7),
        (logarithmic(20.2, 16.7), 26.3),
        (logarithmic(32), 48),
        (-10, 180),
    )
    return MaskRules((MaskRule(limit, "cross"),))


def s1855(station: Station) -> MaskRules:
    """S.1855-0: 29 - 25 log theta along the arc up to 7 degrees, and up to 3 dB more across it.

    From 9.2 degrees it is 32 - 25 log theta, with a higher floor for an antenna under 46.8 wavelengths.
    """
    require_band(station, (2, 31))
    require_size(station, 15)
    d = station.d_over_lambda
    start = max(15.85 * d**-0.6, 118 * d**-1.06)
    far: list[tuple[Level | float, float]] = [(logarithmic(32), 48), (-10, 180)]
    if d < 46.8:
        far = [(logarithmic(32), 30.2), (-5, 70), (0, 180)]
    limit = envelope(min(start, 2.5) if station.receiving else start, (logarithmic(29), 7), (7.9, 9.2), *far)
    return MaskRules((MaskRule(limit, across_arc=lambda p: np.interp(p, (7, 9.2), (3, 0))),))


def appendix7(station: Station) -> MaskRules:
    """Appendix 7: a main lobe and a plateau, 29 - 25 log theta up to 36 degrees, and then -10 dBi."""
    require_size(station, 35)
    d = station.d_over_lambda
    plateau = -1 + 15 * math.log10(d) if d >= 100 else -21 + 25 * math.log10(d)
    return _with_main_lobe(station, plateau, (logarithmic(29), 36), (-10, 180))


def appendix8(station: Station) -> MaskRules:
    """Appendix 8: a main lobe and a plateau, 32 - 25 log theta up to 48 degrees, and then -10 dBi.

    Under 100 wavelengths, the last two are 10 log(100 / d) higher.
    """
    require_size(station, 2.1)  # below this the plateau would run past 48 degrees
    log_d = math.log10(station.d_over_lambda)
    raised = max(0.0, 20 - 10 * log_d)
    return _with_main_lobe(station, 2 + 15 * log_d, (logarithmic(32 + raised), 48), (raised - 10, 180))


def _with_main_lobe(station: Station, plateau: float, *sidelobes: tuple[Level | float, float]) -> MaskRules:
    d, peak = station.d_over_lambda, station.gain_dbi
    if peak <= plateau:
        raise NotApplicableError(
            f"the antenna's gain ({peak:.1f} dBi) is below the pattern's first sidelobe ({plateau:.1f} dBi)"
        )
    edge = 20 / d * math.sqrt(peak - plateau)
    plateau_end = 15.85 * d**-0.6 if d >= 100 else 100 / d
    limit = envelope(0, (lambda p: peak - 0.0025 * (d * p) ** 2, edge), (plateau, plateau_end), *sidelobes)
    return MaskRules((MaskRule(limit, main_lobe=edge),))


_SPRINGBOK = "Springbok's port of the ITU Bureau's antenna pattern library"
_ENVELOPE = "the envelope, which agrees with public implementations"

MASKS = (
    Mask(
        "itu-r-s.465",
        "Reference pattern for coordination: 32 - 25 log theta",
        "Recommendation ITU-R S.465-6",
        "2 to 31 GHz",
        s465,
        "the SHARC and dajd-morse/antenna-patterns implementations",
        (_ENVELOPE, "that it allows no excess, which is unconfirmed"),
        ("receiving", "any_band"),
    ),
    Mask(
        "itu-r-s.580",
        "Design objective: 29 - 25 log theta for 90% of sidelobe peaks",
        "Recommendation ITU-R S.580-6, with peaks counted by S.732-1",
        "50 wavelengths or more",
        s580,
        f"{_SPRINGBOK}, and dajd-morse/antenna-patterns",
        (
            _ENVELOPE,
            "the 90% rule and the 3 degrees about the arc, which are unconfirmed",
            "the windows, largest excesses and definition of a peak of S.732-1, which are unconfirmed",
        ),
        ("arc_phi_deg",),
    ),
    Mask(
        "itu-r-s.731",
        "Cross-polar reference pattern: 23 - 20 log theta",
        "Recommendation ITU-R S.731-1",
        "2 to 30 GHz",
        s731,
        "nothing",
        ("the whole envelope, which is unconfirmed",),
        ("any_band",),
        ("cross",),
    ),
    Mask(
        "itu-r-s.1855",
        "Alternative reference pattern: 29 - 25 log theta along the arc",
        "Recommendation ITU-R S.1855-0",
        "2 to 31 GHz, 15 wavelengths or more",
        s1855,
        "the SHARC implementation",
        (
            "the envelope, which agrees with one public implementation",
            "the start at 2.5 degrees for a receiving antenna, which is unconfirmed",
        ),
        ("arc_phi_deg", "receiving", "any_band"),
    ),
    Mask(
        "itu-rr-ap7",
        "Pattern for coordination areas, with a main lobe",
        "Radio Regulations, Appendix 7",
        "35 wavelengths or more",
        appendix7,
        f"{_SPRINGBOK} (APERR_012V01), and SHARC",
        (_ENVELOPE,),
    ),
    Mask(
        "itu-rr-ap8",
        "Pattern for coordination between networks, with a main lobe",
        "Radio Regulations, Appendix 8",
        "2.1 wavelengths or more",
        appendix8,
        f"{_SPRINGBOK} (APERR_001V01)",
        ("the envelope, which agrees with one public implementation",),
    ),
)
