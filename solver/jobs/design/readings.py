"""What a design reads off an antenna at one frequency, and the score that such readings come to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.analysis.antenna import Analysis, some_figures
from solver.analysis.station.budget import station_figures
from solver.analysis.station.terminal import Terminal
from solver.antennas.model import AntennaModel
from solver.jobs.search.answer import Limit
from solver.jobs.search.candidate import margins_of
from solver.numerics.minimax import Score
from solver.patterns.masks.bands import ahead_under_a_share
from solver.scattering.solution import Solution
from solver.schema import Antenna, DesignRequest, PatternRequest, StationRequest
from solver.schema.antenna import SolverModel
from solver.schema.design import RequiredStation
from solver.schema.optimization import Objective
from solver.schema.station import Installation
from solver.schema.variants import Analyzed, validated
from solver.units import Reals

RESERVES_DB = {"ideal": (0.0, 0.1), "as_built": (0.04, 0.4)}
"""Kept in the gain and under the masks: for the field's numerical error, and as built for the tolerances."""
PER_CENT_A_DB = 5
"""The breach of a limit on a length that weighs as much as a decibel."""


@dataclass(frozen=True)
class Reading:
    frequency_ghz: float
    gain_dbi: float
    g_over_t_dbk: float
    """NaN where none is wanted."""
    return_loss_db: float
    headroom_db: list[Reals]
    """Under each mask, by bands of angle."""
    discrimination_db: float = math.inf
    """Cross-polar. A search cannot move it, so it is no part of a score."""


@dataclass(frozen=True)
class Needs:
    """A request's requirements, as margins in dB. Each band's are kept apart at its two ends."""

    request: DesignRequest

    @cached_property
    def edges_ghz(self) -> list[float]:
        return self.request.requirements.edges_ghz()

    @property
    def objective(self) -> Objective:
        wanted = self.request.requirements
        if not wanted.diameter_m:
            return Objective(minimize="diameter_m")
        return Objective(maximize="g_over_t_dbk" if wanted.station else "gain_dbi")

    def edge_of(self, frequency_ghz: float) -> float:
        """The nearer end of its band."""
        return min(
            self.request.requirements.band_of(frequency_ghz), key=lambda each: abs(each - frequency_ghz)
        )

    def station_at(self, frequency_ghz: float) -> RequiredStation | None:
        """The station, if its G/T matters at this frequency."""
        wanted, edge = self.request.requirements, self.edge_of(frequency_ghz)
        matters = edge in wanted.merits() or (wanted.diameter_m and not wanted.merits())
        return wanted.station if matters or edge == self.link_edges_ghz.get("downlink") else None

    @cached_property
    def link_edges_ghz(self) -> dict[str, float]:
        """For each carrier whose margin is required, the end of a band that is nearest to it."""
        wanted = self.request.requirements
        carriers = (
            wanted.station.carriers() if wanted.station and wanted.min_link_margin_db is not None else {}
        )
        usual = {"downlink": min(self.edges_ghz), "uplink": max(self.edges_ghz)}
        return {name: self.edge_of(each.frequency_ghz or usual[name]) for name, each in carriers.items()}

    def analysis(self, antenna: Antenna, model: SolverModel, frequencies_ghz: list[float]) -> Analyzed:
        """The job that gives an antenna's figures. These frequencies must include the bands' ends."""
        wanted = self.request.requirements
        shared = {"antenna": antenna, "frequencies_ghz": frequencies_ghz, "model": model}
        if wanted.station is None:
            return validated(
                PatternRequest, {"kind": "pattern", "masks": wanted.masks_at(frequencies_ghz), **shared}
            )
        shared |= {
            name: getattr(wanted.station, name) for name in (*Installation.model_fields, "satellite", "link")
        }
        return validated(
            StationRequest, {"kind": "station", "elevations_deg": [wanted.station.elevation_deg], **shared}
        )

    def score(
        self,
        diameter: float,
        readings: Sequence[Reading],
        limits: Sequence[Limit],
        link_margins_db: dict[str, float] | None = None,
    ) -> Score:
        """The worst of the readings near each edge. A link's margin follows its gain or G/T, if not given."""
        wanted, (gain_reserve, mask_reserve) = self.request.requirements, RESERVES_DB[self.request.detail]
        near = {
            edge: [r for r in readings if self.edge_of(r.frequency_ghz) == edge] for edge in self.edges_ghz
        }
        gains = {edge: min(each.gain_dbi for each in own) for edge, own in near.items()}
        merits = {edge: min(each.g_over_t_dbk for each in own) for edge, own in near.items()}
        levels = [gains[edge] - least for edge, least in wanted.gains().items()]
        levels += [merits[edge] - least for edge, least in wanted.merits().items()]
        for name, edge in self.link_edges_ghz.items():
            stand_in = merits[edge] if name == "downlink" else gains[edge]
            levels.append((link_margins_db or {}).get(name, stand_in) - (wanted.min_link_margin_db or 0))
        lobes = [np.min([r.headroom_db for r in own], axis=0).ravel() - mask_reserve for own in near.values()]
        if vswr := wanted.max_vswr:
            needed = 20 * math.log10((vswr + 1) / (vswr - 1)) + mask_reserve
            lobes.append(np.array([min(r.return_loss_db for r in own) for own in near.values()]) - needed)
        firm = [margins_of(each, np.array([value])) / PER_CENT_A_DB for each, value in limits]
        margins = np.concatenate([np.array(levels) - gain_reserve, *lobes, *firm])
        costs = [diameter]
        if wanted.diameter_m:
            # Each frequency counts alike, by its efficiency.
            figures, lowest = merits if wanted.station else gains, min(self.edges_ghz)
            costs = [
                20 * math.log10(edge / lowest) - each
                for edge, each in figures.items()
                if not math.isnan(each)
            ]
        return Score(np.array(costs), margins, np.arange(margins.size) >= margins.size - len(firm))

    def levels(self, score: Score) -> np.ndarray:
        """Which of a score's margins are of a gain, a G/T or a link."""
        return np.asarray(~self.lobes(score) & ~score.firm)

    def lobes(self, score: Score) -> np.ndarray:
        """Which of a score's margins are limits over an amplitude."""
        wanted = self.request.requirements
        levels = len(wanted.gains()) + len(wanted.merits()) + len(self.link_edges_ghz)
        return np.asarray((np.arange(score.margins.size) >= levels) & ~score.firm)

    def spillover_on_an_arc(self, score: Score) -> np.ndarray:
        """Which of a score's margins may be those of the feed's spillover, under the share of an arc."""
        bands = np.tile(ahead_under_a_share(), len(self.edges_ghz) * len(self.request.requirements.masks))
        return np.isin(np.arange(score.margins.size), np.flatnonzero(self.lobes(score))[: bands.size][bands])


def g_over_t_dbk(
    station: RequiredStation, antenna: AntennaModel, frequency_ghz: float, solution: Solution
) -> float:
    """At the station's elevation."""
    figures = some_figures(antenna, frequency_ghz, solution, [], ("frequency_ghz", "gain_dbi", "efficiency"))
    terminal = Terminal(station, antenna, Analysis(solution, figures, []))
    found = station_figures(terminal, [station.elevation_deg]).elevations[0].g_over_t_dbk
    assert found is not None
    return found
