"""Every setting, read from DISHFORGE_* variables."""

import os
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, ValidationInfo, field_validator
from pydantic_settings import NoDecode

from service.errors import CommandError
from worker.settings import WorkerSettings
from worker.shares import Allowance, Share


def _split(value: object) -> object:
    return [each.strip() for each in value.split(",") if each.strip()] if isinstance(value, str) else value


def _default_data_dir() -> Path:
    try:
        base = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    except RuntimeError:  # a user with no home can still run the commands that need none
        base = "~/.local/share"
    return Path(base) / "dishforge"


CommaSeparated = Annotated[list[str], NoDecode, BeforeValidator(_split)]


class Settings(WorkerSettings):
    host: str = "127.0.0.1"
    """Where the API listens."""
    port: int = Field(8000, ge=0, le=65535)
    """0 picks a free one."""
    data_dir: Path = Field(default_factory=_default_data_dir)
    """Where `serve` keeps its store: `~/.local/share/dishforge`, or under `XDG_DATA_HOME`."""
    store_memory_mb: PositiveInt | None = None
    """The embedded store's `maxmemory`: by default a quarter of the machine's or container's memory, and
    4096 in Compose. For `api`, the size of a store that does not tell it."""

    api_keys: CommaSeparated = Field(default_factory=list, repr=False)
    """Bearer keys, separated by commas."""
    key_share_mb: Annotated[
        list[Annotated[float, Field(gt=0, le=1e8)]], NoDecode, BeforeValidator(_split)
    ] = Field(default_factory=list)
    """What a key may keep in the store: one figure for all, or one for each key, separated by commas."""
    allow_anonymous: bool = False
    """Listen beyond loopback with no keys. Everyone then shares one list of jobs."""
    allowed_hosts: CommaSeparated = Field(default_factory=list)
    """With no keys, the host names to answer to besides loopback's. If anonymous and none is given, any."""

    max_body_bytes: PositiveInt = 16 * 2**20
    """Of a request's JSON."""
    max_import_bytes: PositiveInt = 64 * 2**20
    """Of an imported file."""
    max_nesting: int = Field(32, ge=1, le=200)
    """Levels of JSON."""
    max_list_length: PositiveInt = 500_000
    """Items in any one list or object."""
    max_pattern_points: PositiveInt = 10_000_000
    """Directions in a job's patterns, over all its frequencies."""
    max_wavelengths: PositiveFloat = 50_000
    """The diameter at the highest frequency."""
    max_work_s: PositiveFloat = 14_400
    """Estimated seconds on one core. A search counts the evaluations that it usually takes."""
    max_queued_jobs: PositiveInt = 5000
    """Queued and running jobs of one key."""
    offload_processes: PositiveInt = 2
    """Side processes of each API process. One more is kept for a key that has none."""
    offload_time_limit_s: PositiveFloat = 60
    """Of one piece of work in a side process, and of the wait for one. Work that solves a job's antenna
    again gets up to 8 times the job's own run time more."""

    @field_validator("api_keys")
    @classmethod
    def _fit_in_a_header(cls, keys: list[str]) -> list[str]:
        if not all(key.isascii() and key.isprintable() and " " not in key for key in keys):
            raise ValueError("keys are separated by commas, and each is printable ASCII with no spaces")
        return keys

    @field_validator("key_share_mb")
    @classmethod
    def _one_for_all_or_each(cls, shares: list[float], info: ValidationInfo) -> list[float]:
        if len(shares) > 1 and len(shares) != len(info.data.get("api_keys", shares)):
            raise ValueError(
                "give one share for all keys, or one for each in the order of DISHFORGE_API_KEYS"
            )
        return shares

    def store_folder(self) -> Path:
        """`data_dir` in full."""
        try:
            return self.data_dir.expanduser().resolve()
        except RuntimeError:
            raise CommandError(
                "This user has no home to keep jobs in. Name a directory with --data-dir."
            ) from None

    @property
    def store_bytes(self) -> int:
        """The store's size by the operator's word; 0 if none was given."""
        return (self.store_memory_mb or 0) * 2**20

    def allowance(self, place: int) -> Allowance:
        """Of the key at this place in `api_keys`."""
        share: Share = "half" if len(set(self.api_keys)) > 1 else "none"
        if shares := self.key_share_mb:
            share = round(shares[place % len(shares)] * 2**20)
        return Allowance(self.max_queued_jobs, share, self.store_bytes)
