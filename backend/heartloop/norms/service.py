"""Which recordings enter a patient's norm, and the zone that each one gets."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from heartloop.norms.models import NormedMeasure, NormPoint, NoZoneReason
from heartloop.patients.models import Patient
from heartloop.recordings.models import CHRONOLOGY, Recording, Result
from heartloop_core.codes import LightReason, Rhythm, TShape
from heartloop_core.norms.personal import T_SYMMETRY_LEAST_SD, Norm, running_norms

_LEAST_SD = {NormedMeasure.T_SYMMETRY: T_SYMMETRY_LEAST_SD}


def same_series(recording: Recording) -> ColumnElement[bool]:
    """The same person, lead and kind of device. The file format stands for the device."""
    return (
        (Recording.patient_id == recording.patient_id)
        & (Recording.format == recording.format)
        & (Recording.lead == recording.lead)
    )


def add(session: Session, patient: Patient, recording: Recording, result: Result) -> None:
    """Enter a locked patient's new result, and zone again whatever was recorded after it."""
    for measure in NormedMeasure:
        value = result.measures.get(measure)
        session.merge(
            NormPoint(
                recording_id=recording.id,
                measure=measure,
                value=value,
                no_zone_reason=_no_zone_reason(result, value),
            )
        )
        _rezone(session, patient, recording, measure)


def _no_zone_reason(result: Result, value: float | None) -> NoZoneReason | None:
    if result.rhythm is Rhythm.UNREADABLE:
        return NoZoneReason.UNREADABLE
    # βT often falls when a T wave turns over, and that must never read as an improvement.
    maybe_upside_down = result.light_reason is LightReason.POLARITY_UNCERTAIN
    if maybe_upside_down or result.t_shape not in (None, TShape.UPRIGHT):
        return NoZoneReason.T_NOT_UPRIGHT
    if result.rhythm is not Rhythm.SINUS:
        return NoZoneReason.NOT_SINUS
    if value is None or result.t_shape is None:
        return NoZoneReason.NOT_MEASURED
    return None


def _rezone(session: Session, patient: Patient, member: Recording, measure: NormedMeasure) -> None:
    history = session.execute(
        select(NormPoint, Recording.recorded_at, Result.measures[f"{measure}_error"].as_float())
        .select_from(NormPoint)
        .join(Recording)
        .join(Result)
        .where(same_series(member), NormPoint.measure == measure)
        .order_by(*CHRONOLOGY)
    ).all()
    norms = norms_along(patient, measure, [(moment, point) for point, moment, _ in history])
    earlier = 0
    for point, _, standard_error in history:
        norm, value = norms[earlier], point.comparable_value
        if value is not None:
            norm = norm.allowing_for(standard_error or 0)
        point.zone = None if value is None else norm.zone(value)
        point.earlier_recordings, point.earlier_days = norm.recordings, norm.days
        point.mean, point.sd = (norm.band.mean, norm.band.sd) if norm.band else (None, None)
        earlier += value is not None


def norms_along(
    patient: Patient, measure: NormedMeasure, history: Sequence[tuple[datetime, NormPoint]]
) -> list[Norm]:
    """The norm after none, one, two and so on of a series' comparable points."""
    time_zone = ZoneInfo(patient.time_zone)
    values = [
        (moment.astimezone(time_zone).date(), point.comparable_value)
        for moment, point in history
        if point.comparable_value is not None
    ]
    return running_norms(values, least_sd=_LEAST_SD[measure])
