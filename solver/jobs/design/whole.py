"""The antenna at a point of a design's space as it will be, solved as a job would solve it."""

import math
from dataclasses import dataclass, field

import numpy as np

from solver import progress
from solver.analysis.antenna import solution_of
from solver.analysis.compliance import masked_beam, verdicts_on
from solver.antennas.model import AntennaModel
from solver.antennas.reflector import ReflectorModel
from solver.antennas.symmetric import SymmetricModel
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
"""Inside a band, besides its ends and one more."""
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

    def score(self, x: Reals) -> Score:
        """Its solution is kept in `solved`."""
        self.solved[x.tobytes()] = found = self.solve(x, self._frequencies_ghz(len(self.solved)))
        return found.score

    def solve(self, x: Reals, frequencies_ghz: list[float]) -> Solved:
        """At these frequencies, which must include the bands' ends."""
        space, spec, held = self.space, self.space.antenna(x), None
        limits = space.limits(synthesize(validated(Antenna, space.sketch(x)), draft=True))
        antenna, model = synthesize(validated(Antenna, spec)), space.request.model
        if self.throat:
            spec = _with_horn(spec, self.throat.feed(*space.horn(x)), antenna)
            held = space.supported(spec, synthesize(validated(Antenna, spec)))
            antenna = synthesize(validated(Antenna, spec))
        ends, plan = (
            sorted({min(frequencies_ghz), max(frequencies_ghz)}),
            [(each, model) for each in frequencies_ghz],
        )
        if self.throat and antenna.spec.optics.is_symmetric():
            # Tolerances are found by physical optics, so it must pass too.
            po, model = model, model.model_copy(update={"method": "full_wave"})
            plan = [(each, model) for each in frequencies_ghz] + [(each, po) for each in ends]
        readings = []
        for done, each in enumerate(plan):
            with progress.span(done / len(plan), (done + 1) / len(plan)):
                readings.append(self._read(antenna, *each))
        by_po = [*{each.frequency_ghz: each for each in readings if each.frequency_ghz in ends}.values()]
        score = self.needs.score(
            antenna.diameter, readings, limits, link_margins(self.needs, antenna.spec, model)
        )
        sizes = antenna.subreflector_diameter, antenna.dimensions()["horn_length_m"]
        return Solved(
            antenna.spec, model, readings, by_po, [*limits, *space.fixed_limits(antenna)], held, *sizes, score
        )

    def _frequencies_ghz(self, turn: int) -> list[float]:
        """They crowd towards the ends, where a band is at its worst."""
        found = list(self.needs.edges_ghz)
        for low, high in self.space.request.requirements.bands():
            count = (high > low) * (1 + round(SAMPLES_AN_OCTAVE * math.log2(high / low)))
            shares = (np.arange(count) + (0.5 + turn * _GOLDEN) % 1) / max(count, 1)
            inside = low + (high - low) * np.sin(math.pi / 2 * shares) ** 2
            found += [min(max(float(f"{each:.5g}"), low), high) for each in inside]
        return list(dict.fromkeys(found))

    def _read(self, antenna: AntennaModel, frequency_ghz: float, model: SolverModel) -> Reading:
        wanted, station = self.space.request.requirements, self.needs.station_at(frequency_ghz)
        if self.space.request.detail == "as_built":
            model = model.model_copy(update={"accuracy_db": max(model.accuracy_db, SEARCH_ACCURACY_DB)})
        solution = solution_of(antenna, frequency_ghz, model, checked=self.space.request.detail == "ideal")
        beam = masked_beam(antenna, frequency_ghz, solution)
        masks = wanted.masks_at([*self.needs.edges_ghz, frequency_ghz])
        headroom, _ = bands_of(beam, masks)
        if masks and self.space.request.detail == "ideal":
            for bands, verdict in zip(headroom, verdicts_on(beam, masks), strict=True):
                bands += 0 if verdict.headroom_db is None else verdict.headroom_db - bands.min()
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
    if not isinstance(ideal, SymmetricModel):
        return antenna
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
