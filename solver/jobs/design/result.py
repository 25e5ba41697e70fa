"""A design's result: its antenna, solved as the jobs that anyone could post for it, and its tolerances."""

from collections.abc import Iterator
from typing import Any

from solver import progress
from solver.errors import DesignError
from solver.jobs.design.found import Found
from solver.jobs.design.obstacles import obstacles_of
from solver.jobs.design.readings import Needs
from solver.jobs.design.tolerances import toleranced
from solver.jobs.search.answer import answer_of
from solver.jobs.search.candidate import Candidate
from solver.schema import DesignRequest, DesignResult
from solver.schema.design_result import Alternative, Verification
from solver.schema.job import Notice
from solver.schema.optimization import Constraint

THIN_DB = 0.25


def result_of(request: DesignRequest, found: Found, alternatives: list[Alternative]) -> DesignResult:
    """`request` is that of the family which was found."""
    needs, shown, is_built = Needs(request), found.shown_ghz, request.detail == "as_built"
    analysis, masks = needs.analysis(found.antenna, found.model, shown), request.requirements.masks_at(shown)
    candidate = Candidate(analysis, masks, needs.objective, list(_constraints(needs, shown)))
    with progress.headed_span(0, 0.3 if is_built else 1, "verifying the answer"):
        answer = answer_of(
            candidate, found.evaluations, found.history, found.stopped == "converged", found.limits
        )
    obstacles, feasible = obstacles_of(request, answer), answer.fields["feasible"]
    notices = [*answer.fields["warnings"], *_left_out(request, found)]
    notices[1:1] = (Notice(code="obstacle", message=f"{each.cause} {each.remedy}") for each in obstacles)
    notices += [_at_the_floor(found.antenna.aperture_m())] * (found.at_smallest and feasible)
    if is_built and feasible and (headroom := found.summary.headroom_db or THIN_DB) < THIN_DB:
        message = (
            f"The search could leave only {headroom:.2f} dB under the masks. Between the frequencies that "
            "were solved it may fail, and its tolerances are tight. More max_evaluations may do better."
        )
        notices.append(Notice(code="thin_margin", message=message))
    tolerances: dict[str, Any] = {}
    if is_built and feasible:
        try:
            with progress.headed_span(0.3, 1, "finding the tolerances"):
                job, built = toleranced(request, found)
            tolerances = {"tolerances": built.tolerances, "yield_": built.yield_, "tolerance_request": job}
        except DesignError as error:
            notices.append(Notice(code="no_tolerances", message=f"No tolerances were found: {error.detail}."))
    return DesignResult(
        **answer.fields
        | {
            "warnings": notices,
            "objective": found.summary.objective
            if request.requirements.diameter_m
            else answer.fields["objective"],
        },
        **tolerances,
        frequencies=answer.pattern.frequencies,
        station=answer.station.frequencies if answer.station else None,
        link=answer.station.link if answer.station else None,
        detail=request.detail,
        configuration=found.summary.configuration,
        verification=Verification(model=found.model, frequencies_ghz=found.solved_ghz),
        supports=found.supports,
        obstacles=obstacles,
        alternatives=alternatives,
    )


def _constraints(needs: Needs, frequencies_ghz: list[float]) -> Iterator[Constraint]:
    wanted = needs.request.requirements
    gain = "pattern.gain_dbi" if wanted.station else "gain_dbi"
    for figure, targets in ((gain, wanted.gains()), ("g_over_t_dbk", wanted.merits())):
        for frequency in frequencies_ghz:
            if (least := targets.get(needs.edge_of(frequency))) is not None:
                yield Constraint(figure=figure, frequency_ghz=frequency, min=least)
    for carrier in needs.link_edges_ghz:
        yield Constraint(figure=f"link.{carrier}.rain.margin_db", min=wanted.min_link_margin_db)
    if wanted.max_vswr:
        yield Constraint(figure="vswr", max=wanted.max_vswr)
    if least := wanted.min_cross_polar_discrimination_db:
        yield Constraint(figure="cross_polar_discrimination_db", min=least)


def _left_out(request: DesignRequest, found: Found) -> Iterator[Notice]:
    antenna = found.antenna
    if request.detail == "as_built":
        if not found.model.is_full_wave():
            message = (
                "An offset antenna has no full-wave solution here. It was verified by physical optics with "
                "the horn's metal, so its VSWR is the horn's alone. Its booms are in the figures given. At "
                "other frequencies, and in the tolerances, room is kept for their lobes at the worst phase."
            )
            yield Notice(code="verified_by_po", message=message)
        return
    lacks = [
        "a real horn's match, cross-polarisation and body",
        "the waves that bounce again between the reflectors",
        *(["the struts' currents" if antenna.struts else "whatever holds the subreflector"]),
        *(
            []
            if antenna.scatters()
            else ["what the surface scatters" if antenna.surface_rms_mm else "the surface's error"]
        ),
    ]
    message = (
        f"This design is ideal. It leaves out {'; '.join(lacks)}; and any margin for tolerances. Before you "
        "build, ask for the detail as_built."
    )
    yield Notice(code="ideal_design", message=message)


def _at_the_floor(diameter: float) -> Notice:
    message = (
        f"The requirements are met at {diameter:.4g} m, the smallest size that was searched. Below it a dual "
        "reflector has too few wavelengths, a mask does not apply, or the struts' feet miss the dish."
    )
    return Notice(code="smallest_size", message=message)
