"""Recordings as the API shows them."""

from heartloop.norms.schemas import PersonalNorm
from heartloop.recordings.models import Recording
from heartloop.recordings.schemas import Analysis, RecordingDetail, RecordingSummary


def summary(recording: Recording) -> RecordingSummary:
    result, point = recording.result, recording.point
    measures = result.measures if result else {}
    return RecordingSummary(
        id=recording.id,
        patient_id=recording.patient_id,
        status=recording.job.status,
        failure=recording.job.failure,
        recorded_at=recording.recorded_at,
        recorded_at_source=recording.recorded_at_source,
        uploaded_at=recording.created_at,
        file_name=recording.file_name,
        format=recording.format,
        lead=recording.lead,
        duration_s=recording.duration_s,
        rhythm=result.rhythm if result else None,
        population_light=result.population_light if result else None,
        light_reason=result.light_reason if result else None,
        personal_zone=point.zone if point else None,
        no_zone_reason=point.no_zone_reason if point else None,
        t_symmetry=measures.get("t_symmetry"),
        heart_rate_bpm=measures.get("heart_rate_bpm"),
    )


def detail(recording: Recording) -> RecordingDetail:
    result, point = recording.result, recording.point
    return RecordingDetail(
        **dict(summary(recording)),
        analysis=Analysis(file=recording.file_name, **result.analysis) if result else None,
        personal_norm=PersonalNorm.of(point.norm) if point else None,
    )
