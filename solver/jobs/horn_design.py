"""The `horn_design` job."""

import math
from collections.abc import Iterator

import numpy as np

from solver import progress
from solver.analysis.antenna import distinct
from solver.analysis.samples import sample_cuts
from solver.antennas.feeds.horn_sizing import sized_for_far_field
from solver.antennas.feeds.limits import gigahertz
from solver.antennas.feeds.model import feed_model, given
from solver.errors import DesignError, pointing_at
from solver.feeds.horn_styles import STEPS_LENGTH, Corrugated, Smooth, Style, input_radius_for, slot_and_tooth
from solver.feeds.mode_matching import Sections
from solver.feeds.modes import TE11_ROOT, TM11_ROOT
from solver.feeds.source import Source
from solver.jobs.horn.models import Exact, Solved, forward_angles
from solver.jobs.horn.search import Found, Goal, Search
from solver.numerics.vectors import power_of
from solver.patterns.polarization import X
from solver.schema import Pattern
from solver.schema.feeds import CorrugatedHornFeed
from solver.schema.horn_design import (
    TAPER_WITHIN_DB,
    HornDesignRequest,
    HornDesignResult,
    HornFigures,
    HornRequirements,
)
from solver.schema.horns import ProfiledHornFeed
from solver.schema.job import Notice
from solver.schema.match import match_of
from solver.units import db, wavenumber_of

PATH_ERRORS = {"corrugated": (0.25, 0.15), "smooth": (0.2, 0.14, 0.3)}
"""Wavelengths by which the aperture's rim lags its centre in each start. The less, the longer the horn."""
SHORTEST_FLARE = 3 * math.pi
"""Times k."""


def run(request: HornDesignRequest) -> HornDesignResult:
    wanted = request.requirements
    goal = Goal(
        [np.array([wavenumber_of(each * 1e9) for each in grid]) for grid in wanted.grids_ghz()],
        wavenumber_of(wanted.middle_ghz() * 1e9),
        math.radians(wanted.cone_half_angle_deg),
        wanted.edge_taper_db,
        10 ** (wanted.max_s11_db / 20),
        10 ** (wanted.max_cross_polar_db / 20),
    )

    def exact_of(sections: Sections) -> Exact:
        feed, span = _as_cut(request, sections), (float(goal.checked[0]), float(goal.checked[-1]))
        return Exact(Sections(*feed.sections_m()), feed.outside_m(), span, 10 ** (feed.accuracy_db / 20))

    best: Found | None = None
    for tried, style in enumerate(_starts(request, goal)):
        with progress.headed_span(
            0.95 - 0.95 * 0.25**tried, 0.95 - 0.95 * 0.25 ** (tried + 1), "designing the horn"
        ):
            found = Search(style, goal, exact_of).run()
        if (best := found if best is None or found.excess < best.excess else best).excess <= 1:
            break
    assert best is not None
    with progress.span(0.95, 1, "patterns"):
        return _result(request, goal, best)


def _as_cut(request: HornDesignRequest, sections: Sections) -> ProfiledHornFeed:
    """To a round share of a millimetre, of about a thousandth of a wavelength."""
    wanted = request.requirements
    digits = math.ceil(math.log10(wanted.span_ghz()[1] / 0.3)) + 3
    radius, length = (np.round(each, digits).tolist() for each in (sections.radius, sections.length))
    radius[0] = request.limits.input_radius_m or radius[0]
    accuracy_db = min(-50, wanted.max_s11_db - 18, wanted.max_cross_polar_db - 18)
    return ProfiledHornFeed(type="profiled_horn", radius_m=radius, length_m=length, accuracy_db=accuracy_db)


def _input_radius(request: HornDesignRequest, goal: Goal) -> float:
    least, most = TE11_ROOT / goal.checked[0], TM11_ROOT / goal.checked[-1]
    radius = request.limits.input_radius_m or input_radius_for(goal.checked[0], goal.checked[-1])
    if radius < 1.02 * least:
        raise DesignError(
            f"TE11 is cut off in that guide below {gigahertz(TE11_ROOT / radius):.5g} GHz: make "
            f"input_radius_m at least {1.021 * least:.4g}, and under {most:.4g} to keep TM11 out",
            "/limits/input_radius_m",
        )
    return float(radius)


def _starts(request: HornDesignRequest, goal: Goal) -> Iterator[Style]:
    k, limits, wavelength = goal.middle, request.limits, 2 * math.pi / float(goal.checked[-1])
    throat, spread = k * _input_radius(request, goal), float(goal.checked[-1]) / k
    ideal = CorrugatedHornFeed(type="corrugated_horn", edge_taper_db=goal.taper_db)
    with pointing_at("/requirements"):
        sized = sized_for_far_field(ideal, k, goal.cone)
    assert isinstance(sized, CorrugatedHornFeed)
    aperture = k * given(sized.aperture_radius_m)
    slot, tooth = (k * each for each in slot_and_tooth(wavelength, limits.min_slot_m, limits.min_tooth_m))
    shortest = max(SHORTEST_FLARE, 8.01 * (tooth + slot) * (request.style == "corrugated"))
    room = 0.995 * k * (limits.max_length_m or math.inf) - STEPS_LENGTH
    if room < shortest:
        raise DesignError(
            f"a {request.style} horn for these bands needs a length of at least "
            f"{1.01 * (shortest + STEPS_LENGTH) / k:.3g} m",
            "/limits/max_length_m",
        )
    lengths = [aperture * (aperture - throat) / (4 * math.pi * each) for each in PATH_ERRORS[request.style]]
    # A wide band wants a gentle flare, however small the aperture.
    gentle = max(shortest, 100 * (spread - 1))
    least = [gentle * PATH_ERRORS[request.style][0] / each for each in PATH_ERRORS[request.style]]
    for length in dict.fromkeys(np.clip(np.maximum(lengths, least), shortest, room).tolist()):
        if request.style == "corrugated":
            yield Corrugated(k, throat, aperture, length, slot, tooth, spread)
        else:
            yield Smooth(k, throat, aperture, length, k * wavelength / 10)


def _figures(horn: Solved, frequency_ghz: float, cone: float) -> HornFigures:
    planes = horn.planes(np.append(forward_angles(horn.ka), cone))
    peak = float(np.abs(planes).max()) ** 2
    return HornFigures(
        frequency_ghz=frequency_ghz,
        directivity_dbi=db(peak),
        cross_polar_db=db(float(np.abs(planes[0] - planes[1]).max()) ** 2 / 4 / peak),
        edge_taper_db=db(float(power_of(planes)[-1]) / 2 / peak),
        phase_center_behind_aperture_m=round(-horn.phase_centre(cone), 9) + 0.0,
        **match_of(horn.s11),
    )


def _result(request: HornDesignRequest, goal: Goal, found: Found) -> HornDesignResult:
    wanted, feed = request.requirements, _as_cut(request, found.sections)
    checked = [wanted.middle_ghz(), *(each for grid in wanted.grids_ghz() for each in grid)]
    middle, *figures = (_figures(*each, goal.cone) for each in zip(found.horns, checked, strict=True))
    misses = list(_misses(wanted, middle, figures))
    model, notices, patterns = feed_model(feed), list(misses), []
    for frequency in wanted.pattern_frequencies_ghz():
        horn = model.working(wavenumber_of(frequency * 1e9), X)
        field = Source(horn, np.zeros(3), np.eye(3), 0, X).far_field()
        cuts = sample_cuts(field, "x", [0.0, 45.0, 90.0], np.linspace(0, 180, 721))
        patterns.append(Pattern(frequency_ghz=frequency, polarization="x", symmetric=True, cuts=cuts))
        notices += model.notices(horn, X)
    return HornDesignResult(
        feasible=not misses,
        feed=feed,
        dimensions=model.dimensions(),
        worst_s11_db=max(given(each.s11_db) for each in figures),
        worst_cross_polar_db=max(each.cross_polar_db for each in figures),
        edge_taper_db=middle.edge_taper_db,
        phase_center_drift_m=float(np.ptp([each.phase_center_behind_aperture_m for each in figures])),
        frequencies=figures,
        warnings=distinct(notices),
        patterns=patterns,
    )


def _misses(wanted: HornRequirements, middle: HornFigures, figures: list[HornFigures]) -> Iterator[Notice]:
    remedy = "Allow a longer horn or finer slots, narrow the bands, or ease the limit"
    if wanted.cone_half_angle_deg > 45:
        remedy += "; so wide a cone is often better lit by a choke_ring"
    for words, name, limit in (
        ("reflection", "s11_db", wanted.max_s11_db),
        ("cross-polar level", "cross_polar_db", wanted.max_cross_polar_db),
    ):
        worst = figures[int(np.argmax([getattr(each, name) for each in figures]))]
        if getattr(worst, name) > limit:
            message = (
                f"The best horn found has a {words} of {getattr(worst, name):.1f} dB at "
                f"{worst.frequency_ghz:g} GHz, where {limit:g} dB was asked for. {remedy}."
            )
            yield Notice(code="infeasible", message=message)
    if abs(middle.edge_taper_db - wanted.edge_taper_db) > TAPER_WITHIN_DB:
        message = (
            f"The best horn found has a taper of {middle.edge_taper_db:.1f} dB, where "
            f"{wanted.edge_taper_db:g} dB was asked for. {remedy}."
        )
        yield Notice(code="infeasible", message=message)
