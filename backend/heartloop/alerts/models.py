from datetime import datetime
from enum import StrEnum
from uuid import UUID

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column

from heartloop.db.base import Base, Entity, Json

_OPEN = text("resolved_at IS NULL")


class AlertKind(StrEnum):
    RED_LIGHT = "red_light"


class AlertReason(StrEnum):
    T_SYMMETRY = "t_symmetry"
    T_INVERTED = "t_inverted"


class Alert(Entity):
    __tablename__ = "alerts"
    __table_args__ = (
        Index(
            "ix_alerts_one_open",
            "patient_id",
            "kind",
            unique=True,
            sqlite_where=_OPEN,
            postgresql_where=_OPEN,
        ),
    )

    patient_id: Mapped[UUID] = mapped_column(ForeignKey("patients.id"), index=True)
    kind: Mapped[AlertKind]
    #: The latest recording that showed it, which the reason and the numbers describe.
    recording_id: Mapped[UUID | None] = mapped_column(ForeignKey("recordings.id"))
    reason: Mapped[AlertReason]
    numbers: Mapped[Json]
    resolved_at: Mapped[datetime | None]
    resolved_by_user_id: Mapped[UUID | None] = mapped_column(ForeignKey("users.id"))
    resolved_by_key_id: Mapped[UUID | None] = mapped_column(ForeignKey("api_keys.id"))
    note: Mapped[str | None]


class AlertEvidence(Base):
    """Every recording that raised or joined an alert."""

    __tablename__ = "alert_evidence"

    alert_id: Mapped[UUID] = mapped_column(ForeignKey("alerts.id"), primary_key=True)
    recording_id: Mapped[UUID] = mapped_column(
        ForeignKey("recordings.id"), primary_key=True, index=True
    )
