"""One antenna with given errors, solved, and its figures as a flat table."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver import progress
from solver.analysis.antenna import Analysis, solution_of, some_figures
from solver.analysis.compliance import verdicts_on
from solver.analysis.mask_rules import Plan, plan_or_reason
from solver.analysis.masked_beam import MaskedBeam, masked_beam
from solver.antennas.misbuilt import misbuilt
from solver.jobs.station import installed
from solver.patterns.masks.checks import Check, Nodes, nodes_of
from solver.patterns.masks.planes import Search, Worst
from solver.scattering.solution import Solution
from solver.schema import Antenna, StationRequest, ToleranceRequest
from solver.schema.cost import in_seconds
from solver.schema.figures import Figures
from solver.schema.job import Notice
from solver.schema.masks import MaskRequest
from solver.schema.table import Row, figure_rows
from solver.schema.variants import Analyzed, is_within
from solver.units import Reals

BINS = 200
OF_THE_FIELD = "first_sidelobe_db", "near_sidelobe_db", "cross_polar_db", "cross_polar_discrimination_db"
"""Figures that are the highest of several things, and so are not smooth in the errors."""
_WANTED = set(Figures.model_fields) - {"accuracy", "alignment"}
_NO_FIGURES = "frequency_ghz", "elevation_deg", "phi_deg", "worst_theta_deg"

Table = dict[str, Reals]
"""Values by `key`: single ones of one case, or with a first axis of cases. NaN stands for none."""


def key(frequency: int, elevation: int, name: str) -> str:
    """A figure's, at the frequency and the elevation with these indices."""
    return f"{frequency}/{elevation}/{name}"


def spread_key(frequency: int, mask: int, check: int) -> str:
    """That of the `BINS` highest gains that one check of a mask judges."""
    return f"spread/{frequency}/{mask}/{check}"


class Judged(NamedTuple):
    """One check of the mask with this index, and the worst that the field does against it."""

    mask: int
    check: Check
    nodes: Nodes
    worst: Worst


class Field(NamedTuple):
    solution: Solution
    beam: MaskedBeam
    judged: list[Judged]


class Solved(NamedTuple):
    table: Table
    fields: dict[int, Field]
    """By the frequency's index; empty unless they were to be kept."""
    notices: list[Notice]


def all_frequencies(request: Analyzed) -> list[float]:
    return request.all_frequencies_ghz() if isinstance(request, StationRequest) else request.frequencies_ghz


@dataclass(frozen=True)
class Cases:
    """Solves the request's base with errors, at the frequencies with these indices."""

    request: ToleranceRequest
    frequencies: list[int]

    @cached_property
    def nominal(self) -> Analyzed:
        return self.request.sample([0.0] * len(self.request.errors))

    def plain(self, deviations: Reals, keep: bool = False) -> Solved:
        """As a job of the base's kind would. Raises `DesignError`."""
        return self._solved(self.request.sample(deviations.tolist()), True, keep)

    def draft(self, deviations: Reals) -> Solved:
        """Only what is smooth in the errors, with no check of its accuracy, for differences between cases.

        Currents on supports cost many times more once an error breaks the symmetry, and errors elsewhere
        change them little. So here struts are shadows and rods are left out.
        """
        sample = self.request.sample(deviations.tolist())
        return self._solved(sample.model_copy(update={"antenna": self._drafted(sample.antenna)}), False, True)

    def _drafted(self, antenna: Antenna) -> Antenna:
        supports = "/antenna/struts", "/antenna/rods"
        if any(is_within(error.pointer, each) for error in self.request.errors for each in supports):
            return antenna
        struts = antenna.struts and antenna.struts.model_copy(update={"section": None, "depth_m": None})
        return antenna.model_copy(update={"struts": struts, "rods": ()})

    def _solved(self, request: Analyzed, whole: bool, keep: bool) -> Solved:
        antenna, every = misbuilt(self.nominal.antenna, request.antenna), all_frequencies(request)
        indices = {every[index]: index for index in self.frequencies}
        names = _WANTED if whole else _WANTED.difference(OF_THE_FIELD, ["axial_ratio_db"])
        solved = Solved({}, {}, antenna.notices())

        def analysis_at(frequency: float) -> Analysis:
            index, solution = indices[frequency], solution_of(antenna, frequency, request.model, None, whole)
            beam = masked_beam(antenna, frequency, solution)
            verdicts = verdicts_on(beam, request.masks) if whole else []
            judged = _judged(beam, request.masks) if whole else []
            for number, (mask, _, nodes, worst) in enumerate(judged):
                solved.table[spread_key(index, mask, number)] = binned(nodes, worst.excess + nodes.limit)
                solved.table[f"outline/{index}/{mask}/{number}"] = np.array(
                    [binned(nodes, each, np.add) / binned(nodes, each**0, np.add) for each in _outline(nodes)]
                )
                solved.table[f"limit/{index}/{mask}/{number}"] = np.array(_names(judged[number].check))
            theta, phi = solution.beam.peak
            solved.table[f"peak/{index}"] = theta * np.array([math.cos(phi), math.sin(phi)])
            if keep:
                solved.fields[index] = Field(solution, beam, judged)
            solved.notices.extend(antenna.notices_at(frequency) if whole else ())
            solved.notices.extend(each for verdict in verdicts for each in verdict.warnings)
            return Analysis(solution, some_figures(antenna, frequency, solution, verdicts, names), [])

        dimensions = antenna.dimensions() if self.request.constraints else {}
        with progress.span(0, 0):
            if isinstance(request, StationRequest):
                own = request if request.link else request.model_copy(update={"frequencies_ghz": [*indices]})
                result = installed(own, antenna, analysis_at, progress.Plan(in_seconds(own.costs())))
                rows = [
                    figure_rows([e], dimensions, result.link, result.satellite) for e in result.frequencies
                ]
                solved.notices.extend(result.warnings)
            else:
                rows = [figure_rows([analysis_at(each).figures], dimensions, None) for each in indices]
        wanted = {each.figure for each in self.request.constraints}
        for index, own_rows in zip(self.frequencies, rows, strict=True):
            for elevation, row in enumerate(own_rows):
                solved.table.update(
                    (key(index, elevation, name), np.array(value))
                    for name, value in _numbers(row).items()
                    if name not in dimensions or name in wanted
                )
        return solved


def _numbers(row: Row) -> dict[str, float]:
    return {
        name: value
        for name, value in row.items()
        if isinstance(value, float) and not name.endswith(_NO_FIGURES)
    }


def _outline(nodes: Nodes) -> tuple[Reals, Reals]:
    return nodes.theta_deg, nodes.limit


def _names(check: Check) -> list[str]:
    return [check.rule.component, check.rule.plane]


def _judged(beam: MaskedBeam, masks: list[MaskRequest]) -> list[Judged]:
    plans = [plan_or_reason(mask, beam.station) for mask in masks]
    checks = [(i, check) for i, plan in enumerate(plans) if isinstance(plan, Plan) for check in plan.checks]
    if not checks:
        return []
    search, found = Search(beam.radiator, [check for _, check in checks]), []
    for index, check in checks:
        nodes = nodes_of(check.rule, beam.radiator.lambda_over_d_deg)
        found.append(Judged(index, check, nodes, search.worst(check, nodes)))
    return found


def binned(nodes: Nodes, values: Reals, how: np.ufunc = np.maximum) -> Reals:
    """The highest value in each of `BINS` stretches of the nodes, which widen with the angle."""
    theta = nodes.theta_deg
    edges = np.geomspace(max(theta[0], theta[-1] / 1000), theta[-1], BINS + 1)[:-1]
    return np.asarray(how.reduceat(values, np.minimum(np.searchsorted(theta, edges), theta.size - 1)))
