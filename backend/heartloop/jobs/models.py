from datetime import datetime
from enum import StrEnum
from uuid import UUID

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from heartloop.db.base import Entity
from heartloop.kit.clock import now


class JobStatus(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Failure(StrEnum):
    #: The analysis raised an error.
    ANALYSIS_ERROR = "analysis_error"
    #: The process died, or ran out of time.
    INTERRUPTED = "interrupted"


class Job(Entity):
    """The analysis of one recording."""

    __tablename__ = "jobs"

    recording_id: Mapped[UUID] = mapped_column(ForeignKey("recordings.id"), unique=True)
    status: Mapped[JobStatus] = mapped_column(default=JobStatus.QUEUED)
    attempts: Mapped[int] = mapped_column(default=0)
    #: When the job was last sent or vouched for by its worker. None once it has ended.
    tended_at: Mapped[datetime | None] = mapped_column(default=now, index=True)
    failure: Mapped[Failure | None]

    def start_afresh(self) -> None:
        self.status, self.failure = JobStatus.QUEUED, None
        self.attempts, self.tended_at = 0, now()
