"""What an offset antenna's booms take from its headroom.

They stand outside the rays, but the feed's spillover lights them, and to solve them costs ten times the rest.
So their own lobes are found once for each band, and are then added in phase to those of every antenna.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver import progress
from solver.analysis.antenna import solution_of
from solver.analysis.masked_beam import masked_beam
from solver.antennas.model import AntennaModel
from solver.jobs.design.readings import Reading
from solver.jobs.search.candidate import bands_of
from solver.patterns.masks.bands import AMPLE_DB
from solver.scattering.radiation import Role
from solver.schema.antenna import SolverModel
from solver.schema.design import Requirements
from solver.schema.masks import DiscriminationMask
from solver.units import Reals


@dataclass(frozen=True)
class Booms:
    wanted: Requirements
    amplitudes: dict[float, list[Reals]]
    """For the low end of each band, where most is spilt: by mask and band of angles, over the limit."""

    @classmethod
    def of(cls, antenna: AntennaModel, wanted: Requirements, model: SolverModel) -> "Booms":
        masks, amplitudes = wanted.masks_at(wanted.edges_ghz()), dict[float, list[Reals]]()
        for low, _ in wanted.bands():
            with progress.span(0, 0):
                solution = solution_of(antenna, low, model, checked=False)
                beam = masked_beam(antenna, low, solution)
                alone = replace(beam.radiator, field=solution.radiation.total(Role.RODS))
                headrooms, _ = bands_of(replace(beam, radiator=alone), masks, [])
            amplitudes[low] = [
                10 ** (-each / 20) * (each < AMPLE_DB) * (not isinstance(mask, DiscriminationMask))
                for mask, each in zip(masks, headrooms, strict=True)
            ]
        return cls(wanted, amplitudes)

    def added_to(self, reading: Reading) -> Reading:
        """One that was taken without them."""
        own = self.amplitudes[self.wanted.band_of(reading.frequency_ghz)[0]]
        headrooms = [
            each - 20 * np.log10(1 + amplitude * 10 ** (each / 20))
            for each, amplitude in zip(reading.headroom_db, own, strict=True)
        ]
        return replace(reading, headroom_db=headrooms)
