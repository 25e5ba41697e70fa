"""One antenna at one frequency: its field, its figures and what to warn of."""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solver import progress
from solver.analysis.alignment import alignment_of
from solver.analysis.compliance import verdicts_on
from solver.analysis.masked_beam import masked_beam
from solver.antennas.methods import METHODS
from solver.antennas.model import AntennaModel
from solver.patterns.beam import Beam, Direction, PerPlane
from solver.scattering.radiation import Radiation, Role
from solver.scattering.solution import Solution, assess, ruze_efficiency
from solver.schema.antenna import SolverModel
from solver.schema.cost import analysis_seconds
from solver.schema.figures import Accuracy, Efficiency, Figures, Peak, Planes
from solver.schema.job import Notice
from solver.schema.masks import MaskRequest, Verdict
from solver.schema.match import Match, match_of
from solver.units import db, wavelength_of

WORST_BALANCE = 0.05
WORST_RODS_BALANCE = 0.015
WEAKEST_BEAM = 0.1
ROUGHEST = 0.35
"""The Ruze factor at an error of about a twelfth of a wavelength."""
HIDDEN_LOBE_DB = 2.0
GAIN_ONLY_DB = -60
"""An accuracy that holds the peak gain to 0.01 dB."""


@dataclass(frozen=True)
class Analysis:
    """The physics of one solve, and what a result says of it."""

    solution: Solution
    figures: Figures
    notices: list[Notice]


def analyze(
    antenna: AntennaModel, frequency_ghz: float, model: SolverModel, masks: Sequence[MaskRequest] = ()
) -> Analysis:
    """Solve the antenna, measure its beam and judge the masks."""
    method = METHODS[model.method]
    plan = progress.Plan(analysis_seconds(model.shape(antenna.spec, frequency_ghz), len(masks)))
    with plan.span("currents"):
        solution = solution_of(antenna, frequency_ghz, model)
    with plan.span("masks", f"masks at {frequency_ghz:g} GHz" if masks else None):
        verdicts = verdicts_on(masked_beam(antenna, frequency_ghz, solution), masks) if masks else []
    measures = _figures(antenna, frequency_ghz, solution, verdicts)

    def beam_of(other: AntennaModel) -> Beam:
        quicker = model.model_copy(update={"accuracy_db": max(model.accuracy_db, GAIN_ONLY_DB)})
        return solution_of(other, frequency_ghz, quicker, checked=False).beam

    with plan.span("figures", f"figures at {frequency_ghz:g} GHz"):
        alignment = alignment_of(antenna, frequency_ghz, solution.beam, beam_of)
        figures = Figures(**{name: measure() for name, measure in measures.items()}, alignment=alignment)
    notices = [
        *(each for each in antenna.notices_at(frequency_ghz) if each.code not in method.settles),
        *_doubts(figures, model, antenna.spec.scatters()),
        *_hidden_lobe(solution.beam, frequency_ghz),
        *_unbalanced_rods(solution.rods_imbalance, frequency_ghz),
        *_unsupported(antenna, verdicts),
        *method.notices(solution.radiation, frequency_ghz, model),
        *(each for verdict in verdicts for each in verdict.warnings),
    ]
    return Analysis(solution, figures, notices)


def solution_of(
    antenna: AntennaModel,
    frequency_ghz: float,
    model: SolverModel,
    adjust: Callable[[Radiation], Radiation] | None = None,
    checked: bool = True,
) -> Solution:
    """The antenna's field and its beam. `adjust` may change the field before anything is read off it.

    Unless `checked`, the method may take its accuracy on trust.
    """
    wavelength = wavelength_of(frequency_ghz * 1e9)
    with progress.span(0, 0.9, f"currents at {frequency_ghz:g} GHz"):
        radiation = antenna.radiate(frequency_ghz, model, checked)
        supports = antenna.spec.rods or (antenna.spec.struts and model.blockage == "shadow")
        if supports and not any(radiation.parts(Role.STRUTS, Role.RODS)):
            raise TypeError(f"{type(antenna).__name__} takes struts, and leaves them out of its field")
        if adjust:
            radiation = adjust(radiation)
    with progress.span(0.9, 1, f"beam at {frequency_ghz:g} GHz"):
        surface = ruze_efficiency(antenna.spec.surface_rms_mm / 1000, wavelength)
        polarization = antenna.spec.polarization_at(frequency_ghz)
        errors = surface, (antenna.spec.surface_correlation_m or 0) / wavelength
        solution = assess(radiation, polarization, wavelength / antenna.diameter, antenna.scan, *errors)
        return replace(solution, leak=antenna.spec.port_leak())


def some_figures(
    antenna: AntennaModel,
    frequency_ghz: float,
    solution: Solution,
    verdicts: list[Verdict],
    names: Container[str],
) -> Figures:
    """Figures with only the fields in `names`, which cost only what those do. They are not for a result."""
    measures = _figures(antenna, frequency_ghz, solution, verdicts)
    return Figures.model_construct(**{name: measure() for name, measure in measures.items() if name in names})


def _figures(
    antenna: AntennaModel, frequency_ghz: float, solution: Solution, verdicts: list[Verdict]
) -> dict[str, Callable[[], Any]]:
    """How each field of `Figures` is found."""
    beam = solution.beam
    return {
        "frequency_ghz": lambda: frequency_ghz,
        "polarization": lambda: antenna.spec.polarization_at(frequency_ghz),
        "gain_dbi": lambda: db(beam.gain),
        "peak": lambda: peak_in_degrees(beam.peak),
        "beamwidth_deg": lambda: planes_in_degrees(beam.widths),
        "first_sidelobe_db": lambda: planes_in_db(beam.sidelobes, beam.gain),
        "near_sidelobe_db": lambda: planes_in_db(beam.highest_lobes, beam.gain),
        "cross_polar_db": lambda: db(solution.cross_polar / beam.gain),
        "axial_ratio_db": lambda: solution.axial_ratio_db,
        "cross_polar_discrimination_db": lambda: -db(solution.cross_polar_ratio),
        "ideal_feed": antenna.spec.feed.is_ideal,
        "ideal_ports": lambda: not solution.leak,
        "edge_taper_db": lambda: antenna.edge_taper_db(frequency_ghz),
        "efficiency": lambda: _efficiency(antenna, frequency_ghz, solution),
        "accuracy": lambda: Accuracy(
            estimated_error_db=solution.error_db,
            power_balance=solution.power_balance,
            delivered_power=solution.radiation.delivered_power,
        ),
        "masks": lambda: verdicts,
        **{name: partial(match_of(solution.radiation.reflection).get, name) for name in Match.model_fields},
    }


def _efficiency(antenna: AntennaModel, frequency_ghz: float, solution: Solution) -> Efficiency:
    budget = solution.budget
    factors = {
        "feed_spillover": budget.feed_spillover,
        "main_spillover": budget.main_spillover,
        "illumination": budget.illumination,
        "phase": budget.phase,
        "polarization": budget.polarization,
        "blockage": budget.blockage,
        "struts": budget.struts,
        "surface": solution.surface_efficiency,
    }
    total = solution.beam.gain * wavelength_of(frequency_ghz * 1e9) ** 2 / (4 * math.pi * antenna.area)
    return Efficiency(total=total, other=total / max(math.prod(factors.values()), 1e-300), **factors)


def peak_in_degrees(peak: Direction) -> Peak:
    """A direction in radians, as a result gives it."""
    return Peak(theta_deg=math.degrees(peak[0]), phi_deg=round(math.degrees(peak[1]), 2) % 360)


def planes_in_degrees(angles: PerPlane) -> Planes:
    """An angle in radians in each plane, as a result gives it."""
    xz, yz = (angle and math.degrees(angle) for angle in angles)
    return Planes(xz=xz, yz=yz)


def planes_in_db(lobes: PerPlane, peak_gain: float) -> Planes:
    """A lobe's gain in each plane, in dB relative to the peak; null where there is no lobe."""
    xz, yz = (db(lobe / peak_gain) if lobe else None for lobe in lobes)
    return Planes(xz=xz, yz=yz)


def _doubts(figures: Figures, model: SolverModel, scatters: bool) -> list[Notice]:
    at, accuracy, found = f"At {figures.frequency_ghz:g} GHz", figures.accuracy, []
    if accuracy.estimated_error_db > model.accuracy_db + 0.5:
        message = (
            f"{at} the field's numerical error is about {accuracy.estimated_error_db:.0f} dB, not the "
            f"{model.accuracy_db:g} dB asked for. Levels near that are not to be trusted."
        )
        found.append(Notice(code="accuracy_not_reached", message=message))
    if abs(accuracy.power_balance - 1) > WORST_BALANCE:
        message = (
            f"{at} the pattern holds {accuracy.power_balance:.3f} times the feed's power. The model is being "
            "stretched, as by small reflectors or a feed very close to one, so the gain is uncertain."
        )
        found.append(Notice(code="power_balance", message=message))
    if figures.efficiency.total < WEAKEST_BEAM * figures.efficiency.surface:
        message = (
            f"{at} the aperture efficiency is only {100 * figures.efficiency.total:.2g}%. The figures are "
            "those of the best lobe near the boresight, which may not be the pattern's highest. The "
            "efficiency factors show the cause."
        )
        found.append(Notice(code="weak_beam", message=message))
    if figures.efficiency.surface < ROUGHEST and not scatters:
        message = (
            f"{at} the surface error leaves {figures.efficiency.surface:.2g} of the gain. Ruze's formula is "
            "pessimistic for so rough a surface, and the power that it scatters is not in the pattern."
        )
        found.append(Notice(code="rough_surface", message=message))
    return found


def _unbalanced_rods(imbalance: float, frequency_ghz: float) -> list[Notice]:
    if abs(imbalance) <= WORST_RODS_BALANCE:
        return []
    message = (
        f"At {frequency_ghz:g} GHz the currents on struts and rods {'add' if imbalance > 0 else 'lose'} "
        f"{100 * abs(imbalance):.1f}% of the feed's power, so the gain and their lobes are uncertain. Their "
        "model is strained by a rod that lies nearly along the rays, or within a few wavelengths of the feed."
    )
    return [Notice(code="rods_balance", message=message)]


def _unsupported(antenna: AntennaModel, verdicts: list[Verdict]) -> list[Notice]:
    """Only offset optics can hold their feed or subreflector from outside the beam."""
    spec = antenna.spec
    if (
        spec.struts
        or spec.rods
        or not spec.optics.is_on_axis()
        or all(each.passed is None for each in verdicts)
    ):
        return []
    message = (
        f"Nothing holds the {'subreflector' if antenna.subreflector_diameter else 'feed'}. Real supports "
        "throw cones of sidelobes, so the margins against masks are optimistic: give struts or rods."
    )
    return [Notice(code="mask_no_supports", message=message)]


def _hidden_lobe(beam: Beam, frequency_ghz: float) -> list[Notice]:
    """The first sidelobe can fall as the pattern worsens, and a search will make use of that."""
    first, highest = max(each or 0 for each in beam.sidelobes), max(beam.highest_lobes)
    if not first or db(highest / first) < HIDDEN_LOBE_DB:
        return []
    message = (
        f"At {frequency_ghz:g} GHz the first sidelobe is at {db(first / beam.gain):.1f} dB, but a shoulder "
        f"of the beam or a later lobe reaches {db(highest / beam.gain):.1f} dB. To hold them all down, limit "
        "near_sidelobe_db, or use a mask."
    )
    return [Notice(code="higher_sidelobe", message=message)]


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    """Without repeats, and with at most three of a code, so that a long band does not bury the rest."""
    kept: list[Notice] = []
    for notice in notices:
        # There is at most one `mask_unchecked` a mask, and none may be lost.
        room = notice.code == "mask_unchecked" or sum(each.code == notice.code for each in kept) < 3
        if room and notice not in kept:
            kept.append(notice)
    return kept
