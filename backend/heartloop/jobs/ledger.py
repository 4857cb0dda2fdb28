"""A job's life in the table: claimed, vouched for, ended, or found to be lost."""

from collections.abc import Sequence
from datetime import timedelta
from uuid import UUID

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from heartloop.jobs.models import Failure, Job, JobStatus
from heartloop.kit.clock import now
from heartloop.monitoring import upkeep
from heartloop.patients import service as patients
from heartloop.patients.models import Patient
from heartloop.recordings.models import Recording

MAX_ATTEMPTS = 3


def lock(session: Session, job_id: UUID) -> tuple[Job, Recording, Patient] | None:
    """The patient's lock guards their jobs too. With one lock, there is no order to get wrong."""
    recording = session.scalar(select(Recording).join(Job).where(Job.id == job_id))
    if recording is None:
        return None
    patient = patients.lock_owner(session, recording)
    return session.get_one(Job, job_id, populate_existing=True), recording, patient


def claim(session: Session, job_id: UUID, lease: timedelta) -> tuple[Recording, int] | None:
    """The recording and the attempt's number, unless the job has ended or is in good hands."""
    if (locked := lock(session, job_id)) is None:
        return None
    job, recording, patient = locked
    if job.tended_at is None or (job.status is JobStatus.RUNNING and job.tended_at > now() - lease):
        return None
    if job.attempts >= MAX_ATTEMPTS:
        end(session, job, patient, Failure.INTERRUPTED)
        return None
    job.status, job.tended_at = JobStatus.RUNNING, now()
    job.attempts += 1
    return recording, job.attempts


def vouch(session: Session, job_id: UUID, attempt: int) -> None:
    session.execute(
        update(Job)
        .where(Job.id == job_id, Job.status == JobStatus.RUNNING, Job.attempts == attempt)
        .values(tended_at=now())
    )


def give_up(session: Session, job_id: UUID, attempt: int) -> None:
    """The attempt raised an error. The sweeper sends the job again, if it has attempts left."""
    if (locked := lock(session, job_id)) is None:
        return
    job, _, patient = locked
    if job.status is not JobStatus.RUNNING or job.attempts != attempt:
        return
    if attempt >= MAX_ATTEMPTS:
        end(session, job, patient, Failure.ANALYSIS_ERROR)
    else:
        job.status, job.tended_at = JobStatus.QUEUED, now()


def end(session: Session, job: Job, patient: Patient, failure: Failure | None = None) -> None:
    job.status = JobStatus.FAILED if failure else JobStatus.DONE
    job.failure, job.tended_at = failure, None
    upkeep.take_in(session, patient, session.get_one(Recording, job.recording_id))


def take_neglected(session: Session, lease: timedelta, limit: int) -> Sequence[UUID]:
    """Jobs whose message or worker seems lost, marked as just sent."""
    jobs = session.scalars(
        select(Job)
        .where(Job.tended_at < now() - lease)
        .order_by(Job.tended_at)
        .limit(limit)
        .with_for_update(skip_locked=True)
    ).all()
    for job in jobs:
        job.status, job.tended_at = JobStatus.QUEUED, now()
    return [job.id for job in jobs]
