"""Taking in a file: check it, store the original, and commit the recording with its job."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import BinaryIO
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from heartloop.care import consent
from heartloop.db.database import Database
from heartloop.files import FileStore, Shelf, StagedFile
from heartloop.jobs.models import Job, JobStatus
from heartloop.kit.clock import in_utc, now
from heartloop.kit.problems import Refusal, TooLarge
from heartloop.monitoring import upkeep
from heartloop.patients import service as patients
from heartloop.patients import worklist
from heartloop.patients.models import Patient
from heartloop.recordings import amend, views
from heartloop.recordings.models import WITH_OUTCOME, Recording, TimeSource
from heartloop.recordings.schemas import RecordingSummary, UploadOptions
from heartloop_core import ReadError
from heartloop_core import Recording as Lead
from heartloop_core.formats import read_alone

MAX_FILE_BYTES = 512 * 2**20
TOO_LARGE = "An upload may be 512 MB at most."
#: Enough for a device set to any time zone.
CLOCK_TOLERANCE = timedelta(hours=26)
EARLIEST_FILE_YEAR = 1971
MAX_FILE_NAME_LENGTH = 200


@dataclass(frozen=True)
class Accepted:
    recording: RecordingSummary
    is_new: bool
    #: To be sent to the queue, now that it is committed.
    job_id: UUID | None


def accept(
    db: Database,
    files: FileStore,
    patient: Patient,
    content: BinaryIO,
    file_name: str,
    options: UploadOptions,
) -> Accepted:
    """Store a recording, or find that it is already there. A refused file leaves nothing behind."""
    given_time = _given_time(options, patient)
    with files.stage(content) as staged:
        if staged.size_bytes > MAX_FILE_BYTES:
            raise TooLarge("too_large", TOO_LARGE)
        with db.reading() as session:
            known = _find_same(session, patient, staged, options, options.lead)
        lead = None if known else _read(staged, options)

        with db.writing() as session:
            patient = patients.lock(session, patient.id)
            consent.must_stand(session, patient)
            recording = _find_same(
                session, patient, staged, options, lead.lead if lead else options.lead
            )
            is_new = recording is None
            # Before the commit, so that no row ever names a file that is not there.
            files.keep(Shelf.ORIGINALS, staged)
            if recording is None:
                assert lead is not None
                recording = _new_recording(patient, staged, lead, options, given_time)
                recording.file_name = _plain_file_name(file_name)
                session.add(recording)
            job = recording.job
            retry = job.status is JobStatus.FAILED
            if retry:
                job.start_afresh()
            changed = amend.set_context(recording, options)
            if changed and (recording.symptoms or not is_new):
                upkeep.take_in(session, patient, recording)  # A symptom waits for no analysis.
            else:
                worklist.refresh(session, patient)
            recording = session.get_one(
                Recording, recording.id, options=WITH_OUTCOME, populate_existing=True
            )
            return Accepted(views.summary(recording), is_new, job.id if is_new or retry else None)


def _read(staged: StagedFile, options: UploadOptions) -> Lead:
    try:
        return read_alone(
            staged.path,
            lead=options.lead,
            sampling_rate_hz=options.sampling_rate_hz,
            unit=options.unit,
        )
    except ReadError as error:
        raise Refusal(error.code, error.message) from None


def _find_same(
    session: Session, patient: Patient, file: StagedFile, options: UploadOptions, lead: str | None
) -> Recording | None:
    """The first recording made from these bytes, unless they are now to be read another way.

    Someone who corrects a wrong rate, or asks for another lead, must not get the old numbers.
    """
    candidates = session.scalars(
        select(Recording)
        .where(Recording.patient_id == patient.id, Recording.sha256 == file.sha256)
        .options(*WITH_OUTCOME)
        .order_by(Recording.created_at)
    )
    for earlier in candidates.all():
        rate_hz = options.sampling_rate_hz or earlier.sampling_rate_hz
        units = {options.unit, earlier.read_options.get("unit")} - {None}
        if (
            (lead is None or _printable(lead) == earlier.lead)
            and math.isclose(rate_hz, earlier.sampling_rate_hz, rel_tol=1e-3)
            and len(units) <= 1
        ):
            return earlier
    return None


def _new_recording(
    patient: Patient,
    file: StagedFile,
    lead: Lead,
    options: UploadOptions,
    given_time: datetime | None,
) -> Recording:
    if given_time:
        recorded_at, source = given_time, TimeSource.GIVEN
    elif file_time := _file_time(lead, patient):
        recorded_at, source = file_time, TimeSource.FILE
    else:
        recorded_at, source = now(), TimeSource.UPLOAD
    return Recording(
        patient_id=patient.id,
        recorded_at=recorded_at,
        recorded_at_source=source,
        sha256=file.sha256,
        size_bytes=file.size_bytes,
        read_options=options.model_dump(
            include={"lead", "sampling_rate_hz", "unit"}, exclude_none=True
        ),
        format=lead.format,
        lead=_printable(lead.lead),
        sampling_rate_hz=lead.sampling_rate_hz,
        duration_s=lead.duration_s,
        job=Job(),
    )


def _given_time(options: UploadOptions, patient: Patient) -> datetime | None:
    if options.recorded_at is None:
        return None
    moment = in_utc(options.recorded_at, patient.time_zone)
    if moment > now() + CLOCK_TOLERANCE:
        raise Refusal(
            "recorded_in_future", f"recorded_at lies in the future: {moment.isoformat()}."
        )
    return moment


def _file_time(lead: Lead, patient: Patient) -> datetime | None:
    """None too when the device's clock was plainly never set."""
    started_at = lead.started_at
    if started_at is None or not EARLIEST_FILE_YEAR <= started_at.year <= now().year + 1:
        return None
    moment = in_utc(started_at, patient.time_zone)
    return moment if moment <= now() + CLOCK_TOLERANCE else None


def _plain_file_name(name: str) -> str:
    """For showing and for downloads only: no path is ever made from it."""
    return _printable(re.split(r"[/\\]", name)[-1]).strip()[-MAX_FILE_NAME_LENGTH:] or "recording"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
