from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import StringConstraints

from heartloop.accounts.models import Role
from heartloop.kit.fields import Email, Incoming, Name, Outgoing, TimeZone
from heartloop.kit.paging import Page

Password = Annotated[str, StringConstraints(max_length=256)]


class Credentials(Incoming):
    email: Email
    password: Password


class PasswordChange(Incoming):
    current_password: Password
    new_password: Annotated[Password, StringConstraints(min_length=10)]


class ClinicCreate(Incoming):
    name: Name
    admin_email: Email
    time_zone: TimeZone


class ClinicSummary(Outgoing):
    id: UUID
    name: str
    time_zone: str


class Me(Outgoing):
    id: UUID
    name: str
    email: str
    role: Role
    patient_id: UUID | None
    clinic: ClinicSummary
    csrf_token: str
    """Send it as `X-CSRF-Token` with every request other than GET."""


class NewLogin(Outgoing):
    email: str
    password: str
    """Made at random, and shown only this once."""


class StaffCreate(Incoming):
    name: Name
    email: Email
    role: Literal["admin", "doctor"]


class StaffUpdate(Incoming):
    active: bool


class StaffMember(Outgoing):
    id: UUID
    name: str
    email: str
    role: Role
    active: bool
    created_at: datetime


class NewStaffMember(StaffMember, NewLogin):
    pass


class StaffPage(Page[StaffMember]):
    pass


class ApiKeyCreate(Incoming):
    name: Name


class ApiKeySummary(Outgoing):
    id: UUID
    name: str
    prefix: str
    created_at: datetime
    revoked_at: datetime | None


class NewApiKey(ApiKeySummary):
    api_key: str
    """Shown only this once."""


class ApiKeyPage(Page[ApiKeySummary]):
    pass
