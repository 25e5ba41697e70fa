"""A job's record, as it is stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from dishforge.job import Job
from dishforge.problems import Problem, ProblemError, problem

_WITH_A_FIELD = ("pattern", "station", "optimization", "design")
"""The kinds whose antenna gives its gain and pattern, whatever samples were stored."""
_WITH_METAL = (*_WITH_A_FIELD, "synthesis", "tolerance", "horn_design")
FORMAT_VERSION = 1
"""Of a job's record, request and output. Raise it when an older release would misread them."""

EPOCH = datetime.fromtimestamp(0, UTC)
LABEL = "label:"
"""With a label's key, the name of its field in the record."""


@dataclass(frozen=True)
class Submission:
    """A request that has passed validation."""

    kind: str
    name: str | None
    body: bytes
    """Its JSON, with the defaults filled in."""
    labels: Mapping[str, str] = field(default_factory=dict)

    def fields(self) -> list[str]:
        """What the record repeats of it for listings, as alternating names and values."""
        named = {LABEL + key: text for key, text in self.labels.items()}
        if self.name is not None:
            named["name"] = self.name
        return [word for pair in named.items() for word in pair]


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
    if record["status"] == "succeeded" and record["kind"] in _WITH_A_FIELD:
        parts += ["pattern", "gain"]
    if record["status"] == "succeeded" and record["kind"] in _WITH_METAL:
        parts += ["workshop"]
    return Job.model_validate(
        {
            **{name: record[name] for name in ("id", "kind", "status", "progress", "attempts")},
            **{name: record.get(name) for name in ("name", "stage")},
            **{
                name: EPOCH + timedelta(milliseconds=int(record[name])) if name in record else None
                for name in ("created_at", "started_at", "finished_at", "expires_at")
            },
            "labels": {
                name.removeprefix(LABEL): record[name] for name in sorted(record) if name.startswith(LABEL)
            },
            "error": Problem.model_validate_json(record["error"]) if "error" in record else None,
            "links": {"self": path} | {part: f"{path}/{part}" for part in parts},
        }
    )


def _unreadable(reason: str) -> ProblemError:
    return ProblemError(problem(409, "unreadable_record", f"The job's stored record {reason}."))
