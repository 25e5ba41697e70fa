"""The `pattern` job."""

from solver import progress
from solver.analysis.antenna import analyze, distinct
from solver.analysis.samples import sample_cuts, sample_directions, sample_grid
from solver.antennas.model import AntennaModel
from solver.antennas.synthesis import synthesize
from solver.patterns.farfield import FarField
from solver.scattering.solution import Solution
from solver.schema import Pattern, PatternRequest, PatternResult
from solver.schema.cost import Step, in_seconds
from solver.schema.samples import Cuts
from solver.units import wavelength_of


def run(request: PatternRequest) -> PatternResult:
    plan = progress.Plan(in_seconds(request.costs()))
    with plan.span(("synthesis", 0)):
        antenna = synthesize(request.antenna)
        figures, patterns, notices = [], [], antenna.notices()
    for frequency in request.frequencies_ghz:
        with plan.span(("analysis", frequency)):
            analysis = analyze(antenna, frequency, request.model, request.masks)
        patterns += _patterns(request, antenna, frequency, analysis.solution, plan)
        figures.append(analysis.figures)
        notices += analysis.notices
    return PatternResult(
        antenna=antenna.spec,
        geometry=antenna.geometry(),
        frequencies=figures,
        warnings=distinct(notices),
        patterns=patterns,
    )


def _patterns(
    request: PatternRequest,
    antenna: AntennaModel,
    frequency_ghz: float,
    solution: Solution,
    plan: progress.Plan[Step],
) -> list[Pattern]:
    """The antenna's, and then its subreflector's if it has one."""
    spec, field, polarization = request.antenna, solution.field, solution.polarization
    theta = request.cuts.theta_range(spec.is_symmetric()).angles_deg(spec.wavelengths(frequency_ghz))
    stage, scattered = f"pattern at {frequency_ghz:g} GHz", solution.radiation.named("subreflector")
    with plan.span(("cuts", frequency_ghz), stage):
        cuts = sample_cuts(field, polarization, request.cuts.phi_deg, theta)
    with plan.span(("grid", frequency_ghz), stage):
        grid = request.grid and sample_grid(field, polarization, request.grid)
    with plan.span(("directions", frequency_ghz), stage):
        singles = sample_directions(field, polarization, request.directions) if request.directions else None
        others = [_subreflector_pattern(antenna, frequency_ghz, scattered)] if scattered else []
    own = Pattern(
        frequency_ghz=frequency_ghz,
        polarization=polarization,
        symmetric=field.symmetric,
        cuts=cuts,
        grid=grid,
        directions=singles,
    )
    return [own, *others]


def _subreflector_pattern(antenna: AntennaModel, frequency_ghz: float, field: FarField) -> Pattern:
    """Always the three default planes, all the way round: the request's cuts are chosen for a narrow beam."""
    polarization = antenna.spec.polarization_at(frequency_ghz)
    wavelengths = (antenna.subreflector_diameter or 0) / wavelength_of(frequency_ghz * 1e9)
    theta = Cuts().theta_range(field.symmetric).angles_deg(wavelengths)
    return Pattern(
        frequency_ghz=frequency_ghz,
        source="subreflector",
        polarization=polarization,
        symmetric=field.symmetric,
        cuts=sample_cuts(field, polarization, Cuts().phi_deg, theta),
    )
