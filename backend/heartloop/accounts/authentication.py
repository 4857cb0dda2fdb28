"""From a request's key or cookie to a caller. A route's signature names who may call it."""

import hmac
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import select
from sqlalchemy.orm import Session

from heartloop.accounts import credentials
from heartloop.accounts.caller import Caller
from heartloop.accounts.models import ApiKey, BrowserSession, Role, User
from heartloop.db.database import Database
from heartloop.kit.clock import now
from heartloop.kit.problems import Forbidden, Unauthorized
from heartloop.services import Db

COOKIE = "heartloop_session"
CSRF_HEADER = "X-CSRF-Token"

_bearer = HTTPBearer(scheme_name="api_key", auto_error=False)
_cookie = APIKeyCookie(name=COOKIE, scheme_name="session", auto_error=False)


def _authenticate(
    request: Request,
    db: Db,
    key: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
    token: Annotated[str | None, Depends(_cookie)],
) -> Caller:
    if key is None and token is None:
        raise Unauthorized("not_authenticated", "Log in, or send `Authorization: Bearer KEY`.")
    with db.reading() as session:
        if key is not None:
            return _key_holder(session, key.credentials)
        assert token is not None
        caller = _logged_in_user(session, token)
    if request.method not in ("GET", "HEAD"):
        sent = request.headers.get(CSRF_HEADER, "")
        if not hmac.compare_digest(sent.encode(), credentials.csrf_token(token).encode()):
            raise Forbidden("csrf_failed", f"Send this log-in's `csrf_token` as {CSRF_HEADER}.")
    return caller


def _key_holder(session: Session, secret: str) -> Caller:
    key = session.scalar(
        select(ApiKey).where(
            ApiKey.key_sha256 == credentials.sha256(secret), ApiKey.revoked_at.is_(None)
        )
    )
    if key is None:
        raise Unauthorized("not_authenticated", "The API key is unknown, or has been revoked.")
    return Caller(clinic_id=key.clinic_id, name=key.name, api_key_id=key.id)


def _logged_in_user(session: Session, token: str) -> Caller:
    user = session.scalar(
        select(User)
        .join(BrowserSession)
        .where(
            BrowserSession.token_sha256 == credentials.sha256(token),
            BrowserSession.expires_at > now(),
            User.active,
        )
    )
    if user is None:
        raise Unauthorized("not_authenticated", "This log-in has ended. Log in again.")
    return Caller(
        clinic_id=user.clinic_id,
        name=user.name,
        role=user.role,
        user_id=user.id,
        patient_id=user.patient_id,
    )


def still_holds(request: Request, db: Database) -> bool:
    """For a long response: whether the key or log-in that let the request in is still good."""
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    with db.reading() as session:
        try:
            if scheme.lower() == "bearer" and secret:
                _key_holder(session, secret.strip())
            else:
                _logged_in_user(session, request.cookies[COOKIE])
        except Unauthorized:
            return False
    return True


Anyone = Annotated[Caller, Depends(_authenticate)]


async def _person(caller: Anyone) -> Caller:
    if caller.role is None:
        raise Forbidden("forbidden", "This is for a person who has logged in, not for an API key.")
    return caller


async def _staff_or_key(caller: Anyone) -> Caller:
    if caller.role is Role.PATIENT:
        raise Forbidden("forbidden", "This is for the clinic's staff and API keys.")
    return caller


async def _admin(caller: Anyone) -> Caller:
    if caller.role is not Role.ADMIN:
        raise Forbidden("forbidden", "This is for the clinic's administrators.")
    return caller


Person = Annotated[Caller, Depends(_person)]
StaffOrKey = Annotated[Caller, Depends(_staff_or_key)]
Admin = Annotated[Caller, Depends(_admin)]
