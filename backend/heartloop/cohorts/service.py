"""Who is in a cohort, and which of their recordings count."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, time
from uuid import UUID

from sqlalchemy import ColumnElement, Select, delete, select
from sqlalchemy.orm import Session

from heartloop.cohorts.models import PatientTag
from heartloop.cohorts.schemas import Cohort
from heartloop.examinations import service as examinations
from heartloop.patients.models import Patient
from heartloop.recordings.models import Activity, Recording


def tagged(tag: str | None) -> list[ColumnElement[bool]]:
    return [Patient.id.in_(select(PatientTag.patient_id).filter_by(tag=tag))] if tag else []


def set_tags(session: Session, patient: Patient, tags: Iterable[str]) -> None:
    session.execute(delete(PatientTag).filter_by(patient_id=patient.id))
    session.add_all(PatientTag(patient_id=patient.id, tag=tag) for tag in set(tags))


def tags_of(session: Session, patient_ids: list[UUID] | Select[UUID]) -> dict[UUID, list[str]]:
    tags = defaultdict(list)
    query = select(PatientTag).where(PatientTag.patient_id.in_(patient_ids))
    for one in session.scalars(query.order_by(PatientTag.tag)):
        tags[one.patient_id].append(one.tag)
    return tags


def within(cohort: Cohort) -> list[ColumnElement[bool]]:
    """For a query of recordings joined to their patients."""
    conditions = tagged(cohort.tag)
    if cohort.since:
        conditions.append(Recording.recorded_at >= datetime.combine(cohort.since, time.min, UTC))
    if cohort.until:
        conditions.append(Recording.recorded_at <= datetime.combine(cohort.until, time.max, UTC))
    return conditions


def at_rest() -> ColumnElement[bool]:
    resting = Recording.activity.is_distinct_from(Activity.AFTER_EXERCISE)
    return resting & Recording.id.not_in(examinations.provoked())
