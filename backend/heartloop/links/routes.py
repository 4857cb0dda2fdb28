"""Tokens travel in bodies, so that no log holds one."""

from uuid import UUID

from fastapi import APIRouter, Request, Response
from sqlalchemy import select

from heartloop import access
from heartloop.accounts import authentication, throttle
from heartloop.accounts import routes as accounts
from heartloop.accounts.authentication import Admin, StaffOrKey
from heartloop.accounts.models import Clinic, User
from heartloop.accounts.schemas import Me
from heartloop.care import consent, teams
from heartloop.kit.problems import Conflict, NotFound
from heartloop.links import service
from heartloop.links.models import Purpose
from heartloop.links.schemas import (
    InvitationAccept,
    InvitationCreate,
    InvitationPreview,
    LinkToken,
    NewLink,
    ResetComplete,
    ResetRequest,
    ResetRequested,
)
from heartloop.patients.models import Patient
from heartloop.services import Db, Running

router = APIRouter(tags=["invitations"])


def site(request: Request) -> str:
    """The address that people reach this installation by."""
    return str(request.app.state.services.settings.public_url or request.base_url).rstrip("/")


def _shown(issued: service.Issued, request: Request) -> NewLink:

    return NewLink(
        url=site(request) + issued.path, expires_at=issued.expires_at, emailed=issued.emailed
    )


@router.post("/patients/{patient_id}/invitation", status_code=201)
def invite_patient(
    patient_id: UUID,
    caller: StaffOrKey,
    request: Request,
    services: Running,
    form: InvitationCreate | None = None,
) -> NewLink:
    """A link by which the patient consents and chooses a password. Earlier links stop working."""
    with services.db.writing() as session:
        patient = access.locked_patient(session, caller, patient_id)
        issued = service.invite(
            session, patient, form or InvitationCreate(), send=services.settings.sends_email
        )
    return _shown(issued, request)


@router.delete("/patients/{patient_id}/invitation", status_code=204)
def revoke_invitation(patient_id: UUID, caller: StaffOrKey, db: Db) -> None:
    """Make the patient's invitation unusable."""
    with db.writing() as session:
        service.revoke(session, access.locked_patient(session, caller, patient_id))


@router.post("/invitations/preview")
def preview_invitation(form: LinkToken, db: Db) -> InvitationPreview:
    """Whom an invitation is for. This does not use it up."""
    with db.reading() as session:
        link = service.find(session, Purpose.INVITATION, form.token)
        patient = session.get_one(Patient, link.patient_id)
        return InvitationPreview(
            clinic_name=session.get_one(Clinic, patient.clinic_id).name,
            patient_name=patient.name,
            email=link.email,
            expires_at=link.expires_at,
            consent_version=consent.VERSION,
        )


@router.post("/invitations/accept")
def accept_invitation(
    form: InvitationAccept, request: Request, response: Response, services: Running
) -> Me:
    """Consent, make the account, and log in. The account replaces any that the patient had."""
    accounts.refuse_other_sites(request)
    with services.db.writing() as session:
        user = service.accept(session, form)
        return accounts.start_session(session, user, request, response, services)


@router.post("/password-resets", status_code=202)
def request_password_reset(form: ResetRequest, services: Running) -> ResetRequested:
    """E-mail a link for choosing a new password, if the address has an account."""
    if services.settings.sends_email:
        with services.db.writing() as session:
            service.mail_reset(session, form.email)
    return ResetRequested(email_enabled=services.settings.sends_email)


@router.post("/password-resets/complete")
def complete_password_reset(
    form: ResetComplete, request: Request, response: Response, services: Running
) -> Me:
    """Set the password, end the account's other log-ins, and log in."""
    accounts.refuse_other_sites(request)
    with services.db.writing() as session:
        # Counted apart, so that the try at a code stands even when the code is refused.
        user = session.get_one(
            User, service.find(session, Purpose.PASSWORD_RESET, form.token).user_id
        )
        if user.two_factor:
            throttle.count_attempt(session, user.email, authentication.address(request))
    with services.db.writing() as session:
        user = service.complete_reset(session, form)
        return accounts.start_session(session, user, request, response, services)


@router.post("/patients/{patient_id}/password-link", status_code=201)
def create_patient_password_link(
    patient_id: UUID, caller: StaffOrKey, request: Request, services: Running
) -> NewLink:
    """A reset link to show or hand to the patient."""
    with services.db.writing() as session:
        patient = access.locked_patient(session, caller, patient_id)
        user = session.scalar(select(User).filter_by(patient_id=patient.id))
        if user is None:
            raise Conflict("no_login", "This patient has no log-in yet. Invite them instead.")
        return _shown(service.hand_out_reset(session, user), request)


@router.post("/staff/{user_id}/password-link", status_code=201)
def create_staff_password_link(
    user_id: UUID, caller: Admin, request: Request, services: Running
) -> NewLink:
    """A link by which a new or locked-out member of staff chooses a password."""
    with services.db.writing() as session:
        user = session.scalar(teams.staff(caller.clinic_id).where(User.id == user_id))
        if user is None:
            raise NotFound("member of staff")
        return _shown(service.hand_out_reset(session, user), request)
