"""A job's life in the table: claimed, vouched for, ended, or found to be lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from heartloop.jobs.models import MAX_ATTEMPTS, Job, JobStatus, Ticket, Work
from heartloop.kit.clock import now
from heartloop.monitoring import upkeep
from heartloop.patients import service as patients
from heartloop.recordings.models import Recording, Result
from heartloop.studies.models import Study
from heartloop.webhooks import events as webhooks
from heartloop_core.result import ANALYSIS_VERSION

TABLES: tuple[type[Job | Study], ...] = (Job, Study)


@contextmanager
def locked(session: Session, key: UUID) -> Iterator[tuple[Job | Study, Recording] | None]:
    """The patient's lock guards their work too. With one lock, there is no order to get wrong.

    If the block ends an analysis, its patient's norms and alerts follow.
    """
    for table in TABLES:
        recording = session.scalar(select(Recording).join(table).where(table.id == key))
        patient = recording and patients.lock_owner_if_any(session, recording)
        work = session.get(table, key, populate_existing=True) if patient else None
        if recording and patient and isinstance(work, Job | Study):
            before = work.status
            yield work, recording
            if isinstance(work, Job) and work.tended_at is None and work.status is not before:
                work.slow = recording.is_long
                upkeep.take_in(session, patient, recording)
                webhooks.tell_of_result(session, patient, recording)
            return
    yield None


def vouch(session: Session, work: Work) -> None:
    table = type(work)
    mine = update(table).filter_by(id=work.id, status=JobStatus.RUNNING, attempts=work.attempts)
    session.execute(mine.values(tended_at=now()))


def take_neglected(session: Session, lease: timedelta, limit: int, *, slow: bool) -> list[Ticket]:
    """Work whose message or worker seems lost, marked as just sent."""
    tickets = []
    for table in TABLES:
        neglected = select(table).filter_by(slow=slow).where(table.tended_at < now() - lease)
        oldest = neglected.order_by(table.tended_at).limit(limit).with_for_update(skip_locked=True)
        for work in session.scalars(oldest):
            work.status, work.tended_at = JobStatus.QUEUED, now()
            # It may be what hangs, or may only need more time. Its last try is in the slow lane.
            work.slow |= work.attempts >= MAX_ATTEMPTS - 1
            tickets.append(work.ticket)
    return tickets


def queue_again(session: Session, *, everything: bool) -> int:
    """Ended analyses, left for the sweeper to feed to the slow lane. Returns how many."""
    current = select(Result.recording_id).where(
        Result.recording_id == Job.recording_id, Result.analysis_version == ANALYSIS_VERSION
    )
    ended = update(Job).where(Job.tended_at.is_(None))
    chosen = ended if everything else ended.where(Job.failure.is_not(None) | ~current.exists())
    afresh = {"status": JobStatus.QUEUED, "failure": None, "attempts": 0, "slow": True}
    times = {"queued_at": now(), "tended_at": now() - timedelta(hours=1)}
    return session.connection().execute(chosen.values(afresh | times)).rowcount
