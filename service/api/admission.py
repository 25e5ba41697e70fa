"""What a posted request must pass to become a job."""

from service.documents import read_document, validated
from service.limits import check_pattern_points
from service.settings import Settings
from solver.schema.base import Workload
from worker.problems import refusal
from worker.records import Submission


def admit(content: bytes, settings: Settings) -> Submission:
    """What to store for a request that is valid and within every limit."""
    request = validated(read_document(content, settings))
    _check_workload(request.workload(), settings)
    return Submission(request.kind, request.name, request.model_dump_json().encode())


def _check_workload(workload: Workload, settings: Settings) -> None:
    if workload.wavelengths > settings.max_wavelengths:
        raise refusal(
            "limit_exceeded",
            f"the antenna's electrical size, {workload.wavelengths:,.0f} wavelengths, is beyond the limit of "
            f"{settings.max_wavelengths:,.0f} (DISHFORGE_MAX_WAVELENGTHS): check that lengths are in metres "
            "and frequencies in gigahertz",
        )
    check_pattern_points(workload, settings)
    if workload.seconds > settings.max_work_s:
        raise refusal(
            "limit_exceeded",
            f"the estimated work, {workload.seconds:,.6g} s on one core, is beyond the limit of "
            f"{settings.max_work_s:,g} s (DISHFORGE_MAX_WORK_S): split it into several jobs",
        )
