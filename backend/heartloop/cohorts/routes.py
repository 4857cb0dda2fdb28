from uuid import UUID

from fastapi import APIRouter
from sqlalchemy import func

from heartloop import access
from heartloop.accounts.authentication import StaffOrKey
from heartloop.cohorts import service
from heartloop.cohorts.models import PatientTag
from heartloop.cohorts.schemas import TagCount, TagCounts, TagsUpdate
from heartloop.patients import worklist
from heartloop.patients.schemas import PatientSummary
from heartloop.services import Db

router = APIRouter(tags=["research"])


@router.get("/tags")
def list_tags(caller: StaffOrKey, db: Db) -> TagCounts:
    """The clinic's cohorts, with their sizes."""
    counts = access.patients(caller).join(PatientTag).group_by(PatientTag.tag)
    with db.reading() as session:
        rows = session.execute(counts.with_only_columns(PatientTag.tag, func.count()))
        return TagCounts(items=[TagCount(tag=tag, patients=count) for tag, count in sorted(rows)])


@router.put("/patients/{patient_id}/tags")
def set_tags(patient_id: UUID, form: TagsUpdate, caller: StaffOrKey, db: Db) -> PatientSummary:
    """Put the patient in these cohorts, and no others."""
    with db.writing() as session:
        patient = access.locked_patient(session, caller, patient_id)
        service.set_tags(session, patient, form.tags)
        worklist.refresh(session, patient)
        return worklist.summarise(session, caller, [patient])[0]
