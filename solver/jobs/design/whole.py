"""The antenna at a point of a design's space as it will be, solved as a job would solve it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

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
from solver.jobs.design.booms import Booms
from solver.jobs.design.horn import Throat
from solver.jobs.design.readings import Needs, Reading, g_over_t_dbk
from solver.jobs.design.sampling import in_dips_ghz, within_ghz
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

HALVINGS = 3
"""Of the step between frequencies, in a dip."""
NEARLY_MET = 0.15
"""In dB: the part of a lobe's reserve that a built antenna may use."""
SEARCH_ACCURACY_DB = -60
GAP = 0.08
"""Wavelengths between the horn's body and the hole that it passes through."""


@dataclass(frozen=True, eq=False)
class Solved:
    x: Reals
    built: AntennaModel
    """An offset antenna's booms are only in its `antenna`."""
    antenna: Antenna
    model: SolverModel
    readings: list[Reading]
    by_po: list[Reading]
    """Those by physical optics at the lowest and the highest frequency, without any booms."""
    unsolved_ghz: list[float]
    """Where it must also pass before it is trusted."""
    limits: list[Limit]
    fixed_limits: list[Limit]
    supports: Supports | None
    link_margins: dict[str, float]
    needs: Needs

    def is_by_po_alone(self, reading: Reading) -> bool:
        return self.model.is_full_wave() and any(each is reading for each in self.by_po)

    @cached_property
    def score(self) -> Score:
        return self.needs.score(self.built.diameter, self.readings, self.limits, self.link_margins)

    @property
    def shortfalls(self) -> list[float]:
        """The worst of the levels', of the lobes' and of the limits'."""
        kinds = self.needs.levels(self.score), self.needs.lobes(self.score), self.score.firm
        return [-self.score.margins.min(initial=0, where=each) for each in kinds]

    @property
    def rank(self) -> tuple[int, float, float]:
        """A key to sort by, best first. Of two that fail, it is better to fail in fewer ways."""
        missed = [] if self.passes else self.shortfalls
        return sum(each > NEARLY_MET / 3 for each in missed), sum(missed), self.score.cost

    @property
    def passes(self) -> bool:
        """As built, a lobe may use a part of its reserve."""
        spare = NEARLY_MET * self.needs.lobes(self.score) * (self.needs.request.detail == "as_built")
        return bool((self.score.margins + spare >= 0).all())


@dataclass
class Whole:
    space: DesignSpace
    needs: Needs
    throat: Throat | None = None
    """An ideal design has none."""
    _booms: Booms | None = None

    def solve(self, x: Reals) -> Solved:
        """At and near the bands' ends."""
        needs, po = self.needs, self.space.request.model
        sketch = synthesize(validated(Antenna, self.space.sketch(x)), draft=True)
        antenna, held = self._built(x, sketch)
        by_full_wave = self.throat and antenna.spec.optics.is_symmetric()
        model = po.model_copy(update={"method": "full_wave"}) if by_full_wave else po
        spec, sizes = antenna.spec, antenna.dimensions()
        if spec.rods and isinstance(antenna, ReflectorModel):
            if (wanted := self.space.request.requirements).masks and not self._booms:
                self._booms = Booms.of(antenna, wanted, _coarse(model))
            antenna = antenna.adjusted(rods=())
        limits = [(each, sizes.get(each.figure, value)) for each, value in self.space.limits(sketch)]
        # An offset antenna has no such height, and no echoes.
        path, resonates = 2 * sizes.get("subreflector_vertex_z_m", math.inf), self.space.family == "gregorian"
        bands = self.space.request.requirements.bands()
        first, unsolved = within_ghz(bands, path, resonates and bool(by_full_wave))
        unsolved += self.throat.resonances_ghz() if self.throat else []
        ends = sorted({min(needs.edges_ghz), max(needs.edges_ghz)})
        with progress.span(0, 0.9):
            readings = self._readings(antenna, [*needs.edges_ghz, *first], model)
        by_po = [each for each in readings if each.frequency_ghz in ends]
        readings = self._with_booms(readings)
        with progress.span(0.9, 1):
            if by_full_wave:
                # Tolerances are found by physical optics, so it must pass too.
                readings += (by_po := self._readings(antenna, ends, po))
            links = link_margins(needs, antenna.spec, model)
        fixed = self.space.fixed_limits(antenna)
        return Solved(x, antenna, spec, model, readings, by_po, unsolved, limits, fixed, held, links, needs)

    def verified(self, solved: Solved) -> Solved:
        """The same, solved at the rest of its frequencies too, and down into any dip that might fail it."""
        wanted, frequencies = self.space.request.requirements, solved.unsolved_ghz
        aims = {*wanted.gains(), *wanted.merits(), *self.needs.link_edges_ghz.values()}
        bands = [band for band in wanted.bands() if not aims or band[0] in aims]
        for _ in range(1 + HALVINGS):
            more = self._with_booms(self._readings(solved.built, frequencies, solved.model))
            solved = replace(solved, readings=[*solved.readings, *more], unsolved_ghz=[])
            levels = solved.score.margins[self.needs.levels(solved.score)]
            spare = max(levels.min(), 0) if levels.size else 0
            exact = [each for each in solved.readings if not solved.is_by_po_alone(each)]
            frequencies = [each for band in bands for each in in_dips_ghz(band, exact, spare)]
        return solved

    def _built(self, x: Reals, sketch: AntennaModel) -> tuple[AntennaModel, Supports | None]:
        spec = self.space.antenna(x)
        if not self.throat:
            return synthesize(validated(Antenna, spec)), None
        self.throat = self.throat.carried_to(*self.space.horn(x))
        spec = _with_horn(spec, self.throat.feed(), sketch)
        held = self.space.supported(spec, synthesize(validated(Antenna, spec)))
        return synthesize(validated(Antenna, spec)), held

    def _with_booms(self, readings: list[Reading]) -> list[Reading]:
        return [self._booms.added_to(each) for each in readings] if self._booms else readings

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
            model = _coarse(model)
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


def _coarse(model: SolverModel) -> SolverModel:
    return model.model_copy(update={"accuracy_db": max(model.accuracy_db, SEARCH_ACCURACY_DB)})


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
