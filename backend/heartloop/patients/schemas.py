from datetime import date, datetime, timedelta
from uuid import UUID

from pydantic import Field, field_validator

from heartloop.alerts.schemas import AlertBrief
from heartloop.care.schemas import Colleague, ConsentRecord
from heartloop.cohorts.schemas import Tags
from heartloop.kit.clock import now
from heartloop.kit.fields import Day, Email, Incoming, Name, Outgoing, TimeZone
from heartloop.kit.paging import Page
from heartloop.patients.models import AttentionReason, Sex
from heartloop.recordings.schemas import RecordingSummary


class _Particulars(Incoming):
    birth_date: Day | None = None
    sex: Sex | None = None
    """Also as `F`, `M`, `O` or `U`, in either case."""
    external_id: Name | None = None
    """The clinic's own identifier, unique within it."""
    time_zone: TimeZone | None = None
    """By default the clinic's."""

    @field_validator("birth_date")
    @classmethod
    def _already_born(cls, day: date | None) -> date | None:
        # A day's grace, since it is already tomorrow somewhere.
        if day and not date(1880, 1, 1) <= day <= now().date() + timedelta(days=1):
            raise ValueError("must lie between 1880 and today")
        return day

    @field_validator("sex", mode="before")
    @classmethod
    def _spelt_out(cls, sex: object) -> object:
        if not isinstance(sex, str):
            return sex
        return {member[0]: member for member in Sex}.get(sex.lower(), sex.lower())


class PatientCreate(_Particulars):
    name: Name
    tags: Tags = Field(default_factory=list)


class PatientUpdate(_Particulars):
    """What is left out stays as it is. Null clears all but the name and the time zone."""

    name: Name | None = None


class PatientLoginCreate(Incoming):
    email: Email


class Attention(Outgoing):
    reason: AttentionReason
    recording_id: UUID | None


class PatientSummary(Outgoing):
    id: UUID
    name: str
    birth_date: date | None
    sex: Sex | None
    external_id: str | None
    time_zone: str
    simulated: bool
    created_at: datetime
    login_email: str | None
    open_alerts: int
    attention: Attention | None
    top_alert: AlertBrief | None
    """The most pressing alert that is not snoozed. Always null for the patient."""
    latest_recording: RecordingSummary | None
    tags: list[str]
    """Always empty for the patient."""
    care_team: list[Colleague]
    consent: ConsentRecord | None
    """The latest given. Null when none was ever recorded, which does not stop uploads."""
    due_at: datetime | None
    """When the next recording is due. Null without a schedule."""
    unread_replies: int
    """Replies that the patient has not opened."""
    catching_up: bool
    """History is being imported, and later recordings' zones and alerts may still change."""


class PatientPage(Page[PatientSummary]):
    pass
