"""A job, as the service reports it."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from dishforge.problems import Problem
from solver.schema.base import Model

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Job(Model):
    id: str
    kind: str
    name: str | None
    labels: dict[str, str] = Field(default_factory=dict)
    status: Status
    """The last three never change. A running job whose worker dies or stops is `queued` again."""
    progress: float
    """From 0 to 1."""
    stage: str | None
    """What a running job is doing."""
    attempts: int
    """How many times a worker has started it."""
    created_at: datetime
    started_at: datetime | None
    """Of the latest attempt. All times are UTC."""
    finished_at: datetime | None
    expires_at: datetime | None
    """When the job and its results will be removed. A job that has not ended never expires."""
    error: Problem | None
    """Why it failed."""
    links: dict[str, str]
    """Paths of the job, its request and whatever it has produced."""

    @property
    def has_ended(self) -> bool:
        return self.status not in ("queued", "running")
