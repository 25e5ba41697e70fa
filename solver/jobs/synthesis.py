"""The `synthesis` job."""

from solver.antennas.registry import synthesize
from solver.schema import SynthesisRequest, SynthesisResult


def run(request: SynthesisRequest) -> SynthesisResult:
    design = synthesize(request.antenna)
    notices = [*design.notices(), *design.notices_at(request.antenna.design_frequency_ghz)]
    return SynthesisResult(antenna=design.antenna, geometry=design.geometry(), warnings=notices)
