"""A job's record, as it is stored and as clients see it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

from solver.schema.base import Model
from worker.problems import Problem, ProblemError, problem

FORMAT_VERSION = 1
"""Of a job's record, request and output. Raise it when an older release would misread them."""

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
_EPOCH = datetime.fromtimestamp(0, UTC)


@dataclass(frozen=True)
class Submission:
    """A request that has passed validation."""

    kind: str
    name: str | None
    body: bytes
    """Its JSON, with the defaults filled in."""


class Job(Model):
    id: str
    kind: str
    name: str | None
    status: Status
    progress: float
    """From 0 to 1."""
    stage: str | None
    """What a running job is doing."""
    attempts: int
    """How many times a worker has started it."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    expires_at: datetime | None
    """When the job and its results will be removed. A job that has not ended never expires."""
    error: Problem | None
    links: dict[str, str]
    """Paths of the job, its request and whatever it has produced."""

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")


def job_from(stored: Mapping[bytes, bytes]) -> Job:
    """The job in a Redis hash."""
    record = {name.decode(errors="replace"): text.decode(errors="replace") for name, text in stored.items()}
    if record.get("format") != str(FORMAT_VERSION):
        raise _unreadable(f"has format {record.get('format')}, and this release reads {FORMAT_VERSION}")
    try:
        return _job(record)
    except (KeyError, ValueError, OverflowError) as error:
        raise _unreadable("is damaged") from error


def _job(record: dict[str, str]) -> Job:
    path = f"/v1/jobs/{record['id']}"
    parts = ["request", *record.get("outputs", "").split()]
    if record["status"] in ("queued", "running"):
        parts += ["result", "cancel"]
    return Job.model_validate(
        {
            **{name: record[name] for name in ("id", "kind", "status", "progress", "attempts")},
            **{name: record.get(name) for name in ("name", "stage")},
            **{
                name: _EPOCH + timedelta(milliseconds=int(record[name])) if name in record else None
                for name in ("created_at", "started_at", "finished_at", "expires_at")
            },
            "error": Problem.model_validate_json(record["error"]) if "error" in record else None,
            "links": {"self": path} | {part: f"{path}/{part}" for part in parts},
        }
    )


def _unreadable(reason: str) -> ProblemError:
    return ProblemError(problem(409, "unreadable_record", f"The job's stored record {reason}."))
