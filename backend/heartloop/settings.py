"""Settings, from `HEARTLOOP_*` environment variables."""

import os
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="HEARTLOOP_", env_ignore_empty=True, hide_input_in_errors=True
    )

    data_dir: Path = user_data_path("heartloop", appauthor=False)
    #: Unset: SQLite, in the data folder.
    database_url: SecretStr | None = None
    #: Unset: the server analyses in processes of its own.
    broker_url: SecretStr | None = None
    #: How many recordings a server or a worker analyses at once.
    concurrency: int = Field(default=min(os.cpu_count() or 1, 4), ge=1)
    #: An analysis that runs longer is stopped, and counts as a failed attempt.
    job_timeout_s: float = Field(default=3600, gt=0)
    #: A job that nobody has vouched for during this time is sent again.
    job_lease_s: float = Field(default=20, ge=1)

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().resolve()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: SecretStr | None) -> SecretStr | None:
        try:
            backend = make_url(url.get_secret_value()).get_backend_name() if url else "sqlite"
        except ArgumentError:
            backend = None
        if backend not in ("sqlite", "postgresql", "postgres"):
            raise ValueError("must look like postgresql://user:password@host/database")
        return url

    @field_validator("broker_url")
    @classmethod
    def _known_broker(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(("redis://", "rediss://")):
            raise ValueError("must look like redis://host:6379/0")
        return url

    @property
    def database(self) -> URL:
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.data_dir / "heartloop.db"))
        url = make_url(self.database_url.get_secret_value())
        return (
            url if url.get_backend_name() == "sqlite" else url.set(drivername="postgresql+psycopg")
        )
