"""Queueing deliveries. The caller holds the patient's lock."""

from collections.abc import Sequence

from pydantic_core import to_jsonable_python
from sqlalchemy import Select, or_, select
from sqlalchemy.orm import Session

from heartloop.alerts import views as alert_views
from heartloop.alerts.models import Alert
from heartloop.alerts.schemas import AlertBrief
from heartloop.db.base import Json
from heartloop.kit.clock import now
from heartloop.patients.models import Patient
from heartloop.recordings import views
from heartloop.recordings.models import WITH_OUTCOME, Recording
from heartloop.webhooks.models import Delivery, Webhook, WebhookEvent

#: They may hold a name, or the patient's own words.
_NOT_SENT = {"file_name", "context"}


def in_use(clinic_id: object) -> Select[Webhook]:
    return select(Webhook).filter_by(clinic_id=clinic_id, removed_at=None)


def _queue(
    session: Session, hooks: Sequence[Webhook], patient: Patient, event: WebhookEvent, data: Json
) -> None:
    data = to_jsonable_python(data | {"patient_id": patient.id, "external_id": patient.external_id})
    session.add_all(
        Delivery(webhook_id=hook.id, patient_id=patient.id, event=event, data=data, send_at=now())
        for hook in hooks
        if event in hook.events
    )


def tell_of_result(session: Session, patient: Patient, recording: Recording) -> None:
    if hooks := session.scalars(in_use(patient.clinic_id)).all():
        fresh = session.get_one(
            Recording, recording.id, options=WITH_OUTCOME, populate_existing=True
        )
        data, event = (
            views.summary(fresh).model_dump(exclude=_NOT_SENT),
            WebhookEvent.RECORDING_FAILED,
        )
        if fresh.result and not fresh.job.failure:
            data, event = (
                data | {"measures": fresh.result.measures},
                WebhookEvent.RECORDING_ANALYSED,
            )
        _queue(session, hooks, patient, event, data)


def tell_of_alerts(session: Session, patient: Patient) -> None:
    """Whatever differs from what was last told, so that no change is told twice."""
    if not (hooks := session.scalars(in_use(patient.clinic_id)).all()):
        return
    told = Alert.told_severity
    news = or_(
        Alert.resolved_at.is_(None) & (told.is_(None) | (Alert.severity > told)),
        Alert.resolved_at.is_not(None) & told.is_not(None),
    )
    alerts = session.scalars(select(Alert).filter_by(patient_id=patient.id).where(news)).all()
    for alert, shown in zip(alerts, alert_views.summarise(session, alerts), strict=True):
        event = (
            WebhookEvent.ALERT_OPENED
            if alert.told_severity is None
            else WebhookEvent.ALERT_WORSENED
        )
        event = WebhookEvent.ALERT_CLOSED if alert.resolved_at else event
        _queue(
            session, hooks, patient, event, shown.model_dump(include=set(AlertBrief.model_fields))
        )
        alert.told_severity = None if alert.resolved_at else alert.severity
