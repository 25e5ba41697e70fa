"""The `synthesis` job."""

from solver.antennas.synthesis import synthesize
from solver.schema import SynthesisRequest, SynthesisResult


def run(request: SynthesisRequest) -> SynthesisResult:
    antenna = synthesize(request.antenna)
    notices = [*antenna.notices(), *antenna.notices_at(request.antenna.design_frequency_ghz)]
    return SynthesisResult(antenna=antenna.spec, geometry=antenna.geometry(), warnings=notices)
