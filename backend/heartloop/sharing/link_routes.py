"""A time-limited, revocable link to one recording's report."""

from datetime import datetime, timedelta
from uuid import UUID

from fastapi import APIRouter, Request, Response
from pydantic import Field
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from heartloop import access
from heartloop.accounts import authentication, credentials
from heartloop.accounts.authentication import Anyone
from heartloop.accounts.caller import Caller
from heartloop.accounts.models import Role
from heartloop.kit.clock import now
from heartloop.kit.fields import Incoming, Outgoing
from heartloop.kit.problems import Gone, NotFound
from heartloop.links.routes import site
from heartloop.links.schemas import LinkToken
from heartloop.patients.models import Patient
from heartloop.recordings import originals, views
from heartloop.recordings.models import Recording
from heartloop.reports.routes import PDF, Worded, as_pdf
from heartloop.reports.stored import Reporter
from heartloop.services import Db, Running
from heartloop.sharing.models import Share

router = APIRouter(tags=["sharing"])


class ShareCreate(Incoming):
    days: int = Field(7, ge=1, le=30)


class ShareSummary(Outgoing):
    id: UUID
    created_at: datetime
    created_by: str
    expires_at: datetime


class NewShare(ShareSummary):
    url: str
    """Shown only this once. The token follows the `#`, which browsers send to no server."""


class Shares(Outgoing):
    items: list[ShareSummary]


def _working() -> Select[Share]:
    theirs = (Recording.id == Share.recording_id) & (Recording.patient_id == Share.patient_id)
    return select(Share).join(Recording, theirs).where(Share.expires_at > now())


def _of(session: Session, caller: Caller, recording_id: UUID) -> Select[Share]:
    recording = access.recording(session, caller, recording_id)
    return _working().where(Share.recording_id == recording.id)


@router.post("/recordings/{recording_id}/shares", status_code=201)
def create_share(
    recording_id: UUID, form: ShareCreate, caller: Anyone, request: Request, services: Running
) -> NewShare:
    """Make a link with which anyone can fetch this recording's report."""
    token = credentials.new_token()
    with services.db.writing() as session:
        recording, patient = access.locked_recording(session, caller, recording_id)
        views.result_of(recording)
        share = Share(
            recording_id=recording.id,
            patient_id=patient.id,
            token_sha256=credentials.sha256(token),
            expires_at=now() + timedelta(days=form.days),
            created_by=caller.name,
        )
        session.add(share)
    url = f"{site(request)}/shared#{token}"
    return NewShare(**dict(ShareSummary.model_validate(share)), url=url)


@router.get("/recordings/{recording_id}/shares")
def list_shares(recording_id: UUID, caller: Anyone, db: Db) -> Shares:
    """The links that still work, newest first."""
    with db.reading() as session:
        query = _of(session, caller, recording_id).order_by(Share.created_at.desc())
        return Shares(items=list(map(ShareSummary.model_validate, session.scalars(query))))


@router.delete("/recordings/{recording_id}/shares/{share_id}", status_code=204)
def revoke_share(recording_id: UUID, share_id: UUID, caller: Anyone, db: Db) -> None:
    """End a link now."""
    with db.writing() as session:
        share = session.scalar(_of(session, caller, recording_id).where(Share.id == share_id))
        if share is None:
            raise NotFound("link")
        session.delete(share)


@router.post("/shared-report", **PDF)
def read_shared_report(
    form: LinkToken, language: Worded, request: Request, services: Running
) -> Response:
    """The report that a link leads to. It needs no log-in, and is written to the audit log."""
    with services.db.reading() as session:
        share = session.scalar(
            _working().where(Share.token_sha256 == credentials.sha256(form.token))
        )
        if share is None:
            raise Gone("link_expired", "This link has expired, or has been withdrawn.")
        services.rate_limit.count(share.id)
        patient = session.get_one(Patient, share.patient_id)
        caller = Caller(
            clinic_id=patient.clinic_id,
            name="",
            role=Role.PATIENT,
            patient_id=patient.id,
            share_id=share.id,
        )
        authentication.admit(request, caller).trail.is_change = False
        recording = access.recording(session, caller, share.recording_id)
        content = Reporter(session, services.files, patient, language).recording(recording)
    return as_pdf(content, originals.nameless(recording, ".pdf"))
