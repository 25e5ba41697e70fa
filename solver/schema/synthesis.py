"""The `synthesis` job: the geometry alone."""

from typing import Literal

from solver.schema.antenna import Antenna
from solver.schema.base import Workload
from solver.schema.cost import SYNTHESIS_SECONDS
from solver.schema.geometry import Geometry
from solver.schema.job import JobRequest, JobResult


class SynthesisRequest(JobRequest):
    """Work out an antenna's surfaces and check them by tracing rays."""

    kind: Literal["synthesis"]
    antenna: Antenna

    def workload(self) -> Workload:
        return Workload(self.antenna.wavelengths(self.antenna.design_frequency_ghz), 0, SYNTHESIS_SECONDS)


class SynthesisResult(JobResult):
    kind: Literal["synthesis"] = "synthesis"
    antenna: Antenna
    geometry: Geometry
