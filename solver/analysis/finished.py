"""The field of a finished job's antenna, solved again from what the job stored.

A job keeps only the samples that its request asked for. Its antenna is small to store and quick to solve.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from solver.analysis.antenna import analyze
from solver.analysis.samples import sample_cuts, sample_directions, sample_grid
from solver.antennas.synthesis import synthesize
from solver.numerics.json_numbers import read_pairs, write_list
from solver.patterns.beam import Direction
from solver.patterns.diffuse import MeanField
from solver.patterns.farfield import ORIGIN, FarField, SymmetricField, superposed
from solver.patterns.polarization import X
from solver.patterns.series import Enclosure
from solver.patterns.sidelobe_envelope import sidelobe_envelope
from solver.patterns.table import FEWEST_DIRECTIONS, SphereTable, is_band_limited
from solver.scattering.solution import Solution
from solver.schema.antenna import Antenna, SolverModel
from solver.schema.job import Notice
from solver.schema.samples import Cuts, DirectionSamples, Grid, Pattern, Source
from solver.station.pointing import Look, Mount, seen_from_beam
from solver.units import Complexes, Reals, wavelength_of

SAME_GAIN_DB = 0.005
KEPT_FIELDS = 4


@dataclass(frozen=True)
class SolvedField:
    """An antenna's far field, or its subreflector's, at one frequency. Angles are in degrees."""

    frequency_ghz: float
    source: Source
    antenna: Antenna
    field: FarField
    wavelengths: float
    """The diameter of what radiates it."""
    peak: Direction
    """Of the antenna's beam, in radians."""
    notices: tuple[Notice, ...]
    enclosure: Callable[[], Enclosure]
    tabled: Callable[[], FarField]
    """Gives the same field, in the form that is quickest for many scattered directions."""

    def cuts(self, phi_deg: Reals, theta_deg: Reals) -> Complexes:
        """The Ludwig-3 field (2, planes, angles), whose squared magnitude is gain."""
        return self.field.cuts(np.radians(phi_deg), np.radians(theta_deg))

    def pattern(self, cuts: Cuts, grid: Grid | None = None) -> Pattern:
        """What a `pattern` job gives for these samples."""
        field, polarization = self.field, self.antenna.polarization
        theta = cuts.theta_range(field.symmetric).angles_deg(self.wavelengths)
        return Pattern(
            frequency_ghz=self.frequency_ghz,
            source=self.source,
            polarization=polarization,
            symmetric=field.symmetric,
            cuts=sample_cuts(field, polarization, cuts.phi_deg, theta),
            grid=grid and sample_grid(field, polarization, grid),
        )

    def envelope(self) -> Reals:
        """The rows of `sidelobe_envelope`."""
        return sidelobe_envelope(self.field, self.antenna.polarization, self.peak, self.enclosure())

    def towards(self, directions_deg: Reals) -> DirectionSamples:
        """Gain and phase for rows (n, 2) of theta and phi."""
        return sample_directions(self.tabled(), self.antenna.polarization, directions_deg)  # type: ignore[arg-type]

    def mounted(self, az_el_deg: Reals, pointing_deg: Reals, up_phi_deg: float) -> Reals:
        """Rows (n, 2) of theta and phi, for rows of azimuth and elevation.

        An azimuth-elevation mount holds the beam's peak on `pointing_deg`, which has one row or n.
        """
        rows = np.radians(pointing_deg), np.radians(az_el_deg)
        beam, other = (Look(each[:, 0], each[:, 1], np.ones(1)) for each in rows)
        mount = Mount(np.radians(up_phi_deg), *self.peak)
        theta, phi = mount.from_beam(seen_from_beam(beam, other))
        return np.column_stack([np.degrees(theta), np.degrees(phi)])


@lru_cache(KEPT_FIELDS)
def solved_fields(
    antenna_json: bytes, model_json: bytes, frequency_ghz: float, gain_dbi: float
) -> dict[Source, SolvedField]:
    """Each field that the antenna has. `gain_dbi` is the peak that the job gave, to hold this solve to."""
    antenna = synthesize(Antenna.model_validate_json(antenna_json))
    model = SolverModel.model_validate_json(model_json)
    analysis = analyze(antenna, frequency_ghz, model)
    solution, notices = analysis.solution, _differences(gain_dbi, analysis.figures.gain_dbi)
    wavelength = wavelength_of(frequency_ghz * 1e9)
    whole = SolvedField(
        frequency_ghz,
        "antenna",
        antenna.spec,
        solution.field,
        antenna.spec.aperture_m() / wavelength,
        solution.beam.peak,
        notices,
        solution.radiation.enclosure,
        cache(partial(_tabled, solution, 10 ** (model.accuracy_db / 20))),
    )
    if (part := solution.radiation.named("subreflector")) is None:
        return {"antenna": whole}
    across = (antenna.subreflector_diameter or 0) / wavelength
    own = replace(whole, source="subreflector", field=part, wavelengths=across, tabled=lambda: part)
    return {"antenna": whole, "subreflector": own}


def _tabled(solution: Solution, accuracy: float) -> FarField:
    """Only what is band-limited can be read from samples, so scatter and most feeds are added afterwards."""
    radiation, enclosure = solution.radiation, solution.radiation.enclosure()
    feed, error = radiation.named("feed"), 0.1 * accuracy * solution.beam.gain**0.5
    apart = []
    if feed and not (isinstance(feed, SymmetricField) and is_band_limited(feed, enclosure, error)):
        others = tuple(each for each in radiation.contributions if each.name != "feed")
        radiation, apart = replace(radiation, contributions=others), [feed]
    field = superposed(SphereTable(radiation.field(solution.roughness), enclosure, accuracy), *apart)
    return replace(solution.field, coherent=field) if isinstance(solution.field, MeanField) else field


def compile_kernels() -> None:
    """Compile or load those that only questions about a finished job need."""
    read_pairs(b"[[0,0]]", 0, 1)
    write_list(np.zeros(1))
    isotropic = SymmetricField(lambda theta: np.ones((2, theta.size), complex), X)
    SphereTable(isotropic, Enclosure(ORIGIN, 1, 1), 1e-4).at(*np.zeros((2, FEWEST_DIRECTIONS)))


def _differences(then_dbi: float, now_dbi: float) -> tuple[Notice, ...]:
    if abs(now_dbi - then_dbi) <= SAME_GAIN_DB:
        return ()
    message = (
        f"This comes from a new solve of the job's antenna, whose peak is {now_dbi:.3f} dBi where the job's "
        f"result has {then_dbi:.3f}: the solver has changed since. Post the request again for figures "
        "that agree."
    )
    return (Notice(code="solver_changed", message=message),)
