from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import StringConstraints

from heartloop.alerts.models import AlertKind, AlertReason
from heartloop.kit.fields import Incoming, Outgoing, Printable
from heartloop.kit.paging import Page


class AlertResolve(Incoming):
    note: Annotated[str, StringConstraints(max_length=2000), Printable] | None = None


class AlertSummary(Outgoing):
    id: UUID
    patient_id: UUID
    patient_name: str
    patient_simulated: bool
    kind: AlertKind
    status: Literal["open", "resolved"]
    reason: AlertReason
    numbers: dict[str, float]
    """The measures behind it, by the catalogue's names."""
    recording_id: UUID | None
    """The latest recording that showed it, which the reason and the numbers describe."""
    recorded_at: datetime | None
    recording_ids: list[UUID]
    """All that showed it, oldest first."""
    opened_at: datetime
    resolved_at: datetime | None
    resolved_by: str | None
    """The name of the person or of the API key."""
    note: str | None


class AlertPage(Page[AlertSummary]):
    pass
