"""Settings of the store and the workers, read from DISHFORGE_* variables."""

from typing import Literal

from pydantic import Field, PositiveFloat, PositiveInt, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from worker.address import DEFAULT_URL, parse_address


class WorkerSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="DISHFORGE_",
        use_attribute_docstrings=True,
        env_ignore_empty=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
    )

    redis_url: str = Field(DEFAULT_URL, repr=False)
    """The store of `api` and `worker`."""
    store_timeout_s: PositiveFloat = 1.0
    """How long to wait for the store's answer."""
    retention_days: float = Field(30, gt=0, le=36_500)
    """How long an ended job is kept. The API that accepts a job fixes this for it."""

    concurrency: PositiveInt = 2
    """Jobs at once in one worker, each in its own process."""
    threads: PositiveInt | None = None
    """For each job. By default every core, or the container's CPU quota rounded up."""
    lease_s: float = Field(10, ge=1)
    """How long a worker may be silent before its job is taken back. Give every worker the same."""
    max_attempts: PositiveInt = 3
    """How many times a job may lose its worker before it fails."""
    job_time_limit_s: PositiveFloat = 14_400
    """Of one attempt."""
    job_memory_limit_mb: PositiveFloat = 8192
    """Of a job's process, estimated and resident, and of a side process. Give the API the workers' value."""
    stop_grace_s: float = Field(5, ge=0)
    """How long a worker that is told to stop lets its jobs run before it hands them back."""

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """`debug`, `info`, `warning` or `error`."""
    log_format: Literal["json", "text"] = "json"
    """Or `text`, which is the default of `serve` on a terminal."""

    @field_validator("redis_url")
    @classmethod
    def _names_a_redis(cls, url: str) -> str:
        if url != DEFAULT_URL:  # which spares a command that needs no store from loading redis-py
            parse_address(url)
        return url

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _in_any_case(cls, word: str) -> str:
        return word.lower()

    @property
    def lease_ms(self) -> int:
        return round(self.lease_s * 1000)
