"""The antenna at a point of a design's space as it will be, solved as a job would solve it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count

import numpy as np

from solver import progress
from solver.analysis.antenna import solution_of
from solver.analysis.compliance import verdicts_on
from solver.analysis.masked_beam import masked_beam
from solver.antennas.model import AntennaModel
from solver.antennas.reflector import ReflectorModel
from solver.antennas.synthesis import synthesize
from solver.errors import DesignError
from solver.jobs import station
from solver.jobs.design.horn import Throat
from solver.jobs.design.readings import Needs, Reading, g_over_t_dbk
from solver.jobs.design.space import DesignSpace, Json
from solver.jobs.search.answer import Limit
from solver.jobs.search.candidate import bands_of
from solver.numerics.minimax import Score
from solver.schema import Antenna, StationRequest
from solver.schema.antenna import SolverModel
from solver.schema.design_result import Supports
from solver.schema.horns import ProfiledHornFeed
from solver.schema.variants import validated
from solver.units import Reals, db

SAMPLES_AN_OCTAVE = 14
"""In a batch, besides one for each band."""
BATCHES = 3
NEARLY_MET = 0.15
"""The shortfall, in dB, beyond which an antenna is not worth another batch."""
SEARCH_ACCURACY_DB = -60
GAP = 0.08
"""Wavelengths between the horn's body and the hole that it passes through."""
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Solved:
    antenna: Antenna
    model: SolverModel
    readings: list[Reading]
    by_po: list[Reading]
    """Those by physical optics at the lowest and the highest frequency."""
    limits: list[Limit]
    supports: Supports | None
    subreflector_diameter: float | None
    horn_length: float
    score: Score


@dataclass
class Whole:
    """Each antenna is solved at its bands' ends, and between them at frequencies that none has had before."""

    space: DesignSpace
    needs: Needs
    throat: Throat | None = None
    """An ideal design has none."""
    solved: dict[bytes, Solved] = field(default_factory=dict)
    _turns: Iterator[int] = field(default_factory=count)

    def score(self, x: Reals) -> Score:
        """Its solution is kept in `solved`."""
        self.solved[x.tobytes()] = found = self.solve(x, BATCHES)
        return found.score

    def solve(self, x: Reals, batches: int) -> Solved:
        """At the bands' ends; and at so many batches of other frequencies, for as long as it passes."""
        needs, (antenna, held), po = self.needs, self._built(x), self.space.request.model
        by_full_wave = self.throat and antenna.spec.optics.is_symmetric()
        model = po.model_copy(update={"method": "full_wave"}) if by_full_wave else po
        spec, sizes = antenna.spec, antenna.dimensions()
        if spec.rods and isinstance(antenna, ReflectorModel):
            # Booms stand outside the rays, and cost ten times the rest. Only the answer is solved with them.
            antenna = antenna.adjusted(rods=())
        sketched = self.space.limits(synthesize(validated(Antenna, self.space.sketch(x)), draft=True))
        limits = [(each, sizes.get(each.figure, value)) for each, value in sketched]
        with progress.span(0, 0.3):
            readings = self._readings(antenna, needs.edges_ghz, model)
            ends = sorted({min(needs.edges_ghz), max(needs.edges_ghz)})
            by_po = [each for each in readings if each.frequency_ghz in ends]
            if by_full_wave:
                # Tolerances are found by physical optics, so it must pass too.
                readings += (by_po := self._readings(antenna, ends, po))
            scored = partial(
                needs.score, antenna.diameter, readings, limits, link_margins(needs, antenna.spec, model)
            )
        for done in range(batches):
            with progress.span(0.3 + 0.7 * done / batches, 0.3 + 0.7 * (done + 1) / batches):
                readings += self._readings(antenna, self._next_batch_ghz(), model)
            if scored().shortfall > NEARLY_MET:
                break
        limits = [*limits, *self.space.fixed_limits(antenna)]
        parts = antenna.subreflector_diameter, sizes["horn_length_m"]
        return Solved(spec, model, readings, by_po, limits, held, *parts, scored())

    def _built(self, x: Reals) -> tuple[AntennaModel, Supports | None]:
        spec = self.space.antenna(x)
        if not self.throat:
            return synthesize(validated(Antenna, spec)), None
        ideal = synthesize(validated(Antenna, self.space.sketch(x)), draft=True)
        spec = _with_horn(spec, self.throat.feed(*self.space.horn(x)), ideal)
        held = self.space.supported(spec, synthesize(validated(Antenna, spec)))
        return synthesize(validated(Antenna, spec)), held

    def _next_batch_ghz(self) -> list[float]:
        """They crowd towards the ends, where a band is at its worst."""
        found, offset = list[float](), (0.5 + next(self._turns) * _GOLDEN) % 1
        for low, high in self.space.request.requirements.bands():
            if high > low:
                size = 1 + round(SAMPLES_AN_OCTAVE * math.log2(high / low))
                inside = low + (high - low) * np.sin(math.pi / 2 * (np.arange(size) + offset) / size) ** 2
                found += [rounded for each in inside if low < (rounded := float(f"{each:.5g}")) < high]
        return found

    def _readings(
        self, antenna: AntennaModel, frequencies_ghz: list[float], model: SolverModel
    ) -> list[Reading]:
        found = []
        for done, frequency in enumerate(frequencies_ghz):
            with progress.span(done / len(frequencies_ghz), (done + 1) / len(frequencies_ghz)):
                found.append(self._read(antenna, frequency, model))
        return found

    def _read(self, antenna: AntennaModel, frequency_ghz: float, model: SolverModel) -> Reading:
        wanted, station = self.space.request.requirements, self.needs.station_at(frequency_ghz)
        if self.space.request.detail == "as_built":
            model = model.model_copy(update={"accuracy_db": max(model.accuracy_db, SEARCH_ACCURACY_DB)})
        solution = solution_of(antenna, frequency_ghz, model, checked=self.space.request.detail == "ideal")
        beam = masked_beam(antenna, frequency_ghz, solution)
        masks = wanted.masks_at([*self.needs.edges_ghz, frequency_ghz])
        is_judged = masks and self.space.request.detail == "ideal"
        headroom, _ = bands_of(beam, masks, verdicts_on(beam, masks) if is_judged else [])
        # The subreflector's echo turns quickly with frequency, so nearby it is in phase with the horn's own.
        own = (
            antenna.placement.source(frequency_ghz).feed.reflection
            if isinstance(antenna, ReflectorModel)
            else 0
        )
        echo = (solution.radiation.reflection or 0) - (own or 0)
        merit = g_over_t_dbk(station, antenna, frequency_ghz, solution) if station else math.nan
        loss_db = -2 * db(abs(own or 0) + abs(echo) + 1e-3)
        return Reading(
            frequency_ghz, db(solution.beam.gain), merit, loss_db, headroom, beam.station.discrimination_db
        )


def _with_horn(antenna: Json, feed: ProfiledHornFeed, ideal: AntennaModel) -> Json:
    """In place of the ideal one, with any hole that its body must pass through."""
    antenna = antenna | {"feed": feed, "optics": antenna["optics"] | {"feed_diameter_m": 0}}
    if antenna["optics"]["type"] != "shaped_dual":
        return antenna
    assert isinstance(ideal, ReflectorModel)
    (rho, z), source = feed.outside_m()[:, -2:0:-1], ideal.placement.aligned()
    # The real horn's phase centre may put it two wavelengths further back.
    wavelength = 2 * math.pi / source.wavenumber
    if z[0] < (crossing := 2 * wavelength - source.origin[2]):
        radius = float(np.interp(crossing, z, rho)) + GAP * wavelength
        antenna["hole_diameter_m"] = math.ceil(2000 * radius) / 1000
    return antenna


def link_margins(needs: Needs, antenna: Antenna, model: SolverModel) -> dict[str, float]:
    """In rain, for each carrier whose margin is required."""
    if not needs.link_edges_ghz:
        return {}
    request = needs.analysis(antenna, model, sorted({min(needs.edges_ghz), max(needs.edges_ghz)}))
    assert isinstance(request, StationRequest)
    with progress.span(1, 1):
        link = station.run(request).link
    if link is None:
        raise DesignError("the satellite is not in view of the site", "/requirements/station/satellite")
    return {name: getattr(link, name).rain.margin_db for name in needs.link_edges_ghz}
