"""The doctor's list: who stands where in it, and what each row shows."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from heartloop.accounts.models import User
from heartloop.alerts.models import Alert
from heartloop.jobs.models import JobStatus
from heartloop.patients.models import AttentionReason, Patient
from heartloop.patients.schemas import Attention, PatientSummary
from heartloop.recordings import views
from heartloop.recordings.models import NEWEST_FIRST, WITH_OUTCOME, Recording, Result
from heartloop_core.codes import Light, Rhythm, TShape
from heartloop_core.norms.personal import Zone

#: A lone ectopic beat is common in health. In a long recording, so are a few in a hundred.
LEAST_ECTOPIC_BEATS = 2
LEAST_ECTOPICS_PER_MINUTE = 2

# Stored, with gaps so that a new reason can go between two others.
_URGENCY = {
    AttentionReason.OPEN_ALERT: 800,
    AttentionReason.POSSIBLE_FIBRILLATION: 700,
    AttentionReason.RED_LIGHT: 600,
    AttentionReason.FLAT_OR_BIPHASIC_T: 500,
    AttentionReason.MARKED_WORSENING: 400,
    AttentionReason.ECTOPIC_BEATS: 300,
    AttentionReason.OTHER_RHYTHM: 200,
    AttentionReason.NO_RESULT: 100,
}


def refresh(session: Session, patient: Patient) -> None:
    """Bring a locked patient's row in step with their recordings and alerts."""
    session.flush()
    newest = (
        select(Recording)
        .where(Recording.patient_id == patient.id)
        .options(*WITH_OUTCOME)
        .order_by(*NEWEST_FIRST)
        .limit(1)
        .execution_options(populate_existing=True)
    )
    latest = session.scalar(newest)
    # A spoiled recording must not hide what the last good one showed.
    readable = session.scalar(newest.join(Result).where(Result.rhythm != Rhythm.UNREADABLE))
    alerts = session.scalars(
        select(Alert)
        .where(Alert.patient_id == patient.id, Alert.resolved_at.is_(None))
        .order_by(Alert.created_at)
    ).all()

    reason = recording_id = None
    if alerts:
        reason, recording_id = AttentionReason.OPEN_ALERT, alerts[-1].recording_id
    elif readable and (reason := _finding(readable)):
        recording_id = readable.id
    elif (
        latest
        and latest is not readable
        and latest.job.status in (JobStatus.DONE, JobStatus.FAILED)
    ):
        reason, recording_id = AttentionReason.NO_RESULT, latest.id

    patient.attention_reason, patient.attention_recording_id = reason, recording_id
    patient.urgency = _URGENCY[reason] if reason else 0
    patient.open_alerts = len(alerts)
    patient.latest_recording_id = latest.id if latest else None
    patient.last_active_at = latest.recorded_at if latest else patient.created_at


def _finding(recording: Recording) -> AttentionReason | None:
    result, point = recording.result, recording.point
    assert result is not None
    least_ectopics = max(LEAST_ECTOPIC_BEATS, LEAST_ECTOPICS_PER_MINUTE * recording.duration_s / 60)
    found = {
        AttentionReason.POSSIBLE_FIBRILLATION: result.rhythm is Rhythm.AF,
        AttentionReason.RED_LIGHT: result.population_light is Light.RED,
        # Outside lead I such a T wave may be normal, and there is then no light.
        AttentionReason.FLAT_OR_BIPHASIC_T: result.population_light is not None
        and result.t_shape in (TShape.FLAT, TShape.BIPHASIC),
        AttentionReason.MARKED_WORSENING: point is not None and point.zone is Zone.MARKED_WORSENING,
        AttentionReason.ECTOPIC_BEATS: result.ectopic_beats >= least_ectopics,
        AttentionReason.OTHER_RHYTHM: result.rhythm is Rhythm.OTHER,
    }
    return max(filter(found.get, found), key=_URGENCY.__getitem__, default=None)


def summarise(session: Session, patients: Sequence[Patient]) -> list[PatientSummary]:
    latest_ids = [patient.latest_recording_id for patient in patients]
    latest = {
        recording.patient_id: views.summary(recording)
        for recording in session.scalars(
            select(Recording).where(Recording.id.in_(latest_ids)).options(*WITH_OUTCOME)
        )
    }
    logins = session.scalars(select(User).where(User.patient_id.in_(p.id for p in patients)))
    emails = {user.patient_id: user.email for user in logins}
    return [
        PatientSummary(
            id=patient.id,
            name=patient.name,
            birth_date=patient.birth_date,
            sex=patient.sex,
            external_id=patient.external_id,
            time_zone=patient.time_zone,
            simulated=patient.simulated,
            created_at=patient.created_at,
            login_email=emails.get(patient.id),
            open_alerts=patient.open_alerts,
            attention=Attention(
                reason=patient.attention_reason, recording_id=patient.attention_recording_id
            )
            if patient.attention_reason
            else None,
            latest_recording=latest.get(patient.id),
        )
        for patient in patients
    ]
