from datetime import datetime
from uuid import UUID

from fastapi import APIRouter
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from heartloop import access
from heartloop.accounts.authentication import Anyone
from heartloop.imports.models import Import
from heartloop.jobs.models import Job
from heartloop.kit.fields import Outgoing
from heartloop.kit.paging import Page, Paging, fetch_page
from heartloop.recordings.models import Recording
from heartloop.services import Db

router = APIRouter(tags=["recordings"])


class ImportProgress(Outgoing):
    id: UUID
    created_at: datetime
    members: int
    members_read: int
    added: int
    """The members that became new recordings."""
    waiting: int
    """Those of them whose analysis has not ended."""


class ImportPage(Page[ImportProgress]):
    pass


@router.get("/patients/{patient_id}/imports")
def list_imports(patient_id: UUID, caller: Anyone, page: Paging, db: Db) -> ImportPage:
    """How far each upload of several recordings has got, latest first, also while it is read."""
    with db.reading() as session:
        patient = access.patient(session, caller, patient_id)
        query = select(Import).filter_by(patient_id=patient.id)
        imports, cursor = fetch_page(session, query, page, Import.created_at, Import.id)
        return ImportPage(items=[_progress(session, one) for one in imports], next_cursor=cursor)


def _progress(session: Session, batch: Import) -> ImportProgress:
    counts = select(func.count(), func.count(Job.tended_at)).select_from(Job).join(Recording)
    added, waiting = session.execute(counts.where(Recording.import_id == batch.id)).one()
    return ImportProgress(
        id=batch.id,
        created_at=batch.created_at,
        members=batch.members,
        members_read=batch.members_read,
        added=added,
        waiting=waiting,
    )
