"""A person's own log-in."""

from uuid import UUID

from fastapi import APIRouter, Request, Response
from sqlalchemy.orm import Session, joinedload

from heartloop.accounts import credentials, service, sessions
from heartloop.accounts.authentication import COOKIE, Person
from heartloop.accounts.models import User
from heartloop.accounts.schemas import ClinicSummary, Credentials, Me, PasswordChange
from heartloop.kit.problems import Forbidden, Unauthorized
from heartloop.services import Db

router = APIRouter(tags=["log-in"])


@router.post("/session")
def log_in(form: Credentials, request: Request, response: Response, db: Db) -> Me:
    """Log in, and receive the session cookie."""
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        raise Forbidden("csrf_failed", "Another site may not log you in.")
    user = sessions.check_password(db, form.email, form.password, _address(request))
    if user is None:
        raise Unauthorized("wrong_credentials", "The e-mail address or the password is wrong.")
    with db.writing() as session:
        token = sessions.start(session, user)
        me = _me(session, user.id, token)
    response.set_cookie(
        COOKIE,
        token,
        max_age=int(sessions.lifetime(user.role).total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return me


@router.delete("/session", status_code=204)
def log_out(_: Person, request: Request, response: Response, db: Db) -> None:
    """End this log-in."""
    with db.writing() as session:
        sessions.end(session, request.cookies[COOKIE])
    response.delete_cookie(COOKIE)


@router.get("/me")
def get_me(caller: Person, request: Request, db: Db) -> Me:
    """Who is logged in."""
    with db.reading() as session:
        return _me(session, caller.user_id, request.cookies[COOKIE])


@router.put("/me/password", status_code=204)
def change_password(form: PasswordChange, caller: Person, request: Request, db: Db) -> None:
    """Change your password. Your other log-ins end."""
    with db.reading() as session:
        email = session.get_one(User, caller.user_id).email
    if sessions.check_password(db, email, form.current_password, _address(request)) is None:
        raise Forbidden("wrong_password", "The current password is wrong.")
    with db.writing() as session:
        user = session.get_one(User, caller.user_id)
        service.save_user(session, user, form.new_password, except_token=request.cookies[COOKIE])


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _me(session: Session, user_id: UUID | None, token: str) -> Me:
    user = session.get_one(User, user_id, options=[joinedload(User.clinic)])
    return Me(
        id=user.id,
        name=user.name,
        email=user.email,
        role=user.role,
        patient_id=user.patient_id,
        clinic=ClinicSummary.model_validate(user.clinic),
        csrf_token=credentials.csrf_token(token),
    )
